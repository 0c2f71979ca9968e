"""The genetic algorithm's loop: make a child, decode and justify it, and let it compete.

Only a forward pass can set a record. A backward one gives a member too, if it stays valid when it is moved in
time. A schedule that is late ranks behind all that are not.
"""

from typing import NamedTuple

from heuristics.evolution.guide import Guide
from heuristics.evolution.modes import serial_with_trials
from heuristics.evolution.parameters import Tuning
from heuristics.evolution.population import COUNT, WORST, Candidate, Population, Score, admit, drop_worst
from heuristics.evolution.variation import crossover, sample, tournament
from heuristics.kernels import dates, lists
from heuristics.kernels.budgets import measure_slack
from heuristics.kernels.compiler import inline, kernel, spliced
from heuristics.kernels.decoding import parallel, turn
from heuristics.kernels.placing import place_all
from heuristics.kernels.tables import FORWARD, Tables, Workspace, signed
from heuristics.kernels.timetable import Timetable

NONE = 2**62
"""The value of no schedule."""
RETRIES = 8
"""Placements per activity that one general pass may make again."""


class Batch(NamedTuple):
    """The orders for a few milliseconds of search."""

    size: int
    """Of the population: it is filled, or cut, to this."""
    radius: int
    effort: int
    """End after about the time of this many placements,"""
    last_placement: int
    """and before `work.placements` would pass this,"""
    lower_bound: int
    """or as soon as a schedule is this good."""
    record: int
    """A schedule that is better than this is copied to `best`."""
    immigrant: bool
    """Whether `child` already holds a list and modes, to be decoded forward first."""


@kernel
def breed(
    tables: Tables,
    timetable: Timetable | None,
    work: Workspace,
    guide: Guide,
    tuning: Tuning,
    population: Population,
    child: Candidate,
    best: Candidate,
    batch: Batch,
) -> int:
    """Run one batch, and return the record. Unless that is `NONE`, `best` holds its schedule.

    Without a timetable, the general decoder is not even compiled.
    """
    while population.state[COUNT] > batch.size:
        drop_worst(population)
    record, given, pause = batch.record, batch.immigrant, work.placements[0] + batch.effort
    movable = timetable is None and len(tables.shortages) == 0
    while work.placements[0] < pause and _room(tables, work, batch) >= 0 and record > batch.lower_bound:
        count, mother, direction, in_parallel = population.state[COUNT], signed(0), signed(FORWARD), False
        founder, keep_modes = given or count < batch.size, given or len(tables.duration) == tables.size
        if given:
            viable = measure_slack(tables, work, child.modes) == 0
            if timetable is None:
                lists.mend(tables, work, child.finish, direction, child.order)
        elif founder:
            # The parallel scheme knows no lags or breaks, but its order keeps the resources busy.
            in_parallel = tuning.parallel and count % 4 >= 2
            direction, work.mirror[0] = count % 2 if movable else in_parallel, min(record, tables.horizon)
            viable = sample(tables, work, guide, tuning, child, direction, batch.lower_bound)
            if not viable and record < NONE:
                lists.copy(best.modes, child.modes)
                viable = measure_slack(tables, work, child.modes) == 0
        else:
            mother = tournament(work, population, tuning.tournament)
            direction, work.mirror[0] = 1 - population.direction[mother], population.makespan[mother]
            viable = crossover(tables, work, guide, tuning, population, child, mother, direction)
        work.placements[0] += 0 if viable else tables.size

        rival = 2.0 * NONE if founder else population.fitness[population.state[WORST]]
        previous, passes = 2.0 * NONE, 0
        while viable:
            room = _room(tables, work, batch)
            score = _decode(
                tables, timetable, work, guide, tuning, child, direction, in_parallel, keep_modes, room
            )
            merit, on_time = score.value + score.penalty, score.penalty == 0
            true = direction == FORWARD or (movable and on_time)
            if direction == FORWARD and on_time and score.value < record:
                record = score.value
                lists.copy(child.modes, best.modes)
                lists.copy(child.finish, best.finish)
            if given and direction != FORWARD:
                lists.copy(child.finish, best.backward)
            owed = true and on_time and score.value < record  # another mode might lose that record
            promising = passes < tuning.justifications and merit < previous and merit <= rival
            viable = (promising or owed or not true) and _room(tables, work, batch) >= 0
            if true and not (viable and movable):  # or else the next pass may well be worse
                admit(tables, work, guide, population, child, score, mother, batch.size, batch.radius)
            if viable:
                turn(work, child.order, child.finish, score.makespan)
                previous, work.mirror[0] = merit if true else previous, score.makespan
                direction, passes = 1 - direction, passes + 1
                in_parallel, keep_modes = False, keep_modes or owed
        given = False
    return record


@inline
def _room(tables: Tables, work: Workspace, batch: Batch) -> int:
    """The placements that are left after one more plain pass."""
    return int(batch.last_placement - work.placements[0] - tables.size)


@spliced
def _decode(
    tables: Tables,
    timetable: Timetable | None,
    work: Workspace,
    guide: Guide,
    tuning: Tuning,
    child: Candidate,
    direction: int,
    in_parallel: bool,
    keep_modes: bool,
    room: int,
) -> Score:
    order, modes, finish, lateness = child.order, child.modes, child.finish, 0.0
    if timetable is None:
        work.mirror[0] = min(work.mirror[0], tables.horizon)  # which keeps the pass within the packed profile
    if in_parallel:
        makespan = parallel(tables, work, direction, order, modes, finish)
    elif timetable is None:
        trials = 0 if keep_modes else room
        makespan = serial_with_trials(
            tables, work, guide.price, tuning, trials, direction, order, modes, finish
        )
    else:
        retries = min(RETRIES * tables.size, room)
        makespan, lateness = place_all(tables, work, timetable, direction, retries, order, modes, finish)
    if timetable is None:  # noqa: SIM102 (numba drops only a branch that tests this alone)
        if tables.dated:
            makespan, lateness = dates.assess(tables, direction, modes, finish)
    return Score(direction, makespan, makespan, lateness and tables.horizon + lateness * tables.size)
