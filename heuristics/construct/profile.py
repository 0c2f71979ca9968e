"""What is free of each resource over time, in plain Python."""

from bisect import bisect_right
from collections.abc import Sequence
from itertools import cycle

from instances.problem import Problem
from instances.problem.calendar import NEVER
from instances.problem.mode import Mode


class Profile:
    """From `times[resource][i]` until the next, `free[resource][i]` is left. The last time is `NEVER`."""

    def __init__(self, problem: Problem) -> None:
        self._calendars = problem.calendars
        self._times = [[*(time for time, _ in steps), NEVER] for steps in problem.steps]
        self._free = [[capacity for _, capacity in steps] for steps in problem.steps]

    def earliest_fit(self, mode: Mode, start: int) -> tuple[int, int]:
        """The start and finish of the first run that fits from `start` on. The finish may be `NEVER`."""
        duration, calendar = mode.duration, self._calendars[mode.calendar]
        start = calendar.working(start)
        finish = min(calendar.after(start, duration), NEVER)
        needs, agreed = _needs(mode.demands), 0
        for resource, demand in cycle(needs):
            times, free = self._times[resource], self._free[resource]
            step = bisect_right(times, start) - 1
            while times[step] < finish < NEVER:
                step += 1
                if free[step - 1] < demand and times[step] > start:
                    start, finish, agreed = times[step], times[step] + duration, 0
                    if mode.calendar:
                        start, finish = calendar.working(start), calendar.after(start, duration)
            if (agreed := agreed + 1) == len(needs) or finish >= NEVER:
                break
        return start, finish

    def occupy(self, mode: Mode, start: int, finish: int, sign: int = 1) -> None:
        """With a sign of -1, give it back."""
        for resource, demand in _needs(mode.demands):
            free = self._free[resource]
            for step in range(self._split(resource, start), self._split(resource, finish)):
                free[step] -= sign * demand

    def _split(self, resource: int, time: int) -> int:
        times, free = self._times[resource], self._free[resource]
        step = bisect_right(times, time) - 1
        if times[step] < time:
            step += 1
            times.insert(step, time)
            free.insert(step, free[step - 1])
        return step


def _needs(demands: Sequence[int]) -> list[tuple[int, int]]:
    return [(resource, demand) for resource, demand in enumerate(demands) if demand]
