"""The part of a problem that the linear program sees."""

from collections.abc import Iterator
from itertools import groupby

import numpy as np

from heuristics.pricing.pricer import HEAVIEST, Pricer
from instances.model.schedule import Schedule
from instances.presolve.bounds import Bottleneck
from instances.presolve.concurrency import compatible
from instances.presolve.division import LARGEST_SUM
from instances.presolve.energy import Energy, Measured
from instances.presolve.workloads import Workload
from instances.problem.calendar import Integers

Timed = tuple[float, tuple[int, ...]]
"""A feasible set of items, after when it ran, as a share of the whole time."""

MOST_ITEMS = 1000
MOST_RESOURCES = 16
BUSY = 0.5
"""In a project too large to take whole, only resources with this share of the greatest load count."""
WHOLE_UP_TO = 400
"""Modes."""


def countable(energy: Energy) -> bool:
    """Whether there is work, and weights times durations or budgets cannot overflow."""
    problem = energy.problem
    spent = sum(sum(mode.nonrenewable) for row in problem.modes for mode in row) if problem.budgets else 0
    largest = max(energy.longest * MOST_ITEMS, spent + sum(problem.budgets))
    return (
        bool(energy.real) and max(map(len, problem.modes)) <= MOST_ITEMS and largest * HEAVIEST <= LARGEST_SUM
    )


class Tasks:
    """An item is a mode of an activity that matters. Its length is counted on one calendar, the `measure`."""

    def __init__(self, energy: Energy) -> None:
        self.problem = problem = energy.problem
        heaviest = [max(each, key=lambda each: each.end) for each in _by_resource(energy)]
        heaviest = sorted(heaviest, key=lambda each: -each.end)[:MOST_RESOURCES]
        self.measure = measure = heaviest[0].measure
        self.resources = resources = [each.load.resource or 0 for each in heaviest]
        activities = _busiest(np.diff(energy.firsts), heaviest)
        self.modes = np.flatnonzero(np.isin(energy.owners, activities))
        """Each item's position among all modes,"""
        self.owners = energy.owners[self.modes]
        """and its activity."""
        self.firsts = np.searchsorted(self.owners, activities)
        self._choices = self.modes - energy.firsts[self.owners]
        modes = [mode for activity in activities.tolist() for mode in problem.modes[activity]]
        self.durations = np.array([mode.duration for mode in modes], np.int64).clip(0, energy.longest + 1)
        held = energy.holding.least(energy.calendars[self.modes], self.durations, measure, covers=False)
        self.lengths = held.clip(0, energy.longest + 1)
        self.spending = np.array([mode.nonrenewable for mode in modes], np.int64)
        others = [problem.modes[a] for a in np.setdiff1d(np.arange(problem.size), activities).tolist()]
        spent = (
            sum(min(m.nonrenewable[k] for m in row) for row in others) for k in range(len(problem.budgets))
        )
        self.budgets = np.array(problem.budgets, np.int64) - np.fromiter(spent, np.int64)
        demands, capacities = np.array([mode.demands for mode in modes]), np.array(problem.capacities)
        pairs = compatible(problem, self.owners, demands, capacities)
        self.pricer = Pricer(pairs, demands[:, resources], capacities[resources])
        work = heaviest[0].load.work(len(energy.owners))[self.modes] / self.durations.clip(1)
        self.first_weights = (work * (HEAVIEST / max(work.max(), 1))).astype(np.int64).clip(0, HEAVIEST)
        """The demands on the heaviest resource."""
        self.pricer.weigh(self.first_weights, resource=0)

    def work(self, weights: Integers, prices: Integers) -> int:
        """The least weighted work of any choice of modes within the budgets, by Lagrange's bound."""
        costs = weights * self.lengths + self.spending @ prices
        return int(np.minimum.reduceat(costs, self.firsts).sum()) - int(self.budgets @ prices)

    def derived(self, weights: Integers, capacity: int) -> Workload:
        used = weights * self.lengths > 0  # an item without a length was in no set
        steps = np.array([0]), np.array([capacity])
        return Workload(self.modes[used], weights[used], self.durations[used], *steps)

    def blamed(self, weights: Integers, bound: int) -> Bottleneck:
        return Bottleneck(bound, np.unique(self.owners[weights * self.lengths > 0]).tolist())

    def running(self, schedule: Schedule) -> list[Timed]:
        """For each time at which an item starts, the items that run then."""
        starts = np.array(schedule.starts)[self.owners]
        finishes = np.array(self.problem.finishes(schedule))[self.owners]
        chosen = (np.array(schedule.modes)[self.owners] == self._choices) & (self.lengths > 0)
        return [
            (
                time / finishes.max(),
                tuple(np.flatnonzero(chosen & (starts <= time) & (time < finishes)).tolist()),
            )
            for time in np.unique(starts[chosen]).tolist()
        ]


def _by_resource(energy: Energy) -> Iterator[list[Measured]]:
    for _, loads in groupby(energy.loads(), lambda load: load.resource):
        yield [each for load in loads for each in energy.measured(load)]


def _busiest(counts: Integers, heaviest: list[Measured]) -> Integers:
    """The activities that a bound is likeliest to come from, given how many modes each has."""
    if counts.sum() <= WHOLE_UP_TO:
        return np.arange(len(counts))
    scores = np.zeros(len(counts))
    for each in heaviest:
        if (share := (each.end + 1) / (heaviest[0].end + 1)) >= BUSY:
            scores[each.users] += (each.work + 1) / each.load.capacity * share**4
    order = np.argsort(-scores, kind="stable")
    return np.sort(order[(np.cumsum(counts[order]) <= MOST_ITEMS) & (scores[order] > 0)])
