from collections import Counter
from itertools import product

import numpy as np
import pytest

from heuristics.published.ledp import Parameters, operators
from heuristics.published.ledp.genetic import Recipe, breed, evolve
from heuristics.published.ledp.pool import NOBODY, Pool, copies, fitness_of, loser
from heuristics.published.ledp.sampling import sample
from heuristics.published.ledp.search import Solution
from instances.model import Activity, Instance, Resource
from tests import naive
from tests.heuristics.specimens import indices, respects, three_modes


def crossed(search, mother, father):
    first, child, children = search.tables.first_mode[:-1], indices(*mother), Counter()
    for _ in range(1600):
        operators.cross_modes(
            search.tables, search.work, first + indices(*mother), first + indices(*father), child
        )
        children[tuple((child - first).tolist())] += 1
    return children


def test_each_mode_comes_from_either_parent_with_an_even_chance(begin):
    children = crossed(begin(three_modes(3, [Resource("R", capacity=4)])), (0, 1, 2), (2, 0, 1))
    assert set(children) == set(product((0, 2), (1, 0), (2, 1)))
    assert all(150 < count < 250 for count in children.values())


def test_a_fathers_mode_is_taken_only_if_the_budget_allows_it(begin):
    """The modes cost 3, 2 and 1, so that (0, 0) would overspend."""
    children = crossed(begin(three_modes(2, [Resource("N", total=4)])), (0, 2), (2, 0))
    assert set(children) == {(0, 2), (2, 2), (2, 0)}


@pytest.mark.parametrize("rate", [0.0, 0.03, 1.0])
def test_mutation_changes_modes_at_its_rate(begin, rate):
    search = begin(three_modes(2000, [Resource("R", capacity=4)]), range(2000))
    operators.mutate(search.tables, search.work, search.best, rate, 1)
    assert np.count_nonzero(search.schedule.modes) == pytest.approx(2000 * rate, abs=20 * (0 < rate < 1))
    assert (search.best.order.tolist() == list(range(2000))) == (rate == 0)


def test_modes_that_cannot_be_repaired_are_restored(begin):
    search = begin(three_modes(4, [Resource("N", total=6)]), range(4), [2] * 4)
    operators.mutate(search.tables, search.work, search.best, 1.0, 0)
    assert search.schedule.modes == (2,) * 4


@pytest.mark.parametrize(
    ("parallel_share", "justify", "finish"),
    [(0.0, False, [1, 3, 6, 5]), (1.0, False, [1, 4, 7, 2]), (1.0, True, [1, 3, 6, 5])],
)
def test_decoding(begin, parallel_share, justify, finish):
    """In the parallel scheme `d` takes the idle machine and delays the chain. Justification undoes that."""
    chain = [
        Activity("a", 1),
        Activity("b", 2, {"machine": 1}, predecessors=["a"]),
        Activity("c", 3, predecessors=["b"]),
    ]
    search = begin(
        Instance([*chain, Activity("d", 2, {"machine": 1})], [Resource("machine", capacity=1)]), range(4)
    )
    operators.decode(search.tables, search.work, search.best, parallel_share, justify)
    assert (search.best.finish.tolist(), search.makespan) == (finish, max(finish))
    assert search.work.placements[0] == 4 * (3 if justify else 1)


def test_earlier_finishes_break_a_tie_but_never_outweigh_the_makespan():
    def fitness(*finish):
        return fitness_of(Solution(None, None, np.array(finish), np.array([max(finish)])))

    assert fitness(1, 2, 5) < fitness(1, 3, 5) < fitness(5, 5, 5) < fitness(0, 0, 6)


@pytest.mark.parametrize(
    ("fitness", "signature", "expected"),
    [
        (25, 9, 1),  # new modes: the worse parent
        (31, 9, NOBODY),  # though member 3 is worse still
        (25, 7, 3),  # the worst with the same modes
        (20, 7, NOBODY),  # a repeat of member 2
        (11, 5, NOBODY),  # worse than the one member with its modes
    ],
)
def test_whom_a_child_replaces(fitness, signature, expected):
    pool = Pool(None, None, np.array([10.0, 30, 20, 40]), np.array([5, 6, 7, 7]))
    assert loser(pool, 0, 1, fitness, signature) == expected


def test_every_member_keeps_the_links_and_the_budgets_and_none_grows_worse(begin):
    with_budgets = 0
    for instance, problem in naive.random_problems(60, size=12):
        search = begin(instance)
        sample(search, Parameters())
        if search.run.incumbent.schedule is None:
            continue
        pool, original, before = copies(search.best, 8), search.best.modes.tolist(), search.makespan
        search.repeat(breed, 8, 3, pool, Recipe(False, 0.5, 0.5, 5))
        assert pool.modes[0].tolist() == original
        assert pool.fitness[0] < before + 1
        perturbed = pool.fitness.copy()
        search.repeat(breed, 50, 3, pool, Recipe(True, 0.2, 0.5, 5))
        assert (pool.fitness <= perturbed).all()
        assert all(respects(order, problem.windows.predecessors) for order in pool.orders)
        assert (search.tables.nonrenewable[pool.modes].sum(axis=1) <= search.tables.budget).all()
        assert search.makespan == int(pool.fitness.min())
        with_budgets += bool(problem.budgets)
    assert with_budgets > 10


def test_a_generation_is_as_many_children_as_members(begin):
    search = begin(three_modes(5, [Resource("R", capacity=4)]), range(5))
    evolve(search, Parameters(pool=7, generations=4))
    assert search.run.budget.schedules == 3 * 7 * (1 + 4)


def test_the_pool_follows_the_limit_as_in_the_paper():
    limits = [1, 5000, 7500, 10_000, 20_000, 50_000, 10**30, None]
    assert list(map(Parameters().pool_size, limits)) == [30, 30, 40, 50, 80, 120, 500, 500]
