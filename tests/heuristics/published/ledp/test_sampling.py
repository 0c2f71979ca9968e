from collections import Counter

import numpy as np
import pytest

from heuristics.published.ledp import Parameters, sampling
from instances.model import Activity, Instance, Mode, Resource
from tests.heuristics.specimens import indices, three_modes

FORK = Instance([Activity("a", 1), Activity("b", 1), Activity("c", 3, predecessors=["a"]), Activity("d", 1)])


def test_latest_finishes_follow_the_chosen_modes(begin):
    last = Activity("c", modes=[Mode(2, {"N": 2}), Mode(5, {"N": 1})], predecessors=["b"])
    middle = Activity("b", modes=[Mode(1, {"N": 2}), Mode(3, {"N": 1})], predecessors=["a"])
    search = begin(Instance([Activity("a", 1), middle, last, Activity("d", 1)], [Resource("N", total=3)]))
    latest = np.zeros(4, np.int64)
    sampling.latest_finishes(search.tables, indices(0, 1, 4, 5), latest)
    assert latest.tolist() == [-6, -5, 0, 0]


def test_an_activity_is_drawn_in_proportion_to_its_regret(begin):
    """`a` must finish 3 periods before `b` and `d`, so the weights are 4, 1 and 1."""
    search, order, lists = begin(FORK), indices(0, 0, 0, 0), Counter()
    for _ in range(3000):
        sampling.regret_list(search.tables, search.work, np.array([-3, 0, 0, 0]), order)
        lists[tuple(order.tolist())] += 1
    assert len(lists) == 12
    assert all(order.index(0) < order.index(2) for order in lists)
    first = [sum(n for order, n in lists.items() if order[0] == activity) / 3000 for activity in (0, 1, 3)]
    assert first == pytest.approx([4 / 6, 1 / 6, 1 / 6], abs=0.03)


def test_repair_stops_as_soon_as_the_budget_is_met(begin):
    """Six activities spend 3 each, and one change saves at most 2."""
    search = begin(three_modes(6, [Resource("N", total=10)]))
    tables = search.tables
    for _ in range(20):
        modes = tables.first_mode[:-1].copy()
        assert sampling.repair(tables, search.work, modes, 1000)
        assert tables.nonrenewable[modes].sum() in (9, 10)
    assert not sampling.repair(tables, search.work, tables.first_mode[:-1].copy(), 3)


def test_sampling_builds_one_schedule(begin):
    search = begin(FORK)
    sampling.sample(search, Parameters())
    assert (search.makespan, search.run.incumbent.value, search.run.budget.schedules) == (4, 4, 1)


def test_without_sampling_the_list_is_the_projects_and_the_modes_are_the_shortest(begin):
    search = begin(three_modes(6, [Resource("R", capacity=4)]))
    sampling.sample(search, Parameters(sampling=False))
    assert (search.schedule.modes, search.schedule.starts) == ((0,) * 6, (0, 1, 2, 3, 4, 5))
