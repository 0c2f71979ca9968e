"""A table's durations and dates, as seconds."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from instances.errors import InputError
from instances.formats.remarks import Remarks
from instances.formats.tables import amounts, headings, week
from instances.formats.tables.amounts import Term, Unit
from instances.formats.tables.dates import Dates, Moment, serial
from instances.formats.tables.settings import Settings
from instances.formats.tables.sheets import Cell, Row, quoted, word
from instances.formats.tables.table import Table
from instances.model.calendars import DAY

if TYPE_CHECKING:
    from instances.problem.calendar import Calendar

TIMES = (
    "start",
    "finish",
    "release",
    "deadline",
    "pinned",
    "constraint date",
    "actual start",
    "actual finish",
)
ELAPSED = {"second": 1, "minute": 60, "hour": 3600, "day": DAY, "week": 7 * DAY, "month": 30 * DAY}
LONGEST = 300 * 365 * DAY
"""Of a length of time in a dated plan."""
DOUBTS = {
    ("m", "minute"): "'m' is read as minutes, and 'mo' as months",
    ("s", "second"): "'s' is read as seconds, and 'w' as weeks",
}
ASK_FOR_START = "give it with --start-date, or in a row 'Start date' above the header"


class Length(NamedTuple):
    seconds: int
    elapsed: bool = False


class Timeline:
    """Times are seconds from the start in a dated plan, and working seconds in any other."""

    def __init__(self, table: Table, settings: Settings, work: Sequence[Row], remarks: Remarks) -> None:
        """`work` are the rows of the tasks that are no summaries."""
        self._remarks, self._dates = (
            remarks,
            Dates([*table.column(*TIMES), *settings.dates()], table.column("due", "previous start")),
        )
        self._romance = _is_romance(table)
        self._bare = table.unit("duration") or Unit("day")
        self.unit = self._bare.name
        """Of a bare number."""
        self.calendar = settings.calendar(self._dates, settings.weeks()[0])
        hours = next(hours for hours in self.calendar.week if hours)
        self._morning, self._evening = hours[0][0], hours[-1][1]
        self._starts = table.column("start", "actual start")
        self.start = self._start(table, settings)
        self._habit = self._implied(table, work, settings.weeks())
        if self._habit.days != settings.weeks()[0]:
            self.calendar = settings.calendar(self._dates, self._habit.days)
        day = sum(end - start for start, end in hours)
        days = len(self._habit.days)
        self.seconds = {**ELAPSED, "day": day, "week": days * day, "month": 4 * days * day}

    def length(self, text: str, cell: Cell, unit: Unit | None = None) -> Length | None:
        """The length of time that this part of the cell is, if it is one."""
        if (terms := self._terms(text, cell)) is None:
            return None
        named = [term.unit or unit or self._bare for term in terms]
        elapsed, units = any(each.elapsed for each in named), [each.name for each in named]
        if elapsed and self.start is None:
            self._remarks.add("with no start date, elapsed time counts as working time", quoted(text))
            elapsed = False
        if "month" in units:
            self._remarks.add("a month counts as 4 weeks, and an elapsed one as 30 days")
        if len(terms) == 1 and (doubt := DOUBTS.get((terms[0].spelling, units[0]))):
            self._remarks.add(doubt)
        sizes = ELAPSED if elapsed else self.seconds
        exact = sum((term.size * sizes[unit] for term, unit in zip(terms, units, strict=True)), Fraction())
        if self.start is not None and exact > LONGEST:
            raise cell.error(f"{quoted(text)} is longer than any plan with dates")
        step = 1 if {"second", "minute"} & set(units) else 60
        seconds = max(round(exact / step), exact > 0) * step
        if abs(seconds - exact) >= 1:
            self._remarks.add("rounded to the minute", quoted(text))
        return Length(seconds, elapsed)

    def duration(self, cell: Cell, unit: Unit | None = None) -> Length:
        if (found := self.length(cell.label, cell, unit)) is None:
            raise cell.error(f"{quoted(cell.text)} is not a duration such as 3, 3d, 4h or 1.5 wks")
        return found

    def time(self, cell: Cell, *, end: bool = False, unit: Unit | None = None) -> int | None:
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

    def finish(self, cell: Cell) -> int | None:
        """A planned one. By the table's habit, its date may be the day after the work."""
        time, moment = self.time(cell, end=True), self._moment(cell)
        return time - DAY if time and moment and not (moment.seconds or self._habit.works_last_day) else time

    def actual(self, cell: Cell, *, end: bool = False) -> int | None:
        """In a plan without dates, any date of what has happened is simply past."""
        return 0 if self.start is None and self._dates.find(cell) else self.time(cell, end=end)

    def date(self, time: int) -> datetime:
        assert self.start is not None
        return self.start + timedelta(seconds=time)

    def after(self, time: int, length: Length) -> int:
        if self.start is None or length.elapsed or not length.seconds:
            return time + length.seconds
        return min(self._clock.after(self._lead + time, length.seconds) - self._lead, LONGEST)

    def worked(self, start: int, finish: int) -> int:
        """The working time between two times, either of which may lie before the plan's start."""
        if self.start is None:
            return finish - start
        return self._clock.worked(self._lead + finish) - self._clock.worked(self._lead + start)

    def _terms(self, text: str, cell: Cell) -> list[Term] | None:
        """A number's format may show its unit."""
        if text == cell.text and word(cell.suffix).isalpha():
            if shown := amounts.terms(f"{text} {cell.suffix}", cell, romance=self._romance):
                return shown
            self._remarks.add("ignored number formats that show no known unit", quoted(cell.suffix))
        return amounts.terms(text, cell, romance=self._romance)

    def _implied(self, table: Table, work: Sequence[Row], weeks: Sequence[tuple[str, ...]]) -> week.Habit:
        spans, is_in_days = [], True
        for row in work if self.start and table.has("duration") and table.has("finish") else ():
            first, last, cell = (table.cell(row, role) for role in ("start", "finish", "duration"))
            start, finish, terms = self._moment(first), self._moment(last), self._terms(cell.text, cell)
            if not (start and finish and terms and terms[0].size):
                continue
            size, unit = terms[0].size, terms[0].unit or self._bare
            is_whole = len(terms) == 1 and unit == Unit("day") and size.denominator == 1 and size < DAY
            is_in_days &= is_whole and not (start.seconds or finish.seconds)
            if (
                is_whole
                and start.seconds in (None, self._morning)
                and finish.seconds in (None, self._evening)
            ):
                spans.append((start.day, finish.day, int(size)))
        # After half a day's work, every later task would seem to end a day late.
        habits = [week.Habit(days, last) for last in (True, False) for days in weeks if last or is_in_days]
        habit = week.implied(spans, self.calendar.exceptions, habits)
        if habit.days != weeks[0]:
            days = f"{habit.days[0]}-{habit.days[-1]}"
            self._remarks.add(f"its durations and dates agree on work {days} (give others with --workdays)")
        if not habit.works_last_day:
            self._remarks.add("by its durations, a finish is the day after the work")
        return habit

    def _moment(self, cell: Cell) -> Moment | None:
        return self._dates.find(cell) or (serial(cell) if self.start else None)

    def _start(self, table: Table, settings: Settings) -> datetime | None:
        if cell := settings.one("start"):
            return (Dates() if cell.place.startswith("--") else self._dates).read(cell).at(self._morning)
        starts = [self._dates.find(cell) or serial(cell) for cell in table.column("start")]
        if any(starts):
            starts += [self._dates.find(cell) or serial(cell) for cell in table.column("actual start")]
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


def _is_romance(table: Table) -> bool:
    """Told by the headings, or by a duration in `jours` or `días`."""
    titles = (
        table.title_of(role) for role in ("name", "task", "duration", "predecessors") if table.has(role)
    )
    spellings = (word(cell.raw).lstrip("0123456789") for cell in table.column("duration"))
    return any(map(headings.is_romance, titles)) or any(each.startswith(("j", "dia")) for each in spellings)
