"""Splits what a file says its tasks cost into the resources' rates and a fixed cost for each task.

Whatever is not a rate times the remaining work is fixed: work that is done, overtime, materials, expenses.
So the plan as a whole costs what its program says.
"""

from collections import defaultdict
from collections.abc import Mapping
from datetime import datetime
from fractions import Fraction
from math import floor

from instances.formats.plan import Plan, Task
from instances.formats.plan.bookings import HOUR, ROUNDING
from instances.formats.plan.outline import Outline
from instances.formats.plan.work import Work

CENTS = 100


class Costs:
    def __init__(self, plan: Plan, outline: Outline, work: Mapping[Task, Work]) -> None:
        self._hours: defaultdict[Task, defaultdict[str, float]] = defaultdict(lambda: defaultdict(float))
        for task in work:
            for worker, first, last, units in work[task].shares:
                self._hours[task][worker] += units * (last - first) / HOUR
        self._cents = {key: round(max(worker.rate, 0) * CENTS) for key, worker in plan.workers.items()}
        for task in work:
            self._lower_rates(task, plan)
        self._fixed = {task: self._beyond_rates(task) for task in work}
        above = [(outline.below[t], self._beyond_rates(t)) for t in plan.tasks.values() if t.summary]
        for leaves, cost in [*above, (outline.leaves, plan.overhead)]:
            if cost and leaves:
                self._fixed[max(reversed(leaves), key=lambda leaf: leaf.finish or datetime.min)] += cost

    def per_second(self, worker: str) -> Fraction:
        return Fraction(self._cents[worker], CENTS * HOUR)

    def fixed(self, task: Task) -> Fraction:
        """A credit counts only against its own task's costs."""
        return Fraction(max(round(self._fixed[task] * CENTS), 0), CENTS)

    def _lower_rates(self, task: Task, plan: Plan) -> None:
        """A fixed cost cannot be negative, so a resource's rate is the lowest that it is paid."""
        for key, hours in self._hours[task].items():
            paid = max(task.charges.get(key, float("inf")), 0) * CENTS
            if self._cents[key] * hours > paid * (1 + ROUNDING) + 1:
                self._cents[key] = floor(paid / hours)
                if plan.workers[key].skills:
                    plan.remarks.add("a resource with several rates fills a role at the lowest", repr(key))

    def _beyond_rates(self, task: Task) -> float:
        hours = self._hours[task]
        rests = (paid - self._cents[key] * hours[key] / CENTS for key, paid in task.charges.items())
        return task.cost + sum(rests)
