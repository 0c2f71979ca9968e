"""What `level` changes in a project so that it has a schedule."""

from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, fields, replace
from datetime import datetime
from itertools import pairwise
from typing import Any

from instances.errors import InputError, located, suggestion
from instances.model import Activity, Instance, Resource
from instances.model.spans import Period
from instances.model.values import identifier, whole_number

MOST_UNITS = 1e30


@dataclass(frozen=True)
class Levelling:
    """Deadlines and pinned starts become soft, and limits change as listed. Amounts are the user's units."""

    limits: Mapping[str, float] = field(default_factory=dict)
    """New ones. Of a resource that is there only for a time, that of its last period, which never ends."""
    lifted: tuple[str, ...] = ()
    """The resources that are not levelled, and so limit nothing."""
    overloads: Mapping[str, float] = field(default_factory=dict)
    """How far each resource may be used above its limit, for which the term `overload` charges."""
    finish: int | None = None
    """The period by which everything must be done."""

    @classmethod
    def from_dict(cls, recorded: Mapping[str, Any]) -> "Levelling":
        keys = [each.name for each in fields(cls)]
        with located("changes.levelling"):
            for key in (key for key in recorded if key not in keys):
                raise InputError(f"unknown key {key!r}{suggestion(str(key), keys)}")
            if not isinstance(lifted := recorded.get("lifted", ()), list | tuple):
                raise InputError("lifted must be a list of resources")
            return cls(
                _amounts(recorded.get("limits", {}), "limits"),
                tuple(identifier(key, "a lifted resource") for key in lifted),
                _amounts(recorded.get("overloads", {}), "overloads"),
                None if recorded.get("finish") is None else whole_number(recorded["finish"], "the finish"),
            )

    def apply(self, instance: Instance) -> Instance:
        known = {resource.id for resource in instance.resources}
        for key in (key for key in (*self.limits, *self.lifted, *self.overloads) if key not in known):
            raise InputError(f"levelling: the project has no resource {key!r}{suggestion(key, known)}")
        activities = tuple(self._softened(activity, instance) for activity in instance.activities)
        resources = tuple(map(self._changed, ample(instance, self.lifted)))
        return replace(instance, activities=activities, resources=resources)

    def _changed(self, resource: Resource) -> Resource:
        if resource.id in self.limits:
            resource = with_limit(resource, round(self.limits[resource.id] * resource.scale))
        if resource.id not in self.overloads or resource.capacity is None:
            return resource
        more = round(self.overloads[resource.id] * resource.scale)
        return replace(with_more(resource, more), soft_capacity=resource.capacity)

    def _softened(self, activity: Activity, instance: Instance) -> Activity:
        if activity.status is not None:
            return activity
        changes: dict[str, Any] = {}
        if activity.deadline is not None:
            changes["soft_deadline"] = activity.deadline
        if activity.deadline != self.finish:
            changes["deadline"] = self.finish
        origin, pin = instance.origin, activity.start
        if pin is None and origin and activity.id in origin.pinned and activity.id in origin.dates:
            pin = max(period_of(instance, origin.dates[activity.id][0]), activity.release or 0)
        if pin is not None:
            changes |= {"start": None, "release": max(pin, activity.release or 0), "soft_start": pin}
        elif origin and activity.id in origin.as_late:
            changes["shift_weight"] = 0  # its place follows from the others'
        return replace(activity, **changes) if changes else activity


def period_of(instance: Instance, moment: datetime) -> int:
    """The first period of a dated plan that does not begin before this moment."""
    return max(-((instance.date_of(0) - moment) // (instance.date_of(1) - instance.date_of(0))), 0)


def with_limit(resource: Resource, amount: int) -> Resource:
    if resource.capacity is None:
        return replace(resource, total=amount)
    # Its usual capacity of 0 also holds before its first period and between the others.
    there = [index for index, (_, capacity) in enumerate(resource.steps) if capacity]
    if resource.capacity or not there:
        return replace(resource, capacity=amount)
    steps = pairwise(resource.steps[: there[-1] + 1])
    return replace(resource, capacity=amount, periods=tuple(Period(a, b, n) for (a, n), (b, _) in steps))


def with_more(resource: Resource, amount: int) -> Resource:
    """So much more of its capacity, at all times."""
    periods = tuple(period._replace(capacity=period.capacity + amount) for period in resource.periods)
    return replace(resource, capacity=(resource.capacity or 0) + amount, periods=periods)


def ample(instance: Instance, keys: Collection[str]) -> tuple[Resource, ...]:
    """The resources, with these raised to what all activities could need at once. Demands stay on record."""
    chosen = {resource.id: resource for resource in instance.resources if resource.id in keys}
    held, spent = Counter[str](), Counter[str]()
    for activity in instance.activities if chosen else ():
        modes = activity.modes
        for key in {key for mode in modes for key in mode.demands if key in chosen}:
            held[key] += max(mode.uses(chosen[key]) for mode in modes)
            spent[key] += max(mode.spends(chosen[key]) for mode in modes)
        for mode in modes:
            for skill, units in mode.needs.items():
                for resource in instance.skilled.get(skill, ()):
                    held[resource.id] += units * resource.scale
                    spent[resource.id] += units * resource.scale * mode.duration
    return tuple(
        replace(
            r,
            periods=(),
            capacity=None if r.capacity is None else max(held[r.id], r.capacity),
            total=None if r.total is None else max(spent[r.id], r.total),
        )
        if r.id in chosen
        else r
        for r in instance.resources
    )


def _amounts(recorded: object, what: str) -> dict[str, float]:
    if not isinstance(recorded, Mapping):
        raise InputError(f"{what} must map resources to their units")
    for key, units in recorded.items():
        if type(units) not in (int, float) or not 0 <= units < MOST_UNITS:
            raise InputError(f"{what}: the units of {key!r} must be a number of at least 0, not {units!r}")
    return {identifier(key, "a resource"): units for key, units in recorded.items()}
