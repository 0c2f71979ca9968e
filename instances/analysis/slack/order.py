"""What must follow what in a schedule, and how late that lets each activity be."""

import heapq
from typing import NamedTuple

from instances.model import Activity, Instance
from instances.model.schedule import Schedule
from instances.model.spans import Part
from instances.presolve.calendars import Calendars
from instances.presolve.transcription import lags
from instances.problem.calendar import CONTINUOUS, Calendar


class Hold(NamedTuple):
    """So many units of a resource from one time to another, which are a `part` of an activity's work."""

    resource: str
    start: int
    end: int
    part: Part


class Arc(NamedTuple):
    """From when `before` has `done` so much work to an end of the arc's own activity, `least` passes."""

    before: int
    done: int | None
    """None for its start."""
    to_finish: bool = False
    least: int = 0
    calendar: Calendar = CONTINUOUS
    taken: Hold | None = None
    """Unless this is a link: what the activity takes over, which it may need only after its start."""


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
        self._worked = [
            calendar.worked(start) for calendar, start in zip(self._calendars, self.starts, strict=True)
        ]
        self.finishes = [
            calendar.reach(worked + mode.duration)
            for calendar, worked, mode in zip(self._calendars, self._worked, self.modes, strict=True)
        ]
        self.holds = list(map(self._holds, range(len(activities))))
        self.makespan = max(self.finishes, default=0)
        self.latest_starts = [self.makespan + 1] * len(activities)
        self.latest_finishes = self.latest_starts.copy()
        self._latest_worked = self.latest_starts.copy()
        """Like `_worked`, in the periods of each activity's own calendar, which spares most look-ups."""
        self.incoming: list[list[Arc]] = [[] for _ in activities]
        self._followed = [False] * len(activities)
        self._outdated: list[tuple[int, int]] = []
        for before, after, from_finish, to_finish, least, number in lags(instance, calendars):
            done = self.modes[before].duration if from_finish else None
            self.incoming[after].append(Arc(before, done, to_finish, least, calendars.all[number]))
        # What the links alone allow must be known before any hand-over is chosen.
        for position in sorted(range(len(activities)), key=self.starts.__getitem__)[::-1]:
            self._keep_dates(position, activities[position], instance.terms)
            self.follow_arcs(position)
        self.settle()
        self._followed = [False] * len(activities)

    def _keep_dates(self, position: int, activity: Activity, terms: frozenset[str]) -> None:
        """One that it has missed already leaves it no slack."""
        soft = "lateness" in terms
        due = activity.due if "tardiness" in terms and activity.tardiness_weight else None
        for time in (self.makespan, activity.deadline, due, activity.soft_deadline if soft else None):
            if time is not None:
                self.limit(position, time, self.modes[position].duration)
        for time in (activity.start, activity.soft_start if soft else None):
            if time is not None:
                self.limit(position, time, None)

    def _holds(self, activity: int) -> list[Hold]:
        mode, start, calendar = self.modes[activity], self.starts[activity], self._calendars[activity]
        return [
            Hold(
                key,
                *(calendar.span(start, *part[:2]) if key in mode.parts else (start, self.finishes[activity])),
                part,
            )
            for key in (mode.demands if mode.duration else ())
            for part in mode.parts_of(key)
        ]

    def needed_at(self, activity: int, hold: Hold, start: int) -> int:
        """When the hold begins if the activity has this start."""
        return self._calendars[activity].span(start, *hold.part[:2])[0] if hold.part.start else start

    def limit(self, activity: int, time: int, done: int | None) -> None:
        """Let it have so much work done by this time, or with None, have started."""
        if time >= (self.latest_starts if done is None else self.latest_finishes)[activity]:
            return
        calendar = self._calendars[activity]
        worked = calendar.worked(time + 1) - 1 if done is None else calendar.worked(time) - done
        if worked >= self._latest_worked[activity]:
            return
        self._latest_worked[activity] = worked
        if worked < self._worked[activity]:
            start, finish = self.starts[activity], self.finishes[activity]
        else:
            start, finish = (
                calendar.reach(worked + 1) - 1,
                calendar.reach(worked + self.modes[activity].duration),
            )
        if start < self.latest_starts[activity]:
            self.latest_starts[activity], self.latest_finishes[activity] = start, finish
            if self._followed[activity]:
                heapq.heappush(self._outdated, (start - self.starts[activity], activity))

    def follow_arcs(self, activity: int) -> None:
        """Limit what comes before the activity by its latest times."""
        self._followed[activity] = True
        for arc in self.incoming[activity]:
            self.follow(activity, arc)

    def follow(self, activity: int, arc: Arc) -> None:
        time = self._last_time(activity, arc, self.latest_starts[activity], self.latest_finishes[activity])
        self.limit(arc.before, time, arc.done)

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
            if self._last_time(activity, arc, sooner, finish) < self._time(arc)
        ]

    def _time(self, arc: Arc) -> int:
        start = self.starts[arc.before]
        return start if arc.done is None else self._calendars[arc.before].after(start, arc.done)

    def _last_time(self, activity: int, arc: Arc, start: int, finish: int) -> int:
        """How late the arc's other end may be, if the activity runs from `start` to `finish`."""
        if arc.taken:
            return self.needed_at(activity, arc.taken, start)
        time = finish if arc.to_finish else start
        return time - arc.least if arc.calendar.continuous else arc.calendar.last_start(time, arc.least)

    def _finish(self, activity: int, start: int) -> int:
        return self._calendars[activity].after(start, self.modes[activity].duration)
