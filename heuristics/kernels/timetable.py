"""What the general decoder needs beyond the tables: lags and calendars as flat arrays."""

from typing import NamedTuple

import numpy as np

from heuristics.kernels.calendars import Calendars, lay_out
from heuristics.kernels.tables import Index, Indices, Integers, Records, offsets
from instances.presolve.bounds import lower_bound
from instances.problem import Problem

LAG = np.dtype(
    [("source", Index), ("calendar", Index), ("to_finish", np.bool_), ("least", np.int64)], align=True
)
"""Its source is a place in `Draft.times`."""
LIKELY = 2.5
"""Few schedules are this many times as long as the simple bound."""


class Draft(NamedTuple):
    """The decoder's notes, which are each thread's own."""

    times: Integers
    """[2 * activity]: its start, and after that its finish."""
    waiting: Indices
    """What is left of the list."""
    deferred: Integers
    """[activity]: one that waits until it is placed, or -1;"""
    also_deferred: Integers
    """and the next that waits for the same."""
    floor: Integers
    lateness: Integers
    rank: Integers


class Timetable(NamedTuple):
    calendars: Calendars
    calendar: Indices
    """[mode]"""
    first_lag: Indices
    """[direction, activity + 1]: where in `lags` those begin that lead to the activity."""
    lags: Records
    """Backward, an activity's finish is its start."""
    looped: bool
    draft: Draft


def timetable(problem: Problem) -> Timetable:
    forward = [
        (2 * x.before + x.from_finish, x.calendar, x.to_finish, x.least)
        for row in problem.incoming
        for x in row
    ]
    backward = [
        (2 * x.after + 1 - x.to_finish, x.calendar, not x.from_finish, x.least)
        for row in problem.outgoing
        for x in row
    ]
    first_lag = offsets([*problem.incoming, *problem.outgoing])
    # Kernels do without the joint calendars of crews, which come last.
    calendars = problem.calendars[: max(problem.calendar_users, default=0) + 1]
    return Timetable(
        calendars=lay_out(calendars, likely_end(problem)),
        calendar=np.array([mode.calendar for modes in problem.modes for mode in modes], Index),
        first_lag=np.stack([first_lag[: problem.size + 1], first_lag[problem.size :]]),
        lags=np.array(forward + backward, LAG),
        looped=problem.looped,
        draft=new_draft(problem.size),
    )


def likely_end(problem: Problem) -> int:
    return min(int(LIKELY * lower_bound(problem)), problem.horizon)


def new_draft(size: int) -> Draft:
    return Draft(np.zeros(2 * size, np.int64), np.zeros(size, Index), *np.full((5, size), -1, np.int64))
