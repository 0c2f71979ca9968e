"""Lower bounds on the makespan that need no solver."""

from itertools import pairwise

from instances.problem import Problem
from instances.problem.calendar import NEVER, any_of
from instances.problem.constraints import Timing


def lower_bound(problem: Problem) -> int:
    """Above the horizon if it shows that there is no schedule."""
    return max(critical_path_bound(problem), work_bound(problem))


def critical_path_bound(problem: Problem) -> int:
    ends = (problem.windows.feet, problem.tails) if problem.windows else (problem.heads, problem.shortest)
    return max(map(sum, zip(*ends, strict=True)), default=0)


def work_bound(problem: Problem) -> int:
    """The time that the least work on some resource takes at full capacity."""
    bound = 0
    least = [
        row[0] if len(row) == 1 else tuple(map(min, *row))
        for modes in problem.modes
        for row in [[[mode.duration * demand for demand in mode.demands] for mode in modes]]
    ]
    for resource, work in enumerate(map(sum, zip(*least, strict=True))):
        bound = max(bound, -(-work // problem.capacities[resource]))
        if problem.timing and work:
            bound = max(bound, _time_for(problem, problem.timing, resource, work))
    return bound


def _time_for(problem: Problem, timing: Timing, resource: int, work: int) -> int:
    """Until the resource has done this work, from when a user can first start, and while one works."""
    users = [(a, mode) for a, modes in enumerate(problem.modes) for mode in modes if mode.demands[resource]]
    clock = any_of([timing.clocks[number] for number in {mode.clock for _, mode in users}])
    first = min(problem.heads[activity] for activity, _ in users)
    for (start, capacity), (end, _) in pairwise([*timing.steps[resource], (NEVER, 0)]):
        if capacity and end > first:
            start = max(start, first)
            if (finish := clock.after(start, -(-work // capacity))) <= end:
                return finish
            work -= capacity * (clock.worked(end) - clock.worked(start))
    return NEVER
