"""Why a schedule takes as long as it does: each activity's slack, and the critical chain.

What must follow an activity is what its links say, and whatever takes over a unit of a resource from it.
A delay within the slack raises neither the makespan nor any tardiness or peak that the objective counts.
"""

from collections.abc import Sequence
from typing import NamedTuple

from instances.analysis.slack.capacities import capacities
from instances.analysis.slack.chain import Step, critical_chain
from instances.analysis.slack.handover import Handover, hand_over
from instances.analysis.slack.order import Order
from instances.model import Instance
from instances.model.schedule import Schedule
from instances.model.staffing import staffed

__all__ = ["Analysis", "Handover", "Step", "analyse"]


class Analysis(NamedTuple):
    finishes: Sequence[int]
    latest_finishes: Sequence[int]
    """When each activity finishes if it uses up its slack."""
    slack: Sequence[int]
    """By how many periods each activity can be delayed: working periods, if the plan has dates."""
    critical: Sequence[bool]
    chain: Sequence[Step]
    handovers: Sequence[Handover]


def analyse(instance: Instance, schedule: Schedule) -> Analysis:
    """Of a valid schedule, in time close to linear in its links and demands."""
    order = Order(instance := staffed(instance, schedule), schedule)
    usable = capacities(instance, order)
    handovers = hand_over(order, usable)
    order.settle()
    slack = order.slack()
    chain = critical_chain(instance, order, usable, slack)
    chained = {step.activity for step in chain}
    # Work that has begun cannot be moved, which does not make it a danger to the finish.
    critical = [
        spare == 0 and (activity.status is None or position in chained)
        for position, (activity, spare) in enumerate(zip(instance.activities, slack, strict=True))
    ]
    return Analysis(order.finishes, order.latest_finishes, slack, critical, chain, handovers)
