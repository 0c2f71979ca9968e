import random

import networkx as nx
import pytest

from instances import network
from instances.errors import InputError
from instances.model import Activity, Instance, Mode, Resource
from instances.presolve.reduction import ImpossibleError, reduce
from tests import naive


def as_project(problem):
    resources = [Resource(f"R{k}", capacity=n) for k, n in enumerate(problem.capacities)]
    resources += [Resource(f"N{k}", total=n) for k, n in enumerate(problem.budgets)]
    ids = [resource.id for resource in resources]
    activities = [
        Activity(
            activity,
            modes=[Mode(m.duration, dict(zip(ids, m.demands + m.nonrenewable, strict=True))) for m in modes],
            predecessors=problem.windows.predecessors[activity],
        )
        for activity, modes in enumerate(problem.modes)
    ]
    return Instance(activities, resources)


def test_reduction_keeps_the_optimum():
    dropped = 0
    for seed in range(200):
        instance = naive.random_project(seed)
        optimum = naive.optimum(instance)
        try:
            problem = reduce(instance)
        except ImpossibleError:
            assert optimum is None
            continue
        reduced = naive.optimum(as_project(problem))
        assert optimum == (reduced and reduced * problem.period)
        dropped += sum(len(a.modes) for a in instance.activities) - sum(map(len, problem.modes))
    assert dropped > 100


def test_each_step_of_the_reduction_can_open_the_next():
    too_big, quick, cheap = (
        Mode(2, {"crew": 9, "money": 50}),
        Mode(4, {"crew": 2, "money": 5}),
        Mode(6, {"crew": 2}),
    )
    activities = [Activity(name, modes=[too_big, cheap, quick]) for name in "ab"]
    problem = reduce(Instance(activities, [Resource("crew", capacity=3), Resource("money", total=10)]))
    assert [[mode.original for mode in modes] for modes in problem.modes] == [[2], [2]]
    assert (problem.budgets, problem.capacities, problem.period) == ((), (1,), 4)


@pytest.mark.parametrize(
    ("modes", "reason"),
    [
        ([Mode(1, {"crew": 4})], "activity 'lift' needs 4 of 'crew', whose capacity is 3"),
        (
            [Mode(1, {"crew": 4}), Mode(2, {"crew": 5})],
            "no mode of activity 'lift' fits: mode 1 needs 4 of 'crew'",
        ),
        ([Mode(1, {"money": 11}), Mode(1, {"crew": 4})], "at least 11 of 'money', whose total is 10"),
    ],
)
def test_an_impossible_project_gets_a_reason(modes, reason):
    resources = [Resource("crew", capacity=3), Resource("money", total=10)]
    with pytest.raises(ImpossibleError, match=reason):
        reduce(Instance([Activity("lift", modes=modes)], resources))


def test_numbers_that_could_overflow_are_refused_unless_they_share_a_divisor():
    assert reduce(Instance([Activity("a", 10**30), Activity("b", 2 * 10**30)])).period == 10**30
    with pytest.raises(InputError, match="durations add up to more than"):
        reduce(Instance([Activity("a", 10**30), Activity("b", 1)]))


def test_network_agrees_with_networkx():
    rng = random.Random(1)
    for _ in range(30):
        names = rng.sample(range(15), 15)
        edges = [(a, b) for i, a in enumerate(names) for b in names[i + 1 :] if rng.random() < 0.3]
        predecessors = [[a for a, b in edges if b == activity] for activity in range(15)]
        reduced = network.transitive_reduction(network.topological_order(predecessors), predecessors)
        graph = nx.DiGraph(edges)
        assert {(a, b) for b, row in enumerate(reduced) for a in row} == set(
            nx.transitive_reduction(graph).edges
        )
        assert network.critical_path(predecessors, [1] * 15) == len(nx.dag_longest_path(graph))
