"""Feasible modes from a binary programme (section 3.2), which CP-SAT solves between two batches.

The programme's optimum does not depend on the modes that it replaces, so its solutions can be used again.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from heuristics.kernels.compiler import inline
from heuristics.kernels.lists import copy
from heuristics.kernels.randomness import pick
from heuristics.kernels.tables import Index, Indices, Integers, Workspace
from heuristics.published.coa.batches import Search
from heuristics.published.coa.offspring import Breeding
from heuristics.published.coa.population import Population, child_row
from heuristics.run import ModeSolver, Run

SHORTEST, BUSIEST = 0, 1
"""The objectives: least total duration (equation 9), and greatest randomly weighted renewable use (15)."""
NOTHING = -1
FIRST_SECONDS = 0.02
RESOLUTION = 10_000
"""CP-SAT needs whole weights: equation 15's are scaled up to this."""


class Repairs(NamedTuple):
    wanted: Integers
    """One number: the objective for which the child waits, or `NOTHING`."""
    kept: Indices
    """[row, activity]: the solution for `SHORTEST`, and then those for `BUSIEST`."""
    filled: Integers
    """[objective]: how many are kept."""


@inline
def objective_for(population: Population, breeding: Breeding) -> int:
    """`SHORTEST` for the child of the best individual, and for the very first child."""
    return SHORTEST if breeding.parents[population.born[0]] == population.rows[0] else BUSIEST


@inline
def reuse(work: Workspace, repairs: Repairs, objective: int, modes: Indices) -> bool:
    """Overwrite `modes` with a kept solution, if the objective has as many as it is to keep."""
    room = len(repairs.kept) - 1
    if objective == SHORTEST and repairs.filled[SHORTEST]:
        copy(repairs.kept[0], modes)
    elif objective == BUSIEST and 0 < room == repairs.filled[BUSIEST]:
        copy(repairs.kept[1 + pick(work, room)], modes)
    else:
        return False
    return True


class Programme:
    """Serves the kernel's requests. If it finds nothing in the time, the child's modes stay infeasible."""

    def __init__(self, run: Run, search: Search, solver: ModeSolver | None, keep: int) -> None:
        tables = search.tables
        self.repairs = Repairs(
            np.full(1, NOTHING, np.int64), np.zeros((1 + keep, tables.size), Index), np.zeros(2, np.int64)
        )
        self.solved = 0
        self._run, self._search, self._solver = run, search, solver
        self._seconds = run.exact_limit or FIRST_SECONDS
        self._spans = list(pairwise(tables.first_mode.tolist()))
        use = tables.demand.sum(axis=1, dtype=np.float64)
        self._use = use * (RESOLUTION / max(use.max(), 1))

    def serve(self) -> None:
        repairs, population = self.repairs, self._search.population
        if (objective := int(repairs.wanted[0])) == NOTHING or self._solver is None:
            return
        first_mode, modes = self._search.tables.first_mode[:-1], population.modes[child_row(population)]
        weights = self.weights(objective).tolist()
        rows = [weights[first:last] for first, last in self._spans]
        chosen = self._solver(rows, self._seconds, (modes - first_mode).tolist())
        if chosen is None:
            self._seconds *= 2  # a large project; the run's exact limit, if it has one, still holds
            return
        self.solved += 1
        modes[:] = first_mode + chosen
        row = objective + repairs.filled[objective]
        if row < len(repairs.kept):
            repairs.kept[row] = modes
            repairs.filled[objective] += 1

    def weights(self, objective: int) -> NDArray[np.int64]:
        """[mode]: what the solver is to minimise."""
        if objective == SHORTEST:
            return self._search.tables.duration
        return np.array(-np.rint(self._use * self._run.random.random(len(self._use))), np.int64)
