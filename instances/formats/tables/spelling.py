"""How a project's times are written in a table, which has a single calendar or none."""

from collections.abc import Iterator
from datetime import datetime, time, timedelta
from fractions import Fraction

from instances.errors import InputError
from instances.formats.tables.reader import ALWAYS
from instances.formats.tables.sheets import Value
from instances.model import Activity, Calendar, Instance, Link, Mode
from instances.model.calendars import WEEKDAYS, spelt
from instances.model.spans import Part
from instances.model.values import Exact, plain

UNDATED_UNITS = {1: "seconds", 60: "minutes", 3600: "hours", 144_000: "weeks", 576_000: "months"}
"""By `period_seconds`. Any other period is written as a day."""


class Spelling:
    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._calendars = {calendar.id: calendar for calendar in instance.calendars}
        self._of_resource = {resource.id: resource.calendar for resource in instance.resources}
        self.unit = "days" if instance.start else UNDATED_UNITS.get(instance.period_seconds or 0, "days")
        self.calendar = self._single_calendar()
        self._hours = max(self.calendar.week)
        self._period, self._day = instance.period_seconds or 1, sum(b - a for a, b in self._hours)

    @property
    def periods_per_unit(self) -> tuple[int, int]:
        """As a numerator and a denominator."""
        return (self._day, self._period) if self._instance.start else (1, 1)

    def duration(self, activity: Activity, mode: Mode) -> Value:
        text = self._length(mode.duration, elapsed=not self._working(activity, mode) and mode.duration > 0)
        return int(text[:-1]) if text[:-1].isdecimal() and text[-1] == "d" else text

    def range(self, activity: Activity, mode: Mode) -> list[Value]:
        """Its ends are rounded to the second, and need not be whole periods."""
        if mode.range is None:
            return [None, None]
        if self._instance.start is None:
            return [plain(end) for end in mode.range]
        elapsed = not self._working(activity, mode) and mode.duration > 0
        return [self._seconds(round(end * self._period), elapsed=elapsed) for end in mode.range]

    def rate(self, cost: Exact) -> float | None:
        """For the unit of the durations."""
        return plain(cost * Fraction(*self.periods_per_unit)) or None

    def part(self, activity: Activity, mode: Mode, part: Part) -> str:
        first, last = (self._inline(time, elapsed=not self._working(activity, mode)) for time in part[:2])
        return f" from {first} to {last}"

    def link(self, link: Link) -> str:
        if link.lag is None or link.max_lag is not None:
            raise InputError(f"the link from {link.id!r} has a maximal lag, or no minimal one")
        elapsed = link.calendar is None or _is_always(self._calendars[link.calendar])
        if not link.lag and not (link.type == "SF" and elapsed and self._instance.start):
            return link.id if link.type == "FS" else f"{link.id}{self._gap(link.id)}{link.type}"
        lag = self._inline(abs(link.lag), elapsed=elapsed)
        return f"{link.id}{self._gap(link.id)}{link.type}{'-' if link.lag < 0 else '+'}{lag}"

    def time(self, period: int | None) -> Value:
        if period is None or self._instance.start is None:
            return period
        return self.moment(self._instance.date_of(period))

    @staticmethod
    def moment(moment: datetime) -> Value:
        # Midnight would read back as a date without a time.
        return f"{(moment - timedelta(1)).date()} 24:00" if moment.time() == time() else moment

    def settings(self) -> dict[str, list[Value]]:
        if self._instance.start is None:
            return {}
        week = zip(WEEKDAYS, self.calendar.week, strict=True)
        return {
            "Start date": [self.time(0)],
            # Or else the reader would take the latest actual date for it.
            "Status date": [self.time(0)]
            * any(a.status or a.actual_start for a in self._instance.activities),
            "Working days": [",".join(day for day, hours in week if hours)],
            "Working hours": [", ".join(spelt(self._hours))],
            "Holidays": [day for day, hours in self.calendar.exceptions.items() if not hours],
        }

    @staticmethod
    def _gap(id: str) -> str:
        return "" if id[-1].isdecimal() else " "

    def _inline(self, periods: int, *, elapsed: bool) -> str:
        text = self._length(periods, elapsed=elapsed)
        return text if self.unit == "days" else text.removesuffix("d")

    def _length(self, periods: int, *, elapsed: bool) -> str:
        if self._instance.start is None:
            return f"{periods}d"
        return self._seconds(periods * self._period, elapsed=elapsed)

    def _seconds(self, seconds: int, *, elapsed: bool) -> str:
        elapsed = elapsed and self.calendar is not ALWAYS
        sizes = {"d": 24 * 3600 if elapsed else self._day, "h": 3600, "min": 60, "sec": 1}
        unit = next(unit for unit, size in sizes.items() if seconds % size == 0)
        return f"{seconds // sizes[unit]}{'e' * elapsed}{unit}"

    def _working(self, activity: Activity, mode: Mode) -> list[Calendar]:
        """The calendars that can stop this mode."""
        ids = [] if activity.ignores_resource_breaks else [self._of_resource[key] for key in mode.demands]
        ids = [id for id in (activity.calendar, *ids) if id] or [self._instance.calendar]
        return [self._calendars[id] for id in ids if id and not _is_always(self._calendars[id])]

    def _in_use(self) -> Iterator[Calendar]:
        for activity in self._instance.activities:
            for mode in (mode for mode in activity.modes if mode.duration):
                yield from self._working(activity, mode)
            yield from (self._calendars[link.calendar] for link in activity.links if link.calendar)

    def _single_calendar(self) -> Calendar:
        used = [
            c for c in {calendar.id: calendar for calendar in self._in_use()}.values() if not _is_always(c)
        ]
        first = next(iter(used), self._calendars.get(self._instance.calendar or "", ALWAYS))
        for other in (
            other for other in used if (other.week, other.exceptions) != (first.week, first.exceptions)
        ):
            raise InputError(f"the calendars {first.id!r} and {other.id!r} differ")
        unusual = [
            day for day, hours in first.exceptions.items() if hours not in ((), first.week[day.weekday()])
        ]
        if unusual or len(set(filter(None, first.week))) != 1:
            raise InputError(f"the working days of calendar {first.id!r} differ in their hours")
        return first


def _is_always(calendar: Calendar) -> bool:
    return calendar.week == ALWAYS.week and set(calendar.exceptions.values()) <= set(ALWAYS.week)
