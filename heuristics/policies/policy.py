"""A policy as it is handed out: with SS links in place of gates."""

from collections import Counter
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from heuristics.kernels.tables import Index, Indices, offsets
from instances import network
from instances.presolve.links import REDUCE_UP_TO
from instances.problem import Problem
from instances.problem.calendar import NEVER
from instances.problem.constraints import Lag


class Policy(NamedTuple):
    order: list[int]
    modes: list[int]
    """Each activity's, counted among its own in the problem."""
    links: list[Lag]

    def row(self, problem: Problem) -> Indices:
        """As the kernel takes it, in a network that has its links."""
        return np.array([self.order, offsets(problem.modes)[:-1] + self.modes, [0] * problem.size], Index)


def links_for(problem: Problem, order: list[int], gated_by: NDArray[np.int32], rare: float) -> list[Lag]:
    """Those that do what the gates did, but for rare cases, and that no others imply. Begun work has none."""
    scenarios, activities = np.nonzero(gated_by >= 0)
    counts = Counter(zip(activities.tolist(), gated_by[scenarios, activities].tolist(), strict=True))
    pairs = {pair for pair, count in counts.items() if count >= rare * len(gated_by)}
    pairs = {pair for pair in pairs if all(problem.last_starts[activity] == NEVER for activity in pair)}
    if problem.size <= REDUCE_UP_TO:
        own = {(lag.after, lag.before) for lag in problem.lags if not lag.to_finish}
        waits = network.rows(problem.size, sorted(pairs | own))
        kept = network.transitive_reduction(network.topological_order(waits), waits)
        pairs = {(after, before) for after, row in enumerate(kept) for before in row} - own
    rank = {activity: rank for rank, activity in enumerate(order)}
    ordered = sorted(pairs, key=lambda pair: (rank[pair[0]], rank[pair[1]]))
    return [Lag(before, after, from_finish=False) for after, before in ordered]
