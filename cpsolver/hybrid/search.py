"""The evolutionary search as a subsolver."""

from queue import PriorityQueue

from cpsolver.hybrid.subsolver import Subsolver
from heuristics.evolution.island import Search
from heuristics.run import Run

SECONDS_PER_PLACEMENT = 2e-8
"""On a fast machine."""


class Evolution(Subsolver):
    """A worker takes the first free island, so CP-SAT's time comes out of the last ones."""

    name, share = "search", 1.0

    def __init__(self, run: Run, search: Search) -> None:
        super().__init__(run)
        self.threads = run.workers
        self._islands = search.islands
        self._free: PriorityQueue[int] = PriorityQueue()
        for island in range(run.workers):
            self._free.put(island)

    def step(self, allowance: float) -> float:
        island = self._free.get()
        try:
            return self._islands[island].step() * SECONDS_PER_PLACEMENT
        finally:
            self._free.put(island)
