"""The links that keep a fixed schedule's order, against all pairs."""

from itertools import combinations

import numpy as np
import pytest

from cpsolver import generate
from heuristics.construct import first_schedule
from heuristics.policies.policy import following, yielding
from instances.problem.constraints import Lag
from tests.heuristics.policies.test_simulation import simulator


@pytest.mark.parametrize("tightness", [0.3, 0.6, 0.9])
def test_work_yields_to_all_that_it_would_not_have_fitted_beside(tightness):
    plain = simulator(generate(60, resources=3, tightness=tightness), "exp")
    problem, fixed = plain.problem, first_schedule.build(plain.problem)
    followed, finishes = following(problem, plain.network.links, fixed), problem.finishes(fixed)
    order, demands = followed.order, np.array([row[0].demands for row in problem.modes])

    def crowds(before, after):
        running = [a for a in order[: order.index(before) + 1] if finishes[a] > fixed.starts[before]]
        over = demands[running].sum(axis=0) + demands[after] > problem.capacities
        return (over & (demands[before] > 0)).any()

    found = yielding(problem, order, fixed)
    every = [Lag(*pair, from_finish=False) for pair in combinations(order, 2) if crowds(*pair)]
    scenarios, row = plain.durations.draw(30, np.random.default_rng(1)), found.row(problem)
    ours, naive, strict = (
        plain.with_links(links).histories(row, scenarios).starts.tolist()
        for links in (found.links, every, followed.links)
    )
    assert ours == naive != strict
    assert 0 < len(found.links) < len(every)
