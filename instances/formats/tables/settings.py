"""The start date, the working week and the holidays: from rows of a label and its value, or from flags."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from difflib import get_close_matches

from instances import limits
from instances.errors import InputError
from instances.formats.remarks import Remarks
from instances.formats.tables import headings
from instances.formats.tables.dates import Dates, serial, weekday
from instances.formats.tables.layout import Layout
from instances.formats.tables.sheets import NO, Cell, Row, quoted, word
from instances.formats.tables.week import WEEKS
from instances.model import Calendar
from instances.model.calendars import WEEKDAYS
from instances.model.changes import Changes, ReadingChanges

TABLE_FORMAT = 1
CALENDAR = "working time"
OFFICE_HOURS = "08:00-12:00, 13:00-17:00"
LABELS = headings.indexed(
    {
        "start": "start date, start, project start, project start date, projektstart, startdatum,"
        "date de début, début du projet",
        "status": "status date, data date, statusdatum, date d'état, fecha de estado",
        "workdays": "workdays, working days, work week, working week, arbeitstage, jours ouvrés",
        "hours": "working hours, work hours, arbeitszeit",
        "holidays": "holidays, holiday, public holidays, days off, non-working days, feiertage, jours fériés",
        "name": "project name",
        "objective": "objective",
        "rate": "cost per period",
        "hourly rate": "cost per hour",
        "daily rate": "cost per day",
        "format": "rcpsp-cp format",
        "header": "setting, settings, key, calendar",
    }
)
MEANT = {
    word(label): label
    for label in (
        *("Start date", "Status date", "Working days", "Working hours", "Holidays"),
        *("Objective", "Cost per period", "Cost per hour", "Cost per day"),
    )
}
"""Any other row above the header is a title, but a slip in one of these would change the result."""
CALENDAR_ROLES = ("start", "status", "workdays", "hours", "holidays", "format")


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
        cells = [*self.given.get("start", ()), *self.given.get("status", ())]
        cells += [cell for ends in self.holidays for cell in ends]
        return [cell for cell in cells if not cell.place.startswith("--")]

    def weeks(self) -> Sequence[tuple[str, ...]]:
        """The working days that are given, or else those that may be meant."""
        return [_workdays(cells)] if (cells := self.given.get("workdays")) else WEEKS

    def calendar(self, dates: Dates, days: Iterable[str]) -> Calendar:
        free: dict[date, tuple[()]] = {}
        room = limits.EXCEPTIONS.most
        for ends in self.holidays:
            first, last = ((Dates() if c.place.startswith("--") else dates).read(c).day for c in ends)
            if last < first or (room := room - (last - first).days - 1) < 0:
                raise ends[0].error(f"the holidays from {first} to {last} end too early or are too many")
            free |= dict.fromkeys((first + timedelta(day) for day in range((last - first).days + 1)), ())
        hours = self.given.get("hours") or [Cell(OFFICE_HOURS)]
        spans = tuple(re.sub(r"- ?0?0:00$", "-24:00", span.raw) for span in _listed(hours))
        try:
            return Calendar(CALENDAR, dict.fromkeys(days, spans), free)
        except InputError as error:
            raise hours[0].error(str(error).partition(": ")[2]) from None


def gather(layout: Layout, changes: Changes, remarks: Remarks) -> Settings:
    settings = Settings()
    for row in _read(layout.above, settings, titled=True):
        text = next(iter(row.cells.values())).raw[: headings.LONGEST]
        if len(row.cells) > 1 and (near := get_close_matches(word(text), MEANT, 1, 0.85)):
            remarks.add("ignored rows", f"{quoted(text)} (did you mean {MEANT[near[0]]!r}?)")
    for name, rows in layout.rest:
        if (label := LABELS.get(word(name or ""))) and label.role == "holidays":
            unread = _read_holidays(rows, settings)
        elif len(unread := _read(rows := _upright(rows), settings)) == len(rows):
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


def _read(rows: list[Row], settings: Settings, *, titled: bool = False) -> list[Row]:
    """Returns the rows that are no settings."""
    unread, holidays_at = [], None
    for row in rows:
        column, (first, *_) = min(row.cells), row.cells.values()
        if labelled := list(_labelled(list(row.cells.values()), titled)):
            holidays_at = column if labelled[-1][0] == "holidays" else None
        elif holidays_at is not None and (column > holidays_at or _is_date(first)):
            settings.holidays += _spans(row.cells.values())
        else:
            unread.append(row)
        for role, values in labelled:
            if role == "holidays":
                settings.holidays += _spans(values)
            elif values:
                settings.given.setdefault(role, values)
    return unread


def _labelled(cells: list[Cell], titled: bool) -> Iterator[tuple[str, list[Cell]]]:
    """Each setting of a row, with its values. Beside a title, only a label with a date is sure to be one."""
    role: str | None = None
    values: list[Cell] = []
    for at, cell in enumerate(cells):
        label, _, value = cell.raw.lstrip("# ").partition(":")
        inline = [cell._replace(raw=value)] if value.strip() else []
        known, following = LABELS.get(word(label)), inline or cells[at + 1 : at + 2]
        is_dated = titled and known and known.role in ("start", "status") and any(map(_is_date, following))
        if known and (not at or is_dated or (values and following)):
            if role:
                yield role, values
            role, values = known.role, inline
        elif role:
            values.append(cell)
    if role:
        yield role, values


def _upright(rows: list[Row]) -> list[Row]:
    """Lists that stand side by side under their labels, as rows. A No beside an entry strikes it out."""
    header = rows[0].cells
    labels = [LABELS.get(word(cell.raw)) for cell in header.values()]
    if len(header) < 2 or not all(label and label.role in CALENDAR_ROLES for label in labels):
        return rows
    lists = {column: [cell] for column, cell in header.items()}
    for row in rows[1:]:
        for column in (column for column in row.cells if column in lists):
            mark = word(row.cells.get(column + 1, Cell()).raw) if column + 1 not in lists else ""
            if mark not in NO:
                lists[column].append(row.cells[column])
    return [Row(rows[0].place, dict(enumerate(cells))) for cells in lists.values()]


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


def _workdays(cells: list[Cell]) -> tuple[str, ...]:
    days: set[int] = set()
    for cell in _listed(cells):
        text = re.sub(r" ?(?:-|\u2013|\.\.|\bto\b) ?", "-", " ".join(cell.text.casefold().split()))
        for span in (f"mon-{WEEKDAYS[int(text) - 1]}" if re.fullmatch("[1-7]", text) else text).split():
            ends = [day for end in span.split("-") if end[1:] and (day := _weekday(end)) is not None]
            if len(ends) > 2 or len(ends) <= span.count("-"):
                raise cell.error(f"{quoted(cell.text)} is not days such as mon-fri or mon,wed,sat")
            days.update((ends[0] + day) % 7 for day in range((ends[-1] - ends[0]) % 7 + 1))
    return tuple(WEEKDAYS[day] for day in sorted(days))


def _weekday(text: str) -> int | None:
    return WEEKDAYS.index(text[:3]) if text[:3] in WEEKDAYS else weekday(text)
