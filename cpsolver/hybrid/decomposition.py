"""Improves a large schedule a stretch at a time, by the search or by CP-SAT, whichever has been paying."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from cpsolver.hybrid.search import SECONDS_PER_PLACEMENT
from cpsolver.hybrid.subsolver import Subsolver
from heuristics.evolution.island import Search
from heuristics.evolution.standing import Standing
from heuristics.evolution.subproblem import search_subproblem
from instances.problem import Problem
from instances.problem.objective import Peak

LARGE = 400
"""Above so many activities, a population of whole schedules learns too slowly."""
FROM = 0.3
"""The share of the budget that the search of whole schedules has first."""
SIZES = (60, 120, 240)
"""Of the stretches that are searched."""
FIRST_EFFORT, GROWTH = 10.0, 1.25
"""Schedules per activity of a stretch. They grow by this factor with each sweep that gains nothing,"""
LONGEST_SHARE = 1 / 8
"""but no stretch takes more than this share of what is left."""
PATIENCE = 2
"""Stretches in a row without a gain, after which every other one is searched afresh."""
MEMORY = 0.97
EXPLORATION = 0.15
"""A way that gains nothing counts as gaining this share of what the best does."""

Improve = Callable[[], tuple[float, float]]
"""Works on one stretch, and returns the gain and the seconds as a repeatable run counts them."""


def pays(problem: Problem) -> bool:
    """A peak falls only if it does everywhere at once."""
    return problem.size > LARGE and not problem.objective.terms(Peak)


@dataclass
class Way:
    improve: Improve
    sliding: bool | None = None
    """The kind of stretch that it takes, or None if it finds that out itself."""
    gain: float = 0.0
    seconds: float = 1e-3
    """Both fade, so that they tell of the recent past."""


class Decomposition(Subsolver):
    name, share = "decomposition", 1.0

    def __init__(self, search: Search, standing: Standing, windows: Improve | None) -> None:
        super().__init__(search.run)
        self._search, self._standing, self._efforts = search, standing, dict.fromkeys(SIZES, FIRST_EFFORT)
        self._failures = 0
        self._ways = [
            Way(partial(self._by_search, size, kind), kind) for size in SIZES for kind in (True, False)
        ]
        self._ways += [Way(windows)] if windows else []

    def claim(self) -> float:
        return self.share if self.run.budget.spent >= FROM and self.run.incumbent.schedule else 0.0

    def step(self, allowance: float) -> float:
        """Each way's share of the recent time follows its gain per second."""
        ways = [way for way in self._ways if way.sliding in (None, *self._standing.kinds())]
        floor = EXPLORATION * max(way.gain / way.seconds for way in ways) + 1e-15
        way = min(ways, key=lambda way: way.seconds / (way.gain / way.seconds + floor))
        began = time.perf_counter()
        gain, counted = way.improve()
        for each in self._ways:
            each.gain, each.seconds = MEMORY * each.gain, MEMORY * each.seconds
        way.gain += gain
        way.seconds += counted if self.run.repeatable else time.perf_counter() - began
        return counted

    def _by_search(self, size: int, sliding: bool) -> tuple[float, float]:
        budget, whole, gain = self.run.budget, self.run.problem.size, 0.0
        left = budget.schedules / budget.spent - budget.schedules
        self._efforts[size] = max(
            min(self._efforts[size], LONGEST_SHARE * left * whole / size**2), FIRST_EFFORT
        )
        schedules = int(self._efforts[size] * size)
        # Where nothing has been gained of late, another schedule of the same length may lead further.
        afresh = self._failures >= PATIENCE and self._failures % 2 == 0
        if stretch := self._standing.stretch(size, sliding=sliding):
            found = search_subproblem(self._search, stretch.part, schedules, afresh=afresh)
            gain = self._standing.merge(stretch, found, self.name) if found else 0
        self._failures = 0 if gain else self._failures + 1
        self._efforts[size] *= 1 if gain else GROWTH ** (size / whole)
        return gain, schedules * size * SECONDS_PER_PLACEMENT
