"""Which modes can run at once, going by links and capacities."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from instances.problem import Problem
from instances.problem.calendar import Integers


def compatible(
    problem: Problem, owners: Integers, demands: Integers, capacities: Integers
) -> NDArray[np.bool_]:
    """For each pair of some modes, given by their activities and their demands."""
    activities, places = np.unique(owners, return_inverse=True)
    after = follows(problem, activities.tolist())
    apart = (after | after.T | np.eye(len(activities), dtype=np.bool_))[np.ix_(places, places)]
    for column, capacity in zip(demands.T, capacities, strict=True):
        users = np.flatnonzero(column)
        apart[np.ix_(users, users)] |= column[users, None] + column[users] > capacity
    return np.ascontiguousarray(~apart)


def follows(problem: Problem, activities: Sequence[int]) -> NDArray[np.bool_]:
    """Whether a chain of links keeps the one from starting before the other has finished."""
    # For the start and the finish of each activity, a bit set of those that have finished by then.
    by_start, by_finish = [0] * problem.size, [0] * problem.size
    for bit, activity in enumerate(activities):
        by_finish[activity] = 1 << bit
    for activity in problem.windows.order:
        for before, _, from_finish, to_finish, least, calendar in problem.incoming[activity]:
            # On a calendar even no lag lets the later end lie earlier, within a break.
            if least > 0 or (least == 0 and not calendar):
                outlasts = all(not m.stops and m.duration <= least for m in problem.modes[before])
                done = (by_finish if from_finish or outlasts else by_start)[before]
                (by_finish if to_finish else by_start)[activity] |= done
        by_finish[activity] |= by_start[activity]
    count = len(activities)
    rows = b"".join(by_start[activity].to_bytes(count // 8 + 1, "little") for activity in activities)
    bits = np.unpackbits(np.frombuffer(rows, np.uint8).reshape(count, -1), axis=1, bitorder="little")
    return bits[:, :count].astype(np.bool_)
