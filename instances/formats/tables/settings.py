"""The start date, the working week and the holidays: from rows of a label and its value, or from flags."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import date, timedelta

from instances import limits
from instances.errors import InputError
from instances.formats.remarks import Remarks
from instances.formats.tables import headings
from instances.formats.tables.dates import Dates, serial
from instances.formats.tables.layout import Layout
from instances.formats.tables.sheets import Cell, Row, quoted, word
from instances.model import Calendar
from instances.model.calendars import WEEKDAYS
from instances.model.changes import Changes, ReadingChanges

TABLE_FORMAT = 1
CALENDAR = "working time"
OFFICE_HOURS = "08:00-12:00, 13:00-17:00"
LABELS = headings.vocabulary(
    {
        "start": "start date, start, project start, project start date, projektstart, startdatum",
        "workdays": "workdays, working days, work week, working week, arbeitstage",
        "hours": "working hours, work hours, arbeitszeit",
        "holidays": "holidays, holiday, public holidays, days off, non-working days, feiertage",
        "name": "project name",
        "format": "rcpsp-cp format",
        "header": "setting, settings, key, calendar",
    }
)


@dataclass
class Settings:
    """The cells that give each setting."""

    given: dict[str, list[Cell]] = field(default_factory=dict)
    holidays: list[tuple[Cell, Cell]] = field(default_factory=list)
    """The first and the last day of each."""

    def one(self, setting: str) -> Cell | None:
        cells = self.given.get(setting)
        return cells[0] if cells else None

    def dates(self) -> list[Cell]:
        """Those of the file. How a flag spells a date says nothing of how the file does."""
        cells = [*self.given.get("start", ()), *(cell for ends in self.holidays for cell in ends)]
        return [cell for cell in cells if not cell.place.startswith("--")]

    def calendar(self, dates: Dates) -> Calendar:
        days = _workdays(self.given.get("workdays") or [Cell("mon-fri")])
        free: dict[date, tuple[()]] = {}
        room = limits.EXCEPTIONS.most
        for ends in self.holidays:
            first, last = ((Dates() if c.place.startswith("--") else dates).read(c).day for c in ends)
            if last < first or (room := room - (last - first).days - 1) < 0:
                raise ends[0].error(f"the holidays from {first} to {last} end too early or are too many")
            free |= dict.fromkeys((first + timedelta(day) for day in range((last - first).days + 1)), ())
        hours = self.given.get("hours") or [Cell(OFFICE_HOURS)]
        spans = tuple(span.raw for span in _listed(hours))
        try:
            return Calendar(CALENDAR, dict.fromkeys(days, spans), free)
        except InputError as error:
            raise hours[0].error(str(error).partition(": ")[2]) from None


def gather(layout: Layout, changes: Changes, remarks: Remarks) -> Settings:
    settings = Settings()
    _read(layout.above, settings)
    for name, rows in layout.rest:
        if (label := LABELS.get(word(name or ""))) and label.role == "holidays":
            unread = _read_holidays(rows, settings)
        elif len(unread := _read(rows, settings)) == len(rows):
            remarks.add("ignored sheets", repr(name))
            continue
        for row in unread:
            remarks.add("ignored rows", f"({row.place})")
    if (cell := settings.one("format")) and cell.text != str(TABLE_FORMAT):
        raise cell.error(f"this version of rcpsp-cp reads format {TABLE_FORMAT}, not {quoted(cell.text)}")
    if isinstance(changes, ReadingChanges):
        if changes.start_date is not None:
            settings.given["start"] = [Cell(changes.start_date, "--start-date")]
        if changes.workdays is not None:
            settings.given["workdays"] = [Cell(changes.workdays, "--workdays")]
        settings.holidays += _spans(Cell(days, "--holidays") for days in changes.holidays)
    return settings


def _read(rows: list[Row], settings: Settings) -> list[Row]:
    """Returns the rows that are no settings."""
    unread, holidays_at = [], None
    for row in rows:
        column, (first, *values) = min(row.cells), row.cells.values()
        label, _, value = first.raw.lstrip("# ").partition(":")
        if known := LABELS.get(word(label)):
            values = [first._replace(raw=value), *values] if value.strip() else values
            holidays_at = column if known.role == "holidays" else None
            if known.role == "holidays":
                settings.holidays += _spans(values)
            elif values:
                settings.given.setdefault(known.role, values)
        elif holidays_at is not None and (column > holidays_at or _is_date(first)):
            settings.holidays += _spans(row.cells.values())
        else:
            unread.append(row)
    return unread


def _read_holidays(rows: list[Row], settings: Settings) -> list[Row]:
    """A row has a date, or a first and a last one, beside any names. Returns those that have none."""
    unread = []
    for row in rows:
        days = [cell for cell in row.cells.values() if _is_date(cell)]
        if len(days) == 2:
            settings.holidays.append((days[0], days[1]))
        else:
            settings.holidays += _spans(days)
        if not days and (row is not rows[0] or any(re.search("[0-9]", c.raw) for c in row.cells.values())):
            unread.append(row)
    return unread


def _is_date(cell: Cell) -> bool:
    try:
        return bool(Dates().find(cell) or serial(cell))
    except InputError:
        return True  # which date it is, is asked later


def _spans(cells: Iterable[Cell]) -> Iterator[tuple[Cell, Cell]]:
    for cell in (cell for cell in cells if not cell.blank):
        for part in [cell] if _is_date(cell) else _listed([cell]):
            ends = re.split(r"\.\.| to | - |\u2013|(?<=-[0-9]{2})/(?=[0-9]{4}-)", part.raw, maxsplit=1)
            yield part._replace(raw=ends[0]), part._replace(raw=ends[-1])


def _listed(cells: Iterable[Cell]) -> list[Cell]:
    parts = [cell._replace(raw=part.strip()) for cell in cells for part in re.split("[,;\n]", cell.text)]
    if not (parts := [part for part in parts if part.raw]):
        raise next(iter(cells)).error("the list is empty")
    return parts


def _workdays(cells: list[Cell]) -> set[str]:
    days: set[str] = set()
    for cell in _listed(cells):
        text = re.sub(r" ?(?:-|\u2013|\.\.|\bto\b) ?", "-", " ".join(cell.text.casefold().split()))
        for span in (f"mon-{WEEKDAYS[int(text) - 1]}" if re.fullmatch("[1-7]", text) else text).split():
            ends = [[d for d in WEEKDAYS if end[1:] and d.startswith(end[:3])] for end in span.split("-")]
            if len(ends) > 2 or not all(ends):
                raise cell.error(f"{quoted(cell.text)} is not days such as mon-fri or mon,wed,sat")
            first, last = WEEKDAYS.index(ends[0][0]), WEEKDAYS.index(ends[-1][0])
            days.update(WEEKDAYS[(first + day) % 7] for day in range((last - first) % 7 + 1))
    return days
