"""Improves a large schedule a stretch at a time, by the search or by CP-SAT, whichever has been paying."""

import os
import time
from collections.abc import Callable
from dataclasses import dataclass

from cpsolver.hybrid.search import SECONDS_PER_PLACEMENT
from cpsolver.hybrid.subsolver import Subsolver
from heuristics.evolution.island import Search
from heuristics.evolution.parts import search_part
from heuristics.evolution.standing import Standing
from heuristics.run import Run

E = lambda k, d: float(os.environ.get(k, d))
LARGE = 400
"""Above so many activities, a population of whole schedules learns too slowly."""
FROM = E("FROM", 0.3)
"""The share of the budget that the search of whole schedules has first."""
SIZES = eval(os.environ.get("SIZES", "(60, 120, 240)"))
"""Of the stretches that are searched."""
FIRST_EFFORT, GROWTH = E("EFFORT", 10), E("GROWTH", 1.5)
"""Schedules per activity of a stretch. It grows by this factor with each sweep that gains nothing."""
MEMORY = 0.97
EXPLORATION = 0.15
"""A way that gains nothing counts as gaining this share of what the best does."""

Improve = Callable[[], tuple[int, float]]
"""Works on one stretch, and returns the gain and the seconds as a repeatable run counts them."""


@dataclass
class Way:
    improve: Improve
    gain: float = 0.0
    seconds: float = 1e-3
    """Both fade, so that they tell of the recent past."""


class Decomposition(Subsolver):
    name, share = "decomposition", 1.0

    def __init__(self, run: Run, search: Search, standing: Standing, windows: Improve | None) -> None:
        super().__init__(run)
        self._search, self._standing = search, standing
        self._efforts = dict.fromkeys(SIZES, float(FIRST_EFFORT))
        self._ways = [Way(lambda size=size: self._by_search(size)) for size in SIZES] + [Way(windows)] * bool(
            windows
        )
        self.log = [[0, 0, 0.0] for _ in self._ways]
        if os.environ.get("LOG"):
            import atexit

            atexit.register(
                lambda: (
                    self.log[0][0] > 1
                    and print(
                        [(a, b, round(c, 1)) for a, b, c in self.log],
                        {k: round(v) for k, v in self._efforts.items()},
                        self.first,
                    )
                )
            )
        self.first = None

    def claim(self) -> float:
        return self.share if self.run.incumbent.schedule and self.run.budget.spent >= FROM else 0.0

    def step(self, allowance: float) -> float:
        """Each way's share of the recent time follows its gain per second."""
        self.first = self.first or self.run.incumbent.value
        floor = EXPLORATION * max(way.gain / way.seconds for way in self._ways) + 1e-9
        way, began = (
            min(self._ways, key=lambda way: way.seconds / (way.gain / way.seconds + floor)),
            time.perf_counter(),
        )
        gain, counted = way.improve()
        for each in self._ways:
            each.gain, each.seconds = MEMORY * each.gain, MEMORY * each.seconds
        way.gain += gain
        way.seconds += counted if self.run.repeatable else time.perf_counter() - began
        row = self.log[[w is way for w in self._ways].index(True)]
        row[0] += 1
        row[1] += gain
        row[2] += time.perf_counter() - began
        return counted

    def _by_search(self, size: int) -> tuple[int, float]:
        gain, schedules = 0, int(self._efforts[size] * size)
        if stretch := self._standing.stretch(size):
            found = search_part(self._search, stretch.part, schedules, bool(E("FRESH", 0)))
            if found is not None and found != stretch.part.schedule:
                gain = self._standing.merge(stretch, found, self.name)
        if not gain:
            self._efforts[size] *= GROWTH ** (size / self.run.problem.size)
        return gain, schedules * size * SECONDS_PER_PLACEMENT
