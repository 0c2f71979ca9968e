"""A policy as it is handed out, with SS links in place of gates, and those that take no search."""

from collections import Counter, deque
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from heuristics.construct.first_schedule import latest_finishes
from heuristics.construct.profile import Profile
from heuristics.kernels.tables import Index, Indices, Records, offsets
from instances import network
from instances.model.schedule import Schedule
from instances.presolve.links import REDUCE_UP_TO
from instances.problem import Problem
from instances.problem.calendar import NEVER
from instances.problem.constraints import Lag

LOOK_BACK = 100
"""Users of a resource. Work that gets further ahead than that is seldom in the way for long."""


class Policy(NamedTuple):
    order: list[int]
    modes: list[int]
    """Each activity's, counted among its own in the problem."""
    links: list[Lag]

    def row(self, problem: Problem) -> Indices:
        """As the kernel takes it, in a network that has its links."""
        return np.array([self.order, offsets(problem.modes)[:-1] + self.modes, [0] * problem.size], Index)


def links_for(problem: Problem, order: list[int], gated_by: NDArray[np.int32], rare: float) -> list[Lag]:
    """Those that do what the gates did, but for rare cases."""
    scenarios, activities = np.nonzero(gated_by >= 0)
    counts = Counter(zip(activities.tolist(), gated_by[scenarios, activities].tolist(), strict=True))
    return _links(problem, order, {pair for pair, count in counts.items() if count >= rare * len(gated_by)})


def by_latest_finish(problem: Problem, fixed: Schedule) -> Policy:
    """Ties keep the network's order."""
    order = sorted((activity for [activity] in problem.groups), key=latest_finishes(problem).__getitem__)
    return Policy(order, list(fixed.modes), [])


def following(problem: Problem, links: Records, fixed: Schedule) -> Policy:
    """The users of each resource start in the schedule's order, as far as the links between nodes allow."""
    pairs = [*links[["target", "source"]].tolist(), *((2 * a + 1, 2 * a) for a in range(problem.size))]
    times = [time for run in zip(fixed.starts, problem.finishes(fixed), strict=True) for time in run]
    nodes = network.topological_order(network.rows(2 * problem.size, pairs), times)
    order, modes = [node // 2 for node in nodes if node % 2 == 0], problem.chosen(fixed.modes)
    waiting = (activity for activity in order if problem.last_starts[activity] == NEVER)
    users = network.rows(len(problem.capacities), ((n.resource, a) for a in waiting for n in modes[a].needs))
    waits = {(after, before) for row in users for before, after in pairwise(row) if before != after}
    return Policy(order, list(fixed.modes), _links(problem, order, waits))


def yielding(problem: Problem, order: list[int], fixed: Schedule) -> Policy:
    """Work may get ahead of the schedule's order, except of work beside which it would not have fitted."""
    profile, modes, waits = Profile(problem), problem.chosen(fixed.modes), set()
    users = [deque[tuple[int, int, int]](maxlen=LOOK_BACK) for _ in problem.capacities]
    for activity in order:
        profile.occupy(modes[activity], fixed.starts[activity])
        for resource, (since, until, amount) in problem.uses(modes[activity], fixed.starts[activity]):
            # One that it waits for has itself waited for all that left less room than this.
            implied = 0
            for before, taken, room in users[resource]:
                if implied <= room < amount and before != activity:
                    waits.add((activity, before))
                    implied = max(implied, taken)
            if problem.last_starts[activity] == NEVER:
                room = max(profile.least_free(resource, since, until), 0)
                users[resource].appendleft((activity, amount, room))
    return Policy(order, list(fixed.modes), _links(problem, order, waits))


def _links(problem: Problem, order: list[int], waits: set[tuple[int, int]]) -> list[Lag]:
    """For each pair of one that waits and one to start first, unless others imply it. Begun work has none."""
    pairs = {pair for pair in waits if all(problem.last_starts[activity] == NEVER for activity in pair)}
    own = {(lag.after, lag.before) for lag in problem.lags if not lag.to_finish}
    if pairs and problem.size <= REDUCE_UP_TO:
        rows = network.rows(problem.size, sorted(pairs | own))
        kept = network.transitive_reduction(network.topological_order(rows), rows)
        pairs = {(after, before) for after, row in enumerate(kept) for before in row}
    rank = {activity: rank for rank, activity in enumerate(order)}
    ordered = sorted(pairs - own, key=lambda pair: (rank[pair[0]], rank[pair[1]]))
    return [Lag(before, after, from_finish=False) for after, before in ordered]
