"""Layer 4: a genetic algorithm on perturbed copies of the best solution (section 3.4)."""

from itertools import count
from typing import NamedTuple

from heuristics.kernels import lists
from heuristics.kernels.compiler import kernel
from heuristics.kernels.randomness import pick
from heuristics.kernels.tables import Tables, Workspace
from heuristics.published.ledp.operators import cross_modes, decode, mutate
from heuristics.published.ledp.parameters import GENERATIONS, Parameters
from heuristics.published.ledp.pool import NOBODY, Pool, copies, fitness_of, loser, signature_of, store
from heuristics.published.ledp.search import Batch, Search, Solution, affords, keep_if_shorter

SCHEDULES_PER_GENOME = 3
"""One to decode it, and two to justify it."""


class Recipe(NamedTuple):
    crossover: bool
    """Without it, the batch's members are perturbed in place; the pool's first stays the original."""
    mutation: float
    parallel_share: float
    repair_changes: int


def evolve(search: Search, parameters: Parameters) -> None:
    """Fill the pool, then breed. A generation is as many children as the pool has members."""
    budget, changes = search.run.budget, parameters.repair_changes * search.tables.size
    size, generations = parameters.pool_size(budget.schedule_limit), parameters.generations
    if generations is None and budget.unlimited:
        generations = GENERATIONS
    pool = copies(search.best, size)
    perturbing = Recipe(False, parameters.perturbation, parameters.parallel_share, changes)
    breeding = Recipe(True, parameters.mutation, parameters.parallel_share, changes)
    search.repeat(breed, size, SCHEDULES_PER_GENOME, pool, perturbing)
    for _ in count() if generations is None else range(generations):
        if search.run.over:
            return
        search.repeat(breed, size, SCHEDULES_PER_GENOME, pool, breeding)


@kernel
def breed(
    tables: Tables, work: Workspace, best: Solution, child: Solution, batch: Batch, pool: Pool, recipe: Recipe
) -> None:
    """At each step make one genome, which may enter the pool at once."""
    for step in range(batch.first, batch.last):
        if not affords(tables, work, batch, 1):
            return
        mother = father = step
        if recipe.crossover:
            mother, father = pick(work, len(pool.fitness)), pick(work, len(pool.fitness))
            one, other = pick(work, tables.size + 1), pick(work, tables.size + 1)
            first, last = min(one, other), max(one, other)
            lists.two_point(work, pool.orders[mother], pool.orders[father], first, last, child.order)
            cross_modes(tables, work, pool.modes[mother], pool.modes[father], child.modes)
        else:
            lists.copy(pool.orders[step], child.order)
            lists.copy(pool.modes[step], child.modes)
        original = step == 0 and not recipe.crossover
        mutate(tables, work, child, 0.0 if original else recipe.mutation, recipe.repair_changes)
        justify = affords(tables, work, batch, SCHEDULES_PER_GENOME)
        decode(tables, work, child, 0.0 if original else recipe.parallel_share, justify)
        keep_if_shorter(best, child, child.makespan[0])
        fitness, signature = fitness_of(child), signature_of(child.modes)
        member = loser(pool, mother, father, fitness, signature) if recipe.crossover else step
        if member != NOBODY:
            store(pool, member, child, fitness, signature)
