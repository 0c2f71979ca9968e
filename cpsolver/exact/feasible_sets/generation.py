"""Column generation, a round at a time. Each round's weights are a proof of their own."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from cpsolver.exact.feasible_sets.master import Master, Solution
from cpsolver.exact.feasible_sets.slices import Slices
from cpsolver.exact.feasible_sets.tasks import Tasks, Timed
from heuristics.pricing.pricer import HEAVIEST
from instances.problem.calendar import Integers

Found = dict[int, list[list[int]]]
"""Sets, by their slice."""

SPREAD = 2
"""Each first set enters so many slices, the nearest that allow it."""
SMOOTHING = 0.6
"""The duals leap about, so the weights are their moving average, which keeps this much of itself."""
FIRST_EFFORT, MOST_EFFORT = 1_000_000, 64_000_000
"""Of the pricing in one slice. If too little, it doubles while it is quicker than GLOP or finds few."""
FEW = 4
MOST_SLACK, SLACK = 0.01, 0.1
"""Pricing may be out by this share at most, and by this share of what is still open."""
LONG = 3
"""In a slice that is so many mean lengths long, it costs less to lower weights than to raise its capacity."""
ITEMS_PER_SET = 3
"""A round adds at most a set for so many items to a slice."""
TOLERANCE = 1e-4
"""The bound is final once it is this near to the ceiling."""
SECONDS_PER_CANDIDATE, SECONDS_PER_CELL, SECONDS_PER_SET = 7e-9, 2e-8, 1e-4


class Proof(NamedTuple):
    """The weighted work is at least `work`, and the slices have room for at most `room`."""

    weights: Integers
    prices: Integers
    capacities: Integers
    """Of each slice: no feasible set in it is heavier."""
    work: int
    room: int

    @property
    def capacity(self) -> int:
        return int(self.capacities.max(initial=1))

    @property
    def stretch(self) -> float:
        return self.work / max(self.room, 1)

    @property
    def refutes(self) -> bool:
        return self.work > self.room


class Generation:
    def __init__(
        self, tasks: Tasks, slices: Slices, sets: Iterable[Timed], weights: Integers, prices: Integers
    ) -> None:
        """It begins with these sets, and from these weights and prices."""
        self._tasks, self.slices, self._master = tasks, slices, Master(tasks, slices)
        self._effort, self._smoothing, self._seconds = FIRST_EFFORT, SMOOTHING, 0.0
        self._long = slices.lengths >= LONG * tasks.lengths.mean()
        self.ceiling = np.inf
        """No proof can have a greater stretch."""
        self.stuck = False
        self.cut_short = False
        """Whether the last pricing ran out of effort, which leaves its proof weak."""
        middles = slices.middles
        alone = [(0.5, (item,)) for item in np.flatnonzero(tasks.lengths).tolist()]
        for when, members in [*sets, *alone]:
            places = np.flatnonzero(slices.allowed[:, members].all(axis=1))
            for place in places[np.argsort(abs(middles[places] - when), kind="stable")[:SPREAD]].tolist():
                self._add(place, list(members))
        self.best, found = self._price(weights, prices, None, MOST_SLACK)
        self._enter(found, None)
        scale = slices.lengths.sum() / max(self.best.room, 1)
        self._average = np.concatenate([weights, prices, self.best.capacities]) * scale

    def round(self, seconds: float) -> None:
        """Solve the master and add sets that its duals want."""
        if (solution := self._master.solve(seconds)) is None:
            self.stuck = True
            return
        self.ceiling = solution.stretch
        self._seconds += (solving := self._master.effort * SECONDS_PER_CELL)
        duals = np.concatenate([solution.weights, solution.prices, solution.capacities])
        self._average = self._smoothing * self._average + (1 - self._smoothing) * duals
        whole = (
            (self._average * (HEAVIEST / max(self._average.max(), 1e-9))).astype(np.int64).clip(0, HEAVIEST)
        )
        weights, prices, limits = np.split(whole, np.cumsum([len(solution.weights), len(solution.prices)]))
        slack = min(SLACK * max(self.ceiling - self.best.stretch, 0), MOST_SLACK)
        proof, found = self._price(weights, prices, limits, slack)
        self.best = max(self.best, proof, key=lambda each: each.stretch)
        added, cheap = self._enter(found, solution), self._effort * SECONDS_PER_CANDIDATE < solving
        self._smoothing = SMOOTHING if added else self._smoothing / 3  # or else the duals stand still
        if not added or (self.cut_short and (added < FEW or cheap)):
            self._effort *= 2
        self.stuck = self._effort > MOST_EFFORT or self.best.stretch >= self.ceiling * (1 - TOLERANCE)

    def taken(self) -> float:
        """The seconds since it was last asked, as a repeatable run counts them."""
        taken, self._seconds = self._seconds, 0.0
        return taken

    def sets(self) -> list[Timed]:
        """Those that the last solution uses."""
        middles = self.slices.middles.tolist()
        used = zip(self._master.columns, self._master.times.tolist(), strict=False)
        return [(middles[place], members) for (place, members), time in used if time > 0]

    def _price(
        self, weights: Integers, prices: Integers, limits: Integers | None, slack: float
    ) -> tuple[Proof, Found]:
        """What the weights prove once they are lowered to the limits, and the sets that were met."""
        pricer, (lengths, allowed) = self._tasks.pricer, self.slices
        pricer.weigh(weights)
        before, capacities, found = pricer.effort, 0 * lengths, {}
        self.cut_short = False
        for place in np.argsort(-lengths, kind="stable").tolist():
            limit = int(limits[place]) if limits is not None and self._long[place] else None
            effort = self._effort // (1 if self._long[place] else 8)
            sets, capacities[place] = pricer.sweep(allowed[place], limit, slack, effort)
            self.cut_short |= capacities[place] > (limit or weights[sets[0] if sets else []].sum()) * (
                1 + slack
            )
            if sets:
                found[place] = sets
        self._seconds += (pricer.effort - before) * SECONDS_PER_CANDIDATE + len(lengths) * SECONDS_PER_SET
        weights = pricer.weights.copy()
        return Proof(
            weights, prices, capacities, self._tasks.work(weights, prices), int(lengths @ capacities)
        ), found

    def _enter(self, found: Found, solution: Solution | None) -> int:
        """Add the sets that would lower the stretch most, each filled up. Returns how many."""
        added, most = 0, len(self._tasks.lengths) // ITEMS_PER_SET + 1
        for place, sets in found.items():
            if solution is not None:
                duals, capacity = solution.weights.tolist(), solution.capacities[place] + 1e-7
                weighed = sorted(((sum(duals[item] for item in each), each) for each in sets), reverse=True)
                sets = [each for weight, each in weighed if weight > capacity]
            for members in sets[:most]:
                added += self._add(place, self._tasks.pricer.filled(members, self.slices.allowed[place]))
        return added

    def _add(self, place: int, members: list[int]) -> bool:
        self._seconds += SECONDS_PER_SET / 2
        return self._master.add((place, tuple(sorted(members))))
