"""Lower bounds on the makespan that need no solver."""

from collections.abc import Sequence
from itertools import pairwise
from operator import add
from typing import NamedTuple

from instances.problem import Problem
from instances.problem.calendar import NEVER, any_of


class Bottleneck(NamedTuple):
    """No schedule is shorter than `bound`, because of the work of these activities."""

    bound: int
    activities: Sequence[int] = ()
    """None of them if links and dates are the reason."""
    resource: int | None = None
    """What they need. None if it takes several resources, or their links, to keep them apart."""
    wasteful: bool = False
    """Whether the bound counts capacity that their demands cannot fill."""


def lower_bound(problem: Problem) -> int:
    """Above the horizon if it shows that there is no schedule."""
    return max(critical_path_bound(problem), work_bound(problem))


def bottleneck(problem: Problem) -> Bottleneck:
    """The reason for `lower_bound`."""
    best = Bottleneck(critical_path_bound(problem))
    for resource in range(len(problem.capacities)):
        if (bound := _time_for_work(problem, resource)) > best.bound:
            users = [a for a, row in enumerate(problem.modes) if all(mode.demands[resource] for mode in row)]
            best = Bottleneck(bound, users, resource)
    return best


def critical_path_bound(problem: Problem) -> int:
    return max(map(add, problem.windows.earliest_finishes, problem.windows.tails), default=0)


def work_bound(problem: Problem) -> int:
    """The time that the least work on some resource takes at full capacity."""
    return max((_time_for_work(problem, resource) for resource in range(len(problem.capacities))), default=0)


def _time_for_work(problem: Problem, resource: int) -> int:
    """Until the resource has done its work, from when a user can first start, and while one works."""
    users = [(a, mode) for a, modes in enumerate(problem.modes) for mode in modes if mode.demands[resource]]
    rows = (problem.modes[activity] for activity in dict(users))
    if not (work := sum(min(mode.duration * mode.demands[resource] for mode in row) for row in rows)):
        return 0
    calendar = any_of([problem.calendars[number] for number in {mode.calendar for _, mode in users}])
    # The published methods stop at this bound, which for them is the plain one.
    first = min(problem.windows.heads[activity] for activity, _ in users) if problem.features else 0
    for (start, capacity), (end, _) in pairwise([*problem.steps[resource], (NEVER, 0)]):
        if capacity and end > first:
            start = max(start, first)
            if (finish := calendar.after(start, -(-work // capacity))) <= end:
                return finish
            work -= capacity * (calendar.worked(end) - calendar.worked(start))
    return NEVER
