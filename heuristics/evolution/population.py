"""The population, and who gets into it.

A member is a schedule that is justified to the left or to the right. Two members that lie within `radius` of
each other compete for one place, which keeps the population diverse for as long as the radius is large.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from heuristics.evolution.guide import Guide
from heuristics.kernels.budgets import mode_count
from heuristics.kernels.compiler import inline, kernel
from heuristics.kernels.decoding import turn
from heuristics.kernels.lists import copy
from heuristics.kernels.staff import MEMBER
from heuristics.kernels.tables import (
    FORWARD,
    Floats,
    Index,
    Indices,
    Integers,
    Records,
    Tables,
    Workspace,
    signed,
    unsigned,
)
from heuristics.kernels.terms import Terms, ahead
from heuristics.kernels.vectors import TRAITS, distance

COUNT, WORST = 0, 1
"""Positions in `Population.state`."""
NONE = 2**62
"""The value of no schedule."""
LAST_TRAIT = 255
MODE_SPREAD = 120
"""An activity's first and last mode are as far apart as about half the makespan."""


class Candidate(NamedTuple):
    """A schedule under construction."""

    order: Indices
    modes: Indices
    crews: Records
    finish: Integers
    """In the time of its last pass."""
    backward: Integers
    """In the best: the finishes of the last backward pass over an immigrant."""
    times: Integers
    """[2, activity]: the starts and finishes in forward time. The plain makespan does without."""
    highest: Integers
    """[peak]: its load."""
    values: Integers
    """Of each level, and then the makespan."""
    merit: Floats
    """[level]: the values that steer the search, plus any penalty. Ranks behind all that are on time."""
    traits: NDArray[np.uint8]


class Birth(NamedTuple):
    direction: int
    parallel: bool
    """Both as in `Population`."""
    mother: int


class Population(NamedTuple):
    """Each array has a row per place. The first `state[COUNT]` places hold the members."""

    state: Integers
    fitness: Floats
    """[place, level]: the merit, plus a last fraction that is smaller the earlier the work is done.

    One more row is for the child.
    """
    makespan: Integers
    direction: Integers
    """In which it was decoded. Its children are decoded in the other, which justifies them for free."""
    order: Indices
    """[place, position]: the list for its children's direction."""
    modes: Indices
    crews: Records
    time: NDArray[np.float32]
    """[place, position + 1]: when the activity at each position starts, in that direction."""
    load: NDArray[np.float32]
    """[place, position + 1]: the load of all activities before each position."""
    traits: NDArray[np.uint8]
    """[place, trait]: when activities run, as a share of the makespan, and in which modes."""
    highest: Integers
    """[place, peak]"""
    parallel: NDArray[np.bool_]
    """Whether its first pass was by the parallel scheme, as its children's are then likely to be."""


def new_candidate(tables: Tables, terms: Terms, members: int) -> Candidate:
    return Candidate(
        order=tables.order.copy(),
        modes=tables.first_mode[:-1].copy(),
        crews=np.zeros(members, MEMBER),
        finish=np.zeros(tables.size, np.int64),
        backward=np.zeros(tables.size, np.int64),
        times=np.zeros((2, tables.size), np.int64),
        highest=np.zeros(tables.peaks, np.int64),
        values=np.full(len(terms.pace) + 1, NONE),
        merit=np.zeros(terms.depth),
        traits=np.zeros(TRAITS, np.uint8),
    )


def new_population(tables: Tables, terms: Terms, members: int, places: int) -> Population:
    return Population(
        state=np.zeros(2, np.int64),
        fitness=np.zeros((places + 1, terms.depth)),
        makespan=np.zeros(places, np.int64),
        direction=np.zeros(places, np.int64),
        order=np.zeros((places, tables.size), Index),
        modes=np.zeros((places, tables.size), Index),
        crews=np.zeros((places, members), MEMBER),
        time=np.zeros((places, tables.size + 1), np.float32),
        load=np.zeros((places, tables.size + 1), np.float32),
        traits=np.zeros((places, TRAITS), np.uint8),
        parallel=np.zeros(places, np.bool_),
        highest=np.zeros((places, tables.peaks), np.int64),
    )


@kernel
def admit(
    tables: Tables,
    work: Workspace,
    terms: Terms,
    guide: Guide,
    population: Population,
    child: Candidate,
    birth: Birth,
    size: int,
    radius: int,
) -> None:
    """Add the child while there are under `size` members. Then it must beat the worst, and all near it."""
    count, place = population.state[COUNT], population.state[WORST]
    direction, parallel, mother = birth
    makespan, fitness, moment = child.values[-1], population.fitness[len(population.fitness) - 1], 0.0
    for activity in range(tables.size):
        mode = child.modes[activity]
        moment += guide.load[mode] * (child.finish[activity] - 0.5 * tables.duration[mode])
    copy(child.merit, fitness)
    fitness[-1] += moment / (makespan + 1.0) ** 2 if terms.plain else moment / (moment + guide.moment)
    if count >= size and ahead(population.fitness[place], fitness):
        return
    _describe(tables, child, direction, makespan)
    if count < size:
        place = count
        population.state[COUNT] += 1
    else:
        nearest = radius
        for offset in range(count):  # from the mother on, who is the likeliest to turn the child away
            member = unsigned(mother + offset - (count if mother + offset >= count else 0))
            apart = distance(child.traits, population.traits[member])
            if apart <= radius:
                if ahead(population.fitness[member], fitness):
                    return
                if apart <= nearest:
                    place, nearest = signed(member), apart
    copy(fitness, population.fitness[place])
    population.makespan[place], population.direction[place] = makespan, direction
    population.parallel[place] = parallel
    _store(tables, work, guide, population, child, place)
    _find_worst(population)


@inline
def drop_worst(population: Population) -> None:
    population.state[COUNT] -= 1
    last, worst = population.state[COUNT], population.state[WORST]
    population.makespan[worst] = population.makespan[last]
    population.direction[worst] = population.direction[last]
    copy(population.fitness[last], population.fitness[worst])
    population.parallel[worst] = population.parallel[last]
    copy(population.highest[last], population.highest[worst])
    copy(population.order[last], population.order[worst])
    copy(population.modes[last], population.modes[worst])
    copy(population.crews[last], population.crews[worst])
    copy(population.time[last], population.time[worst])
    copy(population.load[last], population.load[worst])
    copy(population.traits[last], population.traits[worst])
    _find_worst(population)


@inline
def _find_worst(population: Population) -> None:
    worst, fitness = 0, -1.0
    for member in range(population.state[COUNT]):
        first = population.fitness[member, 0]
        if first > fitness or (
            first == fitness and ahead(population.fitness[worst], population.fitness[member])
        ):
            worst, fitness = member, first
    population.state[WORST] = worst


@inline
def _describe(tables: Tables, child: Candidate, direction: int, makespan: int) -> None:
    """Where the traits do not suffice for all activities, evenly spaced ones stand for the rest."""
    multi_mode = len(tables.duration) > tables.size
    described = min(tables.size, TRAITS // 2 if multi_mode else TRAITS)
    spacing, scale = tables.size / described, LAST_TRAIT / (2.0 * makespan + 1)
    for trait in range(described):
        activity = unsigned(trait * spacing)
        mode = child.modes[activity]
        twice_middle = 2 * child.finish[activity] - tables.duration[mode]
        child.traits[trait] = scale * (twice_middle if direction == FORWARD else 2 * makespan - twice_middle)
        if multi_mode:
            rank = (mode - tables.first_mode[activity]) / max(mode_count(tables, activity) - 1, 1)
            child.traits[described + trait] = MODE_SPREAD * rank


@inline
def _store(
    tables: Tables, work: Workspace, guide: Guide, population: Population, child: Candidate, place: int
) -> None:
    order, makespan = population.order[place], population.makespan[place]
    copy(child.order, order)
    turn(work, order, child.finish, makespan)
    copy(child.highest, population.highest[place])
    copy(child.modes, population.modes[place])
    copy(child.crews, population.crews[place])
    copy(child.traits, population.traits[place])
    load = 0.0
    for position in range(tables.size):
        activity = order[position]
        load += guide.load[child.modes[activity]]
        population.time[place, position] = makespan - child.finish[activity]
        population.load[place, position + 1] = load
    population.time[place, tables.size] = makespan
