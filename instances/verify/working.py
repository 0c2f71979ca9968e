"""Working time for the verifier: it walks from break to break, unlike the solvers' clocks."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from datetime import date, datetime, time
from functools import lru_cache
from itertools import accumulate
from math import inf
from typing import NamedTuple

from instances.model import Activity, Calendar, Instance, Mode

Span = tuple[int, int]
Sources = frozenset[str | int]
"""What stops work: calendars by their ids, and lists of breaks by their numbers."""

DAY = 24 * 60 * 60
BLOCK_DAYS = 28
"""Calendars are spelt out this many days at a time: whole weeks, so that usual blocks are all alike."""
CACHED_BLOCKS = 10_000


class _Block(NamedTuple):
    spans: list[Span]
    """Its working time, counted from its own beginning."""
    before: list[int]
    """The work before each span, and then all of it."""
    work: int

    def done(self, time: int) -> int:
        """The work before this time."""
        begun = bisect_left(self.spans, (time, 0))
        return self.before[begun] - max(self.spans[begun - 1][1] - time, 0) if begun else 0

    def reaches(self, work: int) -> int:
        """When so much is done, from 1 to all of it."""
        ended = bisect_left(self.before, work)
        return self.spans[ended - 1][1] - (self.before[ended] - work)


class WorkingTime:
    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._calendars = {calendar.id: calendar for calendar in instance.calendars}
        numbers: dict[tuple[Span, ...], int] = {}

        def sources(calendar: str | None, breaks: tuple[Span, ...]) -> Sources:
            number = numbers.setdefault(breaks, len(numbers)) if breaks else None
            return frozenset(source for source in (calendar, number) if source is not None)

        self._of_resource = {r.id: sources(r.calendar, r.breaks) for r in instance.resources}
        self._of_activity = {
            a.id: sources(a.calendar, a.breaks) for a in instance.activities if a.calendar or a.breaks
        }
        self._lists = list(numbers)
        irregular = max((breaks[-1][1] for breaks in self._lists), default=0)
        self._length = irregular + 1
        if instance.start is not None and instance.period_seconds is not None and instance.calendars:
            per_day = DAY // instance.period_seconds
            last = max(max(calendar.exceptions, default=date.min) for calendar in instance.calendars)
            irregular = max(irregular, ((last - instance.start.date()).days + 1) * per_day)
            self._length = BLOCK_DAYS * per_day
        self._usual = irregular // self._length + 1
        """From this block on there are only the calendars' usual weeks."""
        self._spelt_out = lru_cache(CACHED_BLOCKS)(self._spell_out)
        self._free_in = lru_cache(CACHED_BLOCKS)(
            lambda key, begin: list(self._free_time(self._calendars[key], begin))
        )

    def sources(self, activity: Activity, mode: Mode) -> Sources:
        if not mode.duration or activity.status == "finished":
            return frozenset()
        found = self._of_activity.get(activity.id, frozenset())
        if not activity.ignores_resource_breaks:
            found = found.union(*map(self._of_resource.__getitem__, mode.demands))
        if self._instance.calendar is not None and self._calendars.keys().isdisjoint(found):
            found |= {self._instance.calendar}
        return found

    def run(self, sources: Sources, start: int, duration: int) -> Span | None:
        """When work that may begin at `start` does begin, and when it is done. None if it never is."""
        if not sources:
            return start, start + duration
        begins, number = None, start // self._length
        while (block := self._block(sources, number)).work or number < self._usual:
            if begins is not None and duration > block.work:
                passed = (duration - 1) // block.work if number >= self._usual else 1
                number, duration = number + passed, duration - passed * block.work
                continue
            offset = number * self._length
            if (done := block.done(start - offset)) < block.work:
                begins = offset + block.reaches(done + 1) - 1 if begins is None else begins
                if done + duration <= block.work:
                    return begins, offset + block.reaches(done + duration) if duration else begins
                duration -= block.work - done
            number += 1
        return None

    def between(self, calendar: str, one: int, other: int) -> int:
        """The calendar's working periods from one time to another; negative if that is earlier."""
        if other < one:
            return -self.between(calendar, other, one)
        sources, first, last = frozenset([calendar]), one // self._length, other // self._length
        unusual = range(first, min(last, self._usual))
        worked = sum(self._block(sources, number).work for number in unusual)
        worked += (last - first - len(unusual)) * self._block(sources, last).work
        return worked + self._into_block(sources, other) - self._into_block(sources, one)

    def _into_block(self, sources: Sources, time: int) -> int:
        """The working periods of its block that lie before this time."""
        number, within = divmod(time, self._length)
        return self._block(sources, number).done(within)

    def _block(self, sources: Sources, number: int) -> _Block:
        return self._spelt_out(sources, min(number, self._usual))

    def _spell_out(self, sources: Sources, number: int) -> _Block:
        begin, end = number * self._length, (number + 1) * self._length
        calendars = frozenset(source for source in sources if isinstance(source, str))
        breaks: list[Span] = []
        for listed in (self._lists[source] for source in sources if isinstance(source, int)):
            near = listed[max(bisect_right(listed, (begin, inf)) - 1, 0) : bisect_right(listed, (end, 0))]
            breaks += [span for span in near if span[1] > begin]
        if not breaks and calendars != sources:
            return self._block(calendars, number)
        breaks += [span for key in calendars for span in self._free_in(key, begin)]
        spans, free_from = [], begin
        for first, last in sorted([*breaks, (end, end)]):
            if min(first, end) > free_from:
                spans.append((free_from - begin, min(first, end) - begin))
            free_from = max(free_from, last)
        before = [0, *accumulate(last - first for first, last in spans)]
        return _Block(spans, before, before[-1])

    def _free_time(self, calendar: Calendar, begin: int) -> Iterator[Span]:
        start, seconds = self._instance.start, self._instance.period_seconds
        assert start is not None
        assert seconds is not None
        since_midnight = (start - datetime.combine(start, time())).seconds
        first_day, free_from = begin * seconds // DAY, begin
        for day in range(first_day, first_day + BLOCK_DAYS + 1):
            passed = day * DAY - since_midnight
            if 1 <= (ordinal := start.toordinal() + day) <= date.max.toordinal():
                hours = calendar.hours(date.fromordinal(ordinal))
            else:
                hours = calendar.week[(start.weekday() + day) % 7]
            for first, last in hours:
                yield free_from, (passed + first) // seconds
                free_from = (passed + last) // seconds
        yield free_from, begin + self._length
