"""From a key for each activity to an activity list. That also repairs a list which breaks precedence."""

from heuristics.kernels.compiler import inline, kernel
from heuristics.kernels.lists import links_to
from heuristics.kernels.tables import BACKWARD, FORWARD, Floats, Indices, Tables, Workspace


@kernel
def list_by_keys(tables: Tables, work: Workspace, keys: Floats, order: Indices) -> None:
    """Of the activities whose predecessors are listed, the one with the least `keys[activity]` goes next."""
    eligible, missing, count = work.spare[0], work.spare[1], 0
    for activity in range(tables.size):
        missing[activity] = len(links_to(tables, FORWARD, activity))
        if missing[activity] == 0:
            _rise(eligible, keys, count, activity)
            count += 1
    for position in range(tables.size):
        order[position] = eligible[0]
        count -= 1
        _pop(eligible, keys, count)
        for link in links_to(tables, BACKWARD, order[position]):
            after = tables.links[link]
            missing[after] -= 1
            if missing[after] == 0:
                _rise(eligible, keys, count, after)
                count += 1


# A binary heap in an array, since `heapq` needs a list and kernels cannot allocate.


@inline
def _rise(heap: Indices, keys: Floats, hole: int, activity: int) -> None:
    while hole and keys[heap[(hole - 1) >> 1]] > keys[activity]:
        heap[hole] = heap[(hole - 1) >> 1]
        hole = (hole - 1) >> 1
    heap[hole] = activity


@inline
def _pop(heap: Indices, keys: Floats, remaining: int) -> None:
    hole, below = 0, 1
    while below < remaining:
        below += int(keys[heap[below + 1]] < keys[heap[below]])
        heap[hole] = heap[below]
        hole, below = below, 2 * below + 1
    _rise(heap, keys, hole, heap[remaining])
