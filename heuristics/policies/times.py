"""Calendars for times that are not whole. Each answer is exact where the numbers are."""

import numpy as np

from heuristics.kernels.calendars import UNMIRRORED, Calendars, reach, worked
from heuristics.kernels.compiler import inline, kernel
from heuristics.kernels.tables import signed
from instances.problem.constraints import LATEST


@inline
def after(calendars: Calendars, calendar: int, time: float, work: float) -> float:
    """The first time that is this much work later."""
    return _move(calendars, signed(calendar), time, work, signed(0)) if calendar else time + work


@inline
def resumed(calendars: Calendars, calendar: int, time: float, work: float) -> float:
    """The same, but after any break that follows. With no work, it is the first working moment."""
    return _move(calendars, signed(calendar), time, work, signed(1)) if calendar else time + work


@kernel
def _move(calendars: Calendars, calendar: int, time: float, work: float, resumes: int) -> float:
    """Infinite if the calendar never gets that far."""
    if time + work > LATEST:
        return np.inf
    period = signed(np.floor(time))
    done = worked(calendars, calendar, UNMIRRORED, period)
    if time > period and worked(calendars, calendar, UNMIRRORED, period + 1) > done:
        work += time - period
    whole = np.floor(work) if resumes else np.ceil(work) - 1
    last = reach(calendars, calendar, UNMIRRORED, done + signed(whole) + 1) - 1
    return np.inf if last > LATEST else float(last + (work - whole))
