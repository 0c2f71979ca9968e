"""The flags that change a project, or say how its file is to be read."""

import shlex
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, field, replace
from datetime import date
from fractions import Fraction
from math import isfinite
from numbers import Real
from typing import Any

from instances.errors import InputError, suggestion
from instances.model import Activity, Instance, Mode, Resource
from instances.model.values import plain

MOST_DECIMALS = 6
DATES = ("start_date", "workdays", "holidays")


@dataclass(frozen=True)
class Changes:
    """Changes to a project. A result records them, so that its schedule can be checked later."""

    singular: bool = False
    capacity: Mapping[str, float] = field(default_factory=dict)
    """In the user's units, which may be fractions."""
    unlimited: bool = False

    def __post_init__(self) -> None:
        checked = {key: plain(_amount(n, f"the capacity of {key!r}")) for key, n in self.capacity.items()}
        object.__setattr__(self, "capacity", checked)

    def __bool__(self) -> bool:
        return self.singular or self.unlimited or bool(self.capacity)

    def apply(self, instance: Instance) -> Instance:
        for key, capacity in self.capacity.items():
            instance = _with_capacity(instance, key, Fraction(str(capacity)))
        if self.singular:
            instance = _singular(instance)
        if self.unlimited:
            instance = _unlimited(instance)
        return instance

    @property
    def reading(self) -> dict[str, Any]:
        """The flags that were given and that act when the file is read, by their keywords."""
        return {key: v for key, v in vars(self).items() if key not in _APPLIED and v not in (None, ())}

    def overlaid(self, given: "Changes") -> "Changes":
        """These, as a result records them, with the flags that are given now on top."""
        old, new = self.reading, given.reading
        roles = {pair.partition("=")[0] for pair in new.get("column", ())}
        kept = [pair for pair in old.get("column", ()) if pair.partition("=")[0] not in roles]
        new["column"] = [*kept, *new.get("column", ())]
        new["holidays"] = dict.fromkeys([*new.get("holidays", ()), *old.get("holidays", ())])
        capacity = {**self.capacity, **given.capacity}
        applied = Changes(self.singular or given.singular, capacity, self.unlimited or given.unlimited)
        return with_reading(applied, **old | new)

    def to_dict(self) -> dict[str, Any]:
        """A result names only the kinds of flag that it was made with."""
        keys = {*_APPLIED, *self.reading, *(DATES if self.reading.keys() & DATES else ())}
        return {key: value for key, value in asdict(self).items() if key in keys}

    def typed(self) -> str:
        """As on a command line."""
        flags = [f"--capacity {name}={value}" for name, value in self.capacity.items()]
        for key, value in self.reading.items():
            values = [value] if isinstance(value, str) else [",".join(value)] if key == "holidays" else value
            flags += [f"--{key.replace('_', '-')} {shlex.quote(each)}" for each in values]
        return " ".join(flags + ["--singular"] * self.singular + ["--unlimited"] * self.unlimited)


_APPLIED = tuple(vars(Changes()))


@dataclass(frozen=True)
class ReadingChanges(Changes):
    """With the flags that act when the file is read, as typed."""

    start_date: str | None = None
    workdays: str | None = None
    holidays: tuple[str, ...] = ()
    project: tuple[str, ...] = ()
    encoding: str | None = None
    column: tuple[str, ...] = ()
    """Each is `ROLE=HEADING`."""

    def __bool__(self) -> bool:
        return True


def with_reading(
    changes: Changes,
    start_date: date | str | None = None,
    workdays: str | None = None,
    holidays: Iterable[date | str] | date | str | None = None,
    project: Iterable[str] | str | None = None,
    encoding: str | None = None,
    column: Mapping[str, str | Iterable[str]] | Iterable[str] | None = None,
) -> Changes:
    """The changes with these flags. Without any they stay as they are, and so does a result's JSON."""
    if isinstance(column, Mapping):
        column = [f"{role}={heading}" for role, headings in column.items() for heading in _texts(headings)]
    for pair in _texts(column):
        if not all(part.strip() for part in pair.partition("=")):
            raise InputError(f'--column takes ROLE=HEADING, such as duration="Best guess", not {pair!r}')
    start, week, code = (None if value is None else str(value) for value in (start_date, workdays, encoding))
    flags = (start, week, _texts(holidays), _texts(project), code, _texts(column))
    full = ReadingChanges(changes.singular, changes.capacity, changes.unlimited, *flags)
    return full if full.reading else changes


def _texts(values: object) -> tuple[str, ...]:
    if isinstance(values, Iterable) and not isinstance(values, str):
        return tuple(map(str, values))
    return () if values is None else (str(values),)


def _amount(value: object, what: str) -> Fraction:
    if (
        isinstance(value, bool)
        or not isinstance(value, Real)
        or (isinstance(value, float) and not isfinite(value))
    ):
        raise InputError(f"{what} must be a number, not {value!r}")
    if (amount := Fraction(str(value))) < 0:
        raise InputError(f"{what} must not be negative, but is {value}")
    if 10**MOST_DECIMALS % amount.denominator:
        raise InputError(f"{what} may have at most {MOST_DECIMALS} decimals, but is {value}")
    return amount


def _with_capacity(instance: Instance, key: str, units: Fraction) -> Instance:
    resources = {resource.id: resource for resource in instance.resources}
    if key not in resources:
        known = suggestion(key, resources) or f"; it has {', '.join(map(repr, resources)) or 'none'}"
        raise InputError(f"capacity: the project has no resource {key!r}{known}")
    old, activities = resources[key], instance.activities
    amount, finer = (units * old.scale).as_integer_ratio()
    if finer > 1:
        activities = tuple(_with_finer_demands(activity, key, finer) for activity in activities)
    # A capacity would make a budget doubly constrained, which changes what its demands mean.
    resources[key] = replace(
        old,
        capacity=None if old.capacity is None else amount,
        total=amount if old.capacity is None else old.total and old.total * finer,
        periods=tuple(period._replace(capacity=period.capacity * finer) for period in old.periods),
        scale=old.scale * finer,
        soft_capacity=old.soft_capacity and old.soft_capacity * finer,
    )
    return replace(instance, activities=activities, resources=tuple(resources.values()))


def _with_finer_demands(activity: Activity, key: str, finer: int) -> Activity:
    modes = [mode.rescaled(lambda other, n: n * finer if other == key else n) for mode in activity.modes]
    return replace(activity, modes=tuple(modes))


def _singular(instance: Instance) -> Instance:
    """Of each mode's renewable demands keep the first highest, in the order of the resources."""
    renewable = {
        resource.id: resource.scale for resource in instance.resources if resource.capacity is not None
    }

    def single(mode: Mode) -> Mode:
        highest = max(
            renewable, key=lambda key: Fraction(mode.demands.get(key, 0), renewable[key]), default=None
        )
        return mode.rescaled(lambda key, n: n if key == highest or key not in renewable else 0)

    activities = [
        replace(activity, modes=tuple(map(single, activity.modes))) for activity in instance.activities
    ]
    return replace(instance, activities=tuple(activities))


def _unlimited(instance: Instance) -> Instance:
    """Raise every limit to what all activities could need at once, so that the demands stay on record."""

    users: dict[str, list[Activity]] = {resource.id: [] for resource in instance.resources}
    for activity in instance.activities:
        for key in {key for mode in activity.modes for key in mode.demands}:
            users[key].append(activity)

    def ample(resource: Resource) -> Resource:
        capacity = sum(max(mode.uses(resource) for mode in a.modes) for a in users[resource.id])
        total = sum(max(mode.spends(resource) for mode in a.modes) for a in users[resource.id])
        return replace(
            resource,
            periods=(),
            capacity=None if resource.capacity is None else max(capacity, resource.capacity),
            total=None if resource.total is None else max(total, resource.total),
        )

    return replace(instance, resources=tuple(map(ample, instance.resources)))
