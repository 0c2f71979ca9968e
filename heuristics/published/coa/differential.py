"""The multi-operator differential evolution (MODE). An activity's key is its position in a parent's list."""

from typing import NamedTuple

import numpy as np

from heuristics.kernels.compiler import inline, kernel
from heuristics.kernels.randomness import pick, uniform
from heuristics.kernels.tables import Floats, Indices, Tables, Workspace
from heuristics.published.coa.genetic import has_modes, teammate
from heuristics.published.coa.keys import list_by_keys
from heuristics.published.coa.population import Population, child_row
from heuristics.published.coa.shares import STRATEGY, Shares, choose

TOWARDS_BEST = 0
# The self-adaptation of Brest and others (jDE), with its usual figures.
FIRST_SCALE, LEAST_SCALE, FIRST_CROSSING, RENEWAL = 0.5, 0.1, 0.9, 0.1


class Controls(NamedTuple):
    """Each row has its own F and CR, and passes them on, so those that make good offspring spread."""

    scale: Floats
    crossing: Floats


def first_controls(population: Population) -> Controls:
    rows = len(population.makespan)
    return Controls(np.full(rows, FIRST_SCALE), np.full(rows, FIRST_CROSSING))


class Donors(NamedTuple):
    """The rows of the mutant `parent + scale * (guide - parent + plus - minus)`."""

    parent: int
    guide: int
    plus: int
    minus: int


@kernel
def vary(
    tables: Tables,
    work: Workspace,
    population: Population,
    shares: Shares,
    controls: Controls,
    team: Indices,
    member: int,
    keys: Floats,
) -> None:
    """The child of `team[member]` by current-to-best/1 or current-to-rand/1, with binomial crossover."""
    child = child_row(population)
    if uniform(work) < RENEWAL:
        controls.scale[child] = LEAST_SCALE + (1 - LEAST_SCALE) * uniform(work)
    if uniform(work) < RENEWAL:
        controls.crossing[child] = uniform(work)
    guide = team[teammate(work, team, member)]
    if choose(work, shares, STRATEGY) == TOWARDS_BEST:
        for row in team:
            guide = row if population.makespan[row] < population.makespan[guide] else guide
    plus = pick(work, len(team))
    donors = Donors(team[member], guide, team[plus], team[teammate(work, team, plus)])
    recombine(tables, work, population, donors, controls.scale[child], controls.crossing[child], keys)
    list_by_keys(tables, work, keys, population.order[child])


@kernel
def recombine(
    tables: Tables,
    work: Workspace,
    population: Population,
    donors: Donors,
    scale: float,
    crossing: float,
    keys: Floats,
) -> None:
    """Write `keys` and the child's modes: the mutant's with chance `crossing`, and surely for one."""
    order, child = population.order, child_row(population)
    for activity in range(tables.size):
        keys[activity] = 0.0
    for position in range(tables.size):
        keys[order[donors.guide, position]] += position
        keys[order[donors.parent, position]] -= position
        keys[order[donors.plus, position]] += position
        keys[order[donors.minus, position]] -= position
    surely = pick(work, tables.size)
    for position in range(tables.size):
        activity = order[donors.parent, position]
        step = scale if uniform(work) < crossing or position == surely else 0.0
        keys[activity] = position + step * keys[activity]
        if has_modes(tables):
            population.modes[child, activity] = _mode(tables, work, population.modes, donors, step, activity)


@inline
def _mode(tables: Tables, work: Workspace, modes: Indices, donors: Donors, step: float, activity: int) -> int:
    """Modes are in order of duration. A value between two is rounded at random, so that small steps count."""
    own = float(modes[donors.parent, activity])
    towards = float(modes[donors.guide, activity]) - own
    apart = float(modes[donors.plus, activity]) - float(modes[donors.minus, activity])
    mode = own + np.floor(step * (towards + apart) + uniform(work))
    return int(min(max(mode, float(tables.first_mode[activity])), float(tables.first_mode[activity + 1]) - 1))
