"""A project's size and what can be told of it without solving."""

from contextlib import suppress
from typing import Any

from instances.model import Instance, Resource
from instances.model.changes import Changes
from instances.presolve import bounds
from instances.presolve.reduction import ImpossibleError, reduce


def summarise(instance: Instance) -> dict[str, Any]:
    """`impossible` gives a reason if one is plain. Null does not promise that a schedule exists."""
    lower_bound = impossible = None
    try:
        problem = reduce(instance)
        if (bound := bounds.lower_bound(problem)) > problem.horizon:
            raise ImpossibleError("the work does not fit the resources by the deadlines")
        lower_bound = problem.time(bound)
    except ImpossibleError as error:
        impossible = str(error)
    return {
        "format": 1,
        "name": instance.name,
        "activities": len(instance.activities),
        "modes": sum(len(activity.modes) for activity in instance.activities),
        "links": sum(len(activity.predecessors) for activity in instance.activities),
        "critical_path": critical_path(instance),
        "lower_bound": lower_bound,
        "impossible": impossible,
        **_dates(instance, lower_bound),
        "resources": [_resource(resource, instance) for resource in instance.resources],
    }


def critical_path(instance: Instance) -> int:
    """The least makespan that links, dates and breaks allow; where they clash, that of the plain links."""
    if instance.beyond_classic:
        with suppress(ImpossibleError):
            problem = reduce(Changes(unlimited=True).apply(instance))
            return problem.time(bounds.critical_path_bound(problem))
    return instance.critical_path


def _dates(instance: Instance, lower_bound: int | None) -> dict[str, Any]:
    if instance.start is None:
        return {}
    finishes = [finish for _, finish in instance.origin.dates.values()] if instance.origin else []
    return {
        "period_seconds": instance.period_seconds,
        "start_date": instance.start.isoformat(),
        "file_finish_date": max(finishes).isoformat() if finishes else None,
        **({"own_dates": instance.comparison.to_dict()} if instance.comparison else {}),
        "lower_bound_date": None if lower_bound is None else instance.date_of(lower_bound).isoformat(),
    }


def _resource(resource: Resource, instance: Instance) -> dict[str, Any]:
    """Amounts are in the user's units."""
    units = resource.units
    users = [a.modes for a in instance.activities if any(resource.id in mode.demands for mode in a.modes)]
    highest_demand = max((mode.uses(resource) for modes in users for mode in modes), default=0)
    least_spent = sum(min(mode.spends(resource) for mode in modes) for modes in users)
    return {
        "id": resource.id,
        "activities": len(users),
        "capacity": None if resource.capacity is None else units(resource.capacity),
        "highest_demand": None if resource.capacity is None else units(highest_demand),
        "total": None if resource.total is None else units(resource.total),
        "least_spent": None if resource.total is None else units(least_spent),
    }
