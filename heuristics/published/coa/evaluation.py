"""A single-mode child's makespan, and its forward-backward improvement (S-GA, sections IV-C and IV-F)."""

from heuristics.kernels import decoding
from heuristics.kernels.compiler import inline, kernel
from heuristics.kernels.tables import FORWARD, Tables, Workspace
from heuristics.published.coa.batches import Limits, has_room
from heuristics.published.coa.population import (
    Population,
    child_row,
    copy_row,
    keep_trial_if_shorter,
    trial_row,
)


@inline
def decode(tables: Tables, work: Workspace, population: Population, row: int) -> int:
    """One evaluation: the serial scheme on the row's list."""
    population.evaluations[0] += 1
    order, modes, finish = population.order[row], population.modes[row], population.finish[row]
    return decoding.serial(tables, work, FORWARD, order, modes, finish)


@kernel
def evaluate(tables: Tables, work: Workspace, population: Population) -> None:
    child = child_row(population)
    population.makespan[child] = decode(tables, work, population, child)


@kernel
def improve(tables: Tables, work: Workspace, population: Population, limits: Limits) -> None:
    """Justify the child right and then left, and keep that if it is shorter. Two schedules, no evaluation."""
    if has_room(tables, work, limits, 2):
        child, trial = child_row(population), trial_row(population)
        copy_row(population, child, trial)
        order, modes, finish = population.order[trial], population.modes[trial], population.finish[trial]
        makespan = decoding.justify(tables, work, order, modes, finish, population.makespan[child])
        keep_trial_if_shorter(population, child, makespan)
