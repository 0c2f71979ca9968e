"""The schedule that decomposition works on, justified both ways, and how a better part gets into it."""

import threading
from typing import NamedTuple

import numpy as np

from heuristics.evolution.island import SOURCE, Island, Search
from heuristics.evolution.population import NONE
from heuristics.kernels.tables import Integers
from instances.errors import ClashError
from instances.model.schedule import Schedule
from instances.problem import Feature, Subproblem
from instances.problem.objective import Hinge

INEXACT = {Feature.CALENDARS, Feature.VARYING}
"""With these, a merged schedule only suggests an order."""
LATER_LEVEL = 0.1
"""What a gain counts, against the same on the level before."""


class State(NamedTuple):
    value: int
    """On the levels that the search counted then, `depth`."""
    depth: int
    early: Schedule
    late: Schedule
    finishes: Integers
    """Of `early`."""


class Stretch(NamedTuple):
    """The activities that run between two times in the early or the late schedule, as a problem."""

    state: State
    free: Integers
    opens: int
    sliding: bool
    part: Subproblem


class Standing:
    """Unlike the incumbent it takes ties, which let it drift. Any number of threads may work on it."""

    def __init__(self, search: Search) -> None:
        self._run, self._island, self._lock = search.run, Island(search), threading.Lock()
        self._search = search
        self._state: State | None = None

    def kinds(self) -> list[bool]:
        """The values of `sliding` with which a stretch can gain on the levels that count now."""
        terms, first = self._search.stage.terms, self._run.incumbent.open_level()[0]
        levels = self._run.problem.objective.levels[min(first, terms.depth - 1) : terms.depth]
        hurried = not terms.waits and any(level.pace or level.of(Hinge) for level in levels)
        return [True] * hurried + [False] * (not hurried or not all(level.only_makespan for level in levels))

    def stretch(self, count: int, *, sliding: bool = True) -> Stretch | None:
        """A random one of about so many activities, of an incumbent. None if it makes no problem.

        If what follows is `sliding`, the part is to be made short. Otherwise it has the whole's objective.
        """
        problem, state = self._run.problem, self._current()
        movable = np.setdiff1d(np.arange(problem.size), list(problem.placed))
        early, late = np.array(state.early.starts)[movable], np.array(state.late.starts)[movable]
        late = late if sliding else early
        # It may overhang, so that the two ends get their turn.
        position = int(self._run.random.integers(len(movable) + 1)) - count // 2
        position, finishes = max(min(position, len(movable) - count), 0), state.finishes[movable]
        opens = int(np.partition(early, position)[position]) if position else 0
        ahead = np.sort(late[finishes > opens])
        closes = int(ahead[count]) if count < len(ahead) else NONE
        free = movable[(finishes > opens) & (late < closes)]
        span = opens, max(min(closes, int(state.finishes.max())), opens)
        if not sliding and closes == NONE and self._search.stage.terms.waits:  # it may want to end later
            span = opens, min(span[1] + (span[1] - opens) // 2, problem.horizon)
        part = problem.restrict(state.early, free.tolist(), span=span, late=state.late if sliding else None)
        try:
            _ = part.problem.windows
        except ClashError:  # where lags form loops, the late schedule need not be valid
            return None
        return Stretch(state, free, opens, sliding, part)

    def merge(self, stretch: Stretch, found: Schedule, source: str) -> float:
        """Decode the whole with the part as it was found, keep that unless worse, and return the gain."""
        problem, incumbent, merged = self._run.problem, self._run.incumbent, stretch.part.merge(found)
        old, new, free = stretch.state, self._current(), stretch.free
        keys, modes, crews = np.array(merged.starts), list(new.early.modes), list(new.early.crews)
        for activity in free.tolist():
            modes[activity] = merged.modes[activity]
            crews[activity : activity + 1] = merged.crews[activity : activity + 1]
        if not stretch.sliding:
            keys = np.where(np.isin(np.arange(problem.size), free), keys, new.early.starts)
        elif new is not old and len(free):  # what changed meanwhile, relative to this stretch
            early = np.subtract(new.early.starts, old.early.starts)
            late = np.subtract(new.late.starts, old.late.starts)
            before = old.finishes <= stretch.opens
            change = np.where(before, early - np.median(early[free]), late - np.median(late[free]))
            change[free] = 0
            keys = keys + change.astype(np.int64)
        with self._lock:
            state = self._justified(
                self._state or new, Schedule(tuple(modes), tuple(keys.tolist()), tuple(crews))
            )
        if state.value < self._counted(incumbent.value, state.depth):
            incumbent.offer(state.early, source, justified=self._island.justifies)
        # Maximal lags can defeat the decoder, though it has the right order.
        if (
            problem.looped
            and not (stretch.sliding and problem.features & INEXACT)
            and not incumbent.verifier.violations(problem.restore(merged))
        ):
            incumbent.offer(merged, source)
        return self.gain(new.value, min(state.value, self._counted(incumbent.value, new.depth)))

    def _counted(self, value: int, depth: int) -> int:
        objective = self._run.problem.objective
        return objective.pack(objective.unpack(value)[:depth])

    def gain(self, old: int, new: int) -> float:
        """As a share of the first level that changed."""
        objective = self._run.problem.objective
        level = objective.open_level(new, old)
        before, after = objective.unpack(old)[level], objective.unpack(new)[level]
        return (before - after) / before * LATER_LEVEL**level if new < old else 0.0

    def _current(self) -> State:
        problem, incumbent, depth = self._run.problem, self._run.incumbent, self._search.stage.terms.depth
        with self._lock:
            state = self._state
            if state is None or state.depth != depth or self._counted(incumbent.value, depth) < state.value:
                best = incumbent.schedule
                assert best is not None
                value, finishes = self._counted(problem.value(best), depth), np.array(problem.finishes(best))
                state = State(value, depth, best, best, finishes)
                state = self._justified(state, best)
                if state.value < value:
                    incumbent.offer(state.early, SOURCE, justified=self._island.justifies)
            return state

    def _justified(self, state: State, rough: Schedule) -> State:
        """Make it what this one decodes to, unless the one given is better."""
        if found := self._island.justify(rough):
            value, early, late = self._counted(found[0], state.depth), *found[1:]
            if value <= state.value:
                state = State(value, state.depth, early, late, np.array(self._run.problem.finishes(early)))
        self._state = state
        return state
