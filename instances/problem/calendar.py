"""Working time, in periods. A calendar runs in working periods and stands still in breaks."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from datetime import datetime, time, timedelta
from typing import Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from instances import model
from instances.model.calendars import DAY

Integers = NDArray[np.int64]
Sources = frozenset[object]

NEVER = 2**62
"""Later than any time."""


class Calendar:
    """Works over `[starts[i], ends[i])`, up to `settled + cycle`. The last `cycle` periods repeat for ever.

    Before time 0 every calendar runs, so that counting backward always has an answer.
    """

    def __init__(
        self, starts: ArrayLike, ends: ArrayLike, settled: int, cycle: int, sources: Sources = frozenset()
    ) -> None:
        self.starts, self.ends = _joined(np.asarray(starts, np.int64), np.asarray(ends, np.int64))
        self.before = np.concatenate([[0], np.cumsum(self.ends - self.starts)])
        """The work before each span, and last in all of them."""
        self.settled, self.cycle = settled, cycle
        self.sources = sources or frozenset([object()])
        """A token for each calendar or list of breaks that stops it. With more of them it runs less."""
        # These give plain integers, far quicker than the arrays would, and copy nothing.
        self._starts: Sequence[int] = self.starts.data
        self._before: Sequence[int] = self.before.data
        self.per_cycle: int = self._before[-1] - self._worked_within(settled)
        self.continuous = self._before[-1] == settled + cycle

    @classmethod
    def with_breaks(cls, breaks: Sequence[tuple[int, int]]) -> Self:
        """The breaks are in order."""
        settled = breaks[-1][1] if breaks else 0
        return cls(
            [0, *(end for _, end in breaks)], [*(start for start, _ in breaks), settled + 1], settled, 1
        )

    @classmethod
    def weekly(cls, calendar: model.Calendar, start: datetime, period_seconds: int) -> Self:
        """The calendar in a plan that begins at `start`. Its hours must be whole periods from there."""
        first, offset = start.date(), (start - datetime.combine(start, time())).seconds
        unusual = max((max(calendar.exceptions, default=first) - first).days, 0) + 1
        days = [calendar.hours(first + timedelta(day)) for day in range(unusual)]
        days += [calendar.week[(first.weekday() + day) % 7] for day in range(unusual, unusual + 8)]
        spans = [(day * DAY + a, day * DAY + b) for day, hours in enumerate(days) for a, b in hours]
        settled, cycle = unusual * DAY // period_seconds, 7 * DAY // period_seconds
        edges = (np.array(spans, np.int64).reshape(-1, 2) - offset) // period_seconds
        starts, ends = edges.clip(0, settled + cycle).T
        return cls(starts, ends, settled, cycle)

    def worked(self, time: int) -> int:
        """The working periods before this time."""
        if self.continuous or time <= 0:
            return time
        cycles = max((time - self.settled) // self.cycle, 0)
        return self._worked_within(time - cycles * self.cycle) + cycles * self.per_cycle

    def reach(self, work: int) -> int:
        """The first time by which this many periods have been worked, or `NEVER`."""
        if self.continuous or work <= 0:
            return work
        cycles = 0
        if work > self._before[-1]:
            if not self.per_cycle:
                return NEVER
            cycles = -((self._before[-1] - work) // self.per_cycle)
            work -= cycles * self.per_cycle
        span = bisect_left(self._before, work) - 1
        return min(self._starts[span] + work - self._before[span] + cycles * self.cycle, NEVER)

    def after(self, time: int, work: int) -> int:
        """The first time that is this much work later. If `work` is a duration, that is its finish."""
        return time + work if self.continuous else self.reach(self.worked(time) + work)

    def working(self, time: int) -> int:
        """The first working period from this time on."""
        end = self.after(time, 1)
        return end - (end < NEVER)

    def span(self, start: int, first: int, last: int) -> tuple[int, int]:
        """When the working periods from `first` up to `last` fall, counted from `start`."""
        return self.after(start, first + 1) - 1, self.after(start, last)

    def start_for(self, finish: int, duration: int) -> int:
        """The first start from which this duration lasts until `finish` or longer."""
        return self.reach(self.worked(finish - 1) - duration + 2) - 1

    def last_start(self, finish: int, duration: int) -> int:
        """The last time from which this much work is done by `finish`."""
        return self.reach(self.worked(finish) - duration + 1) - 1

    def spans(self, until: int) -> tuple[Integers, Integers]:
        """The starts and ends of the working time before `until`."""
        starts, ends = self.starts, self.ends
        if self.per_cycle == self.cycle:
            ends = np.append(ends[:-1], max(until, ends[-1]))
        elif self.per_cycle:
            shifts = np.arange(self.cycle, max(until - self.settled, 0), self.cycle)[:, None]
            repeated = ends > self.settled
            starts = np.append(starts, starts[repeated].clip(self.settled) + shifts)
            ends = np.append(ends, ends[repeated] + shifts)
        return _joined(starts, ends.clip(0, until))

    def since(self, origin: int) -> "Calendar":
        """The same, with this time as 0."""
        if self.continuous or not origin:
            return self
        settled = max(self.settled - origin, 0)
        starts, ends = self.spans(origin + settled + self.cycle)
        return Calendar((starts - origin).clip(0), ends - origin, settled, self.cycle, self.sources)

    def span_count(self, until: int) -> int:
        """About how many `spans` there are."""
        repeated = (self.per_cycle < self.cycle) * (len(self.ends) - bisect_right(self.ends, self.settled))
        return bisect_left(self._starts, until) + max(until - self.settled, 0) // self.cycle * repeated

    def worked_at(self, times: Integers) -> Integers:
        """`worked`, for many times of at least 0."""
        cycles = ((times - self.settled) // self.cycle).clip(0)
        within = times - cycles * self.cycle
        span = np.searchsorted(self.ends, within, side="right")
        begun = within - np.append(self.starts, NEVER)[span]
        worked: Integers = self.before[span] + begun.clip(0) + cycles * self.per_cycle
        return worked

    def reach_at(self, works: Integers) -> Integers:
        """`reach`, for many amounts of work that are above 0 and get done."""
        cycles = (-((self.before[-1] - works) // max(self.per_cycle, 1))).clip(0)
        within = works - cycles * self.per_cycle
        span = np.searchsorted(self.before, within) - 1
        times: Integers = self.starts[span] + within - self.before[span] + cycles * self.cycle
        return times

    def _worked_within(self, time: int) -> int:
        span = bisect_right(self._starts, time)
        return span and min(self._before[span - 1] + time - self._starts[span - 1], self._before[span])


def together(calendars: Iterable[Calendar]) -> Calendar:
    """Runs when all of them do."""
    stopping = [calendar for calendar in calendars if not calendar.continuous]
    sources = frozenset[object]().union(*(calendar.sources for calendar in stopping))
    return _when_running(stopping, len(stopping), sources) if stopping else CONTINUOUS


def any_of(calendars: Sequence[Calendar]) -> Calendar:
    """Runs when at least one of them does."""
    widest: list[Calendar] = []
    for calendar in sorted(calendars, key=lambda calendar: len(calendar.sources)):
        if not any(other.sources <= calendar.sources for other in widest):
            widest.append(calendar)
    return CONTINUOUS if any(each.continuous for each in widest) else _when_running(widest, 1, frozenset())


def atoms(calendars: Sequence[Calendar], since: int, until: int) -> tuple[Integers, NDArray[np.bool_]]:
    """The edges of the spans in which none of them starts or stops, and for each span those that run."""
    edges = np.unique(np.concatenate([[since, until], *(np.append(*c.spans(until)) for c in calendars)]))
    edges = edges[edges >= since]
    return edges, np.stack([np.diff(calendar.worked_at(edges)) > 0 for calendar in calendars], 1)


def least_together(calendars: Sequence[Calendar]) -> int:
    """Whichever of them keep running together do so for at least so many periods of the longest cycle."""
    settled, cycle = max(each.settled for each in calendars), max(each.cycle for each in calendars)
    edges, running = atoms(calendars, settled, settled + cycle)
    patterns, kinds = np.unique(running, axis=0, return_inverse=True)
    lengths = np.bincount(kinds.ravel(), np.diff(edges))
    # Those that run together do so in some span to whose calendars no other span adds one.
    widest = [(patterns >= pattern).all(axis=1).sum() == 1 for pattern in patterns]
    return int(lengths[widest].min())


def _when_running(calendars: Sequence[Calendar], at_least: int, sources: Sources) -> Calendar:
    if len(calendars) == 1:
        return calendars[0]
    # A cycle is one period or one week, so the longest is a multiple of the others.
    settled, cycle = max(each.settled for each in calendars), max(each.cycle for each in calendars)
    starts, ends = map(np.concatenate, zip(*(c.spans(settled + cycle) for c in calendars), strict=True))
    starts.sort(kind="stable")  # which merges sorted runs
    ends.sort(kind="stable")
    # That many run from the (i + at_least)th start until the (i + 1)th end.
    return Calendar(starts[at_least - 1 :], ends[: len(ends) - at_least + 1], settled, cycle, sources)


def _joined(starts: Integers, ends: Integers) -> tuple[Integers, Integers]:
    """Sorted starts and ends as spans that neither are empty nor touch."""
    starts, ends = starts[starts < ends], ends[starts < ends]
    apart = starts[1:] > ends[:-1]
    return np.append(starts[:1], starts[1:][apart]), np.append(ends[:-1][apart], ends[-1:])


CONTINUOUS = Calendar.with_breaks(())
