"""Branch and bound over the feasible sets. All of it is in whole numbers, so its bound is a proof."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from heuristics.kernels.compiler import inline, kernel
from instances.problem.calendar import Integers

ROOM = 2**24
"""The capacity of the surrogate resource."""
SHARE_OF_A_ROOT = 8
"""The sets that begin with one item get at most this part of the effort that is left."""


class Items(NamedTuple):
    compatible: NDArray[np.bool_]
    """[item, item]: whether the two can run at once. None is compatible with itself."""
    demands: Integers
    """[item, resource]"""
    capacities: Integers
    sizes: Integers
    """Demands on the surrogate resource."""
    weights: Integers
    unlowered: Integers
    """The weights as they were when the items were sorted. None is less than it is now."""


class Stack(NamedTuple):
    """A row for each depth. The candidates there can each join the items chosen above."""

    candidates: Integers
    counts: Integers
    cursors: Integers
    """How many of the candidates have been tried."""
    free: Integers
    """[depth, resource]"""
    weight: Integers
    room: Integers


@kernel
def sweep(
    items: Items, stack: Stack, limit: int, lower: bool, slack: int, effort: int, found: Integers
) -> tuple[int, int, int]:
    """Look for sets heavier than `limit` among the candidates at depth 0, in order of weight per size.

    At each one, `lower` its items' weights to fit, or else raise the limit. Sets that pass the limit by less
    than `slack` parts in 2**16 may be missed. The rows of `found` take the sets in turn, each ended by -1.
    Returns how many there were, a weight that no set now exceeds, and the effort used.
    """
    depth, count, used, most, allowed = 0, 0, 0, 0, 0
    stack.cursors[0], stack.weight[0], stack.room[0] = 0, 0, ROOM
    for resource in range(len(items.capacities)):
        stack.free[0, resource] = items.capacities[resource]
    while depth >= 0:
        if depth == 0:
            allowed = used + (effort - used) // SHARE_OF_A_ROOT
        hope = _hope(items, stack, depth)
        if (
            hope <= limit + (limit * slack >> 16)
            or used > allowed
            or stack.cursors[depth] == stack.counts[depth]
        ):
            most = max(most, hope)
            depth -= 1
            continue
        used += stack.counts[depth] - stack.cursors[depth] + 4
        _descend(items, stack, depth)
        depth += 1
        weight = stack.weight[depth]
        if weight > limit and stack.counts[depth] == 0:
            row, count = count % len(found), count + 1
            found[row, depth] = -1
            limit = limit if lower else weight
            for level in range(depth):
                item = found[row, level] = stack.candidates[level, stack.cursors[level] - 1]
                items.weights[item] = items.weights[item] * limit // weight
                stack.weight[level + 1] = stack.weight[level] + items.weights[item]
    return count, most, used


@kernel
def fill(items: Items, stack: Stack, chosen: Integers, length: int) -> int:
    """Add candidates from depth 0 to the first `length` of `chosen` while they fit. Returns its length."""
    for resource in range(len(items.capacities)):
        stack.free[1, resource] = items.capacities[resource]
        for place in range(length):
            stack.free[1, resource] -= items.demands[chosen[place], resource]
    for position in range(stack.counts[0]):
        item, place = stack.candidates[0, position], 0
        while place < length and items.compatible[chosen[place], item]:
            place += 1
        if place == length and _fits(items, stack, 1, item):
            chosen[length] = item
            length += 1
            for resource in range(len(items.capacities)):
                stack.free[1, resource] -= items.demands[item, resource]
    return length


@inline
def _hope(items: Items, stack: Stack, depth: int) -> int:
    """The weight so far, and the fractional knapsack of the untried candidates on the surrogate resource."""
    weight, room = stack.weight[depth], stack.room[depth]
    for position in range(stack.cursors[depth], stack.counts[depth]):
        item = stack.candidates[depth, position]
        if items.sizes[item] > room:
            return int(weight + items.unlowered[item] * room // items.sizes[item])
        weight += items.unlowered[item]
        room -= items.sizes[item]
    return int(weight)


@inline
def _descend(items: Items, stack: Stack, depth: int) -> None:
    """Choose the next candidate, and fill the row below."""
    item, below = stack.candidates[depth, stack.cursors[depth]], depth + 1
    stack.cursors[depth] += 1
    stack.weight[below] = stack.weight[depth] + items.weights[item]
    stack.room[below] = stack.room[depth] - items.sizes[item]
    for resource in range(len(items.capacities)):
        stack.free[below, resource] = stack.free[depth, resource] - items.demands[item, resource]
    count = 0
    for position in range(stack.cursors[depth], stack.counts[depth]):
        other = stack.candidates[depth, position]
        stack.candidates[below, count] = other
        count += items.compatible[item, other] & _fits(items, stack, below, other)
    stack.counts[below], stack.cursors[below] = count, 0


@inline
def _fits(items: Items, stack: Stack, depth: int, item: int) -> bool:
    spare = 0
    for resource in range(len(items.capacities)):
        spare |= stack.free[depth, resource] - items.demands[item, resource]
    return spare >= 0
