"""Improves the incumbent a stretch at a time, by the search or by CP-SAT."""

import os

from cpsolver.hybrid.subsolver import Subsolver
from heuristics.evolution.island import Search
from heuristics.evolution.parts import search_part
from heuristics.evolution.standing import Standing
from heuristics.run import Run

E = lambda k, d: float(os.environ.get(k, d))


class Decomposition(Subsolver):
    name, share = "decomposition", 100.0

    def __init__(self, run: Run, search: Search) -> None:
        super().__init__(run)
        self.threads, self._search, self._standing = run.workers, search, Standing(search)
        self.log = []

    def claim(self) -> float:
        return self.share if self.run.incumbent.schedule and self.run.budget.spent >= E("FROM", 0.1) else 0.0

    def step(self, allowance: float) -> float:
        run = self.run
        count = int(E("COUNT", 100) * 2 ** run.random.uniform(-E("SPREAD", 0.3), E("SPREAD", 0.3)))
        margin = count / run.problem.size / 2
        stretch = self._standing.stretch(min(max(run.random.uniform(-margin, 1 + margin), 0), 1), count)
        if stretch is None:
            return 1.0
        before = run.budget.schedules
        found = search_part(self._search, stretch.part, int(E("SCHED", 3000)), bool(E("FRESH", 0)))
        gain = None
        if found is not None and found != stretch.part.schedule:
            gain = self._standing.merge(stretch, found, self.name)
        if os.environ.get("LOG"):
            p = stretch.part.problem
            print(
                stretch.opens,
                len(stretch.free),
                p.size,
                p.value(stretch.part.schedule),
                found and p.value(stretch.part.schedule) - p.value(found),
                gain,
                run.budget.schedules - before,
                run.incumbent.value,
                [f.name[0] for f in p.features],
            )
        return 1e-5
