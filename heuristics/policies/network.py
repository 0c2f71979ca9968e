"""A problem with uncertain durations, as flat arrays.

A resource is kept in one of three ways. The few *dense* ones are compared with the demands of 64 activities
at once. A *timed* one changes its capacity, or is held by begun work or for part of an activity, so it takes
a look ahead. Of any other, a count is enough.
"""

from collections import Counter
from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from heuristics.kernels.calendars import Calendars, lay_out
from heuristics.kernels.tables import STEP, Floats, Index, Indices, Integers, Records, offsets
from heuristics.kernels.vectors import Cell
from heuristics.policies import links
from heuristics.policies.durations import Durations
from instances import network
from instances.model.load import Steps
from instances.problem import Problem
from instances.problem.calendar import NEVER
from instances.problem.constraints import Lag

DENSE = 4
MOST_IN_A_CELL = int(np.iinfo(Cell).max) - 1
LOOKED_UP = 1 << 18
"""Periods of each calendar. Later times are searched for."""

MODE = np.dtype(
    [
        *((name, Index) for name in ("calendar", "first_need", "first_dense", "end_need")),
        *((name, np.float64) for name in ("release", "shortest", "longest")),
        ("simple", np.bool_),
    ],
    align=True,
)
"""Its needs of dense resources come last. It is simple if only they and links can keep it from starting."""
NEED = np.dtype(
    [
        *(("resource", Index), ("activity", Index), ("amount", np.int64), ("timed", np.bool_)),
        *((name, np.float64) for name in ("start", "end", "duration")),
    ],
    align=True,
)
"""From `start` to `end` of a `duration`, and in proportion if the mode takes another."""
LINK = np.dtype(
    [*((name, Index) for name in links.Link._fields[:-1]), ("least", np.float64)],
    align=True,
)


class Network(NamedTuple):
    """Read only, and shared by all threads. A *mode* here is a row number, unique across activities."""

    size: int
    first_mode: Indices
    modes: Records
    needs: Records
    dense_demand: Integers
    """[mode, DENSE]"""
    dense_capacity: Integers
    capacity: Integers
    """[resource]: 0 for a timed one."""
    first_step: Indices
    steps: Records
    """Each resource's end with one at `NEVER`."""
    first_claim: Indices
    first_link: Indices
    """[node + 1]: where in `links` those from it begin."""
    links: Records
    missing: Indices
    """[node]: its links, and for a finish its own work."""
    backward: Indices
    """The activities, each before its predecessors."""
    begun: Indices
    """Those that start at their release, whatever that breaks."""
    calendars: Calendars


def tabulate(problem: Problem, durations: Durations, extra: Sequence[Lag] = ()) -> Network:
    """The problem has no loop of lags, and nothing placed. What has a last start has begun.

    `extra` are the links of a policy that has no gates.
    """
    first_mode = offsets(problem.modes)
    extent = links.Extent(
        np.minimum.reduceat(durations.shortest, first_mode[:-1]).tolist(),
        np.maximum.reduceat(durations.longest, first_mode[:-1]).tolist(),
    )
    every = [*links.between_nodes(problem, extent), *(links.of_lag(problem, lag) for lag in extra)]
    outgoing = network.rows(2 * problem.size, ((link.source, link) for link in every))
    flat = np.array([link for row in outgoing for link in row], LINK)
    missing = np.bincount(flat["target"], minlength=2 * problem.size) + np.arange(2 * problem.size) % 2
    begun = [activity for activity, time in enumerate(problem.last_starts) if time < NEVER]
    steps = [[*row, (NEVER, 0)] for row in lasting_steps(problem)]
    timed = _timed(problem, steps, begun)
    users = Counter(need.resource for row in problem.modes for mode in row for need in mode.needs)
    small = (k for k, _ in users.most_common() if k not in timed and steps[k][0][1] <= MOST_IN_A_CELL)
    dense = list(small)[:DENSE]
    modes, needs = _modes(problem, durations, links.releases(problem, extent), dense, timed)
    padding = [0] * (DENSE - len(dense))
    return Network(
        size=problem.size,
        first_mode=first_mode,
        modes=modes,
        needs=needs,
        dense_demand=np.array(
            [[mode.demands[k] for k in dense] + padding for row in problem.modes for mode in row], np.int64
        ),
        dense_capacity=np.array([steps[k][0][1] for k in dense] + padding, np.int64),
        capacity=np.array([0 if k in timed else row[0][1] for k, row in enumerate(steps)], np.int64),
        first_step=offsets(steps),
        steps=np.array([step for row in steps for step in row], STEP),
        first_claim=np.array([0, *accumulate(users[k] * (k in timed) for k in range(len(steps)))], Index),
        first_link=offsets(outgoing),
        links=flat,
        missing=missing.astype(Index),
        backward=np.array([activity for [activity] in reversed(problem.groups)], Index),
        begun=np.array(begun, Index),
        calendars=lay_out(problem.calendars, LOOKED_UP),
    )


def lasting_steps(problem: Problem) -> list[Steps]:
    """Each capacity, up to the last time that it is enough for any one activity. It then stays.

    Else a scenario that runs late would never end.
    """
    most = [0] * len(problem.capacities)
    for row, last_start in zip(problem.modes, problem.last_starts, strict=True):
        for need in (need for mode in row for need in mode.needs if last_start == NEVER):
            most[need.resource] = max(most[need.resource], need.amount)
    return [
        steps[: max(place for place, (_, there) in enumerate(steps) if there >= needed) + 1]
        for steps, needed in zip(problem.steps, most, strict=True)
    ]


def _timed(problem: Problem, steps: list[list[tuple[int, int]]], begun: list[int]) -> set[int]:
    needs = [need for activity in begun for need in problem.modes[activity][0].needs]
    needs += [part for row in problem.modes for mode in row for part in mode.parts]
    return {need.resource for need in needs} | {k for k, row in enumerate(steps) if len(row) > 2}


def _modes(
    problem: Problem, durations: Durations, releases: list[int], dense: list[int], timed: set[int]
) -> tuple[Records, Records]:
    modes: list[tuple[float, ...]] = []
    needs: list[tuple[float, ...]] = []
    ranges: Floats = np.stack([durations.shortest, durations.longest], axis=1)
    for activity, (row, release) in enumerate(zip(problem.modes, releases, strict=True)):
        for mode in row:
            own, first = sorted(mode.needs, key=lambda need: need.resource in dense), len(needs)
            others = sum(need.resource not in dense for need in own)
            needs += [(k, activity, amount, k in timed, *span, mode.duration) for k, amount, *span in own]
            simple = not (others or release or mode.calendar)
            modes.append(
                (mode.calendar, first, first + others, len(needs), release, *ranges[len(modes)], simple)
            )
    return np.array(modes, MODE), np.array(needs, NEED)
