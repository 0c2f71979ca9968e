"""A whole project, and the checks that need all of it."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, field, replace
from datetime import date, datetime, time, timedelta
from functools import cached_property
from types import MappingProxyType
from typing import NamedTuple, Self

from instances import network
from instances.errors import ActivityError, InputError, suggestion
from instances.model import extent
from instances.model.activities import WEIGHTS, Activity, Link
from instances.model.calendars import DAY, Calendar, moment
from instances.model.comparison import Comparison
from instances.model.objective import DEFAULT, Levels, Stated, levels
from instances.model.resources import Resource
from instances.model.values import Exact, Number, exact_number, identifier, whole_number

PROJECT_AIMS = {"objective": DEFAULT, "cost_per_period": 0}
RESOURCE_AIMS = {"cost": 0, "peak_weight": 1, "skills": (), "soft_capacity": None}
ACTIVITY_AIMS = dict.fromkeys(("due", "baseline_start", "soft_deadline", "soft_start")) | dict.fromkeys(
    WEIGHTS, 1
)
MODE_AIMS = {"cost": 0, "range": None}
"""The keys that have no bearing on which starts are valid, with their defaults."""


class Aim(NamedTuple):
    place: str
    key: str
    value: object

    def __str__(self) -> str:
        return f"{self.place} has the key {self.key!r}"


class Origin(NamedTuple):
    """What a planner's file held besides the project. It has no bearing on which schedules are valid."""

    dates: Mapping[str, tuple[datetime, datetime]]
    """The start and finish that the file gave each activity."""
    document: object = None
    """Whatever the writer of the same format needs to keep the rest of the file."""
    notes: Mapping[str, Sequence[str]] = MappingProxyType({})
    """By activity: what the reader knows that could give it other dates."""
    comparison: Comparison | None = None
    """Made on reading, since `Changes` may move dates too."""
    former_ids: Mapping[str, str | None] = MappingProxyType({})
    """From each id that an older result of this file may have to today's, or to None if it has none."""
    status_date: datetime | None = None
    """The latest, if the file has several projects."""
    as_late: frozenset[str] = frozenset()
    """Unfinished activities that are to start as late as possible."""
    pinned: frozenset[str] = frozenset()
    """Activities that levelling may not move."""
    unlevelled: frozenset[str] = frozenset()
    """Resources that may not be levelled."""
    without_limit: frozenset[str] = frozenset()
    """Resources that have no limit in the file, so that the reader assumed one."""
    unread: Mapping[str, str] = MappingProxyType({})
    """By a term of the objective, or "range": the first error in what only that would have used."""


@dataclass(frozen=True, init=False)
class Instance:
    """A project: activities in any order, and the resources that they compete for."""

    activities: tuple[Activity, ...]
    resources: tuple[Resource, ...]
    name: str
    start: datetime | None
    """When period 0 begins, if the plan has dates."""
    period_seconds: int | None
    calendars: tuple[Calendar, ...]
    calendar: str | None
    """For each mode that gets no calendar from its activity or its resources."""
    origin: Origin | None = field(compare=False, repr=False)
    objective: Levels
    """Minimised in order. The terms of a level are added."""
    cost_per_period: Exact
    """Until the last finish."""

    def __init__(
        self,
        activities: Iterable[Activity],
        resources: Iterable[Resource] = (),
        *,
        name: str = "project",
        start: date | str | None = None,
        period_seconds: int | None = None,
        calendars: Iterable[Calendar] = (),
        calendar: str | None = None,
        origin: Origin | None = None,
        objective: Stated = DEFAULT,
        cost_per_period: Number = 0,
    ) -> None:
        vars(self).update(
            activities=tuple(activities),
            resources=tuple(resources),
            name=name,
            start=None if start is None else moment(start, "the project's start"),
            period_seconds=None if period_seconds is None else whole_number(period_seconds, "period_seconds"),
            calendars=tuple(calendars),
            calendar=None if calendar is None else identifier(calendar, "the project's calendar"),
            origin=origin,
            objective=levels(objective),
            cost_per_period=exact_number(cost_per_period, "cost_per_period"),
        )
        extent.check_counts(self.activities, self.resources)
        self._check_dates()
        self._check_names()
        if loop := network.find_loop(self.predecessors):
            members = " -> ".join(repr(self.activities[member].id) for member in [*loop, loop[0]])
            raise ActivityError(f"the predecessors form a loop: {members}", loop[0])
        if self.start is not None:
            try:
                self.date_of(sum(activity.modes[0].duration for activity in self.activities))
            except InputError:  # only then is the critical path worth its time
                self.check_finish(self.critical_path)
            if "shift" in self.terms and origin and all(a.baseline_start is None for a in self.activities):
                vars(self)["activities"] = tuple(self._with_baseline(a, origin) for a in self.activities)

    @cached_property
    def position(self) -> dict[str, int]:
        """Where in `activities` each id stands."""
        return {activity.id: position for position, activity in enumerate(self.activities)}

    @cached_property
    def predecessors(self) -> list[list[int]]:
        """The positions of each activity's predecessors by plain links."""
        position = self.position
        return [[position[key] for key in a.predecessors if isinstance(key, str)] for a in self.activities]

    @cached_property
    def terms(self) -> frozenset[str]:
        """Those of all levels of the objective."""
        return frozenset(term for level in self.objective for term in level)

    @cached_property
    def has_needs(self) -> bool:
        return any(mode.needs for activity in self.activities for mode in activity.modes)

    @cached_property
    def skilled(self) -> dict[str, list[Resource]]:
        """By skill, the resources that have it."""
        found: dict[str, list[Resource]] = {}
        for resource in self.resources:
            for skill in resource.skills:
                found.setdefault(skill, []).append(resource)
        return found

    @cached_property
    def beyond_classic(self) -> str | None:
        """One thing that the classic model lacks, in words; None for a classic project."""
        return next(self._general_features(), None)

    @cached_property
    def critical_path(self) -> int:
        """The makespan with the shortest modes and no limit on resources. Only plain links count."""
        shortest = [min(mode.duration for mode in activity.modes) for activity in self.activities]
        return network.critical_path(self.predecessors, shortest)

    @property
    def comparison(self) -> Comparison | None:
        """Of its file's dates with ours without levelling, if the file had any."""
        return self.origin and self.origin.comparison

    def with_origin(self, origin: Origin) -> Self:
        """Unlike `replace`, this does not check the whole project again."""
        other = copy(self)
        vars(other)["origin"] = origin
        return other

    def date_of(self, period: int) -> datetime:
        """When this period of a dated plan begins."""
        assert self.start is not None
        assert self.period_seconds is not None
        try:
            return self.start + timedelta(seconds=period * self.period_seconds)
        except OverflowError:
            raise InputError(f"period {period} of {self.name!r} lies beyond the year 9999") from None

    def aims(self) -> Iterator[Aim]:
        """Each key in use that binds nothing, for formats that cannot hold it."""
        owners: list[tuple[str, object, Mapping[str, object]]] = [("the project", self, PROJECT_AIMS)]
        owners += ((f"resource {each.id!r}", each, RESOURCE_AIMS) for each in self.resources)
        for activity in self.activities:
            place = f"activity {activity.id!r}"
            owners += [
                (place, activity, ACTIVITY_AIMS),
                *((place, mode, MODE_AIMS) for mode in activity.modes),
            ]
        for place, owner, defaults in owners:
            for key in (key for key, default in defaults.items() if getattr(owner, key) != default):
                yield Aim(place, key, getattr(owner, key))

    def check_objective(self) -> None:
        """Refuse a term that has nothing to count. The constructor cannot: flags may yet supply that."""
        self.check_read(*self.terms)
        if all(activity.due is None for activity in self.activities):
            for term in (term for term in ("tardiness", "earliness") if term in self.terms):
                raise InputError(
                    f"the objective has {term!r}, but no activity has a due date; "
                    'give one as "due", or in a column Target'
                )
        if "shift" in self.terms and all(activity.baseline_start is None for activity in self.activities):
            raise InputError(
                "the objective has 'shift', but there are no starts to compare with; "
                "give an earlier result with --start-from"
            )

    def check_read(self, *uses: str) -> None:
        """Raise what the reader passed over, now that these terms, or "range", are to be used."""
        unread = self.origin.unread if self.origin else {}
        if faulty := sorted(unread.keys() & uses):
            raise InputError(unread[faulty[0]])

    def check_finish(self, period: int) -> None:
        """Refuse a dated plan that runs until this period, if no date can name it."""
        if self.start is not None:
            try:
                self.date_of(period)
            except InputError:
                raise InputError(
                    f"{self.name!r} would end beyond the year 9999, in period {period}"
                ) from None

    def when(self, period: int) -> str:
        """A time as the user knows it, for messages: a date if the plan has them."""
        try:
            return str(period) if self.start is None else str(self.date_of(period)).removesuffix(":00")
        except InputError:
            return str(period)

    def _with_baseline(self, activity: Activity, origin: Origin) -> Activity:
        """With the file's own start. Only `shift` needs that, so no other project gets it."""
        assert self.start is not None
        assert self.period_seconds is not None
        if activity.id not in origin.dates:
            return activity
        periods = -(
            (self.start - origin.dates[activity.id][0]) // timedelta(seconds=1) // self.period_seconds
        )
        return replace(activity, baseline_start=max(periods, 0))

    def _general_features(self) -> Iterator[str]:
        for activity in self.activities:
            for key in ("release", "deadline", "start"):
                if getattr(activity, key) is not None:
                    yield f"activity {activity.id!r} has a {key.replace('start', 'pinned start')}"
            if activity.breaks:
                yield f"activity {activity.id!r} has breaks"
            if any(mode.parts for mode in activity.modes):
                yield f"activity {activity.id!r} has a demand on part of its duration"
            if any(mode.needs for mode in activity.modes):
                yield f"activity {activity.id!r} needs skills"
            for link in (link for link in activity.predecessors if isinstance(link, Link)):
                kind = "has a lag" if link.type == "FS" else f"is of type {link.type}"
                yield f"the link from {link.id!r} to {activity.id!r} {kind}"
        for resource in (resource for resource in self.resources if resource.periods or resource.breaks):
            yield f"resource {resource.id!r} has {'breaks' if resource.breaks else 'a varying capacity'}"
        if self.calendars:
            yield "the project has calendars"

    def _check_dates(self) -> None:
        if self.period_seconds == 0:
            raise InputError("period_seconds must be at least 1")
        if self.start is None or self.period_seconds is None:
            if self.calendars or self.start is not None:
                raise InputError("a project with dates or calendars needs both a start and period_seconds")
            for position in (p for p, activity in enumerate(self.activities) if activity.actual_start):
                cause = "has an actual_start, so the project needs a start and period_seconds"
                raise ActivityError(f"activity {self.activities[position].id!r} {cause}", position)
            return
        period, offset = self.period_seconds, (self.start - datetime.combine(self.start, time())).seconds
        extent.check_times(self.activities, self.start, period)
        if self.calendars:
            extent.check_calendars(self.calendars, self.start)
            extent.check_breaks(self.activities, self.resources, period)
        for calendar in self.calendars:
            if DAY % period or any((edge - offset) % period for edge in calendar.edges()):
                raise InputError(
                    f"calendar {calendar.id!r}: its hours and days are not whole periods of {period} s "
                    "from the project's start; make period_seconds smaller"
                )

    def _check_names(self) -> None:
        resources, calendars = _ids("resources", self.resources), _ids("calendars", self.calendars)
        _known("the project has the unknown calendar", [self.calendar], calendars)
        for resource in self.resources:
            _known(f"resource {resource.id!r} has the unknown calendar", [resource.calendar], calendars)
        budgets = {resource.id for resource in self.resources if resource.capacity is None}
        for position, activity in enumerate(self.activities):
            if (last := self.position[activity.id]) != position:
                raise ActivityError(f"two activities have the id {activity.id!r}", last)
            try:
                for mode in activity.modes:
                    _known("demands the unknown resource", mode.demands, resources)
                    for key in mode.parts:
                        if key in budgets:
                            cause = "but only a resource with a capacity is held"
                            raise InputError(f"demands {key!r} in parts, {cause}")
                before, named = [], [activity.calendar]
                for link in activity.predecessors:
                    before.append(link if isinstance(link, str) else link.id)
                    named.append(None if isinstance(link, str) else link.calendar)
                _known("has the unknown predecessor", before, self.position)
                _known("has the unknown calendar", named, calendars)
            except InputError as error:
                raise ActivityError(f"activity {activity.id!r} {error}", position) from None


def _ids(what: str, members: Iterable[Resource | Calendar]) -> set[str]:
    known: set[str] = set()
    for member in members:
        if member.id in known:
            raise InputError(f"{what}: two {what} have the id {member.id!r}")
        known.add(member.id)
    return known


def _known(complaint: str, keys: Iterable[str | None], known: Collection[str]) -> None:
    for key in keys:
        if key not in known and key is not None:
            raise InputError(f"{complaint} {key!r}{suggestion(key, known)}")
