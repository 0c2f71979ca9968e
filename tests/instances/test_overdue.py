import random
from dataclasses import replace
from itertools import accumulate, permutations

from instances.errors import ImpossibleError
from instances.model import Activity, Instance, Resource
from instances.presolve import overdue
from instances.presolve.energy import Energy
from instances.presolve.reduction import reduce
from tests import naive_objectives
from tests.naive_objectives import Scored


def bounds(instance):
    """From the links alone, and with the resources."""
    problem = reduce(instance)
    [level], alone = problem.objective.levels, problem.floors(0)[0]
    return level.stated(alone), level.stated(max(overdue.bound(Energy(problem, problem.horizon), 0), alone))


def test_it_comes_near_the_least_tardiness_on_one_machine():
    found = optimal = 0
    for seed in range(30):
        rng = random.Random(seed)
        jobs = [(rng.randint(1, 9), rng.randint(0, 12), rng.randint(1, 5)) for _ in range(6)]
        best = min(
            sum(
                w * max(end - due, 0)
                for (_, due, w), end in zip(order, accumulate(j[0] for j in order), strict=True)
            )
            for order in permutations(jobs)
        )
        activities = [
            Activity(f"j{n}", p, {"m": 1}, due=due, tardiness_weight=w) for n, (p, due, w) in enumerate(jobs)
        ]
        _, bound = bounds(Instance(activities, [Resource("m", capacity=1)], objective="tardiness"))
        assert bound <= best
        found, optimal = found + bound, optimal + best
    assert found > 0.7 * optimal


def test_it_never_passes_the_optimum_with_lags_breaks_and_other_terms():
    stronger = 0
    for seed in range(400):
        project = naive_objectives.random_project(seed)
        activities = [replace(a, due=seed % 3, baseline_start=seed % 2) for a in project.activities]
        terms = ["tardiness", "shift", "tardiness+earliness+makespan", "tardiness+lateness+shift"][seed % 4]
        project = replace(project, activities=activities, objective=terms)
        try:
            alone, bound = bounds(project)
        except ImpossibleError:
            continue
        if bound > alone and (best := Scored(project).best(20)):
            assert bound <= best[0], seed
            stronger += 1
    assert stronger > 2
