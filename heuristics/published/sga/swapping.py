"""Heuristic 2, neighbourhood swapping (Algorithm 3), one swap at a time so that it can pause anywhere."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from heuristics.kernels.compiler import inline, kernel
from heuristics.kernels.lists import links_to
from heuristics.kernels.tables import BACKWARD, FORWARD, Floats, Integers, Tables, Workspace
from heuristics.published.coa.evaluation import decode
from heuristics.published.coa.keys import list_by_keys
from heuristics.published.coa.population import Population, keep_trial_if_shorter, trial_row

NO_RESOURCE = -1


class Sweep(NamedTuple):
    """Where Algorithm 3's three loops stand."""

    member: Integers
    """One number: the place in `population.rows` of the individual, or the population's size at the end."""
    row: Integers
    """One number: the first activity of the pair."""
    column: Integers
    """One number: the second activity of the pair last tried, or `row` before the first."""
    eligible: NDArray[np.bool_]
    """[activity]: that row of the swap eligible matrix. The whole would take memory quadratic in size."""


def first_sweep(tables: Tables) -> Sweep:
    member, row, column = np.zeros((3, 1), np.int64)
    return Sweep(member, row, column, np.zeros(tables.size, np.bool_))


@kernel
def swap_next(tables: Tables, work: Workspace, population: Population, sweep: Sweep, keys: Floats) -> None:
    """Try the row's next eligible pair, or move on to the next row if it has none left."""
    row, column = sweep.row[0], sweep.column[0] + 1
    if column == row + 1:
        mark_eligible(tables, work, row, sweep.eligible)
    while column < tables.size and not sweep.eligible[column]:
        column += 1
    if column < tables.size:
        individual = int(np.int64(population.rows[sweep.member[0]]))
        try_swap(tables, work, population, individual, row, column, keys)
        sweep.column[0] = column
    else:
        sweep.member[0] += row + 1 == tables.size
        sweep.row[0] = sweep.column[0] = (row + 1) % tables.size


@kernel
def try_swap(
    tables: Tables, work: Workspace, population: Population, row: int, one: int, other: int, keys: Floats
) -> None:
    """Exchange two activities in the list of a row, and keep that if the schedule gets shorter."""
    trial = trial_row(population)
    for position in range(tables.size):
        keys[population.order[row, position]] = position
    keys[one], keys[other] = keys[other], keys[one]
    # The two are not ordered, but either may have jumped over its own predecessor or successor.
    list_by_keys(tables, work, keys, population.order[trial])
    keep_trial_if_shorter(population, row, decode(tables, work, population, trial))


@kernel
def mark_eligible(tables: Tables, work: Workspace, activity: int, eligible: NDArray[np.bool_]) -> None:
    """Mark the activities that use the same resource, and come neither before nor after, even indirectly."""
    resource = _resource(tables, activity)
    for other in range(tables.size):
        eligible[other] = resource != NO_RESOURCE and _resource(tables, other) == resource
    reached = work.spare[0]
    for direction in (FORWARD, BACKWARD):
        for index in range(tables.size):
            other = tables.order[index if direction == FORWARD else tables.size - 1 - index]
            reached[other] = other == activity
            for link in links_to(tables, direction, other):
                reached[other] |= reached[tables.links[link]]
            if reached[other]:
                eligible[other] = False


@inline
def _resource(tables: Tables, activity: int) -> int:
    """With one mode each, an activity's number is its mode's too."""
    if tables.amount.shape[1] and tables.amount[activity, 0]:
        return int(np.int64(tables.needed[activity, 0]))
    return NO_RESOURCE
