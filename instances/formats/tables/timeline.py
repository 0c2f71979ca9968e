"""A table's durations and dates, as seconds."""

from datetime import datetime, timedelta
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from instances.errors import InputError
from instances.formats.remarks import Remarks
from instances.formats.tables import amounts
from instances.formats.tables.dates import Dates, Moment, serial
from instances.formats.tables.layout import Table
from instances.formats.tables.settings import Settings
from instances.formats.tables.sheets import Cell, quoted
from instances.model.calendars import DAY

if TYPE_CHECKING:
    from instances.problem.calendar import Calendar

TIMES = ("start", "finish", "release", "deadline", "pinned", "constraint date")
ELAPSED = {"second": 1, "minute": 60, "hour": 3600, "day": DAY, "week": 7 * DAY, "month": 30 * DAY}
LONGEST = 300 * 365 * DAY
"""Of a length of time in a dated plan."""
ASK_FOR_START = "give it with --start-date, or in a row 'Start date' above the header"


class Length(NamedTuple):
    seconds: int
    elapsed: bool = False


class Timeline:
    """Times are seconds from the start in a dated plan, and working seconds in any other."""

    def __init__(self, table: Table, settings: Settings, remarks: Remarks) -> None:
        self._remarks, self._dates = remarks, Dates([*table.column(*TIMES), *settings.dates()])
        self.calendar = settings.calendar(self._dates)
        hours = next(hours for hours in self.calendar.week if hours)
        self._morning, self._evening = hours[0][0], hours[-1][1]
        day = sum(end - start for start, end in hours)
        week = day * sum(map(bool, self.calendar.week))
        self.seconds = {**ELAPSED, "day": day, "week": week, "month": 4 * week}
        self.unit = table.unit("duration") or "day"
        """Of a bare number."""
        self.start = self._start(table, settings)
        self._starts = table.column("start")

    def length(self, text: str, cell: Cell, unit: str | None = None) -> Length | None:
        """The length of time that this part of the cell is, if it is one."""
        if (terms := amounts.terms(text, cell)) is None:
            return None
        elapsed, units = any(term.elapsed for term in terms), [t.unit or unit or self.unit for t in terms]
        if elapsed and self.start is None:
            self._remarks.add("with no start date, elapsed time counts as working time", quoted(text))
            elapsed = False
        if "month" in units:
            self._remarks.add("a month counts as 4 weeks, and an elapsed one as 30 days")
        if len(terms) == 1 and text.strip().casefold().lstrip("0123456789., ") == "m":
            self._remarks.add("'m' is read as minutes, and 'mo' as months")
        sizes = ELAPSED if elapsed else self.seconds
        exact = sum((term.size * sizes[unit] for term, unit in zip(terms, units, strict=True)), Fraction())
        if self.start is not None and exact > LONGEST:
            raise cell.error(f"{quoted(text)} is longer than any plan with dates")
        step = 1 if {"second", "minute"} & set(units) else 60
        seconds = max(round(exact / step), exact > 0) * step
        if abs(seconds - exact) >= 1:
            self._remarks.add("rounded to the minute", quoted(text))
        return Length(seconds, elapsed)

    def duration(self, cell: Cell) -> Length:
        if (found := self.length(cell.label, cell)) is None:
            raise cell.error(f"{quoted(cell.text)} is not a duration such as 3, 3d, 4h or 1.5 wks")
        return found

    def time(self, cell: Cell, *, end: bool = False, unit: str | None = None) -> int | None:
        """From a date, which means the start or the `end` of that day's work, or from working time."""
        if cell.blank:
            return None
        if moment := self._moment(cell):
            if self.start is None:
                raise cell.error(f"the date {quoted(cell.text)} needs the project's start; {ASK_FOR_START}")
            return (moment.at(self._evening if end else self._morning) - self.start) // timedelta(seconds=1)
        if (length := self.length(cell.text, cell, unit)) is None:
            raise cell.error(f"{quoted(cell.text)} is neither a date such as 2026-03-02 nor a number of days")
        if self.start is None and serial(cell):
            self._remarks.add("read as numbers, though they may be Excel's dates", cell.text)
        if self.start is None or length.elapsed:
            return length.seconds
        done = self._clock.after(self._lead, length.seconds + (not end)) - (not end)
        if done > LONGEST:
            raise cell.error(f"{quoted(cell.text)} is later than any plan with dates ends")
        return max(done - self._lead, 0)

    def worked(self, start: int, finish: int) -> int:
        """The working time between two times, either of which may lie before the plan's start."""
        if self.start is None:
            return finish - start
        return self._clock.worked(self._lead + finish) - self._clock.worked(self._lead + start)

    def _moment(self, cell: Cell) -> Moment | None:
        return self._dates.find(cell) or (serial(cell) if self.start else None)

    def _start(self, table: Table, settings: Settings) -> datetime | None:
        if cell := settings.one("start"):
            return (Dates() if cell.place.startswith("--") else self._dates).read(cell).at(self._morning)
        starts = [self._dates.find(cell) or serial(cell) for cell in table.column("start")]
        if any(starts):
            return min(start.at(self._morning) for start in starts if start)
        if settings.holidays or settings.one("workdays"):
            raise InputError(f"working days and holidays need the project's start; {ASK_FOR_START}")
        return None

    @cached_property
    def _lead(self) -> int:
        """How long before the plan's start the table's own dates begin."""
        starts = (self._moment(cell) for cell in self._starts)
        leads = (self.start - start.at(0) for start in starts if start and self.start)
        return max([timedelta(), *leads]) // timedelta(seconds=1)

    @cached_property
    def _clock(self) -> "Calendar":
        from instances.problem.calendar import Calendar

        assert self.start is not None
        return Calendar.weekly(self.calendar, self.start - timedelta(seconds=self._lead), 1)
