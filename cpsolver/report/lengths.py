"""Times and lengths of time as a planner says them: in working days, and when long in months or years."""

from statistics import mode

from cpsolver.results import wording
from instances.model import Instance
from instances.model.calendars import DAY
from instances.presolve.calendars import Calendars

MONTH, YEAR = 30.4375 * DAY, 365.25 * DAY
MONTHS_FROM, YEARS_FROM = 3 * MONTH, 2 * YEAR
HOURS_UNTIL = 21 * DAY
"""In a project that is over sooner, a date has its time of day."""


class Lengths:
    def __init__(self, instance: Instance, makespan: int) -> None:
        self.calendars = Calendars(instance)
        self._instance, self._seconds = instance, instance.period_seconds or 1
        self._worked = self.calendars.all[self.calendars.named(instance.calendar)].worked
        self._with_hours = makespan * self._seconds < HOURS_UNTIL
        weeks = (each.week for each in instance.calendars if each.id == instance.calendar)
        days = [sum(end - start for start, end in hours) for week in weeks for hours in week if hours]
        self._day, self._working = mode(days or [DAY]), "working " * bool(days)

    def date(self, period: int) -> str:
        """Short, for a table."""
        if self._instance.start is None:
            return f"{period:,}"
        return self._instance.when(period)[: None if self._with_hours else len("2026-03-02")]

    def short(self, periods: int) -> str:
        """Of working periods: `12 d` or `3.5 h`."""
        if self._instance.start is None:
            return f"{periods:,}"
        amount, unit = self._measured(periods)
        return f"{amount} {'min' if unit == 'minute' else unit[0]}"

    def signed(self, periods: int) -> str:
        return f"{'+' if periods > 0 else '-'}{self.short(abs(periods))}" if periods else ""

    def between(self, one: int, other: int) -> str:
        """In words; empty if no working time lies between them."""
        one, other = sorted((one, other))
        if self._instance.start is None:
            return wording.spelt(self._instance, other - one) if one < other else ""
        if (seconds := (other - one) * self._seconds) >= YEARS_FROM:
            return f"{wording.number(seconds / YEAR, 1)} years"
        if seconds >= MONTHS_FROM:
            return f"{wording.number(seconds / MONTH, 1)} months"
        if not (periods := self._worked(other) - self._worked(one)):
            return ""
        amount, unit = self._measured(periods)
        return f"{amount} {self._working}{unit}{'s' * (amount != '1')}"

    def _measured(self, periods: int) -> tuple[str, str]:
        seconds = periods * self._seconds
        units = [(self._day, "day"), (3600, "hour"), (60, "minute"), (1, "second")]
        length, unit = next((each for each in units if seconds >= each[0]), units[0])
        amount = seconds / length
        return wording.number(amount if amount < 10 else round(amount), 1), unit
