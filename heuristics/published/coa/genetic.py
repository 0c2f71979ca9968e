"""The multi-operator genetic algorithm (MOGA): two crossovers and the left-shift mutation."""

import numpy as np

from heuristics.kernels import lists
from heuristics.kernels.budgets import random_mode
from heuristics.kernels.compiler import inline, kernel
from heuristics.kernels.randomness import pick, uniform
from heuristics.kernels.tables import FORWARD, Indices, Tables, Workspace
from heuristics.published.coa.population import Population, child_row
from heuristics.published.coa.shares import CROSSOVER, Shares, choose

TWO_POINT = 0


@kernel
def breed(
    tables: Tables,
    work: Workspace,
    population: Population,
    shares: Shares,
    team: Indices,
    member: int,
    mutation: float,
) -> None:
    """The child of `team[member]` and a mate from the same team, which is a list of rows."""
    order, child = population.order, child_row(population)
    mother, father = team[member], tournament(work, population, team, member)
    paternal = work.spare[1]
    if choose(work, shares, CROSSOVER) == TWO_POINT:
        one, other = pick(work, tables.size + 1), pick(work, tables.size + 1)
        first, last = min(one, other), max(one, other)
        for position in range(tables.size):
            paternal[position] = first <= position < last
        lists.two_point(work, order[mother], order[father], first, last, order[child])
    else:
        for position in range(tables.size):
            paternal[position] = pick(work, 2)
        uniform_crossover(work, order[mother], order[father], paternal, order[child])
    if has_modes(tables):
        modes = population.modes
        inherit_modes(order[child], paternal, modes[mother], modes[father], modes[child])
    mutate(tables, work, mutation, order[child], population.modes[child])


@inline
def has_modes(tables: Tables) -> bool:
    return len(tables.duration) > tables.size


@inline
def teammate(work: Workspace, team: Indices, member: int) -> int:
    """The place in the team of any member but this one."""
    return (member + 1 + pick(work, len(team) - 1)) % len(team)


@inline
def tournament(work: Workspace, population: Population, team: Indices, member: int) -> int:
    """The row of the better of two random teammates."""
    one, other = team[teammate(work, team, member)], team[teammate(work, team, member)]
    return int(np.int64(one if population.makespan[one] <= population.makespan[other] else other))


@kernel
def uniform_crossover(
    work: Workspace, mother: Indices, father: Indices, paternal: Indices, child: Indices
) -> None:
    """Each position takes the first activity not yet taken: the father's where `paternal[position]` is 1."""
    taken = work.spare[0]
    for activity in range(len(child)):
        taken[activity] = 0
    filled = hers = his = 0
    while filled < len(child):  # without a branch on the parent or on `taken`, both unpredictable
        side = np.int64(paternal[np.uint32(filled)])
        her_next, his_next = mother[np.uint32(hers)], father[np.uint32(his)]
        child[np.uint32(filled)] = activity = his_next if side else her_next
        hers, his = hers + 1 - int(side), his + int(side)
        filled += int(taken[activity] == 0)
        taken[activity] = 1


@inline
def inherit_modes(
    order: Indices, paternal: Indices, mother: Indices, father: Indices, child: Indices
) -> None:
    """Each activity keeps the mode that it had in the parent that it came from."""
    for position in range(len(order)):
        activity = order[position]
        child[activity] = father[activity] if paternal[position] else mother[activity]


@kernel
def mutate(tables: Tables, work: Workspace, rate: float, order: Indices, modes: Indices) -> None:
    """With chance `rate` each activity draws a new mode, and a place further left, short of predecessors."""
    for position in range(tables.size):
        if uniform(work) < rate:
            modes[order[position]] = random_mode(tables, work, order[position])
            lists.shift(tables, work, FORWARD, order, position, -1 - pick(work, position))
