"""What must follow what in a schedule, and how late that lets each activity be."""

import heapq
from typing import TYPE_CHECKING, NamedTuple

from instances.model import Instance, Link
from instances.model.schedule import Schedule

if TYPE_CHECKING:
    from instances.problem.calendar import Clock


class Arc(NamedTuple):
    """From an end of `before` to an end of the activity that has the arc, at least `least` passes."""

    before: int
    resource: str | None = None
    """The one that is handed on, unless this is a link."""
    from_finish: bool = True
    to_finish: bool = False
    least: int = 0
    clock: "Clock | None" = None

    def last_time(self, start: int, finish: int) -> int:
        """How late the end of `before` may be, if the other activity runs from `start` to `finish`."""
        time = finish if self.to_finish else start
        if self.clock is None:
            return time - self.least
        return self.clock.reach(self.clock.worked(time) - self.least + 1) - 1


class Order:
    """The latest times begin at the makespan and only ever move earlier, until they meet every arc.

    Every arc asks more of one activity the later the other is, so one latest schedule meets them all.
    """

    def __init__(self, instance: Instance, schedule: Schedule) -> None:
        activities = instance.activities
        self.modes = [activity.modes[m] for activity, m in zip(activities, schedule.modes, strict=True)]
        self._clocks: list[Clock | None] = [None] * len(activities)
        self._slack_clocks = self._clocks
        self._calendars: dict[str | None, Clock] = {}
        if instance.beyond_classic:
            self._set_clocks(instance)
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
            for link in activity.predecessors if activity.status is None else ():
                if isinstance(link, str):
                    self.incoming[position].append(Arc(instance.position[link]))
                else:
                    self._add_link(instance.position[link.id], position, link)
        # What the links alone allow must be known before any hand-over is chosen.
        for position in sorted(range(len(activities)), key=self.starts.__getitem__)[::-1]:
            self.follow_arcs(position)
        self.settle()
        self._followed = [False] * len(activities)

    def limit(self, activity: int, time: int, *, at_finish: bool) -> None:
        """Let its start or its finish be no later than this."""
        if time >= (self.latest_finishes if at_finish else self.latest_starts)[activity]:
            return
        duration, clock = self.modes[activity].duration, self._clocks[activity]
        if clock is None:
            start = time - duration if at_finish else time
        else:
            start = (
                clock.reach(clock.worked(time) - duration + 1 if at_finish else clock.worked(time + 1)) - 1
            )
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
        return [
            latest - start if clock is None else clock.worked(latest) - clock.worked(start)
            for clock, start, latest in zip(self._slack_clocks, self.starts, self.latest_starts, strict=True)
        ]

    def sooner(self, activity: int) -> int:
        """The last working period before its start."""
        start, clock = self.starts[activity], self._clocks[activity]
        return (start if clock is None else clock.reach(clock.worked(start))) - 1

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
        duration, clock = self.modes[activity].duration, self._clocks[activity]
        return start + duration if clock is None else clock.after(start, duration)

    def _add_link(self, before: int, after: int, link: Link) -> None:
        one, other = (end == "F" for end in link.type)
        clock = self._calendars.get(link.calendar)
        if link.lag is not None:
            self.incoming[after].append(Arc(before, None, one, other, link.lag, clock))
        if link.max_lag is not None:
            self.incoming[before].append(Arc(after, None, other, one, -link.max_lag, clock))

    def _set_clocks(self, instance: Instance) -> None:
        # These bring numpy, which a classic project does without.
        from instances.analysis.slack.clocks import usual_clock
        from instances.presolve.transcription import Clocks

        clocks, chosen = Clocks(instance), list(zip(instance.activities, self.modes, strict=True))
        self._calendars = {each.id: clocks.all[clocks.of_calendar(each.id)] for each in instance.calendars}
        self._clocks = [clocks.all[n] if (n := clocks.of_mode(*each)) else None for each in chosen]
        if instance.start is not None:
            # A milestone ignores breaks, but its slack is working time like any other.
            usual = usual_clock(instance, clocks)
            self._slack_clocks = [
                clock if mode.duration else self._calendars.get(activity.calendar, usual)
                for clock, (activity, mode) in zip(self._clocks, chosen, strict=True)
            ]
