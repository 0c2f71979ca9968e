"""What is free of each renewable resource over time: two profiles behind one set of operations."""

from heuristics.kernels import packed, stepped
from heuristics.kernels.compiler import inline, kernel
from heuristics.kernels.tables import Tables, Workspace, signed


@kernel
def clear(tables: Tables, work: Workspace, direction: int) -> None:
    """Free all that there is. Before time 0 and from the horizon on, that is the whole capacity."""
    if tables.periods:
        packed.clear(tables, work)
    else:
        stepped.clear(tables, work)
    for peak in range(tables.peaks):
        place = work.places[len(tables.capacity) - tables.peaks + peak]
        if work.withheld[peak] and tables.horizon:
            stepped.take(work.steps, place, signed(0), tables.horizon, work.withheld[peak])
    for index in range(len(tables.shortages)):  # in the direction's order of time, so that no step moves
        resource, start, end, amount = tables.shortages[-1 - index if direction else index]
        if direction:
            start, end = max(work.mirror[0] - end, 0), work.mirror[0] - start
        if start < end and tables.periods:
            packed.take(tables, work, resource, start, end, amount)
        elif start < end:
            stepped.take(work.steps, work.places[resource], start, end, amount)


@inline
def earliest_fit(tables: Tables, work: Workspace, mode: int, start: int) -> int:
    """The first time from `start` at which the mode fits for its whole duration."""
    if tables.periods:
        return packed.earliest_fit(tables, work, mode, start)
    return stepped.earliest_fit(tables, work, mode, start)


@inline
def occupy(tables: Tables, work: Workspace, mode: int, start: int) -> None:
    """Take what the mode needs from `start` on. It must fit."""
    if tables.periods:
        packed.occupy(tables, work, mode, start)
    else:
        stepped.occupy(tables, work, mode, start)
