"""One thread's share of the search, advanced a few milliseconds at a time."""

import time
from typing import Any

import numpy as np

from heuristics.evolution import epochs
from heuristics.evolution.breeding import NONE, RETRIES, Batch, breed
from heuristics.evolution.guide import survey
from heuristics.evolution.parameters import SearchParameters, tuning
from heuristics.evolution.population import COUNT, new_candidate, new_population
from heuristics.kernels import FAST, cache, compiler, form
from heuristics.kernels.tables import tabulate, to_list, to_schedule, workspace
from heuristics.kernels.timetable import Timetable, new_draft, timetable
from heuristics.run import Run
from instances.model.schedule import Schedule

SOURCE = "search"

LEAST_EFFORT, MOST_EFFORT = 3_000, 150_000
"""Placements in a batch. Short at first, when a proof may end the run; then long, to need the GIL seldom."""
BATCH_SECONDS = 0.02
"""Where placements are slow, a batch has fewer, since the clock is seen only between batches."""
PER_OFFER, MOST_SECONDS = 6, 0.25
"""But it lasts so many times as long as verifying a schedule does, up to this."""
BATCHES_PER_EPOCH, SHORTEST_BATCH = 40, 100
"""The population's size and radius change only between batches, so an epoch needs many."""
OPEN_FROM = 0.5
"""An epoch takes in the incumbent only from this far on, so that it first goes its own way."""


class Search:
    """What the islands share."""

    def __init__(
        self, run: Run, parameters: SearchParameters, decoder: str | None = None, until: float = 1.0
    ) -> None:
        """It converges when `until` of the budget is spent. If it is then still run, it starts afresh."""
        self.until = until
        decoder = decoder or form(run.problem)
        self.run, self.parameters, self.tuning = run, parameters, tuning(parameters, run.problem.size)
        self.tables = tabulate(run.problem, packed=parameters.packed and decoder == FAST)
        self.guide = survey(run.problem, self.tables, run.budget, priced=parameters.prices)
        self.timetable = timetable(run.problem) if decoder != FAST else None
        self.islands = [Island(self) for _ in range(run.workers)]
        with run.budget.paused():
            compiler.load(breed, *self.islands[0].arguments(), Batch(0, 0, 0, 0, 0, 0, immigrant=False))
            cache.note(decoder)

    def own_timetable(self) -> Timetable | None:
        """For one thread."""
        return self.timetable and self.timetable._replace(draft=new_draft(self.tables.size))


class Island:
    def __init__(self, search: Search) -> None:
        self._search, self._run, self._tables = search, search.run, search.tables
        self._work = workspace(search.tables, search.run.random)
        self._child, self._best = new_candidate(search.tables), new_candidate(search.tables)
        self._timetable = search.own_timetable()
        self.population = new_population(search.tables, 0)
        self._epoch: epochs.Epoch | None = None
        self._record = NONE
        self._spread = 0.0
        self._most_effort, self._seconds = MOST_EFFORT, BATCH_SECONDS
        self._adopted: Schedule | None = None

    def arguments(self) -> tuple[Any, ...]:
        shared = self._search.guide, self._search.tuning
        return self._tables, self._timetable, self._work, *shared, self.population, self._child, self._best

    def step(self) -> int:
        """Run one batch, offer what it finds, and return the placements that it made."""
        run, size = self._run, self._tables.size
        epoch, progress = self._current_epoch()
        placed = int(self._work.placements[0])
        most = min(self._most_effort, max(epoch.length // BATCHES_PER_EPOCH, SHORTEST_BATCH) * size)
        effort = min(max(placed // 4, LEAST_EFFORT), most)
        reserved = run.budget.reserve(effort + 2 * size * (self._search.tuning.justifications + 2))
        first_size = len(self.population.fitness)
        batch = Batch(
            size=round(first_size + (epochs.SMALLEST - first_size) * progress),
            radius=int(self._search.parameters.diversity * self._spread * (1 - progress)),
            effort=effort,
            last_placement=placed + reserved,
            lower_bound=run.incumbent.lower_bound if run.problem.objective.plain else -1,
            record=self._record,
            immigrant=self._welcome(progress),
        )
        began = time.perf_counter()
        record = breed(*self.arguments(), batch)  # type: ignore[call-arg]
        used = int(self._work.placements[0]) - placed
        run.budget.settle(reserved, used)
        ended = time.perf_counter()
        if record < min(self._record, run.incumbent.value):
            schedule = to_schedule(run.problem, self._tables, self._best.modes, self._best.finish)
            run.incumbent.offer(schedule, SOURCE, justified=not run.problem.looped)
            self._seconds = min(max(PER_OFFER * (time.perf_counter() - ended), BATCH_SECONDS), MOST_SECONDS)
        if not run.repeatable:
            effort = int(used / max(ended - began, 1e-6) * min(self._seconds, run.budget.seconds_left))
            self._most_effort = min(
                max(effort, LEAST_EFFORT), int(MOST_EFFORT * self._seconds / BATCH_SECONDS)
            )
        if record >= run.incumbent.value:  # a record that the verifier refused must not end the search
            self._record = record
        if not self._spread and self.population.state[COUNT] >= batch.size:
            traits = self.population.traits[: batch.size].astype(np.int16)
            self._spread = float(np.abs(np.diff(traits, axis=0)).sum(axis=1).mean())
        return used

    def justify(self, keys: np.ndarray, modes: np.ndarray) -> tuple[int, Schedule, Schedule] | None:
        """Decode in the order of the keys, and justify while that gains. Only for an island that never steps.

        Returns the value, the schedule, and the same justified to the right; or None if it is not valid.
        """
        tables, run, placed = self._tables, self._run, int(self._work.placements[0])
        self._child.order[:] = tables.order[np.argsort(keys[tables.order], kind="stable")]
        self._child.modes[:] = tables.first_mode[:-1] + modes
        self._best.backward[:], self.population = NONE, new_population(tables, 1)
        reserved = run.budget.reserve(tables.size * (RETRIES + self._search.tuning.justifications + 2))
        value = breed(*self.arguments(), Batch(1, 0, 1, placed + reserved, -1, NONE, immigrant=True))  # type: ignore[call-arg]
        run.budget.settle(reserved, int(self._work.placements[0]) - placed)
        if value == NONE:
            return None
        early = to_schedule(run.problem, tables, self._best.modes, self._best.finish)
        # Where the backward pass found no time for an activity, it stays.
        placed_late = self._best.backward >= tables.duration[self._best.modes]
        late = np.maximum((self._best.finish.max() - self._best.backward) * placed_late, early.starts)
        return value, early, Schedule(early.modes, tuple(late.tolist()))

    def _current_epoch(self) -> tuple[epochs.Epoch, float]:
        run, size = self._run, self._tables.size
        built = int(self._work.placements[0]) // size
        if self._epoch is not None:
            progress = self._epoch.progress(built, run.budget)
            if progress < 1 or (self._epoch.last and self._epoch.until == 1):
                return self._epoch, progress
        until = self._search.until if run.budget.spent < self._search.until else 1.0
        self._epoch = epochs.plan(
            self._epoch, built, run.budget, run.workers, size, not run.repeatable, until
        )
        places = self._epoch.first_size(self._search.parameters.population, size * run.workers)
        self.population, self._spread, self._adopted = new_population(self._tables, places), 0.0, None
        return self._epoch, 0.0

    def _welcome(self, progress: float) -> bool:
        """Put the incumbent's schedule in the child if the population has nothing as good."""
        incumbent, population = self._run.incumbent, self.population
        schedule = incumbent.schedule
        if schedule is None or schedule is self._adopted or (progress < OPEN_FROM and self._record < NONE):
            return False
        self._adopted = schedule
        if population.fitness[: population.state[COUNT]].min(initial=NONE) < incumbent.value + 1:
            return False
        self._child.order[:], self._child.modes[:] = to_list(self._tables, schedule)
        return True
