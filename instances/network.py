"""The precedence network. Activities are positions, and `predecessors[a]` lists those before `a`.

networkx takes longer to import than a small project takes to solve, so it loads only to trace loops.
"""

import heapq
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, TypeVar

if TYPE_CHECKING:
    from networkx import DiGraph

Neighbours = Sequence[Sequence[int]]
Entry = TypeVar("Entry")


def _graph(predecessors: Neighbours) -> "DiGraph[int]":
    import networkx as nx

    graph: DiGraph[int] = nx.DiGraph()
    graph.add_nodes_from(range(len(predecessors)))
    graph.add_edges_from((before, after) for after, row in enumerate(predecessors) for before in row)
    return graph


def find_loop(predecessors: Neighbours) -> list[int]:
    """The members of one loop, each a predecessor of the next; empty if there is none."""
    is_listed_in_order = all(before < after for after, row in enumerate(predecessors) for before in row)
    if is_listed_in_order or len(topological_order(predecessors)) == len(predecessors):
        return []
    import networkx as nx

    graph = _graph(predecessors)
    for component in nx.strongly_connected_components(graph):
        member = min(component)
        if len(component) > 1 or graph.has_edge(member, member):
            return [edge[0] for edge in nx.find_cycle(graph.subgraph(component), member)]
    return []


def topological_order(predecessors: Neighbours, priority: Sequence[float] | None = None) -> list[int]:
    """Every activity after its predecessors, and otherwise the lowest priority or position first.

    Those in a loop, or after one, are left out.
    """
    priority = range(len(predecessors)) if priority is None else priority
    missing, successors = [len(row) for row in predecessors], reverse(predecessors)
    eligible = sorted((priority[a], a) for a, count in enumerate(missing) if not count)
    order = []
    while eligible:
        order.append(heapq.heappop(eligible)[1])
        for after in successors[order[-1]]:
            missing[after] -= 1
            if not missing[after]:
                heapq.heappush(eligible, (priority[after], after))
    return order


def components(predecessors: Neighbours) -> list[list[int]]:
    """The groups of activities that loops join, each group after those that it has links from."""
    if len(order := topological_order(predecessors)) == len(predecessors):
        return [[activity] for activity in order]
    import networkx as nx

    groups = nx.condensation(_graph(predecessors))
    members = [sorted(groups.nodes[group]["members"]) for group in range(len(groups))]
    return [members[group] for group in nx.lexicographical_topological_sort(groups, members.__getitem__)]


def rows(size: int, entries: Iterable[tuple[int, Entry]]) -> list[list[Entry]]:
    """For each activity, the entries that name it."""
    found: list[list[Entry]] = [[] for _ in range(size)]
    for activity, entry in entries:
        found[activity].append(entry)
    return found


def reverse(predecessors: Neighbours) -> list[list[int]]:
    """Each activity's successors."""
    return rows(len(predecessors), ((before, a) for a, row in enumerate(predecessors) for before in row))


def earliest_starts(order: Iterable[int], predecessors: Neighbours, durations: Sequence[int]) -> list[int]:
    """The longest path to each activity. On the reversed network, the time needed after it."""
    starts = [0] * len(durations)
    for activity in order:
        starts[activity] = max([starts[p] + durations[p] for p in predecessors[activity]], default=0)
    return starts


def critical_path(predecessors: Neighbours, durations: Sequence[int]) -> int:
    """The length of the longest path."""
    starts = earliest_starts(topological_order(predecessors), predecessors, durations)
    return max((start + duration for start, duration in zip(starts, durations, strict=True)), default=0)


def ancestors(order: Iterable[int], predecessors: Neighbours) -> list[int]:
    """For each activity a bit set of all that come before it, directly or not. Quadratic in memory."""
    found = [0] * len(predecessors)
    for activity in order:
        for before in predecessors[activity]:
            found[activity] |= found[before] | 1 << before
    return found


def transitive_reduction(order: Iterable[int], predecessors: Neighbours) -> list[list[int]]:
    """The predecessors that no other link implies. Bit sets, as networkx's own takes longer than a solve."""
    above = ancestors(order, predecessors)
    reduced = []
    for row in predecessors:
        implied = 0
        for before in row:
            implied |= above[before]
        reduced.append([before for before in row if not implied >> before & 1])
    return reduced
