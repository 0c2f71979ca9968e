"""The calendar on which each piece of a project's work counts."""

from collections.abc import Sequence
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
        self._unions: dict[frozenset[Calendar], Calendar] = {}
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
        named, breaks = self._of_owners(activity, mode)
        return self._number([*(named or [self.measure]), *breaks])

    def of_resource(self, resource: model.Resource) -> int:
        name, breaks = self._resources[resource.id]
        return self._number([self._named[name], breaks])

    def of_needs(
        self, activity: model.Activity, mode: model.Mode, able: Sequence[Sequence[model.Resource]]
    ) -> tuple[int, bool, int]:
        """A mode's `calendar`, `elastic` and `usual`, from the resources that could meet each need."""
        if activity.ignores_resource_breaks or activity.status == "finished" or not self._anything_stops:
            return self.of_mode(activity, mode), False, 0
        named, always = self._of_owners(activity, mode)
        people = list({each.id: each for row in able for each in row}.values())
        own = {each.id: self.all[self.of_resource(each)] for each in people}
        always += [*named, *(self._any_of([own[each.id] for each in row]) for row in able)]
        usual = 0
        if not named and all(any(each.calendar is None for each in row) for row in able):
            others = [own[each.id] for each in people if each.calendar is not None]
            always.append(self._any_of([self.measure, *others]))
            usual = self.named(self._default)
        calendar = self.all[number := self._number(always)]
        elastic = any(
            not (each.continuous or each.sources <= calendar.sources)
            for each in (self.all[usual], *own.values())
        )
        return number, elastic, usual * elastic

    def named(self, name: str | None) -> int:
        return self._number([self._named[name]])

    def _of_owners(self, activity: model.Activity, mode: model.Mode) -> tuple[list[Calendar], list[Calendar]]:
        """The calendars that the activity and its demands name, and their breaks."""
        owners = [(activity.calendar, self._with_breaks(activity.breaks))]
        if not activity.ignores_resource_breaks:
            owners += [self._resources[key] for key in mode.demands]
        return [self._named[name] for name, _ in owners if name is not None], [each for _, each in owners]

    def _any_of(self, calendars: list[Calendar]) -> Calendar:
        if (key := frozenset(calendars)) not in self._unions:
            self._unions[key] = any_of(list(dict.fromkeys(calendars)))
        return self._unions[key]

    def _with_breaks(self, breaks: Breaks) -> Calendar:
        return self._of_breaks.get(breaks) or self._of_breaks.setdefault(breaks, Calendar.with_breaks(breaks))

    def _number(self, calendars: list[Calendar]) -> int:
        stopping = frozenset(calendar for calendar in calendars if not calendar.continuous)
        if stopping and stopping not in self._numbers:
            self._numbers[stopping] = len(self.all)
            self.all.append(together(stopping))
        return self._numbers.get(stopping, 0)
