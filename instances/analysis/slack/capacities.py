"""How much of each resource a delay may use."""

from collections import defaultdict

from instances.analysis.slack.order import Order
from instances.model import Instance, Resource
from instances.model.load import Steps, Use, changing, sweep

Capacities = dict[str, Steps]


def capacities(instance: Instance, order: Order) -> Capacities:
    """No more than keeps `peak` and `overload` as they are, and no less than begun work holds."""
    begun: defaultdict[str, list[Use]] = defaultdict(list)
    waiting: defaultdict[str, list[Use]] = defaultdict(list)
    counted = instance.terms & {"peak", "overload"}
    for activity, holds in zip(instance.activities, order.holds, strict=True):
        for key, start, end, part in holds if counted or activity.status else ():
            (begun if activity.status else waiting)[key].append((start, end, part.units))
    return {
        each.id: _usable(each, counted, list(sweep(each.steps, begun[each.id], waiting[each.id])))
        for each in instance.resources
        if each.capacity is not None
    }


def _usable(resource: Resource, terms: frozenset[str], rows: list[tuple[int, ...]]) -> Steps:
    """Each row is a time, the capacity, and the loads of begun and of other work."""
    most, spare = max(row[1] for row in rows), 0
    if "peak" in terms and resource.peak_weight:
        most = max(begun + other for _, _, begun, other in rows)
    if "overload" in terms and resource.peak_weight and resource.soft_capacity is not None:
        unused = (capacity - begun - other for _, capacity, begun, other in rows if other)
        spare = max(min([(resource.capacity or 0) - resource.soft_capacity, *unused]), 0)
    return changing((time, max(min(capacity - spare, most), begun)) for time, capacity, begun, _ in rows)
