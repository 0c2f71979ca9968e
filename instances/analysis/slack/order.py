"""What must follow what in a schedule, and how late that lets each activity be."""

import heapq
from typing import NamedTuple

from instances.model import Instance
from instances.model.schedule import Schedule
from instances.presolve.calendars import Calendars
from instances.presolve.transcription import lags
from instances.problem.calendar import CONTINUOUS, Calendar


class Arc(NamedTuple):
    """From an end of `before` to an end of the activity that has the arc, at least `least` passes."""

    before: int
    resource: str | None = None
    """The one that is handed on, unless this is a link."""
    from_finish: bool = True
    to_finish: bool = False
    least: int = 0
    calendar: Calendar = CONTINUOUS

    def last_time(self, start: int, finish: int) -> int:
        """How late the end of `before` may be, if the other activity runs from `start` to `finish`."""
        return self.calendar.last_start(finish if self.to_finish else start, self.least)


class Order:
    """The latest times begin at the makespan and only ever move earlier, until they meet every arc.

    Every arc asks more of one activity the later the other is, so one latest schedule meets them all.
    """

    def __init__(self, instance: Instance, schedule: Schedule) -> None:
        activities = instance.activities
        self.modes = [activity.modes[m] for activity, m in zip(activities, schedule.modes, strict=True)]
        calendars = Calendars(instance)
        self._calendars = [calendars.all[k] for k in map(calendars.of_mode, activities, self.modes)]
        # A milestone ignores breaks, but its slack is working time like any other.
        usual = [
            calendars.all[calendars.named(a.calendar)] if a.calendar else calendars.usual for a in activities
        ]
        self._slack_calendars = [
            own if mode.duration and instance.start else other
            for own, other, mode in zip(self._calendars, usual, self.modes, strict=True)
        ]
        self.starts = schedule.starts
        self.finishes = [self._finish(position, start) for position, start in enumerate(self.starts)]
        self.makespan = max(self.finishes, default=0)
        self.latest_starts = [self.makespan + 1] * len(activities)
        self.latest_finishes = self.latest_starts.copy()
        self.incoming: list[list[Arc]] = [[] for _ in activities]
        self._followed = [False] * len(activities)
        self._outdated: list[tuple[int, int]] = []
        for position, activity in enumerate(activities):
            deadline = self.makespan if activity.deadline is None else activity.deadline
            self.limit(position, min(deadline, self.makespan), at_finish=True)
            if activity.start is not None:
                self.limit(position, activity.start, at_finish=False)
        for before, after, from_finish, to_finish, least, number in lags(instance, calendars):
            self.incoming[after].append(
                Arc(before, None, from_finish, to_finish, least, calendars.all[number])
            )
        # What the links alone allow must be known before any hand-over is chosen.
        for position in sorted(range(len(activities)), key=self.starts.__getitem__)[::-1]:
            self.follow_arcs(position)
        self.settle()
        self._followed = [False] * len(activities)

    def limit(self, activity: int, time: int, *, at_finish: bool) -> None:
        """Let its start or its finish be no later than this."""
        if time >= (self.latest_finishes if at_finish else self.latest_starts)[activity]:
            return
        calendar, duration = self._calendars[activity], self.modes[activity].duration
        start = calendar.last_start(time, duration) if at_finish else calendar.last_start(time + 1, 1)
        if (start := max(start, self.starts[activity])) < self.latest_starts[activity]:
            self.latest_starts[activity] = start
            self.latest_finishes[activity] = self._finish(activity, start)
            if self._followed[activity]:
                heapq.heappush(self._outdated, (start - self.starts[activity], activity))

    def follow_arcs(self, activity: int) -> None:
        """Limit what comes before the activity by its latest times."""
        self._followed[activity] = True
        start, finish = self.latest_starts[activity], self.latest_finishes[activity]
        for arc in self.incoming[activity]:
            self.limit(arc.before, arc.last_time(start, finish), at_finish=arc.from_finish)

    def settle(self) -> None:
        """Follow again the arcs of whatever has moved since. Least slack first, as in Dijkstra's search."""
        while self._outdated:
            room, activity = heapq.heappop(self._outdated)
            if room == self.latest_starts[activity] - self.starts[activity]:
                self.follow_arcs(activity)

    def slack(self) -> list[int]:
        rows = zip(self._slack_calendars, self.starts, self.latest_starts, strict=True)
        return [calendar.worked(latest) - calendar.worked(start) for calendar, start, latest in rows]

    def sooner(self, activity: int) -> int:
        """The last working period before its start."""
        return self._calendars[activity].last_start(self.starts[activity], 1)

    def holding_up(self, activity: int) -> list[Arc]:
        """The arcs that would be broken if the activity started `sooner`."""
        sooner = self.sooner(activity)
        finish = self._finish(activity, sooner)
        return [
            arc
            for arc in self.incoming[activity]
            if arc.last_time(sooner, finish) < (self.finishes if arc.from_finish else self.starts)[arc.before]
        ]

    def _finish(self, activity: int, start: int) -> int:
        return self._calendars[activity].after(start, self.modes[activity].duration)
