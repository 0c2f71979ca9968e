"""The schedule that decomposition works on, justified both ways, and how a better part gets into it."""

import threading
from typing import NamedTuple

import numpy as np

from heuristics.evolution.breeding import NONE
from heuristics.evolution.island import Island, Search
from heuristics.kernels.tables import (
    Integers,
)
from instances.model.schedule import Schedule
from instances.problem import Subproblem


class State(NamedTuple):
    value: int
    early: Schedule
    late: Schedule
    finishes: Integers
    """Of `early`."""


class Stretch(NamedTuple):
    """The activities that run between two times in the early or the late schedule, as a problem."""

    state: State
    free: Integers
    opens: int
    part: Subproblem


class Standing:
    """Unlike the incumbent it takes ties, which let it drift. Any number of threads may work on it."""

    def __init__(self, search: Search) -> None:
        self.state: State | None = None
        self._adopted: Schedule | None = None
        self._run, self._island, self._lock = search.run, Island(search), threading.Lock()

    @property
    def ready(self) -> bool:
        """Whether there is a schedule to work on. The decoder may fail to build the incumbent."""
        return self.state is not None or self._run.incumbent.schedule is not self._adopted

    def stretch(self, count: int) -> Stretch | None:
        """A random one of about so many activities."""
        problem, incumbent = self._run.problem, self._run.incumbent
        with self._lock:
            best = incumbent.schedule
            if (
                best
                and best is not self._adopted
                and (self.state is None or incumbent.value < self.state.value)
            ):
                self._adopted = best
                self._try(np.array(best.starts), np.array(best.modes))
        if (state := self.state) is None:
            return None
        movable = np.setdiff1d(np.arange(problem.size), list(problem.placed))
        early, late = np.array(state.early.starts)[movable], np.array(state.late.starts)[movable]
        # It may overhang, so that the two ends get their turn.
        position = int(self._run.random.integers(len(movable) + 1)) - count // 2
        position, finishes = max(min(position, len(movable) - count), 0), state.finishes[movable]
        opens = int(np.partition(early, position)[position]) if position else 0
        ahead = np.sort(late[finishes > opens])
        closes = int(ahead[count]) if count < len(ahead) else NONE
        free = movable[(finishes > opens) & (late < closes)]
        span = opens, max(min(closes, int(state.finishes.max())), opens)
        part = problem.restrict(state.early, free.tolist(), span=span, late=state.late)
        return Stretch(state, free, opens, part)

    def merge(self, stretch: Stretch, found: Schedule, source: str) -> int:
        """Decode the whole with the part as it was found, keep that unless worse, and return the gain."""
        merged, (old, free, opens, _) = stretch.part.merge(found), stretch
        with self._lock:
            new = self.state or old
            keys, modes = np.array(merged.starts), np.array(new.early.modes)
            modes[free] = np.array(merged.modes)[free]
            if new is not old and len(free):  # what changed meanwhile, relative to this stretch
                early = np.subtract(new.early.starts, old.early.starts)
                late = np.subtract(new.late.starts, old.late.starts)
                change = np.where(
                    old.finishes <= opens, early - np.median(early[free]), late - np.median(late[free])
                )
                change[free] = 0
                keys = keys + change
            self._try(keys, modes)
            state = self.state or old
        if state.value < self._run.incumbent.value:
            self._run.incumbent.offer(state.early, source, justified=not self._run.problem.looped)
        return new.value - state.value

    def _try(self, keys: np.ndarray, modes: np.ndarray) -> None:
        if found := self._island.justify(keys, modes):
            value, early, late = found
            if self.state is None or value <= self.state.value:
                self.state = State(value, early, late, np.array(self._run.problem.finishes(early)))
