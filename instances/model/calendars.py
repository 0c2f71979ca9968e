"""Named calendars: working hours for each weekday, and other hours for single dates."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from typing import Any

from instances import limits
from instances.errors import InputError, located, suggestion
from instances.model.values import identifier, whole_number

DAY = 24 * 60 * 60
WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")

Hours = tuple[tuple[int, int], ...]
"""A day's working time, in seconds from midnight: in order, and no two spans touch."""

_TIME = r"\s*([0-9]{1,2}):([0-5][0-9])(?::([0-5][0-9]))?\s*"


@dataclass(frozen=True, init=False)
class Calendar:
    """`Calendar("office", {"mon": ["08:00-12:00", "13:00-17:00"], ...}, {"2026-12-24/2026-12-26": []})`

    A weekday that is left out is free. Hours may also be pairs of seconds, and the week a list from Monday.
    """

    id: str
    week: tuple[Hours, ...]
    exceptions: Mapping[date, Hours]

    def __init__(
        self, id: str, week: Mapping[str, Any] | Iterable[Any], exceptions: Mapping[Any, Any] | None = None
    ) -> None:
        object.__setattr__(self, "id", identifier(id, "a calendar's id"))
        with located(f"calendar {self.id!r}"):
            object.__setattr__(self, "week", _week(week))
            object.__setattr__(self, "exceptions", _exceptions({} if exceptions is None else exceptions))

    def hours(self, day: date) -> Hours:
        return self.exceptions.get(day, self.week[day.weekday()])

    def edges(self) -> set[int]:
        """The times of day at which work begins or ends."""
        return {edge for hours in {*self.week, *self.exceptions.values()} for span in hours for edge in span}


def spelt(hours: Hours) -> list[str]:
    def time(seconds: int) -> str:
        return f"{seconds // 3600:02}:{seconds // 60 % 60:02}" + (
            f":{seconds % 60:02}" if seconds % 60 else ""
        )

    return [f"{time(start)}-{time(end)}" for start, end in hours]


def moment(value: object, what: str) -> datetime:
    """A date and time from itself, from a date, or from ISO text. Plans have no time zone."""
    try:
        found = datetime.fromisoformat(value.isoformat() if isinstance(value, date) else value)  # type: ignore[arg-type]
    except (TypeError, ValueError):
        raise InputError(f"{what} must be a date such as 2026-03-02T08:00, not {value!r}") from None
    if found.tzinfo is not None or found.microsecond:
        raise InputError(f"{what} must be a local time in whole seconds, not {found.isoformat()}")
    return found


def _week(week: object) -> tuple[Hours, ...]:
    if isinstance(week, Mapping):
        for key in (key for key in week if key not in WEEKDAYS):
            hint = suggestion(str(key).lower()[:3], WEEKDAYS) or f"; use {', '.join(WEEKDAYS)}"
            raise InputError(f"{key!r} is no weekday{hint}")
        week = [week.get(day, ()) for day in WEEKDAYS]
    if not isinstance(week, list | tuple) or len(week) != len(WEEKDAYS):
        raise InputError(f"the week must map weekdays to their hours, not be {week!r}")
    return tuple(map(_hours, week))


def _exceptions(exceptions: object) -> dict[date, Hours]:
    if not isinstance(exceptions, Mapping):
        raise InputError(f"the exceptions must map dates to their hours, not be {exceptions!r}")
    found: dict[date, Hours] = {}
    for key, hours in exceptions.items():
        ends = key.split("/", 1) if isinstance(key, str) else [key]
        first, last = (moment(end, "an exception").date() for end in (ends[0], ends[-1]))
        if last < first:
            raise InputError(f"the exception {key} ends before it begins")
        limits.EXCEPTIONS.check(len(found) + (days := (last - first).days + 1))
        found |= dict.fromkeys((first + timedelta(day) for day in range(days)), _hours(hours))
    return dict(sorted(found.items()))


def _hours(spans: object) -> Hours:
    if not isinstance(spans, list | tuple):
        raise InputError(f'hours must be a list such as ["08:00-12:00"], not {spans!r}')
    hours = tuple(merged(map(_span, spans)))
    limits.SHIFTS.check(len(hours))
    return hours


def _span(span: object) -> tuple[int, int]:
    if isinstance(span, str) and (match := re.fullmatch(f"{_TIME}-{_TIME}", span)):
        h1, m1, s1, h2, m2, s2 = (int(part or 0) for part in match.groups())
        start, end = 3600 * h1 + 60 * m1 + s1, 3600 * h2 + 60 * m2 + s2
    elif isinstance(span, tuple) and len(span) == 2:
        start, end = (whole_number(edge, "a time of day") for edge in span)
    else:
        raise InputError(f'hours must look like "08:00-12:00", not {span!r}')
    if not start < end <= DAY:
        raise InputError(f"the hours {span!r} must end after they begin, and by 24:00; split a night shift")
    return start, end


def merged(spans: Iterable[tuple[int, int]]) -> Iterator[tuple[int, int]]:
    """The same time, as spans in order that do not touch."""
    first = last = None
    for start, end in sorted(spans):
        if first is None or last is None:
            first, last = start, end
        elif start > last:
            yield first, last
            first, last = start, end
        elif end > last:
            last = end
    if first is not None and last is not None:
        yield first, last
