"""A file is its own check: without levelling, each activity should get the dates that its program gave it.

This runs on every read, and must answer even if deadlines and pinned starts cannot be met. So it makes one
forward pass of its own, and builds no `Problem`.
"""

from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime, timedelta
from typing import NamedTuple

from instances import network
from instances.model import Instance, Link
from instances.model.comparison import Comparison, Dates, Difference
from instances.presolve.calendars import Calendars

TOLERANCE = 60
"""Working seconds from which two times differ. Planning programs show minutes."""
MOST_PASSES = 20
"""Over a loop of links, which may never settle. Planning programs allow none."""
SECOND = timedelta(seconds=1)

STALE = "the file was not recalculated after a change"
LONGER = "the file splits the task, or gives it more time off"
SHORTER = f"the file has it work in what is time off here, or {STALE}"
EARLIER = f"its program goes by another rule here, or {STALE}"
LATER = "it was levelled or moved by hand, or waits for something that the file does not hold"


class _Run(NamedTuple):
    start: int
    finish: int
    held_by: str | None = None
    """The activity at the other end of the link that sets its start."""


def compared(instance: Instance, warnings: list[str]) -> Instance:
    """With the comparison in its origin, if the file has dates for unfinished work. A difference warns."""
    if instance.origin is None or instance.start is None or not instance.origin.dates:
        return instance
    comparison = _Check(instance).comparison()
    if not comparison.compared:
        return instance
    if comparison.different:
        warnings.extend(comparison.sentences())
    return instance.with_origin(instance.origin._replace(comparison=comparison))


class _Check:
    def __init__(self, instance: Instance) -> None:
        assert instance.origin is not None
        assert instance.start is not None
        assert instance.period_seconds is not None
        self._instance, self._origin = instance, instance.origin
        self._start, self._seconds = instance.start, instance.period_seconds
        self._calendars = Calendars(instance)
        self._activities = {activity.id: activity for activity in instance.activities}
        self._modes = {a.id: min(a.modes, key=lambda mode: mode.duration) for a in instance.activities}
        self._links: dict[str, list[Link]] = {key: [] for key in self._activities}
        for activity in instance.activities:
            for link in () if activity.status else activity.links:
                if link.lag is not None:
                    self._links[activity.id].append(link)
                if link.max_lag is not None:
                    back = Link(activity.id, link.type[::-1], -link.max_lag, calendar=link.calendar)
                    self._links[link.id].append(back)

    def comparison(self) -> Comparison:
        ours, dates = self._forward_pass(), self._origin.dates
        keys = [key for key, each in self._activities.items() if key in dates and each.status != "finished"]
        different = [key for key in keys if not self._agrees(key, ours[key])]
        # Where two times are as good as each other ours is kept, as the file's need not be a whole period.
        theirs = ours | {
            key: _Run(self._period(dates[key][0]), self._period(dates[key][1])) for key in different
        }
        rounded = {key for key in different if not self._agrees(key, theirs[key], 1)}
        alone = {key: self._earliest(key, theirs) for key in different}
        sources = [
            key
            for key in different
            if not self._agrees(key, alone[key], TOLERANCE + self._seconds * (alone[key].held_by in rounded))
        ]
        sources = sorted(sources or different, key=dates.__getitem__)
        found = [self._difference(key, ours[key], alone[key]) for key in sources]
        return Comparison(len(keys), len(different), found)

    def _forward_pass(self) -> dict[str, _Run]:
        keys, position = list(self._links), self._instance.position
        runs = dict.fromkeys(keys, _Run(0, 0))
        for group in network.components([[position[x.id] for x in row] for row in self._links.values()]):
            for _ in range(min(2 * len(group) - 1, MOST_PASSES)):
                for key in map(keys.__getitem__, group):
                    runs[key] = self._earliest(key, runs)
        return runs

    def _earliest(self, key: str, runs: Mapping[str, _Run]) -> _Run:
        """A pinned start counts as a release, so that a link that overruns it shows."""
        activity, mode = self._activities[key], self._modes[key]
        calendar = self._calendars.all[self._calendars.of_mode(activity, mode)]
        if activity.status:
            return _Run(activity.start or 0, calendar.after(activity.start or 0, mode.duration))
        start, held_by = max(activity.release or 0, activity.start or 0), None
        for link in self._links[key]:
            counted_on = self._calendars.all[self._calendars.named(link.calendar)]
            before = runs[link.id]
            time = counted_on.after(before.finish if link.type[0] == "F" else before.start, link.lag or 0)
            if (first := calendar.start_for(time, mode.duration) if link.type[1] == "F" else time) > start:
                start, held_by = first, link.id
        return _Run(calendar.working(start), calendar.after(start, mode.duration), held_by)

    def _agrees(self, key: str, run: _Run, tolerance: int = TOLERANCE) -> bool:
        return all(abs(lead) < tolerance for lead in self._leads(key, run))

    def _leads(self, key: str, run: _Run) -> Iterator[int]:
        """The working seconds by which the file's start, and then its finish, is earlier.

        So a milestone in the evening is the same as one on the next morning.
        """
        activity, mode, calendars = self._activities[key], self._modes[key], self._calendars
        own = activity.calendar or self._instance.calendar
        calendar = calendars.all[calendars.of_mode(activity, mode) if mode.duration else calendars.named(own)]
        for ours, theirs in zip(run[:2], self._origin.dates[key], strict=True):
            period, rest = divmod((theirs - self._start) // SECOND, self._seconds)
            before, after = calendar.worked(period), calendar.worked(period + 1)
            yield (calendar.worked(ours) - before) * self._seconds - rest * (after - before)

    def _difference(self, key: str, ours: _Run, alone: _Run) -> Difference:
        at_start, at_finish = self._leads(key, alone)
        work = self._modes[key].duration * self._seconds
        if abs(extra := at_start - at_finish) >= TOLERANCE:
            symptom = f"its dates in the file span {_hours(work + extra)} of work, but it has {_hours(work)}"
            guess = LONGER if extra > 0 else SHORTER
        elif at_start < 0:
            symptom, guess = f"the file has it {_hours(-at_start)} later than its links and dates need", LATER
            guess = self._other_calendar(key, alone) or guess
        else:
            limit = "its constraint, the plan's start or the status date"
            if alone.held_by is not None:
                limit = f"its link with {self._activities[alone.held_by].label}"
            symptom, guess = f"the file has it {_hours(at_start)} earlier than {limit} allows", EARLIER
        notes: Sequence[str] = self._origin.notes.get(key) or [guess]
        theirs = self._origin.dates[key]
        return Difference(self._activities[key], self._dates(ours), theirs, symptom, ", or ".join(notes))

    def _other_calendar(self, key: str, run: _Run) -> str | None:
        """A cause, if the file's start is just where work on some other calendar would have begun."""
        start = self._period(self._origin.dates[key][0])
        for each in self._instance.calendars:
            if self._calendars.all[self._calendars.named(each.id)].working(run.start) == start:
                return (
                    f"the file starts it when {each.id!r} begins work, so its calendar may have changed since"
                )
        return None

    def _period(self, time: datetime) -> int:
        return -((self._start - time) // SECOND // self._seconds)

    def _dates(self, run: _Run) -> Dates:
        """Work that never has the time to finish is refused later, with its reason."""
        last = (datetime.max - self._start) // SECOND // self._seconds
        return self._instance.date_of(min(run.start, last)), self._instance.date_of(min(run.finish, last))


def _hours(seconds: int) -> str:
    return f"{seconds / 3600:,.2f}".rstrip("0").removesuffix(".") + " h"
