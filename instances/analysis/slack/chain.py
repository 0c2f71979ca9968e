"""The critical chain: back from the last activity, through whatever keeps each from starting sooner."""

import heapq
from bisect import bisect_left
from collections.abc import Sequence
from typing import NamedTuple

from instances.analysis.slack.order import Order
from instances.analysis.slack.profile import Use, loads
from instances.model import Instance


class Step(NamedTuple):
    activity: int
    resource: str | None
    """What it waits for from the step before. None if that is a link, and for the first step."""


class _Shortages:
    """An activity may take over a unit at once although others are idle. That is no wait."""

    def __init__(self, instance: Instance, order: Order) -> None:
        self._order, self._resources = order, {resource.id: resource for resource in instance.resources}
        self._uses = list(map(Use, order.starts, order.finishes, order.modes))
        self._loads: dict[str, list[tuple[int, int, int]]] = {}

    def keep_waiting(self, key: str, activity: int) -> bool:
        order = self._order
        if key not in self._loads:
            self._loads[key] = loads(self._resources[key], self._uses, 0, order.makespan)
        steps, demand = self._loads[key], order.modes[activity].demands[key]
        first, end = (bisect_left(steps, (t,)) for t in (order.sooner(activity) + 1, order.starts[activity]))
        return any(load + demand > capacity for _, load, capacity in steps[first - 1 : end])


def critical_chain(instance: Instance, order: Order, slack: Sequence[int]) -> list[Step]:
    """Of the chains that reach back furthest, one with the least slack, and then the fewest hand-overs.

    It ends at a fixed date, and leaves out finished work.
    """
    activities = instance.activities
    last = [a for a, finish in enumerate(order.finishes) if finish == order.makespan]
    if not (last := [a for a in last if activities[a].status != "finished"]):
        return []
    end = max(last, key=lambda activity: (order.starts[activity], activity))
    shortages = _Shortages(instance, order)
    onward: dict[int, Step] = {}
    waiting = [(0, 0, end, end, "")]
    while waiting:
        spare, handovers, activity, later, resource = heapq.heappop(waiting)
        if activity in onward:
            continue
        onward[activity] = Step(later, resource or None)
        for arc in order.holding_up(activity) if activities[activity].start is None else ():
            if arc.before in onward or activities[arc.before].status == "finished":
                continue
            if arc.resource is None or shortages.keep_waiting(arc.resource, activity):
                cost = spare + slack[arc.before], handovers + bool(arc.resource)
                heapq.heappush(waiting, (*cost, arc.before, activity, arc.resource or ""))
    chain = [Step(min(onward, key=lambda activity: (order.starts[activity], order.finishes[activity])), None)]
    while chain[-1].activity != end:
        chain.append(onward[chain[-1].activity])
    return chain
