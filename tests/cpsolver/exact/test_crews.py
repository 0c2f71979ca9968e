"""Needs on the exact side. Brute force over all crews is in `test_objectives_against_brute_force`."""

import random
from dataclasses import replace
from itertools import islice

import pytest

from cpsolver import Activity, Instance, Resource, solve
from cpsolver.exact import staffing, windows
from heuristics.construct import first_schedule
from instances import verify
from instances.errors import ImpossibleError, InputError
from instances.model.schedule import Schedule
from instances.presolve import bounds
from instances.presolve.reduction import reduce
from tests import naive, naive_crews

ANN, BOB = Resource("Ann", capacity=1, skills=["weld", "fit"]), Resource("Bob", capacity=1, skills=["weld"])


def who(result):
    return [sorted(each.resource for each in crew) for crew in result.schedule.crews]


def test_people_who_are_alike_are_one_pool_and_share_the_work():
    people = [replace(BOB, id=name) for name in "ABC"]
    chain = [Activity(f"t{n}", 2, needs={"weld": 2}, predecessors=[f"t{n - 1}"][:n]) for n in range(3)]
    assert len(reduce(project := Instance(chain, people)).pools) == 1
    assert who(solve(project, method="cpsat")) == [["A", "B"], ["A", "C"], ["B", "C"]]
    assert who(solve(project, method="cpsat", objective="peak")) == [["A", "B"]] * 3


def test_a_set_of_skills_bounds_what_no_single_one_does():
    people = [replace(ANN, id=name) for name in "AB"]
    tasks = [Activity(f"t{n}", 3, needs={skill: 1}) for n, skill in enumerate(["weld", "fit"] * 2)]
    problem = reduce(project := Instance(tasks, people))
    assert problem.time(bounds.lower_bound(problem)) == 6
    assert "Only 2 at once can do the work that needs weld or fit" in solve(project).bottleneck


def test_staffing_delays_work_where_the_same_person_cannot_stay_throughout():
    people = [ANN, replace(BOB, skills=["weld", "lift"])]
    tasks = [
        Activity("long", 2, needs={"weld": 1}),
        Activity("first", 1, needs={"fit": 1}),
        Activity("second", 1, needs={"lift": 1}, release=1),
    ]
    problem = reduce(project := Instance(tasks, people))
    found = staffing.staffed(naive.run(project, problem), Schedule((0, 0, 0), (0, 0, 1)))
    assert not verify.violations(project, problem.restore(found))
    result = solve(project, method="cpsat")
    assert (problem.value(found), result.makespan, result.status) == (3, 3, "optimal")


def test_many_units_of_one_pool():
    gang = [
        Resource("hands", capacity=25, skills=["dig"]),
        Resource("hired", capacity=20, skills=["dig"], cost=1),
    ]
    tasks = [Activity(name, 2, needs={"dig": 19}) for name in "ab"]
    result = solve(Instance(tasks, gang, objective=["makespan", "cost"]), method="cpsat")
    assert [level.value for level in result.objective] == [2, 26]


def test_begun_work_gets_the_best_crew_that_is_free():
    tasks = [
        Activity("old", 4, needs={"weld": 1}, start=0, status="started"),
        Activity("new", 4, needs={"fit": 1}),
    ]
    result = solve(Instance(tasks, [ANN, BOB]), method="cpsat")
    assert (who(result), result.makespan) == ([["Bob"], ["Ann"]], 4)


@pytest.mark.parametrize("bob", [BOB, replace(BOB, breaks=[(0, 1)])])
def test_begun_work_for_which_nobody_is_free_has_begun_all_the_same(bob):
    begun = [Activity(name, 2, needs={"weld": 1}, start=0, status="started") for name in "ab"]
    result = solve(Instance([*begun, Activity("new", 1, needs={"weld": 1})], [bob]), method="cpsat")
    assert (who(result), result.makespan) == ([["Bob"]] * 3, 3 + len(bob.breaks))


def test_a_clash_names_the_skill_and_those_who_have_it():
    tasks = [Activity(name, 3, needs={"weld": 1}) for name in "abc"]
    reason = solve(Instance(tasks, [replace(ANN, total=4), replace(BOB, total=4)]), method="cpsat").reason
    assert all(
        words in reason for words in ("'Ann' has a total of 4", "'Bob' has a total of 4", "'c' needs 'weld'")
    )


def test_too_many_units_are_refused():
    with pytest.raises(InputError, match="needs that 'Bob' could meet add up to too much"):
        reduce(Instance([Activity("a", 1, needs={"weld": 2**62})], [replace(BOB, capacity=2**62)]))


def staffed_schedules():
    for seed in range(1000):
        try:
            problem = reduce(project := naive_crews.random_project(seed, size=6))
        except ImpossibleError:
            continue
        if (schedule := first_schedule.build(problem)) and schedule.crews:
            yield seed, project, problem, schedule


def test_a_window_changes_crews_and_the_whole_gains_as_much():
    recrewed = 0
    for seed, project, problem, schedule in islice(staffed_schedules(), 80):
        free = random.Random(seed).sample(range(problem.size), min(3, problem.size))
        part, own, merge = window = problem.restrict(schedule, free)
        assert merge(own) == schedule
        for level in range(len(problem.objective.levels)):
            if found := windows.improve(naive.run(project, problem), window, problem.ceiling, 10, level)[0]:
                assert not verify.violations(project, problem.restore(merge(found))), seed
                gain = part.value(own) - part.value(found)
                assert problem.value(schedule) - problem.value(merge(found)) == gain > 0, seed
                recrewed += merge(found).crews != schedule.crews
    assert recrewed > 3
