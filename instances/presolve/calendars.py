"""The calendar on which each piece of a project's work counts."""

from functools import cached_property

from instances import model
from instances.model.spans import Breaks
from instances.problem.calendar import CONTINUOUS, Calendar, any_of, together


class Calendars:
    """Builds each distinct one once, and numbers those in use."""

    def __init__(self, instance: model.Instance) -> None:
        self.all = [CONTINUOUS]
        self._default = instance.calendar
        self._numbers: dict[frozenset[Calendar], int] = {}
        self._of_breaks: dict[Breaks, Calendar] = {(): CONTINUOUS}
        self._named: dict[str | None, Calendar] = {None: CONTINUOUS}
        if instance.start is not None and instance.period_seconds is not None:
            for each in instance.calendars:
                self._named[each.id] = Calendar.weekly(each, instance.start, instance.period_seconds)
        self._resources = {r.id: (r.calendar, self._with_breaks(r.breaks)) for r in instance.resources}
        self._anything_stops = len(self._named) + len(self._of_breaks) > 2

    @cached_property
    def usual(self) -> Calendar:
        """The plan's own; without one, it runs whenever any of its calendars does."""
        chosen = [each for key, each in self._named.items() if key and self._default in (None, key)]
        return any_of(chosen) if chosen else CONTINUOUS

    @property
    def measure(self) -> Calendar:
        """The one whose working periods the objective counts."""
        return self._named[self._default]

    def of_mode(self, activity: model.Activity, mode: model.Mode) -> int:
        if (
            not mode.duration
            or activity.status == "finished"
            or not (self._anything_stops or activity.breaks)
        ):
            return 0
        owners = [(activity.calendar, self._with_breaks(activity.breaks))]
        if not activity.ignores_resource_breaks:
            owners += [self._resources[key] for key in mode.demands]
        names: list[str | None] = [name for name, _ in owners if name is not None]
        named = [self._named[name] for name in names or [self._default]]
        return self._number([*named, *(breaks for _, breaks in owners)])

    def named(self, name: str | None) -> int:
        return self._number([self._named[name]])

    def _with_breaks(self, breaks: Breaks) -> Calendar:
        return self._of_breaks.get(breaks) or self._of_breaks.setdefault(breaks, Calendar.with_breaks(breaks))

    def _number(self, calendars: list[Calendar]) -> int:
        stopping = frozenset(calendar for calendar in calendars if not calendar.continuous)
        if stopping and stopping not in self._numbers:
            self._numbers[stopping] = len(self.all)
            self.all.append(together(stopping))
        return self._numbers.get(stopping, 0)
