"""What keeps each activity of a schedule from starting sooner."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from instances.model.load import Use, sweep
from instances.model.schedule import Schedule
from instances.problem import Problem


class Wait(NamedTuple):
    activity: int | None
    """The predecessor, or who hands the resource over. None for a date, or a rise in what there is."""
    resource: str | None = None


class Waits:
    def __init__(self, problem: Problem, schedule: Schedule) -> None:
        self._problem, self._starts = problem, schedule.starts
        self._modes, self.finishes = problem.chosen(schedule.modes), problem.finishes(schedule)
        self._uses: defaultdict[int, list[tuple[Use, int]]] = defaultdict(list)
        for activity, (mode, start) in enumerate(zip(self._modes, self._starts, strict=True)):
            for resource, use in problem.uses(mode, start):
                self._uses[resource].append((use, activity))
        self._loads: dict[int, list[tuple[int, ...]]] = {}

    def of(self, activity: int) -> Wait | None:
        """None if it could start sooner. A link goes before a date, and that before a resource."""
        problem, mode, start = self._problem, self._modes[activity], self._starts[activity]
        calendar = problem.calendars[mode.calendar]
        sooner = calendar.last_start(start, 1)
        for lag in problem.incoming[activity]:
            if problem.first_start(lag, self._starts[lag.before], self.finishes[lag.before], mode) > sooner:
                return Wait(lag.before)
        if sooner < problem.releases[activity]:
            return Wait(None)
        for resource, amount, first, last in mode.needs:
            since, until = calendar.span(sooner, first, last)[0], calendar.span(start, first, last)[0]
            if (freed := self._short_until(resource, amount, since, until)) is not None:
                leaving = (other for (_, end, _), other in self._uses[resource] if end == freed)
                return Wait(next(leaving, None), problem.capacity_ids[resource])
        return None

    def chain(self) -> Iterator[tuple[Wait, int]]:
        """Back from the last finish: each wait, with the time from the start of what is waited for."""
        activity: int | None = max(range(len(self._starts)), key=self.finishes.__getitem__, default=None)
        seen = set()
        while activity is not None and activity not in seen and (wait := self.of(activity)):
            seen.add(activity)
            since = (
                self._problem.windows.heads[activity]
                if wait.activity is None
                else self._starts[wait.activity]
            )
            yield wait, self._starts[activity] - since
            activity = wait.activity

    def _short_until(self, resource: int, amount: int, since: int, until: int) -> int | None:
        """The end of the last stretch between these times in which less than the amount is free."""
        if resource not in self._loads:
            uses = (use for use, _ in self._uses[resource])
            self._loads[resource] = list(sweep(self._problem.steps[resource], uses))
        steps = self._loads[resource]
        first, end = (bisect_left(steps, (time,)) for time in (since + 1, until))
        short = [index for index in range(first - 1, end) if steps[index][2] + amount > steps[index][1]]
        return steps[short[-1] + 1][0] if short else None
