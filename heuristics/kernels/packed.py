"""The packed resource profile: a cell per resource and period, searched 64 periods at a time.

Invariant: from period `extent` on, every cell holds its resource's whole capacity.
"""

import numpy as np

from heuristics.kernels.compiler import inline
from heuristics.kernels.tables import Tables, Workspace
from heuristics.kernels.vectors import LANES, STRIDE, below, subtract, trailing_ones


@inline
def clear(tables: Tables, work: Workspace) -> None:
    for resource in range(len(tables.capacity)):
        row = work.cells[resource * tables.periods :]
        capacity = tables.capacity[resource]
        for period in range(work.extent[0]):
            row[period] = capacity
    work.extent[0] = 0


@inline
def earliest_fit(tables: Tables, work: Workspace, mode: int, start: int) -> int:
    duration = tables.held[mode]
    while True:
        blocked = np.uint64(0)
        for slot in range(tables.needed.shape[1]):
            first = tables.needed[mode, slot] * tables.periods + start
            blocked |= below(work.cells, first, tables.amount[mode, slot])
        # Spread each blocked period over the starts that would run into it.
        reach = np.uint64(max(duration - 1, 0))
        for _ in range(tables.doublings):
            half = (reach + np.uint64(1)) >> np.uint64(1)
            blocked |= blocked >> half
            reach -= half
        delay = trailing_ones(blocked)
        if delay + duration <= LANES:
            return start + delay
        start += LANES + 1 - duration


@inline
def occupy(tables: Tables, work: Workspace, mode: int, start: int) -> None:
    duration, done = tables.held[mode], 0
    while done < duration:
        for slot in range(tables.needed.shape[1]):
            first = tables.needed[mode, slot] * tables.periods + start + done
            subtract(work.cells, first, duration - done, tables.amount[mode, slot])
        done += STRIDE
    work.extent[0] = max(work.extent[0], start + duration)


@inline
def take(tables: Tables, work: Workspace, resource: int, start: int, end: int, amount: int) -> None:
    for period in range(start, end, STRIDE):
        subtract(work.cells, resource * tables.periods + period, min(end - period, STRIDE), amount)
    work.extent[0] = max(work.extent[0], end)
