"""Parents and offspring as rows of flat arrays, and the selection between them."""

from typing import NamedTuple

import numpy as np

from heuristics.kernels.compiler import inline, kernel
from heuristics.kernels.lists import copy
from heuristics.kernels.tables import Index, Indices, Integers, Tables

UNFIT = 1 << 62
"""The makespan of a row that holds no schedule, or one that must lose every selection."""


class Population(NamedTuple):
    """Invariant: a row's list and modes decode to its finish times and makespan, unless that is `UNFIT`."""

    size: int
    order: Indices
    """[row, position]: a row for each parent, one for each child, and a last one for trials."""
    modes: Indices
    """[row, activity]"""
    finish: Integers
    """[row, activity]"""
    makespan: Integers
    """[row]"""
    rows: Indices
    """The parents' rows, best first, and then the rows for their offspring."""
    born: Integers
    """One number: how many of this generation's offspring are finished."""
    generation: Integers
    """One number. The offspring of generation 0 are the initial population."""
    evaluations: Integers
    """One number, counted as the papers count."""
    best: Integers
    """One number: the least makespan of any row."""


def empty_population(tables: Tables, size: int) -> Population:
    rows = 2 * size + 1
    return Population(
        size=size,
        order=np.tile(tables.order, (rows, 1)),
        modes=np.tile(tables.first_mode[:-1], (rows, 1)),
        finish=np.zeros((rows, tables.size), np.int64),
        makespan=np.full(rows, UNFIT, np.int64),
        rows=np.arange(2 * size, dtype=Index),
        born=np.zeros(1, np.int64),
        generation=np.zeros(1, np.int64),
        evaluations=np.zeros(1, np.int64),
        best=np.full(1, UNFIT, np.int64),
    )


@inline
def child_row(population: Population) -> int:
    """The row of the child that is being made."""
    return int(np.int64(population.rows[population.size + population.born[0]]))


@inline
def trial_row(population: Population) -> int:
    return 2 * population.size


@kernel
def copy_row(population: Population, source: int, target: int) -> None:
    """All but the makespan, so that the trial row stays `UNFIT`."""
    copy(population.order[source], population.order[target])
    copy(population.modes[source], population.modes[target])
    copy(population.finish[source], population.finish[target])


@inline
def keep_trial_if_shorter(population: Population, row: int, makespan: int) -> None:
    """Give `row` the schedule in the trial row, whose makespan this is, if that is an improvement."""
    if makespan < population.makespan[row]:
        copy_row(population, trial_row(population), row)
        population.makespan[row] = makespan
        population.best[0] = min(population.best[0], makespan)


@kernel
def is_redundant(population: Population) -> bool:
    """Whether the child has the very schedule of a parent or of an earlier child."""
    child = child_row(population)
    finish, modes = population.finish, population.modes
    for row in population.rows[: population.size + population.born[0]]:
        if population.makespan[row] == population.makespan[child]:
            for activity in range(finish.shape[1]):
                if finish[row, activity] != finish[child, activity]:
                    break
                if modes[row, activity] != modes[child, activity]:
                    break
            else:
                return True
    return False


@kernel
def select(population: Population) -> None:
    """Make the best of parents and offspring the next parents. Offspring win ties, to cross plateaus."""
    rows, size = population.rows, population.size
    for index in range(size):
        rows[index], rows[size + index] = rows[size + index], rows[index]
    rank(population, 2 * size)
    population.born[0] = 0
    population.generation[0] += 1


@kernel
def rank(population: Population, count: int) -> None:
    """Sort the first `count` of `rows` by makespan, keeping the order of equals."""
    rows, makespan = population.rows, population.makespan
    for index in range(1, count):
        row, place = rows[index], index
        while place and makespan[rows[place - 1]] > makespan[row]:
            rows[place] = rows[place - 1]
            place -= 1
        rows[place] = row
