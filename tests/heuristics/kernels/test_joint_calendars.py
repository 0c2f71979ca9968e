"""Work on several calendars at once, against counting period by period."""

import random

import numpy as np

from heuristics.kernels.calendars import UNMIRRORED, joint_reach, joint_start, lay_out
from heuristics.kernels.tables import Index
from instances.presolve.reduction import ImpossibleError, reduce
from tests.naive_general import random_project


def test_joint_work_ends_and_begins_where_counting_says():
    compared = 0
    for seed in range(400):
        try:
            stopping = [each for each in reduce(random_project(seed, 7)).calendars if not each.continuous]
        except ImpossibleError:
            continue
        rng = random.Random(seed)
        common = [t for t in range(200) if all(each.worked(t + 1) > each.worked(t) for each in stopping)]
        time, work = rng.randrange(15), rng.randint(1, 6)
        if len(stopping) > 1 and len(later := [t for t in common if t >= time]) >= work:
            arguments = (
                lay_out(stopping, rng.choice([0, 20])),
                np.arange(len(stopping), dtype=Index),
                UNMIRRORED,
            )
            end, before = later[work - 1] + 1, [t for t in common if t < time]
            assert joint_reach(*arguments, time, work) == end
            assert joint_start(*arguments, end, work) == max(before, default=-1) + 1
            compared += 1
    assert compared > 20
