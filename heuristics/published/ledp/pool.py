"""The genetic algorithm's pool, and who gives way to a child. The paper leaves the latter open."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from heuristics.kernels import lists
from heuristics.kernels.compiler import inline
from heuristics.kernels.tables import Floats, Indices
from heuristics.published.ledp.search import Solution

NOBODY = -1
_MIX = np.uint64(0x9E3779B97F4A7C15)


class Pool(NamedTuple):
    orders: Indices
    modes: Indices
    """Both [member, activity]."""
    fitness: Floats
    """Lower is better."""
    signature: NDArray[np.uint64]
    """A hash of the member's modes."""


def copies(solution: Solution, count: int) -> Pool:
    return Pool(
        orders=np.tile(solution.order, (count, 1)),
        modes=np.tile(solution.modes, (count, 1)),
        fitness=np.full(count, np.inf),
        signature=np.zeros(count, np.uint64),
    )


@inline
def fitness_of(genome: Solution) -> float:
    """The makespan, plus a fraction that prefers the schedule whose activities finish earlier on average."""
    total, makespan = 0.0, float(genome.makespan[0])
    for finish in genome.finish:
        total += finish
    return makespan + total / (len(genome.finish) * (makespan + 1))


@inline
def signature_of(modes: Indices) -> np.uint64:
    signature = np.uint64(0)
    for mode in modes:
        signature = (signature ^ signature >> np.uint64(32) ^ np.uint64(mode)) * _MIX
    return signature


@inline
def store(pool: Pool, member: int, genome: Solution, fitness: float, signature: np.uint64) -> None:
    lists.copy(genome.order, pool.orders[member])
    lists.copy(genome.modes, pool.modes[member])
    pool.fitness[member], pool.signature[member] = fitness, signature


@inline
def loser(pool: Pool, mother: int, father: int, fitness: float, signature: np.uint64) -> int:
    """Whom a child replaces, if it is no worse: the worst member with its modes, or else its worse parent.

    So no choice of modes can take over the pool. A child that repeats a member replaces nobody.
    """
    rival = NOBODY
    for member in range(len(pool.fitness)):
        if pool.signature[member] == signature:
            if pool.fitness[member] == fitness:
                return NOBODY
            if rival == NOBODY or pool.fitness[member] > pool.fitness[rival]:
                rival = member
    if rival == NOBODY:
        rival = mother if pool.fitness[mother] > pool.fitness[father] else father
    return rival if fitness <= pool.fitness[rival] else NOBODY
