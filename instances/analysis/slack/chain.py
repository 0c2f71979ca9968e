"""The critical chain: back from the last activity, through whatever keeps each from starting sooner."""

import heapq
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from instances.analysis.slack.capacities import Capacities
from instances.analysis.slack.order import Hold, Order
from instances.model import Instance
from instances.model.load import Use, sweep


class Step(NamedTuple):
    activity: int
    resource: str | None
    """What it waits for from the step before. None if that is a link, and for the first step."""


class _Shortages:
    """An activity may take over a unit at once although others are idle. That is no wait."""

    def __init__(self, order: Order, capacities: Capacities) -> None:
        self._order, self._capacities = order, capacities
        self._uses: defaultdict[str, list[Use]] = defaultdict(list)
        for hold in (hold for row in order.holds for hold in row):
            self._uses[hold.resource].append((hold.start, hold.end, hold.part.units))
        self._loads: dict[str, list[tuple[int, ...]]] = {}

    def keep_waiting(self, hold: Hold, activity: int) -> bool:
        order, key = self._order, hold.resource
        if key not in self._loads:
            self._loads[key] = list(sweep(self._capacities[key], self._uses[key]))
        sooner, steps = order.needed_at(activity, hold, order.sooner(activity)), self._loads[key]
        if sooner < 0:  # it starts in its first working period
            return False
        first, end = (bisect_left(steps, (time,)) for time in (sooner + 1, hold.start))
        return any(load + hold.part.units > capacity for _, capacity, load in steps[first - 1 : end])


def critical_chain(
    instance: Instance, order: Order, capacities: Capacities, slack: Sequence[int]
) -> list[Step]:
    """Of the chains that reach back furthest, one with the least slack, and then the fewest hand-overs.

    It ends at a fixed date, and leaves out finished work.
    """
    activities = instance.activities
    last = [a for a, finish in enumerate(order.finishes) if finish == order.makespan]
    if not (last := [a for a in last if activities[a].status != "finished"]):
        return []
    end = max(last, key=lambda activity: (order.starts[activity], activity))
    shortages = _Shortages(order, capacities)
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
            if arc.taken is None or shortages.keep_waiting(arc.taken, activity):
                cost = spare + slack[arc.before], handovers + bool(arc.taken)
                heapq.heappush(
                    waiting, (*cost, arc.before, activity, arc.taken.resource if arc.taken else "")
                )
    chain = [Step(min(onward, key=lambda activity: (order.starts[activity], order.finishes[activity])), None)]
    while chain[-1].activity != end:
        chain.append(onward[chain[-1].activity])
    return chain
