"""A general problem's timing as flat arrays, and its clocks as kernels.

Backward, time runs from `mirror` down to 0 and on below it. Forward, `mirror` is `UNMIRRORED`.
"""

from itertools import accumulate
from typing import NamedTuple

import numpy as np

from heuristics.kernels.compiler import inline, kernel
from heuristics.kernels.stepped import last_at_most
from heuristics.kernels.tables import Index, Indices, Integers, offsets
from instances.problem import Problem
from instances.problem.calendar import NEVER

UNMIRRORED = -1
OTHER, FROM_FINISH, TO_FINISH, LEAST, CLOCK = range(5)
"""The columns of `Timetable.lags`."""
FIRST, COUNT, SETTLED, CYCLE, PER_CYCLE = range(5)
"""The columns of `Clocks.shape`."""


class Clocks(NamedTuple):
    """As in `Clock`, one after the other, each with an entry more than it has spans."""

    shape: Integers
    starts: Integers
    before: Integers


class Timetable(NamedTuple):
    """Read only, and shared by all threads."""

    clocks: Clocks
    clock: Integers
    """[mode]"""
    first_lag: Indices
    """[direction, activity + 1]: where in `lags` those begin that lead to the activity."""
    lags: Integers
    """[lag, column]. Backward, an activity's finish is its start."""
    dates: Integers
    """[4, activity]: the earliest start, the latest finish, the last start and the deadline."""
    first_capacity: Indices
    capacities: Integers
    """[step, 2]: a time, and what there is of a resource from then on."""
    horizon: int


class Draft(NamedTuple):
    """What one thread's decoder notes of each activity."""

    floor: Integers
    start: Integers
    lateness: Integers
    rank: Indices


def timetable(problem: Problem) -> Timetable | None:
    if problem.timing is None or problem.windows is None:
        return None
    timing, clocks = problem.timing, problem.timing.clocks
    rows = [
        [(x.before, x.from_finish, x.to_finish, x.least, x.clock) for x in row] for row in timing.incoming
    ]
    rows += [
        [(x.after, not x.to_finish, not x.from_finish, x.least, x.clock) for x in row]
        for row in timing.outgoing
    ]
    first_lag, firsts = offsets(rows), accumulate((len(clock.before) for clock in clocks), initial=0)
    shape = [
        (first, len(c.starts), c.settled, c.cycle, c.per_cycle)
        for first, c in zip(firsts, clocks, strict=False)
    ]
    return Timetable(
        clocks=Clocks(
            np.array(shape, np.int64),
            np.concatenate([np.append(clock.starts, NEVER) for clock in clocks]),
            np.concatenate([clock.before for clock in clocks]),
        ),
        clock=np.array([mode.clock for modes in problem.modes for mode in modes], np.int64),
        first_lag=np.stack([first_lag[: problem.size + 1], first_lag[problem.size :]]),
        lags=np.array([lag for row in rows for lag in row], np.int64).reshape(-1, 5),
        dates=np.array(
            [problem.heads, problem.windows.latest, timing.last_starts, timing.deadlines], np.int64
        ),
        first_capacity=offsets(timing.steps),
        capacities=np.array([step for row in timing.steps for step in row], np.int64).reshape(-1, 2),
        horizon=problem.horizon,
    )


def new_draft(size: int) -> Draft:
    return Draft(
        np.zeros(size, np.int64), np.zeros(size, np.int64), np.zeros(size, np.int64), np.zeros(size, Index)
    )


@inline
def after(clocks: Clocks, clock: int, mirror: int, time: int, work: int) -> int:
    """The first time that is this much work later."""
    return (
        _after(clocks.shape[clock], clocks.starts, clocks.before, mirror, time, work)
        if clock
        else time + work
    )


@kernel
def _after(shape: Integers, starts: Integers, before: Integers, mirror: int, time: int, work: int) -> int:
    starts, before = starts[shape[FIRST] :], before[shape[FIRST] :]
    if mirror == UNMIRRORED:
        return _reach(shape, starts, before, _worked(shape, starts, before, time) + work)
    return (
        mirror + 1 - _reach(shape, starts, before, _worked(shape, starts, before, mirror - time) - work + 1)
    )


@inline
def _worked(shape: Integers, starts: Integers, before: Integers, time: int) -> int:
    if time <= 0:
        return time
    cycles = (time - shape[SETTLED]) // shape[CYCLE] if time > shape[SETTLED] else 0
    time -= cycles * shape[CYCLE]
    span = last_at_most(starts, shape[COUNT], time)
    within = (
        min(before[span] + time - starts[span], before[span + 1]) if time > starts[span] else before[span]
    )
    return int(within + cycles * shape[PER_CYCLE])


@inline
def _reach(shape: Integers, starts: Integers, before: Integers, work: int) -> int:
    if work <= 0:
        return work
    cycles, total = 0, before[shape[COUNT]]
    if work > total:
        if not shape[PER_CYCLE]:
            return NEVER
        cycles = (work - total - 1) // shape[PER_CYCLE] + 1
        work -= cycles * shape[PER_CYCLE]
    span = last_at_most(before, shape[COUNT], work - 1)
    return int(starts[span] + work - before[span] + cycles * shape[CYCLE])
