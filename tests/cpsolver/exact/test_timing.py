import random
from dataclasses import replace

from cpsolver import generate, solve
from cpsolver.exact import timing
from instances.errors import ImpossibleError
from instances.presolve.reduction import reduce
from tests import naive_crews
from tests.naive_objectives import Scored


def bound(instance):
    problem = reduce(instance)
    least = timing.bound(problem, 0, 0, problem.horizon) if timing.gains(problem, 0) else 0
    return problem.objective.levels[0].stated(least)


def test_it_is_the_optimum_where_resources_are_no_limit():
    for seed in range(8):
        rng, project = random.Random(seed), generate(15, seed=seed)
        activities = [
            replace(
                a,
                due=rng.randint(0, 40),
                baseline_start=rng.randint(0, 30),
                earliness_weight=rng.randint(0, 4),
            )
            for a in project.activities
        ]
        ample = [replace(resource, capacity=1000) for resource in project.resources]
        project = replace(
            project, activities=activities, resources=ample, objective="tardiness+earliness+shift+makespan"
        )
        assert bound(project) == solve(project, method="cpsat", workers=1).objective[0].value


def test_it_never_passes_the_optimum_with_lags_breaks_and_crews():
    tight = 0
    for seed in (seed for seed in range(60) if seed % 3):
        terms = "earliness+shift" + ["", "+tardiness+cost", "+peak+makespan"][seed // 3 % 3]
        project = replace(naive_crews.random_project(seed), objective=terms)
        try:
            least = bound(project)
        except ImpossibleError:
            continue
        if best := Scored(naive_crews.spelt_out(project)[0]).best(16):
            assert least <= best[0], seed
            tight += 0 < least == best[0]
    assert tight > 3
