"""Dates as people write them. Whether 03/04/26 is in March is told by the table's other dates, or asked."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from functools import lru_cache
from typing import NamedTuple

from instances.formats.tables.sheets import Cell, quoted, word

YEARS = range(1900, 2200)
SERIALS = range(29_221, 73_051)
"""Excel's numbers for the days from 1980 to 2099, which show when a cell loses its format."""
EXCEL_EPOCH = datetime(1899, 12, 30)
DAYS_TO_1904 = 1462
DAYS = (
    *("monday montag lundi lunes", "tuesday dienstag mardi martes", "wednesday mittwoch mercredi miercoles"),
    *("thursday donnerstag jeudi jueves", "friday freitag vendredi viernes"),
    *("saturday samstag samedi sabado", "sunday sonntag dimanche domingo"),
)
MONTHS = (
    *("jan ene", "feb fev", "mar mrz", "apr avr abr", "may mai", "jun juin"),
    *("jul juil", "aug aou ago", "sep", "oct okt", "nov", "dec dez dic"),
)

_TIME = re.compile(
    r"(?:[t,]| at)? ?(?<![0-9])([0-9]{1,2}):([0-5][0-9])(?::([0-5][0-9])(?:\.0+)?)? ?(?:([ap])\.?m\.?)?z?$"
)
_WEEKDAY = re.compile(r"([^\W\d]{2,10})\.?,? ")
_DAY = re.compile(r"(\w+?)(?:st|nd|rd|th)?([-./, ]+)(\w+?)(?:st|nd|rd|th)?[-./, ]+'?([0-9]{1,4})")


class Moment(NamedTuple):
    day: date
    seconds: int | None
    """From midnight; None for a date without a time."""

    def at(self, usual: int) -> datetime:
        seconds = usual if self.seconds is None else self.seconds
        return datetime.combine(self.day, time()) + timedelta(seconds=seconds)


class Dates:
    def __init__(self, cells: Iterable[Cell] = (), further: Iterable[Cell] = ()) -> None:
        """`cells` are those of a file that may hold dates. The `further` ones count if those do not tell."""
        self._orders: set[str] = set()
        for group in (group for group in (cells, further) if not self._orders):
            readings = (_readings(cell.raw) for cell in group)
            self._orders = {order for found in readings if len(found) == 1 for order in found} - {"plain"}

    def find(self, cell: Cell) -> Moment | None:
        """None if the cell holds no date."""
        found = _readings(cell.text)
        if len(set(found.values())) > 1:
            if len(self._orders) != 1:
                one, other = (moment.day.isoformat() for moment in found.values())
                raise cell.error(f"{quoted(cell.text)} may be {one} or {other}; write the one that is meant")
            return found[next(iter(self._orders))]
        return next(iter(found.values()), None)

    def read(self, cell: Cell) -> Moment:
        if (found := self.find(cell) or serial(cell)) is None:
            raise cell.error(f"{quoted(cell.text)} is not a date such as 2026-03-02")
        return found


def serial(cell: Cell) -> Moment | None:
    if not (found := re.fullmatch(r"([0-9]{5})(?:[.,]([0-9]{1,20}))?", cell.text)):
        return None
    if (days := int(found[1]) + DAYS_TO_1904 * cell.from_1904) not in SERIALS:
        return None
    minutes = round(float(f"0.{found[2] or 0}") * 24 * 60)
    return Moment((EXCEL_EPOCH + timedelta(days)).date(), 60 * minutes or None)


def weekday(text: str) -> int | None:
    """From Monday, if the text is the name of one day or the beginning of it."""
    name = word(text)
    days = {day for day, names in enumerate(DAYS) for each in names.split() if each.startswith(name)}
    return days.pop() if len(days) == 1 else None


@lru_cache(4096)
def _readings(text: str) -> dict[str, Moment]:
    """By the order of day and month that each takes, which is "plain" if the form leaves no doubt."""
    if not 6 <= len(text := text.strip()) <= 60:
        return {}
    # Primavera marks constrained and actual dates.
    text, seconds = " ".join(text.casefold().split()).removesuffix("*").removesuffix(" a"), None
    if clock := _TIME.search(text):
        hour = int(clock[1]) % 12 + 12 * (clock[4] == "p") if clock[4] else int(clock[1])
        # Programs add midnight to dates that had no time.
        text, seconds = text[: clock.start()], 3600 * hour + 60 * int(clock[2]) + int(clock[3] or 0) or None
    stated = None
    if (named := _WEEKDAY.match(text)) and _DAY.fullmatch(text[named.end() :].strip()):
        text, stated = text[named.end() :], weekday(named[1])
    days = _days(text.strip()) if (seconds or 0) <= 24 * 3600 else {}
    fitting = {order: day for order, day in days.items() if day.weekday() == stated}
    return {order: Moment(day, seconds) for order, day in (fitting or days).items()}


def _days(text: str) -> dict[str, date]:
    text = re.sub(r"^([0-9]{4})([0-9]{2})([0-9]{2})$", r"\1-\2-\3", text)
    if not (found := _DAY.fullmatch(text)):
        return {}
    first, mark, second, last = found.groups()
    if len(first) == 4 and first.isdecimal():
        orders = {"plain": (first, second, last)}
    elif first.isalpha():
        orders = {"plain": (last, first, second)}
    elif second.isalpha() or mark.startswith("."):
        orders = {"plain": (last, second, first)}
    else:
        orders = {"day first": (last, second, first), "month first": (last, first, second)}
    days = {}
    for order, (year, month, day) in orders.items():
        with suppress(ValueError, OverflowError):
            century = 0 if len(year) != 2 else 2000 if int(year) < 70 else 1900
            if century + int(year) in YEARS:
                days[order] = date(century + int(year), _month(month), int(day))
    return days


def _month(text: str) -> int:
    if text.isdecimal():
        return int(text)
    named = (number for number, names in enumerate(MONTHS, 1) if word(text).startswith(tuple(names.split())))
    return next(named, 0)
