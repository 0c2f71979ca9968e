"""Calendars with a base and rules, spelt out day by day for the years that matter to a plan."""

from collections.abc import Iterable
from datetime import date, timedelta
from typing import NamedTuple

from instances.errors import InputError
from instances.formats.plan import Dependency, Plan, Rule
from instances.formats.plan.working_time import FIRST, LAST, OFFICE_WEEK, WorkingTime, WorkingTimes
from instances.model.calendars import Hours

BEFORE, BEYOND = timedelta(366), timedelta(20 * 366)
"""How far from the plan's own dates exceptions count. Holidays often recur for a century."""
MOST_DAYS = 3_000_000
"""In all calendars together, which takes a few seconds."""
MOST_BASES = 20


class _Layers(NamedTuple):
    week: tuple[Hours, ...]
    seasons: dict[date, Hours]
    exceptions: dict[date, Hours]
    time: WorkingTime | None = None


class Calendars(WorkingTimes):
    def __init__(self, plan: Plan) -> None:
        super().__init__()
        self._plan, self._days = plan, 0
        self._layers: dict[str, _Layers] = {}
        dates = [plan.start]
        for task in plan.tasks.values():
            own = [task.start, task.finish, task.resumes, task.earliest, *(each.date for each in task.bounds)]
            dates += filter(None, own)
        if outside := next((time for time in dates if not FIRST + BEFORE < time < LAST - BEYOND), None):
            raise InputError(f"the date {outside} is too far from the present to be meant")
        self._first, self._last = (min(dates) - BEFORE).date(), (max(dates) + BEYOND).date()
        self.standard = self[plan.calendar]

    def __getitem__(self, key: str) -> WorkingTime:
        time = self._resolved(key, 0).time
        assert time is not None
        return time

    def of_lag(self, link: Dependency) -> WorkingTime:
        return self.always() if link.calendar is None else self[link.calendar]

    def _resolved(self, key: str, depth: int) -> _Layers:
        if key not in self._layers:
            own = self._plan.calendars[key]
            if depth > MOST_BASES:
                raise InputError(f"calendar {own.name!r} is based on itself, or on too many others")
            layers = _Layers(OFFICE_WEEK, {}, {}) if own.base is None else self._resolved(own.base, depth + 1)
            if own.week or own.seasons or own.exceptions or layers.time is None:
                week = tuple(own.week.get(day, hours) for day, hours in enumerate(layers.week))
                seasons = self._applied(own.seasons, layers.seasons)
                exceptions = self._applied(own.exceptions, layers.exceptions)
                layers = _Layers(week, seasons, exceptions, self.add(own.name, week, seasons | exceptions))
            self._layers[key] = layers
        return self._layers[key]

    def _applied(self, rules: Iterable[Rule], inherited: dict[date, Hours]) -> dict[date, Hours]:
        self._count(len(inherited))
        found = dict(inherited)
        for rule in rules:
            days = range(max(rule.first, self._first).toordinal(), min(rule.last, self._last).toordinal() + 1)
            self._count(len(days))
            for day in filter(rule.applies, map(date.fromordinal, days)):
                if day.weekday() in rule.week:
                    found[day] = rule.week[day.weekday()]
        return found

    def _count(self, days: int) -> None:
        self._days += days
        if self._days > MOST_DAYS:
            raise InputError(f"the calendars' exceptions span more than {MOST_DAYS:,} days together")
