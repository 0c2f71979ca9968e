"""The best times for a level's targets if resources were no limit: the dual of a circulation."""

from collections.abc import Iterator

import numpy as np
from ortools.graph.python.min_cost_flow import SimpleMinCostFlow  # type: ignore[import-untyped]

from instances.presolve.division import LARGEST_SUM
from instances.problem import Problem
from instances.problem.objective import Hinge

ORIGIN, END = 0, 1
"""The nodes for time 0 and for the makespan. Each activity's start and finish follow."""


def gains(problem: Problem, level: int) -> bool:
    """Without a target that wants work later, the earliest times are the best."""
    waits = any(hinge.early for hinge in problem.objective.levels[level].of(Hinge))
    return waits and problem.objective.measure.continuous


def bound(problem: Problem, level: int, shortest: int, longest: int) -> int:
    """On the level, among schedules whose makespan lies in a range. 0 if the numbers are too large.

    A loop of least distances that passes through targets cannot meet them all. Each unit of weight that
    flows round it pays its length.
    """
    own, measure = problem.objective.levels[level], problem.objective.measure
    arcs = [(END, ORIGIN, 0, own.pace)]
    for activity, finish, target, late, early in own.of(Hinge):
        node = _node(activity, finish)
        arcs += [(node, ORIGIN, -target, late), (ORIGIN, node, target, early)]
    ample = sum(weight for *_, weight in arcs)
    arcs += [(*distance, ample) for distance in _distances(problem, shortest, longest)]
    if ample * sum(abs(length) + 1 for _, _, length, _ in arcs) > LARGEST_SUM:
        return 0
    tails, heads, lengths, capacities = np.array(arcs, np.int64).T
    flow = SimpleMinCostFlow()
    flow.add_arcs_with_capacity_and_unit_cost(tails, heads, capacities, -lengths)
    if flow.solve() != flow.OPTIMAL:
        return 0
    others = sum(t.span(problem, problem.windows, measure)[0] for t in own.terms if not isinstance(t, Hinge))
    return others - int(flow.optimal_cost())


def _node(activity: int, finish: bool) -> int:
    return 2 + 2 * activity + finish


def _distances(problem: Problem, shortest: int, longest: int) -> Iterator[tuple[int, int, int]]:
    """From one node to another, the least time."""
    windows = problem.windows
    yield from ((ORIGIN, END, shortest), (END, ORIGIN, -longest))
    for activity, modes in enumerate(problem.modes):
        start, finish = _node(activity, False), _node(activity, True)
        yield from (
            (ORIGIN, start, windows.heads[activity]),
            (ORIGIN, finish, windows.earliest_finishes[activity]),
        )
        yield from ((start, finish, modes[0].duration), (finish, END, 0))
        if not any(mode.stops for mode in modes):
            yield finish, start, -modes[-1].duration
        for node, latest in ((start, problem.last_starts[activity]), (finish, problem.deadlines[activity])):
            if latest < longest:
                yield node, ORIGIN, -latest
    for before, after, from_finish, to_finish, least, calendar in problem.lags:
        if (least > 0 or not calendar) and least > -longest:
            yield _node(before, from_finish), _node(after, to_finish), least
