from collections import Counter

import numpy as np
import pytest

from heuristics.published.coa import differential, evaluation, genetic, offspring, population, shares
from heuristics.published.coa.batches import ENDLESS, Limits
from heuristics.published.coa.keys import list_by_keys
from instances.model import Activity, Instance, Resource
from tests import naive
from tests.heuristics.specimens import indices, respects, start, three_modes, unlinked


def test_keys_give_the_list_that_a_plain_search_for_the_least_eligible_key_gives():
    rng = np.random.default_rng(1)
    for instance, problem in naive.random_problems(40, size=25, budgets=False):
        _, search = start(instance)
        keys, order, expected = rng.normal(size=problem.size), search.tables.order.copy(), []
        while waiting := [a for a in range(problem.size) if a not in expected]:
            eligible = [a for a in waiting if set(problem.windows.predecessors[a]) <= set(expected)]
            expected.append(min(eligible, key=keys.__getitem__))
        list_by_keys(search.tables, search.work, keys, order)
        assert order.tolist() == expected


def test_uniform_crossover_takes_each_parents_first_free_activity_with_its_mode():
    _, search = start(unlinked(6))
    child, modes, paternal = indices(*[0] * 6), indices(*[0] * 6), indices(0, 1, 1, 0, 1, 0)
    genetic.uniform_crossover(
        search.work, indices(0, 2, 1, 4, 3, 5), indices(1, 0, 3, 5, 2, 4), paternal, child
    )
    assert child.tolist() == [0, 1, 3, 2, 5, 4]
    genetic.inherit_modes(child, paternal, indices(*[7] * 6), indices(*[9] * 6), modes)
    assert modes.tolist() == [7, 9, 7, 9, 7, 9]


@pytest.mark.parametrize(("two_point_share", "children"), [(1.0, 7), (0.0, 8)])
def test_the_crossovers_make_just_the_children_that_they_can(two_point_share, children):
    """Of 0123 and 3210, each position takes the least or the greatest left. Two cuts cannot give 3021."""
    _, search = start(unlinked(4))
    people, odds = search.population, search.breeding.shares
    people.order[1], odds.first[shares.CROSSOVER] = (3, 2, 1, 0), two_point_share
    seen = set()
    for _ in range(300):
        genetic.breed(search.tables, search.work, people, odds, indices(0, 1), 0, 0.0)
        seen.add("".join(map(str, people.order[population.child_row(people)])))
    assert seen == set(["0123", "0132", "0312", "0321", "3012", "3201", "3210", "3021"][:children])


def test_a_mutation_moves_an_activity_left_and_never_past_a_predecessor():
    _, search = start(Instance([Activity("a", 1), Activity("b", 1), Activity("c", 1, predecessors=["a"])]))
    seen = Counter()
    for _ in range(2000):
        order = indices(0, 1, 2)
        genetic.mutate(search.tables, search.work, 0.1, order, indices(0, 1, 2))
        seen["".join("abc"[activity] for activity in order)] += 1
    # b passes a one time in ten. Otherwise, one time in ten, c passes b and stops behind a.
    assert {text: count / 2000 for text, count in seen.items()} == pytest.approx(
        {"abc": 0.81, "bac": 0.1, "acb": 0.09}, abs=0.02
    )


def test_the_mutation_rate_falls_as_in_the_paper():
    _, search = start(unlinked(2))
    rates = [offspring.mutation_rate(search.breeding, progress) for progress in (0, 0.5, 1)]
    assert rates == pytest.approx([0.05, 0.0255, 0.001])


def test_the_differential_mutant_of_four_parents():
    _, search = start(three_modes(3, [Resource("crew", capacity=3)]))
    people, keys, first = search.population, search.breeding.keys, search.tables.first_mode[:-1]
    people.order[:4] = [(0, 1, 2), (2, 0, 1), (1, 2, 0), (0, 2, 1)]
    people.modes[:4] = first + np.array([(0, 1, 2), (2, 1, 2), (1, 0, 2), (1, 2, 0)])
    donors = differential.Donors(0, 1, 2, 3)
    differential.recombine(search.tables, search.work, people, donors, 0.5, 1.0, keys)
    assert keys.tolist() == [0 + (1 - 0 + 2 - 0) / 2, 1 + (2 - 1 + 0 - 2) / 2, 2 + (0 - 2 + 1 - 1) / 2]
    assert (people.modes[population.child_row(people)] - first).tolist() == [1, 0, 2]  # the last would be 3

    differential.recombine(search.tables, search.work, people, donors, 0.5, 0.0, keys)
    assert np.count_nonzero(keys != [0, 1, 2]) == 1


def test_every_child_has_a_valid_list_and_modes_and_both_algorithms_breed():
    used = Counter()
    for instance, problem in naive.random_problems(15, size=12, budgets=False):
        _, search = start(instance, population=4 + problem.size % 4, first_mutation=0.3)
        tables, work, people, breeding = search.tables, search.work, search.population, search.breeding
        for _ in range(60):
            offspring.conceive(tables, work, people, breeding, 0.0)
            child = population.child_row(people)
            assert respects(people.order[child], problem.windows.predecessors)
            assert all(tables.first_mode[:-1] <= people.modes[child])
            assert all(people.modes[child] < tables.first_mode[1:])
            used[tuple(breeding.shares.used.tolist())] += 1
            evaluation.evaluate(tables, work, people)
            offspring.admit(work, people, breeding)
    assert set(used) == {(-1, -1, -1), (0, 0, -1), (0, 1, -1), (1, -1, 0), (1, -1, 1)}


@pytest.mark.parametrize(
    ("first", "second", "share", "team"),
    [
        ([True, False], [True, False, False, False], 2 / 3, 13),
        ([True], [False], 0.9, 17),
        ([False], [True], 0.1, 3),
        ([False], [False], 0.5, 10),
        ([True], [], 0.5, 10),
    ],
)
def test_shares_follow_success_rates(first, second, share, team):
    odds = shares.equal_shares(0.1)
    for rival, outcomes in enumerate([first, second]):
        for success in outcomes:
            odds.used[shares.ALGORITHM] = rival
            shares.credit(odds, success)
    shares.adapt(odds)
    assert odds.first.tolist() == pytest.approx([share, 0.5, 0.5])
    assert offspring.genetic_team_size(odds, 20) == team


def test_selection_keeps_the_best_and_offspring_win_ties():
    people = start(unlinked(2), population=4)[1].population
    people.makespan[:8] = [5, 7, 8, 9, 9, 7, 4, 8]
    population.select(people)
    assert people.rows[:4].tolist() == [6, 0, 5, 1]
    assert sorted(people.rows[4:]) == [2, 3, 4, 7]


def test_a_child_is_redundant_only_with_the_same_schedule():
    people = start(unlinked(3), population=4)[1].population
    people.makespan[:5], people.finish[:5] = 9, [(9, 1, 2), (9, 2, 1), (9, 3, 3), (9, 4, 4), (9, 3, 3)]
    assert population.is_redundant(people)
    people.modes[4, 2] += 1
    assert not population.is_redundant(people)
    people.modes[4], people.finish[4, 2] = people.modes[2], 4
    assert not population.is_redundant(people)


@pytest.mark.parametrize(("schedules", "finish"), [(3, [2, 1, 3]), (2, [1, 2, 4])])
def test_forward_backward_improvement_where_there_is_room_for_it(schedules, finish):
    """`b` holds up the long `c`, so it should have the machine before `a`."""
    activities = [
        Activity("a", 1, {"m": 1}),
        Activity("b", 1, {"m": 1}),
        Activity("c", 2, predecessors=["b"]),
    ]
    _, search = start(Instance(activities, [Resource("m", capacity=1)]))
    tables, work, people = search.tables, search.work, search.population
    evaluation.evaluate(tables, work, people)
    evaluation.improve(tables, work, people, Limits(1, 3 * schedules, 0, ENDLESS, ENDLESS, 0.0))
    child = population.child_row(people)
    assert (people.finish[child].tolist(), people.makespan[child]) == (finish, max(finish))
    assert people.evaluations[0] == 1
