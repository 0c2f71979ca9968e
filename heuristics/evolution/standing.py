"""The schedule that decomposition works on, justified both ways, and how a better part gets into it."""

import threading
from typing import NamedTuple

import numpy as np

from heuristics.evolution.breeding import NONE
from heuristics.evolution.island import Island, Search
from heuristics.kernels.tables import (
    Integers,
)
from instances.errors import ClashError
from instances.model.schedule import Schedule
from instances.problem import Feature, Subproblem

INEXACT = {Feature.CALENDARS, Feature.VARYING}
"""With these, a merged schedule only suggests an order."""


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
        self._run, self._island, self._lock = search.run, Island(search), threading.Lock()
        self._state: State | None = None

    def stretch(self, count: int) -> Stretch | None:
        """A random one of about so many activities, of an incumbent. None if it makes no problem."""
        problem, state = self._run.problem, self._current()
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
        try:
            _ = part.problem.windows
        except ClashError:  # where lags form loops, the late schedule need not be valid
            return None
        return Stretch(state, free, opens, part)

    def merge(self, stretch: Stretch, found: Schedule, source: str) -> int:
        """Decode the whole with the part as it was found, keep that unless worse, and return the gain."""
        problem, incumbent, merged = self._run.problem, self._run.incumbent, stretch.part.merge(found)
        old, new, free = stretch.state, self._current(), stretch.free
        keys, modes = np.array(merged.starts), np.array(new.early.modes)
        modes[free] = np.array(merged.modes)[free]
        if new is not old and len(free):  # what changed meanwhile, relative to this stretch
            early = np.subtract(new.early.starts, old.early.starts)
            late = np.subtract(new.late.starts, old.late.starts)
            before = old.finishes <= stretch.opens
            change = np.where(before, early - np.median(early[free]), late - np.median(late[free]))
            change[free] = 0
            keys = keys + change
        with self._lock:
            state = self._justified(self._state or new, keys, modes)
        if state.value < incumbent.value:
            incumbent.offer(state.early, source, justified=not problem.looped)
        # Maximal lags can defeat the decoder, though it has the right order.
        if (
            problem.looped
            and not problem.features & INEXACT
            and not incumbent.verifier.violations(problem.restore(merged))
        ):
            incumbent.offer(merged, source)
        return max(new.value - min(state.value, incumbent.value), 0)

    def _current(self) -> State:
        problem, incumbent = self._run.problem, self._run.incumbent
        with self._lock:
            if self._state is None or incumbent.value < self._state.value:
                best = incumbent.schedule
                assert best is not None
                as_it_is = State(problem.value(best), best, best, np.array(problem.finishes(best)))
                return self._justified(as_it_is, np.array(best.starts), np.array(best.modes))
            return self._state

    def _justified(self, state: State, keys: np.ndarray, modes: np.ndarray) -> State:
        """Make it that of these keys and modes, unless the one given is better."""
        if (found := self._island.justify(keys, modes)) and found[0] <= state.value:
            state = State(*found, np.array(self._run.problem.finishes(found[1])))
        self._state = state
        return state
