"""What `--singular`, `--capacity`, `--unlimited` and the flags for dates do to a project."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from fractions import Fraction
from math import isfinite
from numbers import Real

from instances.errors import InputError, suggestion
from instances.model import Activity, Instance, Mode, Resource
from instances.model.values import plain

MOST_DECIMALS = 6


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


@dataclass(frozen=True)
class DatedChanges(Changes):
    """With `--start-date`, `--workdays` or `--holidays`, as typed. These act when a table is read."""

    start_date: str | None = None
    workdays: str | None = None
    holidays: tuple[str, ...] = ()

    def __bool__(self) -> bool:
        return True


def dated(
    changes: Changes,
    start_date: date | str | None = None,
    workdays: str | None = None,
    holidays: Iterable[date | str] | date | str | None = None,
) -> Changes:
    """The changes with these dates. Without any they stay as they are, and so does a result's JSON."""
    days = tuple(map(str, [holidays] if isinstance(holidays, str | date) else holidays or ()))
    if start_date is None and workdays is None and not days:
        return changes
    start, week = (None if value is None else str(value) for value in (start_date, workdays))
    return DatedChanges(changes.singular, changes.capacity, changes.unlimited, start, week, days)


def with_dates_of(changes: Changes, *others: Changes) -> Changes:
    """The first start date and working days that any of the others give, and the holidays of all."""
    dates = [other for other in others if isinstance(other, DatedChanges)]
    return dated(
        changes,
        next((other.start_date for other in dates if other.start_date is not None), None),
        next((other.workdays for other in dates if other.workdays is not None), None),
        dict.fromkeys(day for other in dates for day in other.holidays),
    )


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
    )
    return replace(instance, activities=activities, resources=tuple(resources.values()))


def _with_finer_demands(activity: Activity, key: str, finer: int) -> Activity:
    modes = [Mode(m.duration, {**m.demands, key: m.demands.get(key, 0) * finer}) for m in activity.modes]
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
        kept = {key: n for key, n in mode.demands.items() if key == highest or key not in renewable}
        return Mode(mode.duration, kept)

    activities = [
        replace(activity, modes=tuple(map(single, activity.modes))) for activity in instance.activities
    ]
    return replace(instance, activities=tuple(activities))


def _unlimited(instance: Instance) -> Instance:
    """Raise every limit to what all activities could need at once, so that the demands stay on record."""

    def ample(resource: Resource) -> Resource:
        capacity = sum(max(mode.uses(resource) for mode in a.modes) for a in instance.activities)
        total = sum(max(mode.spends(resource) for mode in a.modes) for a in instance.activities)
        return replace(
            resource,
            periods=(),
            capacity=None if resource.capacity is None else max(capacity, resource.capacity),
            total=None if resource.total is None else max(total, resource.total),
        )

    return replace(instance, resources=tuple(map(ample, instance.resources)))
