"""Who hands each unit of a renewable resource to whom.

A schedule does not say, and a careless choice makes activities critical that need not be. So the sweep goes
backward in time, when it is known how late each later activity may start. An activity hands its units to
those that cost it no slack, and of these to the most urgent, which leaves the patient ones to others.
"""

from bisect import bisect_left, insort
from collections.abc import Iterator
from typing import NamedTuple

from instances.analysis.slack.capacities import Capacities
from instances.analysis.slack.order import Arc, Order
from instances.model.load import Steps

GIVES, TAKES, STARTS = range(3)
NOBODY = -1
"""Takes the units that are left at the end, and those that go when a capacity falls."""


class Handover(NamedTuple):
    resource: str
    amount: int
    giver: int
    taker: int | None
    until: int
    """When the taker needs them; without one, when the units go or the project ends."""


class _Pool:
    """The units of a resource that are idle at the sweep's time, by when they are needed at the latest."""

    def __init__(self, steps: Steps, makespan: int) -> None:
        self._steps = list(steps[: max(bisect_left(steps, (makespan, 0)), 1)])
        self._needs: list[tuple[int, int, int]] = []
        self.add(makespan, NOBODY, self._steps[-1][1])

    def add(self, needed_at: int, taker: int, amount: int) -> None:
        if amount:
            insort(self._needs, (needed_at, taker, amount))

    def take(self, amount: int, wanted_until: int) -> Iterator[tuple[int, int, int]]:
        """First what is needed soonest from `wanted_until` on, then what is needed last before it."""
        needs = self._needs
        index = bisect_left(needs, (wanted_until,))
        while amount and needs:
            index = min(index, len(needs) - 1)
            needed_at, taker, there = needs[index]
            if there > amount:
                needs[index] = needed_at, taker, there - amount
            else:
                del needs[index]
            yield needed_at, taker, min(there, amount)
            amount = max(amount - there, 0)

    def go_back_to(self, time: int) -> None:
        """Pass the changes of capacity from this time on."""
        while self._steps[-1][0] >= time and len(self._steps) > 1:
            when, later = self._steps.pop()
            if (earlier := self._steps[-1][1]) > later:
                self.add(when, NOBODY, earlier - later)
            else:
                list(self.take(later - earlier, when))


def hand_over(order: Order, capacities: Capacities) -> list[Handover]:
    """Add the hand-overs to the order, and follow each activity's arcs once."""
    holds = [(activity, hold) for activity, row in enumerate(order.holds) for hold in row]
    pools = {key: _Pool(steps, order.makespan) for key, steps in capacities.items()}
    # Going backward, a start frees the units that an end at the same time then takes.
    events = [(start, STARTS, activity, 0) for activity, start in enumerate(order.starts)]
    for number, (activity, hold) in enumerate(holds):
        if hold.resource in pools:
            events += [(hold.start, TAKES, activity, number), (hold.end, GIVES, activity, number)]
    handovers = []
    for time, kind, activity, number in sorted(events, reverse=True):
        if kind == STARTS:
            order.follow_arcs(activity)
            continue
        key, _, _, (_, done, units) = hold = holds[number][1]
        pools[key].go_back_to(time + (kind == TAKES))
        if kind == TAKES:
            pools[key].add(order.needed_at(activity, hold, order.latest_starts[activity]), number, units)
            continue
        wanted_until = order.latest_finishes[activity] - (order.finishes[activity] - time)
        for needed_at, taken, amount in pools[key].take(units, wanted_until):
            if taken == NOBODY:
                order.limit(activity, needed_at, done)
                handovers.append(Handover(key, amount, activity, None, needed_at))
            else:
                taker, its_hold = holds[taken]
                order.incoming[taker].append(arc := Arc(activity, done, taken=its_hold))
                order.follow(taker, arc)
                handovers.append(Handover(key, amount, activity, taker, its_hold.start))
    return handovers
