"""How long work takes on a calendar that stops. It depends on the start, but only a few lengths occur."""

import numpy as np
from ortools.sat.python.cp_model import Domain

from instances.problem import Problem
from instances.problem.calendar import Calendar
from instances.problem.objective import Hinge

MOST_SPANS = 60_000
"""Of working time, summed over modes and lags. CP-SAT takes seconds to load more, and soon gigabytes."""
SPANS_OF_A_CREW = 2
"""Where crews keep different hours, a span takes so many times more."""
SPANS_OF_A_MOMENT = 4
"""To count a time on the objective's calendar takes about so many times more for each span."""


def affordable(problem: Problem, value: int, bound: int = 0) -> bool:
    """Whether the interval model of the schedules from `bound` up to this value is of a sensible size."""
    _, longest = problem.makespans(bound, value)
    users = problem.calendar_users
    spans = sum(users[k] * problem.calendars[k].span_count(longest) for k in users if k)
    spans *= SPANS_OF_A_CREW if problem.elastic else 1
    if not (objective := problem.objective).measure.continuous:
        spans += SPANS_OF_A_MOMENT * (len(objective.terms(Hinge)) + 1) * objective.measure.span_count(longest)
    return spans <= MOST_SPANS


def stretches(calendar: Calendar, work: int, first: int, last: int, longest: int) -> dict[int, Domain]:
    """For each time that the work can take, its starts: working periods from `first` to `last`.

    Work that ends after `longest` is left out. The period after `longest` counts as a working one, so that
    every earlier time has a next.
    """
    starts, ends = calendar.spans(longest + 1)
    starts, ends = np.append(starts, longest + 1), np.append(ends, longest + 2)
    before = np.concatenate([[0], np.cumsum(ends - starts)])
    lowest = calendar.worked(min(first, longest + 1))
    beyond = min(calendar.worked(min(last, longest) + 1) + (last > longest), int(before[-1]) - max(work, 0))
    # In working time: the start jumps a break at each of `before`, and the end does `work` - 1 earlier.
    cuts = np.unique(np.concatenate([before, before - work + 1, [lowest, beyond]]))
    cuts = cuts[(cuts >= lowest) & (cuts <= beyond)]

    def period(done: np.ndarray) -> np.ndarray:
        span = (np.searchsorted(before, done, side="right") - 1).clip(0)
        return np.where(done < 0, done, starts[span] + done - before[span])

    begins = period(cuts[:-1])
    lengths = period(cuts[:-1] + work - 1) + 1 - begins
    pieces = np.stack([begins, begins + np.diff(cuts) - 1], 1)
    return {
        length: Domain.from_intervals(pieces[lengths == length].tolist())
        for length in np.unique(lengths).tolist()
    }
