"""The serial scheme in plain Python, so that a schedule from CP-SAT can be tidied without loading numba."""

from collections.abc import Iterable, Sequence

from heuristics.construct import placement
from heuristics.construct.profile import Profile
from instances.model.schedule import Schedule
from instances.problem import Problem


def left_justify(problem: Problem, schedule: Schedule) -> Schedule:
    """The schedule with no activity able to start earlier on its own. A valid one grows no longer."""
    if problem.timing is not None:
        return placement.shift_left(problem, schedule)
    return serial(problem, by_start(problem, schedule), schedule.modes)


def by_start(problem: Problem, schedule: Schedule) -> list[int]:
    """The activities in order of start. Ties keep the network's order, as durations may be 0."""
    return sorted(problem.order, key=schedule.starts.__getitem__)


def serial(problem: Problem, order: Iterable[int], modes: Sequence[int]) -> Schedule:
    """Start each activity of a classic problem as early as it fits, after its predecessors in `order`."""
    profile = Profile(problem)
    starts, finishes = [0] * problem.size, [0] * problem.size
    for activity in order:
        mode = problem.modes[activity][modes[activity]]
        ready = max([finishes[before] for before in problem.predecessors[activity]], default=0)
        starts[activity], finishes[activity] = profile.earliest_fit(mode, ready)
        profile.occupy(mode, starts[activity], finishes[activity])
    return Schedule(tuple(modes), tuple(starts))
