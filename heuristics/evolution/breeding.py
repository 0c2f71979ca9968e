"""The genetic algorithm's loop: make a child, decode and justify it, and let it compete.

Only a forward pass can set a record. A backward one gives a member too, if it stays valid when it is moved in
time. A schedule that is late ranks behind all that are not.
"""

from typing import NamedTuple

import numpy as np

from heuristics.evolution.guide import Guide
from heuristics.evolution.parameters import Tuning
from heuristics.evolution.passes import decode, judge
from heuristics.evolution.population import (
    COUNT,
    NONE,
    WORST,
    Birth,
    Candidate,
    Population,
    admit,
    drop_worst,
)
from heuristics.evolution.variation import crossover, sample, steer, tournament
from heuristics.kernels import lists
from heuristics.kernels.budgets import measure_slack
from heuristics.kernels.compiler import inline, kernel
from heuristics.kernels.crews import Hiring
from heuristics.kernels.decoding import turn
from heuristics.kernels.randomness import uniform
from heuristics.kernels.staff import Staff
from heuristics.kernels.tables import FORWARD, Integers, Tables, Workspace, signed
from heuristics.kernels.terms import Terms, ahead, hold
from heuristics.kernels.timetable import Timetable


class Batch(NamedTuple):
    """The orders for a few milliseconds of search."""

    size: int
    """Of the population: it is filled, or cut, to this."""
    radius: int
    effort: int
    """End after about the time of this many placements,"""
    last_placement: int
    """and before `work.placements` would pass this,"""
    bound: Integers
    """or as soon as a schedule has these values."""
    shortest: int
    """The bound on the makespan."""
    immigrant: bool
    """Whether `child` already holds a list, modes and starts, to be decoded forward first."""


@kernel
def breed(
    tables: Tables,
    timetable: Timetable | None,
    staff: Staff | None,
    terms: Terms,
    work: Workspace,
    guide: Guide,
    tuning: Tuning,
    population: Population,
    child: Candidate,
    best: Candidate,
    batch: Batch,
) -> None:
    """Run one batch. A schedule that beats `best.values` is copied to `best`.

    Without a timetable the general decoder is not even compiled, and without a staff nothing for crews.
    """
    while population.state[COUNT] > batch.size:
        drop_worst(population)
    given, pause, record = batch.immigrant, work.placements[0] + batch.effort, best.values
    movable = timetable is None and len(tables.shortages) == 0 and terms.plain
    while work.placements[0] < pause and _room(tables, work, batch) >= 0 and ahead(batch.bound, record):
        count, mother, direction, in_parallel = population.state[COUNT], signed(0), signed(FORWARD), False
        founder, keep_modes = given or count < batch.size, given or len(tables.duration) == tables.size
        if given:
            viable = measure_slack(tables, work, child.modes) == 0
            if timetable is None:
                lists.mend(tables, work, child.finish, direction, child.order)
        elif founder:
            # The parallel scheme knows no lags or breaks, but its order keeps the resources busy.
            in_parallel = tuning.parallel and count % 4 >= 2 and not (terms.waits or terms.limited)
            direction = count % 2 if movable else in_parallel
            work.mirror[0] = min(record[-1], tables.horizon)
            viable = sample(tables, work, guide, tuning, child, direction, batch.shortest)
            if not viable and record[-1] < NONE:
                lists.copy(best.modes, child.modes)
                viable = measure_slack(tables, work, child.modes) == 0
        else:
            mother = tournament(work, population, tuning.tournament)
            direction, work.mirror[0] = 1 - population.direction[mother], population.makespan[mother]
            viable = crossover(tables, staff, work, guide, tuning, population, child, mother, direction)
            if timetable is None:
                chance = tuning.in_parallel[signed(population.parallel[mother])]
                in_parallel = tuning.parallel and terms.plain and uniform(work) < chance
        work.placements[0] += 0 if viable else tables.size
        if viable and not terms.plain:
            steer(
                tables, terms, work, guide, tuning, population, child, best, direction, mother, founder, given
            )

        if staff is not None:
            measure_slack(tables, work, child.modes)
        hiring = Hiring(_eagerness(staff, work, guide, tuning, founder) * (not given), guide.exchange)
        rival, previous = population.fitness[population.state[WORST]], best.merit
        previous[0], passes, born_parallel = np.inf, 0, in_parallel
        while viable:
            room = _room(tables, work, batch)
            makespan, lateness = decode(
                tables,
                timetable,
                staff,
                work,
                guide,
                tuning,
                hiring,
                child,
                direction,
                in_parallel,
                keep_modes,
                room,
            )
            judge(tables, timetable, staff, terms, work, child, direction, makespan, lateness)
            true = direction == FORWARD or (movable and not lateness)
            better = true and not lateness and ahead(child.values, record)
            if better and direction == FORWARD:
                lists.copy(child.values, record)
                lists.copy(child.modes, best.modes)
                lists.copy(child.crews, best.crews)
                lists.copy(child.finish, best.finish)
                lists.copy(child.highest, best.highest)
            if given and direction != FORWARD:
                lists.copy(child.finish, best.backward)
            owed = better and direction != FORWARD  # another mode might lose that record
            promising = passes < tuning.justifications and ahead(child.merit, previous)
            promising = promising and (founder or not ahead(rival, child.merit))
            viable = (promising or owed or not true) and _room(tables, work, batch) >= 0
            if true and not (viable and movable):  # or else the next pass may well be worse
                birth = Birth(direction, born_parallel, mother)
                admit(tables, work, terms, guide, population, child, birth, batch.size, batch.radius)
            if viable:
                turn(work, child.order, child.finish, makespan)
                if true:
                    lists.copy(child.merit, previous)
                direction, passes, work.mirror[0] = 1 - direction, passes + 1, makespan
                in_parallel, keep_modes = False, keep_modes or owed
                if not terms.plain:
                    hold(work, terms, direction, child.modes, child.times)
        given = False


@inline
def _eagerness(staff: Staff | None, work: Workspace, guide: Guide, tuning: Tuning, founder: bool) -> float:
    if staff is None or founder:
        return 1.0
    return float(uniform(work) ** tuning.calm[signed(guide.exchange > 0)])


@inline
def _room(tables: Tables, work: Workspace, batch: Batch) -> int:
    """The placements that are left after one more plain pass."""
    return int(batch.last_placement - work.placements[0] - tables.size)
