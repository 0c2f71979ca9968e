"""One thread's share of the search, advanced a few milliseconds at a time."""

import time
from copy import deepcopy
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from heuristics.construct.targets import leading
from heuristics.evolution import epochs
from heuristics.evolution.breeding import Batch, breed
from heuristics.evolution.guide import Guide, survey
from heuristics.evolution.parameters import SearchParameters, tuning
from heuristics.evolution.passes import RETRIES
from heuristics.evolution.population import COUNT, NONE, new_candidate, new_population
from heuristics.kernels import FAST, STAFFED, cache, compiler, form
from heuristics.kernels.staff import read_crews, tabulate_staff, write_crews
from heuristics.kernels.tables import tabulate, to_list, to_schedule, workspace
from heuristics.kernels.terms import Terms, tabulate_terms
from heuristics.kernels.timetable import new_draft, timetable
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
ALL_LEVELS_FROM = 0.8
"""The share of the budget after which the levels that follow the makespan count too."""


class Stage(NamedTuple):
    """What steers the search while it looks at so many levels."""

    terms: Terms
    guide: Guide


class Search:
    """What the islands share."""

    def __init__(
        self,
        run: Run,
        parameters: SearchParameters,
        decoder: str | None = None,
        until: float = 1.0,
        depth: int | None = None,
    ) -> None:
        """It converges when `until` of the budget is spent. If it is then still run, it starts afresh."""
        decoder, levels = decoder or form(run.problem), len(run.problem.objective.levels)
        depths = [depth] if depth else sorted({leading(run.problem), levels})
        self.until = min(until, ALL_LEVELS_FROM) if len(depths) > 1 else until
        self.run, self.parameters, self.tuning = run, parameters, tuning(parameters, run.problem.size)
        self.tables = tables = tabulate(run.problem, packed=parameters.packed and decoder == FAST)
        self._stages = [
            Stage(
                tabulate_terms(run.problem, tables, depth),
                survey(run, tables, depth, priced=parameters.prices),
            )
            for depth in depths
        ]
        self.timetable = timetable(run.problem) if decoder != FAST else None
        self.staff = tabulate_staff(run.problem, tables) if decoder == STAFFED else None
        self.islands = [Island(self) for _ in range(run.workers)]
        with run.budget.paused():
            batch = Batch(0, 0, 0, 0, np.zeros(levels, np.int64), 0, immigrant=False)
            compiler.load(breed, *self.islands[0].arguments(), batch)
            cache.note(decoder)

    @property
    def stage(self) -> Stage:
        """The leading levels, until they are proved or their time is up; then all."""
        first, last = self._stages[0], self._stages[-1]
        if first is last or self.run.budget.spent >= ALL_LEVELS_FROM:
            return last
        incumbent, objective = self.run.incumbent, self.run.problem.objective
        return (
            first
            if objective.open_level(incumbent.lower_bound, incumbent.value) < first.terms.depth
            else last
        )


class Island:
    def __init__(self, search: Search) -> None:
        self._search, self._run, self._tables = search, search.run, search.tables
        self._objective = search.run.problem.objective
        self._work = workspace(search.tables, search.run.random)
        self._timetable = search.timetable and search.timetable._replace(draft=new_draft(search.tables.size))
        self._staff = search.staff and search.staff._replace(notes=deepcopy(search.staff.notes))
        self._members = int(search.staff.first_member[-1]) if search.staff else 0
        self._spread = 0.0
        self._most_effort, self._seconds = MOST_EFFORT, BATCH_SECONDS
        self._adopted: Schedule | None = None
        self._begin(search.stage)

    def _begin(self, stage: Stage) -> None:
        self._stage = stage
        self._child, self._best = (new_candidate(self._tables, stage.terms, self._members) for _ in range(2))
        self.population = new_population(self._tables, stage.terms, self._members, 0)
        self._epoch: epochs.Epoch | None = None
        self._work.withheld[:] = 0

    def arguments(self) -> tuple[Any, ...]:
        (terms, guide), own = self._stage, (self.population, self._child, self._best)
        return self._tables, self._timetable, self._staff, terms, self._work, guide, self._search.tuning, *own

    def step(self) -> int:
        """Run one batch, offer what it finds, and return the placements that it made."""
        run, size = self._run, self._tables.size
        if (stage := self._search.stage) is not self._stage:
            self._begin(stage)
        epoch, progress = self._current_epoch()
        placed, before = int(self._work.placements[0]), self._best.values.copy()
        most = min(self._most_effort, max(epoch.length // BATCHES_PER_EPOCH, SHORTEST_BATCH) * size)
        effort = min(max(placed // 4, LEAST_EFFORT), most)
        reserved = run.budget.reserve(effort + 2 * size * (self._search.tuning.justifications + 2))
        first_size = len(self.population.makespan)
        batch = Batch(
            size=round(first_size + (epochs.SMALLEST - first_size) * progress),
            radius=int(self._search.parameters.diversity * self._spread * (1 - progress)),
            effort=effort,
            last_placement=placed + reserved,
            bound=np.array(
                [min(level, NONE - 1) for level in self._objective.unpack(run.incumbent.lower_bound)]
            ),
            shortest=run.incumbent.shortest,
            immigrant=self._welcome(progress),
        )
        began = time.perf_counter()
        breed(*self.arguments(), batch)  # type: ignore[call-arg]
        used = int(self._work.placements[0]) - placed
        run.budget.settle(reserved, used)
        ended = time.perf_counter()
        if (record := self._record()) < run.incumbent.value:
            run.incumbent.offer(self._schedule(), SOURCE, justified=self.justifies)
            self._seconds = min(max(PER_OFFER * (time.perf_counter() - ended), BATCH_SECONDS), MOST_SECONDS)
        if not run.repeatable:
            effort = int(used / max(ended - began, 1e-6) * min(self._seconds, run.budget.seconds_left))
            self._most_effort = min(
                max(effort, LEAST_EFFORT), int(MOST_EFFORT * self._seconds / BATCH_SECONDS)
            )
        if record < run.incumbent.value:  # a record that the verifier refused must not end the search
            self._best.values[:] = before
        if not self._spread and self.population.state[COUNT] >= batch.size:
            traits = self.population.traits[: batch.size].astype(np.int16)
            self._spread = float(np.abs(np.diff(traits, axis=0)).sum(axis=1).mean())
        return used

    @property
    def justifies(self) -> bool:
        """Whether no activity of its schedules could start earlier."""
        return self._objective.regular and not self._run.problem.looped

    def justify(self, rough: Schedule) -> tuple[int, Schedule, Schedule] | None:
        """Decode in the order of the starts, which need not be valid, and justify while that gains.

        Returns the value, the schedule, and the same justified to the right; or None if it is not valid.
        Only for an island that never steps.
        """
        tables, run, placed = self._tables, self._run, int(self._work.placements[0])
        self._begin(self._search.stage)
        self._take_in(rough)
        self._best.backward[:], self.population = (
            NONE,
            new_population(tables, self._stage.terms, self._members, 1),
        )
        reserved = run.budget.reserve(tables.size * (RETRIES + self._search.tuning.justifications + 2))
        batch = Batch(1, 0, 1, placed + reserved, np.full(1, -1), 0, immigrant=True)
        breed(*self.arguments(), batch)  # type: ignore[call-arg]
        run.budget.settle(reserved, int(self._work.placements[0]) - placed)
        if self._best.values[-1] == NONE:
            return None
        early = self._schedule()
        # Where the backward pass found no time for an activity, it stays.
        placed_late = self._best.backward >= tables.duration[self._best.modes]
        late = np.maximum((self._best.finish.max() - self._best.backward) * placed_late, early.starts)
        return self._record(), early, replace(early, starts=tuple(late.tolist()))

    def _record(self) -> int:
        return self._objective.pack(self._best.values[:-1].tolist())

    def _schedule(self) -> Schedule:
        crews = read_crews(self._staff, self._best.crews) if self._staff else ()
        return to_schedule(self._run.problem, self._tables, self._best.modes, self._best.finish, crews)

    def _take_in(self, schedule: Schedule) -> None:
        child = self._child
        child.order[:], child.modes[:] = to_list(self._tables, schedule)
        child.times[0] = np.clip(schedule.starts, 0, self._tables.horizon)
        if self._staff:
            write_crews(self._staff, schedule, child.modes, child.crews)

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
        places = self._epoch.first_size(
            self._search.parameters.population, (size + self._members) * run.workers
        )
        self.population = new_population(self._tables, self._stage.terms, self._members, places)
        self._spread, self._adopted = 0.0, None
        return self._epoch, 0.0

    def _welcome(self, progress: float) -> bool:
        """Put the incumbent's schedule in the child if the population has nothing as good."""
        incumbent, population = self._run.incumbent, self.population
        schedule, late = incumbent.schedule, self._stage.terms.depth > leading(self._run.problem)
        own_way = progress < OPEN_FROM and self._best.values[-1] < NONE and not late
        if schedule is None or schedule is self._adopted or own_way:
            return False
        self._adopted, members = schedule, np.floor(population.fitness[: population.state[COUNT]])
        if len(members) and min(members.tolist()) <= self._objective.unpack(incumbent.value):
            return False
        self._take_in(schedule)
        return True
