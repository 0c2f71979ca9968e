"""A problem's lags as flat arrays, and its calendars as kernels.

Backward, time runs from `mirror` down to 0 and on below it. Forward, `mirror` is `UNMIRRORED`.
"""

from itertools import accumulate
from typing import NamedTuple

import numpy as np

from heuristics.kernels.compiler import inline, kernel
from heuristics.kernels.stepped import last_at_most
from heuristics.kernels.tables import Indices, Integers, offsets
from instances.problem import Problem
from instances.problem.calendar import NEVER

UNMIRRORED = -1
OTHER, FROM_FINISH, TO_FINISH, LEAST, CALENDAR = range(5)
"""The columns of `Timetable.lags`."""
FIRST, COUNT, SETTLED, CYCLE, PER_CYCLE = range(5)
"""The columns of `Calendars.shape`."""


class Calendars(NamedTuple):
    """As in `Calendar`, one after the other, each with an entry more than it has spans."""

    shape: Integers
    starts: Integers
    before: Integers


class Draft(NamedTuple):
    """What the decoder notes of each activity."""

    floor: Integers
    start: Integers
    lateness: Integers
    rank: Integers


class Timetable(NamedTuple):
    calendars: Calendars
    calendar: Integers
    """[mode]"""
    first_lag: Indices
    """[direction, activity + 1]: where in `lags` those begin that lead to the activity."""
    lags: Integers
    """[lag, column]. Backward, an activity's finish is its start."""
    draft: Draft
    """The only part that is written to, and so each thread's own."""


def timetable(problem: Problem) -> Timetable:
    calendars = problem.calendars
    rows = [[(x.before, x.from_finish, x.to_finish, *x[4:]) for x in row] for row in problem.incoming]
    rows += [[(x.after, not x.to_finish, not x.from_finish, *x[4:]) for x in row] for row in problem.outgoing]
    first_lag, firsts = offsets(rows), accumulate((len(c.before) for c in calendars), initial=0)
    shape = [
        (first, len(c.starts), c.settled, c.cycle, c.per_cycle)
        for first, c in zip(firsts, calendars, strict=False)
    ]
    return Timetable(
        calendars=Calendars(
            np.array(shape, np.int64),
            np.concatenate([np.append(calendar.starts, NEVER) for calendar in calendars]),
            np.concatenate([calendar.before for calendar in calendars]),
        ),
        calendar=np.array([mode.calendar for modes in problem.modes for mode in modes], np.int64),
        first_lag=np.stack([first_lag[: problem.size + 1], first_lag[problem.size :]]),
        lags=np.array([lag for row in rows for lag in row], np.int64).reshape(-1, 5),
        draft=new_draft(problem.size),
    )


def new_draft(size: int) -> Draft:
    return Draft(*(np.zeros(size, np.int64) for _ in Draft._fields))


@inline
def after(calendars: Calendars, calendar: int, mirror: int, time: int, work: int) -> int:
    """The first time that is this much work later."""
    if not calendar:
        return time + work
    return _after(calendars.shape[calendar], calendars.starts, calendars.before, mirror, time, work)


@kernel
def _after(shape: Integers, starts: Integers, before: Integers, mirror: int, time: int, work: int) -> int:
    starts, before = starts[shape[FIRST] :], before[shape[FIRST] :]
    if mirror == UNMIRRORED:
        return _reach(shape, starts, before, _worked(shape, starts, before, time) + work)
    done = _worked(shape, starts, before, mirror - time) - work
    return mirror + 1 - _reach(shape, starts, before, done + 1)


@inline
def _worked(shape: Integers, starts: Integers, before: Integers, time: int) -> int:
    if time <= 0:
        return time
    cycles = (time - shape[SETTLED]) // shape[CYCLE] if time > shape[SETTLED] else 0
    time -= cycles * shape[CYCLE]
    span = last_at_most(starts, shape[COUNT], time)
    within = min(before[span] + max(time - starts[span], 0), before[span + 1]) if shape[COUNT] else 0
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
