from itertools import combinations

import networkx as nx
import numpy as np

from heuristics.published.sga import swapping
from instances.model import Activity, Instance, Resource
from instances.model.changes import Changes
from tests import naive
from tests.heuristics.specimens import start


def singular_searches(count):
    for instance, _ in naive.random_problems(count, size=12, modes=1, budgets=False):
        run, search = start(Changes(singular=True).apply(instance), population=4)
        graph = nx.DiGraph({after: list(row) for after, row in enumerate(instance.predecessors)})
        demands = [mode.demands for (mode,) in run.problem.modes]
        pairs = [
            (one, other)
            for one, other in combinations(range(len(demands)), 2)
            if np.dot(demands[one], demands[other])
            and not (nx.has_path(graph, one, other) or nx.has_path(graph, other, one))
        ]
        yield run.problem, search, pairs


def test_eligible_pairs_share_a_resource_and_have_no_path_between_them():
    total = 0
    for problem, search, pairs in singular_searches(30):
        matrix = np.zeros((problem.size, problem.size), np.bool_)
        for activity, row in enumerate(matrix):
            swapping.mark_eligible(search.tables, search.work, activity, row)
        assert {tuple(pair) for pair in np.argwhere(matrix)} == {*pairs, *(pair[::-1] for pair in pairs)}
        total += len(pairs)
    assert total > 100


def test_a_sweep_tries_each_pair_once_for_each_individual():
    for _, search, pairs in singular_searches(10):
        sweep = swapping.first_sweep(search.tables)
        while sweep.member[0] < 4:
            swapping.swap_next(search.tables, search.work, search.population, sweep, search.breeding.keys)
        assert search.population.evaluations[0] == 4 * len(pairs)


def test_a_swap_is_repaired_and_kept_only_if_it_is_shorter():
    """Swapping `a` and `b` in a, p, b, c puts `b` before its predecessor. Repaired, that is p, b, a, c."""
    activities = [
        Activity("a", 3, {"m": 1}),
        Activity("p", 1),
        Activity("b", 1, {"m": 1}, predecessors=["p"]),
        Activity("c", 4, predecessors=["b"]),
    ]
    _, search = start(Instance(activities, [Resource("m", capacity=1)]))
    people = search.population
    people.makespan[0] = 8
    for _ in range(2):  # the second would undo the first
        swapping.try_swap(search.tables, search.work, people, 0, 0, 2, search.breeding.keys)
        assert (people.order[0].tolist(), people.finish[0].tolist()) == ([1, 2, 0, 3], [5, 1, 2, 6])
        assert people.makespan[0] == 6
