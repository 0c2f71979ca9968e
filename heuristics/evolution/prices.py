"""What each mode costs the project, in periods: Lagrangian prices of a relaxation.

The relaxation chooses modes within the budgets so that the longest path, and each resource's work over its
capacity, are least. Its multipliers say which resources, budgets and activities are the scarce ones.
"""

import math

from heuristics.kernels.compiler import inline, kernel
from heuristics.kernels.lists import links_to
from heuristics.kernels.tables import FORWARD, Floats, Indices, Tables, signed

SMOOTHING = 0.2
"""The longest path is sought on durations averaged over recent rounds, or it would jump about."""


@kernel
def estimate(
    tables: Tables,
    members: Indices,
    needs: Floats,
    resources: int,
    base: Floats,
    stretch: float,
    rounds: int,
    weight: Floats,
    scratch: Floats,
    price: Floats,
) -> None:
    """Subgradient steps, with the path counted `stretch` times. `price[mode]` is the later rounds' mean.

    `members` are the activities to price, in an order that keeps the links. `needs[limit, mode]` is work over
    capacity for so many `resources`, then cost over total for each budget. `base[mode]` is charged as it is.
    `weight` has a multiplier for each limit and last for the path; `scratch` is [4, activity], all 0.
    """
    path = len(needs)
    critical, duration, finish, chosen = scratch[0], scratch[1], scratch[2], scratch[3]
    for limit in range(path + 1):
        weight[limit] = 0.0 if resources <= limit < path else 1 / (resources + 1)
    for done in range(rounds):
        charged = 0.0
        for position in range(len(members)):
            activity, cheapest = members[position], math.inf
            for mode in range(tables.first_mode[activity], tables.first_mode[activity + 1]):
                value = base[mode] + weight[path] * stretch * critical[activity] * tables.duration[mode]
                for limit in range(path):
                    value += weight[limit] * needs[limit, mode]
                price[mode] += value / (rounds - rounds // 2) * (done >= rounds // 2)
                if value < cheapest:
                    cheapest, chosen[position] = value, mode
            change = tables.duration[int(chosen[position])] - duration[activity]
            duration[activity] += change * (SMOOTHING if done else 1.0)
            charged += base[int(chosen[position])]
        length = stretch * _follow_longest_path(tables, members, duration, finish, critical, 2 / (done + 2))
        _reweigh(needs, resources, chosen[: len(members)], length, charged, 2 / math.sqrt(done + 4), weight)


@inline
def _follow_longest_path(
    tables: Tables, members: Indices, duration: Floats, finish: Floats, critical: Floats, step: float
) -> float:
    """Move `critical`, how often each activity is on the longest path, a step towards the present one."""
    last = 0
    for position in range(len(members)):
        activity = signed(members[position])
        start = 0.0
        for link in links_to(tables, FORWARD, activity):
            start = max(start, finish[tables.links[link]])
        finish[activity] = start + duration[activity]
        critical[activity] *= 1 - step
        if position == 0 or finish[activity] >= finish[last]:
            last = activity
    length = finish[last]
    while last >= 0:
        critical[last] += step
        links, last = links_to(tables, FORWARD, last), -1
        for link in links:
            if last < 0 or finish[tables.links[link]] > finish[last]:
                last = signed(tables.links[link])
    return float(length)


@inline
def _reweigh(
    needs: Floats, resources: int, chosen: Floats, length: float, charged: float, step: float, weight: Floats
) -> None:
    """Raise the multipliers of the limits that the chosen modes press hardest."""
    path = len(needs)
    mean = weight[path] * length + 1e-9
    for resource in range(resources):
        mean += weight[resource] * _total(needs[resource], chosen)
    weight[path] *= math.exp(step * min(length / mean - 1, 1.0))
    scale = weight[path]
    for limit in range(path):
        if limit < resources:
            weight[limit] *= math.exp(step * min(_total(needs[limit], chosen) / mean - 1, 1.0))
            scale += weight[limit]
        else:
            weight[limit] = max(
                weight[limit] + step * (mean + charged) * (_total(needs[limit], chosen) - 1), 0.0
            )
    for resource in range(resources):
        weight[resource] /= scale
    weight[path] /= scale


@inline
def _total(need: Floats, chosen: Floats) -> float:
    total = 0.0
    for activity in range(len(chosen)):
        total += need[int(chosen[activity])]
    return total
