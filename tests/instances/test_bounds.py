from itertools import combinations_with_replacement

import numpy as np
import pytest

from instances.model import Activity, Instance, Resource
from instances.presolve import bounds, energy
from instances.presolve.reduction import reduce
from tests import naive


def test_no_bound_passes_the_optimum():
    stronger = 0
    for instance, problem in naive.random_problems(300, size=6, modes=1, budgets=False):
        plain, strong = bounds.lower_bound(problem), energy.energy_bound(problem)
        assert max(plain, strong) * problem.period <= naive.optimum(instance)
        stronger += strong > plain
    assert stronger > 10


@pytest.mark.parametrize("capacity", range(1, 14))
def test_demands_that_fit_together_fit_on_every_scale(capacity):
    sizes = range(capacity + 1)
    loads = [list(load) for load in combinations_with_replacement(sizes, 6) if sum(load) <= capacity]
    loads += [[size] * (capacity // size) for size in sizes[1:]]
    for scaled_capacity, scaled in energy.scales(capacity, np.array(sizes)):
        assert max(scaled[load].sum() for load in loads) <= scaled_capacity


def test_worked_example():
    lifts = [
        Activity(f"lift {n}", 3, {"crane": demand}, predecessors=["plan"])
        for n, demand in enumerate([6, 7, 6])
    ]
    last = Activity("tidy", 1, predecessors=[lift.id for lift in lifts])
    problem = reduce(Instance([Activity("plan", 2), *lifts, last], [Resource("crane", capacity=10)]))
    assert bounds.critical_path_bound(problem) == 2 + 3 + 1
    assert bounds.work_bound(problem) == 6  # 57 / 10, rounded up
    assert energy.energy_bound(problem) == 2 + 9 + 1  # no two lifts fit together
