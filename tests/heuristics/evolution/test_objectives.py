"""The search alone on other objectives than the makespan, where the best schedule is known by reasoning."""

from contextlib import suppress
from dataclasses import replace

import numba

from cpsolver import Activity, Instance, Resource, generate, solve
from heuristics.evolution.island import Search
from heuristics.evolution.parameters import SearchParameters
from heuristics.kernels import GENERAL, STAFFED, compiler, form
from instances.presolve.reduction import ImpossibleError, reduce
from scripts.large_plan import large_plan
from tests import naive, naive_crews, naive_general, naive_objectives


def values(project, schedules=3000, **options):
    result = solve(project, exact_limit=0, schedules=schedules, workers=1, **options)
    return [level.value for level in result.objective]


def test_it_does_the_projects_of_a_portfolio_one_by_one_in_smiths_order():
    """On one machine, by work over weight. Each project is 15 tasks in any order and a milestone."""
    projects, activities = [(3, 1), (1, 2), (4, 3), (2, 1), (5, 2), (1, 1), (3, 4), (6, 1)], []
    for number, (duration, weight) in enumerate(projects):
        tasks = [Activity(f"{number}.{task}", duration, {"machine": 1}) for task in range(15)]
        end = Activity(f"{number}", 0, predecessors=[t.id for t in tasks], due=0, tardiness_weight=weight)
        activities += [*tasks, end]
    time = best = 0
    for duration, weight in sorted(projects, key=lambda project: project[0] / project[1]):
        time += 15 * duration
        best += weight * time
    assert values(Instance(activities, [Resource("machine", capacity=1)]), objective="tardiness") == [best]


def test_it_waits_so_that_each_task_ends_when_it_is_due():
    project = generate(60, tightness=0.8, seed=1)
    rows = solve(project, exact_limit=0, schedules=50, workers=1).to_dict()["schedule"]
    activities = [
        replace(a, due=2 * row["finish"] + 5) for a, row in zip(project.activities, rows, strict=True)
    ]
    assert values(replace(project, activities=activities), objective="earliness+tardiness") == [0]


def test_it_spreads_the_load_evenly():
    tasks = [Activity(f"{k}", 1 + k % 3, {"crew": 1 + k % 2}) for k in range(24)]  # 72 units of work
    assert values(Instance(tasks, [Resource("crew", capacity=30)]), objective="peak", deadline=12) == [6]


def test_only_a_project_with_needs_gets_the_decoder_for_crews():
    welders = [Resource(name, capacity=1, skills=["weld", name]) for name in "ab"]
    tasks = [Activity(name, 2, needs={name: 1}) for name in ("a", "b", "weld")]
    assert (form(reduce(large_plan(30))), form(reduce(Instance(tasks, welders)))) == (GENERAL, STAFFED)


def test_each_decoder_is_compiled_for_one_set_of_types(monkeypatch):
    """An array in another layout would cost a user the whole compilation again."""
    monkeypatch.setattr(compiler, "load", lambda *_: None)
    monkeypatch.setattr("heuristics.kernels.cache.note", lambda _: None)
    types = {}
    for kind in (naive_general, naive_objectives, naive_crews):
        for project in map(kind.random_project, range(100)):
            with suppress(ImpossibleError):
                run = naive.run(project, problem := reduce(project), schedules=1)
                [island] = Search(run, SearchParameters(prices=False)).islands
                types.setdefault(form(problem), set()).add(numba.typeof(island.arguments()))
    assert [len(each) for each in types.values()] == [1, 1, 1]
