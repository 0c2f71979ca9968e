"""Prepares the branch and bound for each new set of weights."""

import numpy as np
from numpy.typing import NDArray

from heuristics.kernels import compiler
from heuristics.pricing.branching import ROOM, Items, Stack, fill, sweep
from instances.problem.calendar import Integers

HEAVIEST = 2**20
"""No weight may be more. Then floats put the ratios of weight to size in their exact order."""
MOST_SETS = 1000
WHOLE = 2**16
"""A capacity, as a part of the surrogate resource."""
STEPS = 1.0, 0.3, 0.1, 0.1, 0.03
"""Each is a try to give that much of the mix of resources to the one that is most overused."""


def load() -> None:
    """Compile the kernels, or read them from the cache."""
    pricer = Pricer(np.zeros((1, 1), np.bool_), np.ones((1, 1), np.int64), np.ones(1, np.int64))
    compiler.load(sweep, pricer.items, pricer.stack, 0, False, 0, 0, pricer.found)
    compiler.load(fill, pricer.items, pricer.stack, pricer.chosen, 0)


class Pricer:
    """A feasible set has items that are compatible in pairs, and together within the capacities."""

    def __init__(self, compatible: NDArray[np.bool_], demands: Integers, capacities: Integers) -> None:
        count, resources = demands.shape

        def zeros(*shape: int) -> Integers:
            return np.zeros(shape, np.int64)

        self.weights, demands = zeros(count), np.ascontiguousarray(demands)
        self.items = Items(compatible, demands, capacities, zeros(count), self.weights, zeros(count))
        depth = count + 2
        self.stack = Stack(
            zeros(depth, count),
            zeros(depth),
            zeros(depth),
            zeros(depth, resources),
            zeros(depth),
            zeros(depth),
        )
        self.chosen, self.found = zeros(count), zeros(MOST_SETS, depth)
        self.effort = 0
        """Candidates looked at so far."""
        self._shares = (demands.astype(object) * WHOLE // capacities.astype(object)).astype(np.int64)
        self._mix = np.full(resources, 1 / resources)
        self._order = np.arange(count)

    def weigh(self, weights: Integers, resource: int | None = None) -> None:
        """Set the weights, and look for the mix of resources that bounds them best, from `resource` on."""
        self.weights[:] = self.items.unlowered[:] = weights
        if resource is not None:
            self._mix = np.eye(len(self._mix))[resource]
        taken = self._sort(self._mix)
        for step in STEPS:
            mix = self._mix * (1 - step)
            mix[(taken @ self._shares).argmax()] += step
            if (other := self._sort(mix)) @ weights < taken @ weights:
                self._mix, taken = mix, other
        self._sort(self._mix)

    def sweep(
        self, allowed: NDArray[np.bool_], limit: int | None, slack: float, effort: int
    ) -> tuple[list[list[int]], int]:
        """Lower the weights until no set passes the limit; without one, find the heaviest set.

        Returns the sets that were too heavy, and a weight that none exceeds. If the effort suffices,
        that is within the share `slack` of the limit.
        """
        self._offer(allowed & (self.weights > 0))
        settings = limit or 0, limit is not None, int(slack * 2**16), effort
        count, most, used = sweep(self.items, self.stack, *settings, self.found)
        self.effort += used
        rows = range(min(count, MOST_SETS)) if limit is not None else [(count - 1) % MOST_SETS] * (count > 0)
        return [self.found[row, : self.found[row].argmin()].tolist() for row in rows], int(most)

    def filled(self, members: list[int], allowed: NDArray[np.bool_]) -> list[int]:
        """With others that fit in."""
        self._offer(allowed)
        self.chosen[: len(members)] = members
        filled: list[int] = self.chosen[: fill(self.items, self.stack, self.chosen, len(members))].tolist()
        return filled

    def _offer(self, allowed: NDArray[np.bool_]) -> None:
        candidates = self._order[allowed[self._order]]
        self.stack.candidates[0, : len(candidates)], self.stack.counts[0] = candidates, len(candidates)

    def _sort(self, mix: NDArray[np.float64]) -> NDArray[np.float64]:
        """Make this mix the surrogate resource. Returns how much of each item its knapsack takes."""
        parts = (mix * (ROOM // WHOLE - 1)).astype(np.int64)
        parts[mix.argmax()] += ROOM // WHOLE - parts.sum()
        weights, sizes = self.items.weights, self.items.sizes
        sizes[:] = self._shares @ parts
        self._order = order = np.argsort(-weights / np.maximum(sizes, 1e-9), kind="stable")
        taken = np.zeros(len(order))
        taken[order] = ((ROOM - np.cumsum(sizes[order])) / np.maximum(sizes[order], 1) + 1).clip(0, 1)
        return taken * (weights > 0)
