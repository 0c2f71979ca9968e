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
from heuristics.kernels.tables import (
    FORWARD,
    Floats,
    Index,
    Indices,
    Integers,
    Tables,
    Workspace,
    signed,
    unsigned,
)
from heuristics.kernels.vectors import TRAITS, distance

COUNT, WORST = 0, 1
"""Positions in `Population.state`."""
LAST_TRAIT = 255
MODE_SPREAD = 120
"""An activity's first and last mode are as far apart as about half the makespan."""


class Candidate(NamedTuple):
    """A schedule under construction."""

    order: Indices
    modes: Indices
    finish: Integers
    backward: Integers
    """In the best: the finishes of the last backward pass over an immigrant."""
    traits: NDArray[np.uint8]


class Score(NamedTuple):
    """What one pass made of a candidate."""

    direction: int
    makespan: int
    value: int
    """Of the objective."""
    penalty: float
    """0 unless it is late."""


class Population(NamedTuple):
    """Each array has a row per place. The first `state[COUNT]` places hold the members."""

    state: Integers
    fitness: Floats
    """The value, plus a fraction that is smaller the earlier the work is done, and any penalty."""
    makespan: Integers
    direction: Integers
    """In which it was decoded. Its children are decoded in the other, which justifies them for free."""
    order: Indices
    """[place, position]: the list for its children's direction."""
    modes: Indices
    time: NDArray[np.float32]
    """[place, position + 1]: when the activity at each position starts, in that direction."""
    load: NDArray[np.float32]
    """[place, position + 1]: the load of all activities before each position."""
    traits: NDArray[np.uint8]
    """[place, trait]: when activities run, as a share of the makespan, and in which modes."""


def new_candidate(tables: Tables) -> Candidate:
    finish, traits = np.zeros(tables.size, np.int64), np.zeros(TRAITS, np.uint8)
    return Candidate(tables.order.copy(), tables.first_mode[:-1].copy(), finish, finish.copy(), traits)


def new_population(tables: Tables, places: int) -> Population:
    return Population(
        state=np.zeros(2, np.int64),
        fitness=np.zeros(places),
        makespan=np.zeros(places, np.int64),
        direction=np.zeros(places, np.int64),
        order=np.zeros((places, tables.size), Index),
        modes=np.zeros((places, tables.size), Index),
        time=np.zeros((places, tables.size + 1), np.float32),
        load=np.zeros((places, tables.size + 1), np.float32),
        traits=np.zeros((places, TRAITS), np.uint8),
    )


@kernel
def admit(
    tables: Tables,
    work: Workspace,
    guide: Guide,
    population: Population,
    child: Candidate,
    score: Score,
    mother: int,
    size: int,
    radius: int,
) -> None:
    """Add the child while there are under `size` members. Then it must beat the worst, and all near it."""
    count, place = population.state[COUNT], population.state[WORST]
    direction, makespan, value, penalty = score
    moment = 0.0
    for activity in range(tables.size):
        mode = child.modes[activity]
        moment += guide.load[mode] * (child.finish[activity] - 0.5 * tables.duration[mode])
    fitness = value + penalty + moment / (makespan + 1.0) ** 2
    if count >= size and fitness > population.fitness[place]:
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
                if population.fitness[member] < fitness:
                    return
                if apart <= nearest:
                    place, nearest = signed(member), apart
    population.fitness[place], population.makespan[place] = fitness, makespan
    population.direction[place] = direction
    _store(tables, work, guide, population, child, place)
    _find_worst(population)


@inline
def drop_worst(population: Population) -> None:
    population.state[COUNT] -= 1
    last, worst = population.state[COUNT], population.state[WORST]
    population.fitness[worst] = population.fitness[last]
    population.makespan[worst] = population.makespan[last]
    population.direction[worst] = population.direction[last]
    copy(population.order[last], population.order[worst])
    copy(population.modes[last], population.modes[worst])
    copy(population.time[last], population.time[worst])
    copy(population.load[last], population.load[worst])
    copy(population.traits[last], population.traits[worst])
    _find_worst(population)


@inline
def _find_worst(population: Population) -> None:
    worst, fitness = 0, -1.0
    for member in range(population.state[COUNT]):
        if population.fitness[member] > fitness:
            worst, fitness = member, population.fitness[member]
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
    copy(child.modes, population.modes[place])
    copy(child.traits, population.traits[place])
    load = 0.0
    for position in range(tables.size):
        activity = order[position]
        load += guide.load[child.modes[activity]]
        population.time[place, position] = makespan - child.finish[activity]
        population.load[place, position + 1] = load
    population.time[place, tables.size] = makespan
