"""A bound on tardiness from the resources. Tardiness is the weight of what is overdue, summed over time.

At any time, the work that is due and could not have been done belongs to something that is overdue.
"""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from instances.presolve.energy import Energy, Measured
from instances.problem import Problem
from instances.problem.calendar import Integers
from instances.problem.objective import Hinge

MOST_RESOURCES = 8
"""The busiest."""
MOST_TIMES, FEWEST_TIMES, EFFORT = 400, 10, 10_000_000
"""There are as many times as leave each resource and target so many visits in all."""


def bound(energy: Energy, shortest: int) -> int:
    """On the objective's value, through its first level. `shortest` is a bound on the makespan."""
    problem, objective = energy.problem, energy.problem.objective
    pairs = [(hinge, due) for hinge in objective.levels[0].of(Hinge) if (due := _as_due(problem, hinge))]
    if not pairs or not energy.real:
        return 0
    known = sum(hinge.span(problem, problem.windows, objective.measure)[0] for hinge, _ in pairs)
    found = _tardiness(energy, [due for _, due in pairs])
    return objective.pack([problem.floors(shortest)[0] + max(found - known, 0)])


def _as_due(problem: Problem, hinge: Hinge) -> Hinge | None:
    """A target for the finish that is passed by no more."""
    modes = problem.modes[hinge.activity]
    if not hinge.late or not (hinge.finish or not any(mode.stops for mode in modes)):
        return None
    target = hinge.target + (0 if hinge.finish else modes[-1].duration)
    return hinge._replace(finish=True, target=target) if target < problem.horizon else None


def _tardiness(energy: Energy, dues: Sequence[Hinge]) -> int:
    problem, measure = energy.problem, energy.problem.objective.measure
    weights, targets = np.array([due.late for due in dues]), np.array([due.target for due in dues])
    earliest = np.array([problem.windows.earliest_finishes[due.activity] for due in dues])
    loads = sorted(energy.real, key=lambda load: -float(load.demands @ load.durations) / load.capacity)
    owners = _owners(problem, dues)
    backlogs = [
        _Backlog(problem, next(energy.measured(each)), owners, weights) for each in loads[:MOST_RESOURCES]
    ]
    first = int(targets.min())
    last = measure.worked(min(max(int(earliest.max()), *(each.end for each in backlogs)), problem.horizon))
    count = max(min(EFFORT // (len(dues) * len(backlogs)), MOST_TIMES), FEWEST_TIMES)
    total = 0
    for since, until in pairwise(
        [*range(first, last, (last - first) // count + 1), last] if first < last else []
    ):
        time, due = min(measure.reach(until) - 1, problem.horizon), targets <= since
        possible = due & (earliest <= time)
        overdue = int(weights[due & ~possible].sum()) + max(each.left(possible, time) for each in backlogs)
        total += overdue * (until - since)
    return total


def _owners(problem: Problem, dues: Sequence[Hinge]) -> Integers:
    """For each activity the soonest target that waits for it, or else one past the last."""
    keys = [(problem.horizon, len(dues))] * problem.size
    for number, due in enumerate(dues):
        keys[due.activity] = min(keys[due.activity], (due.target, number))
    for activity in reversed(problem.windows.order):
        for lag in problem.incoming[activity]:
            if lag.implies_plain:
                keys[lag.before] = min(keys[lag.before], keys[activity])
    return np.array([number for _, number in keys])


class _Backlog:
    """One resource's work for each target. Those with the least weight for their work come first."""

    def __init__(self, problem: Problem, measured: Measured, owners: Integers, weights: Integers) -> None:
        work = np.zeros(len(weights) + 1, np.int64)
        np.add.at(work, owners[measured.users], measured.work)
        users = np.flatnonzero(work[:-1]).tolist()
        self._order = np.array(sorted(users, key=lambda k: (int(weights[k]) << 128) // int(work[k])), np.intp)
        self._work, self._weights, self._supply = work[self._order], weights[self._order], measured.supply
        self._head = min(problem.windows.heads[activity] for activity in measured.users.tolist())
        self.end = measured.measure.after(self._head, -(-int(self._work.sum()) // measured.load.capacity))

    def left(self, among: NDArray[np.bool_], time: int) -> int:
        """The least weight of some targets that is unfinished by then: a knapsack that takes fractions."""
        chosen = among[self._order]
        work, weights = np.cumsum(self._work[chosen]), self._weights[chosen]
        supply = int(np.diff(self._supply(np.array([min(self._head, time), time])))[0])
        if not len(work) or (excess := int(work[-1]) - supply) <= 0:
            return 0
        last = int(np.searchsorted(work, excess))
        spared = int(weights[last]) * (int(work[last]) - excess) // int(self._work[chosen][last])
        return int(weights[: last + 1].sum()) - spared
