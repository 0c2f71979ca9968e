from functools import cache

import pytest

from cpsolver import solve
from instances.model.values import plain
from tests import naive_objectives
from tests.naive_objectives import Scored

LONGEST = 20


@cache
def solved(seed):
    project = naive_objectives.random_project(seed)
    naive = Scored(project)
    return project, naive, naive.best(LONGEST)


def check(seed, *, proves, **options):
    project, naive, best = solved(seed)
    result = solve(project, workers=1, **options)
    if result.schedule is None:
        assert result.status == "infeasible" or not proves
        assert best is None or result.status == "unknown"
        return result
    modes, starts = result.schedule.modes, result.schedule.starts
    assert naive.valid(modes, starts)
    values = naive.values(
        {a: (m, s, naive.finish(a, m, s)) for a, (m, s) in enumerate(zip(modes, starts, strict=True))}
    )
    assert [level.value for level in result.objective] == list(map(plain, values))
    bounds = [level.lower_bound for level in result.objective]
    assert (result.status == "optimal") == (bounds == list(map(plain, values)))
    assert result.status == "optimal" or not proves
    assert all(level.lower_bound <= level.value for level in result.objective)
    if best is not None:
        assert all(bound <= value for bound, value in zip(bounds, map(plain, best), strict=True))
    if result.status == "optimal" and result.makespan <= LONGEST:
        assert values == best
    if result.lower_bound <= LONGEST + 1:
        assert result.lower_bound == 0 or naive.schedule(result.lower_bound - 1) is None
    if project.terms <= {"makespan", "tardiness", "cost", "lateness"}:
        assert naive.left_justified(result.schedule)
    return result


@pytest.mark.parametrize("seed", range(60))
def test_cpsat_proves_every_level(seed):
    check(seed, proves=True, method="cpsat")


@pytest.mark.parametrize("seed", range(60))
def test_the_hybrid_proves_every_level(seed):
    check(seed, proves=True)


@pytest.mark.parametrize("seed", range(30))
def test_the_search_alone_gives_true_values_and_bounds(seed):
    check(seed, proves=False, exact_limit=0, schedules=300)
