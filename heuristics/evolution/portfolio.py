"""Orders and moves whole projects. Good schedules nearly finish one before the next gets going."""

from typing import NamedTuple

import numpy as np

from heuristics.construct.targets import Targets
from heuristics.kernels import lists
from heuristics.kernels.compiler import kernel
from heuristics.kernels.decoding import turn
from heuristics.kernels.randomness import pick, uniform
from heuristics.kernels.tables import Floats, Index, Indices, Integers, Tables, Workspace, signed
from instances.problem import Problem
from instances.problem.calendar import NEVER

ORDERS, NOISE = 64, 0.3
"""Orders of the projects for first lists, and how far the noisiest strays from its rule."""
REACH, SQUEEZE = 0.5, 0.7
"""The most that a project moves, as a share of the list; and the most by which it is drawn together."""


class Portfolio(NamedTuple):
    project: Indices
    """[activity]: a project is what one due date waits for. What none waits for is one more."""
    places: Floats
    """[order, project]: the share of the work that comes before it."""


def find_projects(problem: Problem, targets: Targets, load: Floats, random: np.random.Generator) -> Portfolio:
    """`load` is each activity's. The orders blend earliest due date with least work per weight."""
    dues = targets.dues()
    ends, project = np.unique(
        [due.activity if due.finish < NEVER else -1 for due in dues], return_inverse=True
    )
    if len(ends) == 1:
        return Portfolio(project.astype(Index), np.zeros((1, 1)))
    work = np.bincount(project, load + load.mean() / 100 + 1e-9)
    weight = np.array([sum(hinge.late for hinge in targets.hinges.get(end, ())) for end in ends]) + 1e-9
    due = np.array([max(dues[end].finish, 1) if end >= 0 else NEVER for end in ends], np.float64)
    blend, noise = random.random((2, ORDERS, 1))
    keys = blend * np.log(due) + (1 - blend) * np.log(work / weight)
    order = np.argsort(keys + NOISE * noise * random.standard_normal(keys.shape), axis=1)
    places = np.empty(keys.shape)
    np.put_along_axis(places, order, (work[order].cumsum(axis=1) - work[order] / 2) / work.sum(), axis=1)
    return Portfolio(project.astype(Index), places)


@kernel
def arrange(
    tables: Tables,
    work: Workspace,
    portfolio: Portfolio,
    direction: int,
    founder: bool,
    keys: Integers,
    order: Indices,
) -> None:
    """Put a founder's projects in one of the orders. In another list, move one project or swap two."""
    size, project = tables.size, portfolio.project
    if founder:
        places, overlap = portfolio.places[pick(work, len(portfolio.places))], uniform(work) ** 2
        overlap = max(overlap, 1 / len(places))
        for position in range(size):
            place = places[project[order[position]]]
            keys[order[position]] = size * (1 - place if direction else place) + overlap * position
    else:
        position = pick(work, size)
        reach = int((2 * uniform(work) - 1) ** 3 * size * REACH)
        one, other = project[order[position]], project[order[min(max(position + reach, 0), size - 1)]]
        middle, its_middle = _middle(project, order, one), _middle(project, order, other)
        swap, squeeze = one != other and pick(work, 2) == 0, 1 - pick(work, 2) * uniform(work) * SQUEEZE
        for position in range(size):
            key = float(position)
            if project[order[position]] == one:
                key = its_middle + key - middle if swap else middle + reach / 2 + (key - middle) * squeeze
            elif swap and project[order[position]] == other:
                key += middle - its_middle
            keys[order[position]] = min(max(key, 0), size)
    for activity in range(size):
        keys[activity] = 2 * size - keys[activity]
    turn(work, order, keys, 2 * size)
    lists.mend(tables, work, keys, direction, order)


@kernel
def _middle(project: Indices, order: Indices, one: int) -> float:
    total = count = signed(0)
    for position in range(len(order)):
        member = project[order[position]] == one
        total, count = total + position * member, count + member
    return total / count
