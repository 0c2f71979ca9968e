"""What a resource has to do: a real one, the same on another scale, or one that is derived."""

from collections.abc import Iterator
from itertools import accumulate, compress
from typing import NamedTuple

import numpy as np

from instances.presolve.division import LARGEST_SUM
from instances.problem import Problem
from instances.problem.calendar import Integers

MOST_SIZES = 24
"""Per family of scales. More would add time and hardly any strength."""
MOST_SCALES = 8
"""Of one resource, that are kept."""


class Workload(NamedTuple):
    """In no schedule do the demands that are held at one time add up to more than the capacity then."""

    modes: Integers
    """Whose each demand is, as a position among all modes, activity after activity."""
    demands: Integers
    durations: Integers
    times: Integers
    """From each of these on,"""
    capacities: Integers
    """the capacity is this."""
    resource: int | None = None
    """The real one, if there is just one behind it."""
    scaled: bool = False

    @property
    def capacity(self) -> int:
        return int(self.capacities.max())

    def work(self, count: int) -> Integers:
        """Of each of the problem's `count` modes."""
        work = np.zeros(count, np.int64)
        np.add.at(work, self.modes, self.demands * self.durations)
        return work


def first_modes(problem: Problem) -> Integers:
    """Where each activity's modes begin among all modes, and last how many there are."""
    return np.array([0, *accumulate(map(len, problem.modes))])


def real(problem: Problem) -> list[Workload]:
    """Each resource that is in demand, unless its numbers could overflow."""
    resources = range(len(problem.capacities))
    needs: list[list[tuple[int, int, int]]] = [[] for _ in resources]
    for position, mode in enumerate(mode for row in problem.modes for mode in row):
        for resource in compress(resources, mode.demands):
            needs[resource].append((position, mode.demands[resource], mode.duration))
        for resource, amount, start, end in mode.parts:
            needs[resource].append((position, amount, end - start))
    found = []
    for resource, steps in enumerate(problem.steps):
        capacity = max(capacity for _, capacity in steps)
        span = max(problem.horizon, sum(need[2] for need in needs[resource]))
        if needs[resource] and capacity and 2 * problem.capacities[resource] * span <= LARGEST_SUM:
            modes, demands, durations = np.array(needs[resource], np.int64).T
            times, capacities = np.array(steps, np.int64).T
            found.append(Workload(modes, demands, durations, times, capacities, resource))
    return found


def rescaled(load: Workload) -> list[Workload]:
    """The resource on the scales that make it heaviest."""
    count, found = len(load.demands), {}
    for capacity, amounts in scales(load.capacity, np.concatenate([load.demands, load.capacities])):
        weight = float(amounts[:count] @ load.durations) / capacity
        found[weight] = load._replace(demands=amounts[:count], capacities=amounts[count:], scaled=True)
    found.pop(float(load.demands @ load.durations) / load.capacity, None)
    return [found[weight] for weight in sorted(found, reverse=True)[:MOST_SCALES]]


def scales(capacity: int, amounts: Integers) -> Iterator[tuple[int, Integers]]:
    """Dual feasible functions: demands that fit into an amount still do on each scale, but waste counts."""
    sizes = np.union1d(amounts, capacity - amounts + 1)
    sizes = sizes[(sizes > 1) & (2 * sizes <= capacity + 1)]
    for size in sizes[:: len(sizes) // MOST_SIZES + 1].tolist():
        # Martello and Toth: what leaves no room for `size` takes all, and what is smaller takes nothing.
        yield capacity, np.where(amounts > capacity - size, capacity, amounts * (amounts >= size))
        # Carlier, Clautiaux and Moukrim: count in whole pieces of `size`, rounding towards the nearer end.
        pieces = capacity // size
        large = 2 * (pieces - (capacity - amounts) // size)
        small = np.where(2 * amounts == capacity, pieces, 2 * (amounts // size))
        yield 2 * pieces, np.where(2 * amounts > capacity, large, small)
