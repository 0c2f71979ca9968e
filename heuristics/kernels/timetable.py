"""What the general decoder needs beyond the tables: lags and calendars as flat arrays."""

from typing import NamedTuple

import numpy as np

from heuristics.kernels.calendars import Calendars, lay_out
from heuristics.kernels.tables import Indices, Integers, offsets
from instances.problem import Problem

OTHER, FROM_FINISH, TO_FINISH, LEAST, CALENDAR = range(5)
"""The columns of `Timetable.lags`."""
FLOOR, START, LATENESS, RANK = range(4)
"""The rows of `Timetable.draft`."""


class Timetable(NamedTuple):
    calendars: Calendars
    calendar: Integers
    """[mode]"""
    first_lag: Indices
    """[direction, activity + 1]: where in `lags` those begin that lead to the activity."""
    lags: Integers
    """[lag, column]. Backward, an activity's finish is its start."""
    looped: bool
    draft: Integers
    """[row, activity]: the decoder's notes. The only part that is written to, and so each thread's own."""


def timetable(problem: Problem) -> Timetable:
    rows = [[(x.before, x.from_finish, x.to_finish, *x[4:]) for x in row] for row in problem.incoming]
    rows += [[(x.after, not x.to_finish, not x.from_finish, *x[4:]) for x in row] for row in problem.outgoing]
    first_lag = offsets(rows)
    return Timetable(
        calendars=lay_out(problem.calendars),
        calendar=np.array([mode.calendar for modes in problem.modes for mode in modes], np.int64),
        first_lag=np.stack([first_lag[: problem.size + 1], first_lag[problem.size :]]),
        lags=np.array([lag for row in rows for lag in row], np.int64).reshape(-1, 5),
        looped=problem.looped,
        draft=np.zeros((4, problem.size), np.int64),
    )
