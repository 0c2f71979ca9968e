"""The schedule that decomposition works on, justified both ways, and how a better part gets into it."""

import threading
from typing import NamedTuple

import numpy as np

from heuristics.evolution.breeding import NONE, RETRIES, decode
from heuristics.evolution.guide import Guide
from heuristics.evolution.island import Search
from heuristics.evolution.parameters import Tuning
from heuristics.evolution.population import Candidate, new_candidate
from heuristics.kernels import compiler, lists
from heuristics.kernels.budgets import measure_slack
from heuristics.kernels.compiler import kernel
from heuristics.kernels.decoding import turn
from heuristics.kernels.tables import (
    FORWARD,
    Index,
    Integers,
    Tables,
    Workspace,
    signed,
    to_schedule,
    workspace,
)
from heuristics.kernels.timetable import Timetable
from instances.model.schedule import Schedule
from instances.problem import Subproblem

MOST_PASSES = 8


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
        self._run, self._tables, self._lock = search.run, search.tables, threading.Lock()
        self._child, self._best = new_candidate(search.tables), new_candidate(search.tables)
        self._work, self._late = (
            workspace(search.tables, search.run.random),
            np.zeros(search.tables.size, np.int64),
        )
        self._shared = search.tables, search.own_timetable(), self._work, search.guide, search.tuning
        with search.run.budget.paused():
            compiler.load(settle, *self._shared, self._child, self._best, self._late, 0)

    def stretch(self, count: int) -> Stretch | None:
        """A random one of about so many activities. None if the decoder cannot build the incumbent."""
        problem, incumbent = self._run.problem, self._run.incumbent
        with self._lock:
            best = incumbent.schedule
            if best is not None and (self.state is None or incumbent.value < self.state.value):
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
        tables, budget, child = self._tables, self._run.budget, self._child
        child.order[:] = tables.order[np.argsort(keys[tables.order], kind="stable")]
        child.modes[:] = tables.first_mode[:-1] + modes.astype(Index)
        reserved, self._work.placements[0] = budget.reserve((MOST_PASSES + RETRIES) * tables.size), 0
        value = settle(*self._shared, child, self._best, self._late, reserved)
        budget.settle(reserved, int(self._work.placements[0]))
        if value <= (self.state.value if self.state else NONE - 1):
            early = to_schedule(self._run.problem, tables, child.modes, self._best.finish)
            late = Schedule(early.modes, tuple(np.maximum(self._late, early.starts).tolist()))
            self.state = State(value, early, late, self._best.finish.copy())


@kernel
def settle(
    tables: Tables,
    timetable: Timetable | None,
    work: Workspace,
    guide: Guide,
    tuning: Tuning,
    child: Candidate,
    best: Candidate,
    late: Integers,
    placements: int,
) -> int:
    """Decode any list, and justify while that gains. Returns the value, or `NONE` if it is not valid.

    `best.finish` gets the schedule, and `late` its starts when it is justified to the right.
    """
    record = NONE
    if timetable is None:
        lists.mend(tables, work, late, signed(FORWARD), child.order)
    for passes in range(0 if measure_slack(tables, work, child.modes) else MOST_PASSES):
        direction, room = passes % 2, placements - work.placements[0] - tables.size
        if room < (0 if direction else tables.size):
            break
        score = decode(
            tables, timetable, work, guide, tuning, child, direction, passes < 0, True, room - tables.size
        )
        if direction == FORWARD:
            if score.penalty or score.value >= record:
                break
            record, work.mirror[0] = score.value, score.makespan
            lists.copy(child.finish, best.finish)
        else:
            for activity in range(tables.size):
                late[activity] = work.mirror[0] - child.finish[activity]
        turn(work, child.order, child.finish, score.makespan)
    return record
