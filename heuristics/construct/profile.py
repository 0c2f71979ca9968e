"""What is free of each resource over time, in plain Python."""

from bisect import bisect_left, bisect_right
from itertools import cycle

from instances.problem import Mode, Problem
from instances.problem.calendar import NEVER, Calendar
from instances.problem.mode import Need


class Profile:
    """From `times[resource][i]` until the next, `free[resource][i]` is left. The last time is `NEVER`."""

    def __init__(self, problem: Problem) -> None:
        self._problem, self._real = problem, -len(problem.implied) or None
        self._times = [[*(time for time, _ in steps), NEVER] for steps in problem.steps]
        self._free = [[capacity for _, capacity in steps] for steps in problem.steps]

    def earliest_fit(self, mode: Mode, start: int) -> tuple[int, int]:
        """The start and finish of the first run that fits from `start` on. The finish may be `NEVER`."""
        return self.fit(self._problem.calendars[mode.calendar], self._needs(mode), mode.duration, start)

    def fit(self, calendar: Calendar, needs: list[Need], duration: int, start: int) -> tuple[int, int]:
        agreed = 0
        for resource, amount, first, last in cycle(needs):
            since, until = calendar.span(start, first, last)
            if until >= NEVER or agreed == len(needs):
                break
            later = self._first_gap(resource, amount, since, until, last - first)
            start, agreed = (start, agreed + 1) if later == since else (calendar.after(later, -first), 0)
        return min(calendar.working(start), NEVER), min(calendar.after(start, duration), NEVER)

    def occupy(self, mode: Mode, start: int, sign: int = 1) -> None:
        """With a sign of -1, give it back."""
        calendar = self._problem.calendars[mode.calendar]
        for resource, amount, first, last in self._needs(mode):
            free, (since, until) = self._free[resource], calendar.span(start, first, last)
            for step in range(self._split(resource, since), self._split(resource, until)):
                free[step] -= sign * amount

    def least_free(self, resource: int, since: int, until: int) -> int:
        times = self._times[resource]
        return min(self._free[resource][bisect_right(times, since) - 1 : bisect_left(times, until)])

    def _needs(self, mode: Mode) -> list[Need]:
        """Any real crew keeps the implied resources."""
        return mode.needs if self._real is None else mode._replace(demands=mode.demands[: self._real]).needs

    def _first_gap(self, resource: int, amount: int, since: int, until: int, length: int) -> int:
        """`since` if that much is free until then; otherwise the first time from which it is for `length`."""
        times, free = self._times[resource], self._free[resource]
        step = bisect_right(times, since) - 1
        while times[step] < until and times[step] < NEVER:
            if free[step] < amount:
                since, until = times[step + 1], times[step + 1] + length
            step += 1
        return since

    def _split(self, resource: int, time: int) -> int:
        times, free = self._times[resource], self._free[resource]
        step = bisect_right(times, time) - 1
        if times[step] < time:
            step += 1
            times.insert(step, time)
            free.insert(step, free[step - 1])
        return step
