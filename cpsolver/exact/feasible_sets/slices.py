"""Time up to a trial makespan, cut at earliest starts and latest finishes."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cpsolver.exact.feasible_sets.tasks import Tasks
from instances.presolve.energy import thresholds
from instances.presolve.latest import latest_finishes
from instances.problem.calendar import Integers

MOST_CUTS = 24
"""At starts, and as many at finishes."""


class Slices(NamedTuple):
    lengths: Integers
    """On the tasks' measure."""
    allowed: NDArray[np.bool_]
    """[slice, item]"""

    @property
    def middles(self) -> NDArray[np.float64]:
        """As shares of the whole time."""
        middles: NDArray[np.float64] = (np.cumsum(self.lengths) - self.lengths / 2) / self.lengths.sum()
        return middles


def whole(tasks: Tasks, makespan: int) -> Slices:
    return Slices(np.array([max(tasks.measure.worked(makespan), 1)]), (tasks.lengths > 0)[None])


def cut(tasks: Tasks, makespan: int) -> Slices | None:
    """None if links and dates alone rule out that makespan."""
    if (latest := latest_finishes(tasks.problem, makespan)) is None:
        return None
    opens = tasks.measure.worked_at(np.array(tasks.problem.windows.heads)[tasks.owners])
    closes = tasks.measure.worked_at(np.array(latest)[tasks.owners])
    works = tasks.lengths > 0
    cuts = np.union1d(thresholds(opens[works], MOST_CUTS)[0], -thresholds(-closes[works], MOST_CUTS)[0])
    if len(cuts) < 2:
        return whole(tasks, makespan)
    return Slices(np.diff(cuts), works & (opens < cuts[1:, None]) & (closes > cuts[:-1, None]))
