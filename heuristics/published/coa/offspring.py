"""A child's life: `conceive` makes its list and modes, a method evaluates it, and `admit` lets it compete."""

from typing import NamedTuple

import numpy as np

from heuristics.kernels.budgets import random_mode
from heuristics.kernels.compiler import inline, kernel
from heuristics.kernels.lists import copy
from heuristics.kernels.randomness import pick, uniform
from heuristics.kernels.tables import Floats, Indices, Tables, Workspace
from heuristics.published.coa import differential, genetic
from heuristics.published.coa.keys import list_by_keys
from heuristics.published.coa.parameters import Parameters
from heuristics.published.coa.population import UNFIT, Population, child_row, is_redundant, select
from heuristics.published.coa.shares import ALGORITHM, Shares, adapt, credit, equal_shares

GENETIC, DIFFERENTIAL = 0, 1
LEAST_TEAM = 3
"""A member and two others, whose difference moves it."""


class Breeding(NamedTuple):
    shares: Shares
    controls: differential.Controls
    parents: Indices
    """The parents' rows in the order in which they breed. In COA the genetic sub-population comes first."""
    keys: Floats
    """[activity]: scratch."""
    first_mutation: float
    last_mutation: float


def first_breeding(tables: Tables, population: Population, parameters: Parameters) -> Breeding:
    return Breeding(
        equal_shares(float(parameters.least_share)),
        differential.first_controls(population),
        population.rows[: population.size].copy(),
        np.zeros(tables.size),
        float(parameters.first_mutation),
        float(parameters.last_mutation),
    )


@inline
def mutation_rate(breeding: Breeding, progress: float) -> float:
    return breeding.first_mutation + (breeding.last_mutation - breeding.first_mutation) * progress


@inline
def genetic_team_size(shares: Shares, size: int) -> int:
    least = min(LEAST_TEAM, size // 2)
    return min(max(int(shares.first[ALGORITHM] * size + 0.5), least), size - least)


@kernel
def randomise(tables: Tables, work: Workspace, population: Population, keys: Floats) -> None:
    """Give the child random modes, and a random permutation repaired for precedence."""
    child = child_row(population)
    for activity in range(tables.size):
        keys[activity] = uniform(work)
        population.modes[child, activity] = random_mode(tables, work, activity)
    list_by_keys(tables, work, keys, population.order[child])


@kernel
def conceive(
    tables: Tables, work: Workspace, population: Population, breeding: Breeding, progress: float
) -> None:
    """COA's next child: random at first, and later the next parent's, bred within its sub-population."""
    shares, controls, parents = breeding.shares, breeding.controls, breeding.parents
    member, child = population.born[0], child_row(population)
    population.makespan[child] = UNFIT
    controls.scale[child] = controls.scale[parents[member]]
    controls.crossing[child] = controls.crossing[parents[member]]
    split = genetic_team_size(shares, population.size)
    if population.generation[0] == 0:
        randomise(tables, work, population, breeding.keys)
    elif member < split:
        shares.used[ALGORITHM] = GENETIC
        genetic.breed(
            tables, work, population, shares, parents[:split], member, mutation_rate(breeding, progress)
        )
    else:
        shares.used[ALGORITHM] = DIFFERENTIAL
        team = parents[split:]
        differential.vary(tables, work, population, shares, controls, team, member - split, breeding.keys)


@kernel
def admit(work: Workspace, population: Population, breeding: Breeding) -> None:
    """Credit the evaluated child's operators. After a generation's last child, select, adapt and regroup."""
    child, parents, makespan = child_row(population), breeding.parents, population.makespan
    population.best[0] = min(population.best[0], makespan[child])
    if is_redundant(population):
        makespan[child] = UNFIT
    credit(breeding.shares, makespan[child] < makespan[parents[population.born[0]]])
    population.born[0] += 1
    if population.born[0] == population.size:
        select(population)
        adapt(breeding.shares)
        copy(population.rows[: population.size], parents)
        for index in range(1, population.size):
            other = pick(work, index + 1)
            parents[index], parents[other] = parents[other], parents[index]
