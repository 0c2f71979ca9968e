"""The same project in the longest periods and the largest units that keep its numbers whole.

A reader can then count in seconds and in any common fraction of a resource. Times that bind nothing, such as
due dates, are rounded down unless they are among the `times` to keep.
Weights stay as they are, and so are for each of the longer periods.
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from datetime import datetime, time
from math import gcd
from typing import Any

from instances.model.activities import TIMES, Activity, Link
from instances.model.calendars import DAY
from instances.model.project import Instance
from instances.model.resources import Resource
from instances.model.spans import Breaks, Period


def coarsest(instance: Instance, times: Iterable[int] = ()) -> Instance:
    """Without `period_seconds` the times stay as they are, since nothing would record their new unit."""
    seconds = instance.period_seconds
    step = 1 if seconds is None else gcd(*_times(instance, seconds), *times) or 1
    units = {resource.id: gcd(*_amounts(resource, step)) for resource in instance.resources}
    for mode in (mode for activity in instance.activities for mode in activity.modes):
        for key in mode.demands:
            units[key] = gcd(units[key], *(part.units for part in mode.parts_of(key)))
    return replace(
        instance,
        activities=tuple(_activity(activity, step, units) for activity in instance.activities),
        resources=tuple(_resource(resource, step, units[resource.id]) for resource in instance.resources),
        period_seconds=seconds and seconds * step,
        cost_per_period=instance.cost_per_period * step,
    )


def _times(instance: Instance, seconds: int) -> Iterator[int]:
    for activity in instance.activities:
        yield from (mode.duration for mode in activity.modes)
        yield from (t for mode in activity.modes for ps in mode.parts.values() for p in ps for t in p[:2])
        yield from (moment or 0 for moment in (activity.release, activity.deadline, activity.start))
        yield from (lag or 0 for link in activity.links for lag in (link.lag, link.max_lag))
        yield from (edge for span in activity.breaks for edge in span)
    for resource in instance.resources:
        yield from (edge for span in (*resource.breaks, *resource.periods) for edge in span[:2])
        if resource.capacity is not None and resource.total is not None:
            yield resource.total
    if instance.calendars and instance.start is not None:
        offset = (instance.start - datetime.combine(instance.start, time())).seconds
        yield DAY // seconds
        yield from ((edge - offset) // seconds for each in instance.calendars for edge in each.edges())


def _amounts(resource: Resource, step: int) -> Iterator[int]:
    yield from (
        resource.scale,
        resource.capacity or 0,
        resource.soft_capacity or 0,
        _total(resource, step) or 0,
    )
    yield from (period.capacity for period in resource.periods)


def _total(resource: Resource, step: int) -> int | None:
    """Beside a capacity, a total counts amounts times periods."""
    return resource.total if resource.capacity is None else _divided(resource.total, step)


def _activity(activity: Activity, step: int, units: Mapping[str, int]) -> Activity:
    times: dict[str, Any] = {key: _divided(getattr(activity, key), step) for key in TIMES}
    return replace(
        activity,
        modes=tuple(mode.rescaled(lambda key, amount: amount // units[key], step) for mode in activity.modes),
        predecessors=tuple(_link(link, step) for link in activity.predecessors),
        breaks=_breaks(activity.breaks, step),
        **times,
    )


def _link(link: str | Link, step: int) -> str | Link:
    if isinstance(link, str):
        return link
    return replace(link, lag=_divided(link.lag, step), max_lag=_divided(link.max_lag, step))


def _resource(resource: Resource, step: int, unit: int) -> Resource:
    return replace(
        resource,
        capacity=_divided(resource.capacity, unit),
        total=_divided(_total(resource, step), unit),
        periods=tuple(Period(start // step, end // step, n // unit) for start, end, n in resource.periods),
        breaks=_breaks(resource.breaks, step),
        scale=resource.scale // unit,
        cost=resource.cost * (1 if resource.capacity is None else step),
        soft_capacity=_divided(resource.soft_capacity, unit),
    )


def _breaks(breaks: Breaks, step: int) -> Breaks:
    return tuple((start // step, end // step) for start, end in breaks)


def _divided(number: int | None, divisor: int) -> int | None:
    return None if number is None else number // divisor
