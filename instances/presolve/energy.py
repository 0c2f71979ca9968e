"""Stronger work bounds: resources that the real ones imply, and work between heads and tails."""

from collections.abc import Iterator
from itertools import accumulate, chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from instances.presolve.division import LARGEST_SUM
from instances.problem import Problem

Integers = NDArray[np.int64]

MOST_THRESHOLDS = 24
"""Per family of scales, and per side of the time window. More would add time and hardly any strength."""


class Workload(NamedTuple):
    """No schedule does more than `capacity` of this work per period."""

    capacity: int
    work: Integers
    """Of each mode, activity after activity."""


def energy_bound(problem: Problem) -> int:
    """The most, over workloads and sets of activities, of least head + work / capacity + least tail."""
    heads, head_rank = _thresholds(np.array(problem.windows.heads))
    tails, tail_rank = _thresholds(np.array(problem.windows.tails))
    firsts, bound = first_modes(problem), 0
    for capacity, work in chain.from_iterable(workloads(problem, k) for k in range(len(problem.capacities))):
        table = np.zeros((len(heads), len(tails)), np.int64)
        np.add.at(table, (head_rank, tail_rank), np.minimum.reduceat(work, firsts))
        inside = table[::-1, ::-1].cumsum(axis=0).cumsum(axis=1)[::-1, ::-1]
        lengths = heads[:, None] + tails - -inside // capacity
        bound = max(bound, int(lengths[inside > 0].max(initial=0)))
    return bound


def first_modes(problem: Problem) -> list[int]:
    """Where each activity's modes begin in a workload."""
    return [0, *accumulate(map(len, problem.modes[:-1]))]


def workloads(problem: Problem, resource: int) -> Iterator[Workload]:
    """The resource as it is, then on each scale. None at all if its numbers could overflow."""
    capacity = problem.capacities[resource]
    if 2 * capacity * problem.horizon <= LARGEST_SUM:
        modes = [(mode.duration, mode.demands[resource]) for options in problem.modes for mode in options]
        durations, demands = np.array(modes, np.int64).T
        for scaled_capacity, scaled in scales(capacity, demands):
            yield Workload(scaled_capacity, scaled * durations)


def scales(capacity: int, demands: Integers) -> Iterator[tuple[int, Integers]]:
    """Dual feasible functions: demands that fit together still do on each scale, but waste counts as use."""
    yield capacity, demands
    sizes = np.union1d(demands, capacity - demands + 1)
    sizes = sizes[(sizes > 1) & (2 * sizes <= capacity + 1)]
    for size in sizes[:: len(sizes) // MOST_THRESHOLDS + 1].tolist():
        # Martello and Toth: what leaves no room for `size` takes all, and what is smaller takes nothing.
        yield capacity, np.where(demands > capacity - size, capacity, demands * (demands >= size))
        # Carlier, Clautiaux and Moukrim: count in whole pieces of `size`, rounding towards the nearer end.
        pieces = capacity // size
        large = 2 * (pieces - (capacity - demands) // size)
        small = np.where(2 * demands == capacity, pieces, 2 * (demands // size))
        yield 2 * pieces, np.where(2 * demands > capacity, large, small)


def _thresholds(times: Integers) -> tuple[Integers, NDArray[np.intp]]:
    """A few of the times, and for each time the position of the greatest of those that it reaches."""
    distinct = np.unique(times)
    dense, rest = distinct[: MOST_THRESHOLDS // 2], distinct[MOST_THRESHOLDS // 2 :]
    chosen = np.concatenate([dense, rest[:: 2 * len(rest) // MOST_THRESHOLDS + 1]])
    return chosen, np.searchsorted(chosen, times, side="right") - 1
