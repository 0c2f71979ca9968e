"""`--capacity`, `--singular` and `--unlimited`."""

from dataclasses import replace
from fractions import Fraction

from instances.errors import InputError, suggestion
from instances.model import Activity, Instance, Mode
from instances.model.levelling import ample


def with_capacity(instance: Instance, key: str, units: Fraction) -> Instance:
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


def singular(instance: Instance) -> Instance:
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


def unlimited(instance: Instance) -> Instance:
    """Raise every limit to what all activities could need at once, so that the demands stay on record."""
    return replace(instance, resources=ample(instance, {resource.id for resource in instance.resources}))
