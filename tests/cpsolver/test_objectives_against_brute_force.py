from functools import cache

import pytest

from cpsolver import solve
from instances.model.schedule import Schedule
from instances.model.values import plain
from tests import naive_crews, naive_objectives
from tests.naive_objectives import Scored

LONGEST = 20


@cache
def solved(seed, needs):
    project = (naive_crews if needs else naive_objectives).random_project(seed)
    spelt_out, choices = naive_crews.spelt_out(project)
    naive = Scored(spelt_out)
    return project, naive, choices, naive.best(LONGEST)


def check(seed, *, proves, needs=False, **options):
    project, naive, choices, best = solved(seed, needs)
    result = solve(project, workers=1, **options)
    if result.schedule is None:
        assert result.status == "infeasible" or not proves
        assert best is None or result.status == "unknown"
        return result
    modes, starts = naive_crews.mode_numbers(choices, result.schedule), result.schedule.starts
    assert naive.valid(modes, starts)
    values = naive.values(
        {a: (m, s, naive.finish(a, m, s)) for a, (m, s) in enumerate(zip(modes, starts, strict=True))}
    )
    assert [level.value for level in result.objective] == list(map(plain, values))
    bounds = [level.lower_bound for level in result.objective]
    assert (result.status == "optimal") == (bounds == list(map(plain, values)))
    assert result.status == "optimal" or not proves
    assert all(level.lower_bound <= level.value for level in result.objective)
    if best is not None and values >= best:  # or else the best is longer than brute force looks
        assert all(bound <= value for bound, value in zip(bounds, map(plain, best), strict=True))
    if result.status == "optimal" and result.makespan <= LONGEST:
        assert values == best
    if result.lower_bound <= LONGEST + 1:
        assert result.lower_bound == 0 or naive.schedule(result.lower_bound - 1) is None
    if project.terms <= {"makespan", "tardiness", "cost", "lateness"}:
        assert naive.left_justified(Schedule(modes, starts))
    return result


@pytest.mark.parametrize("seed", range(60))
def test_cpsat_proves_every_level(seed):
    check(seed, proves=True, method="cpsat")


@pytest.mark.parametrize("seed", range(60))
def test_the_hybrid_proves_every_level(seed):
    check(seed, proves=True)


@pytest.mark.parametrize("seed", [*range(60), 802])
def test_cpsat_proves_over_all_crews(seed):
    check(seed, proves=True, needs=True, method="cpsat" if seed % 2 else "auto")


@pytest.mark.parametrize("needs", [False, True])
def test_the_search_alone_gives_true_values_and_bounds_and_mostly_the_best(needs, caplog):
    reached = []
    for seed in range(60):
        result = check(seed, proves=False, needs=needs, exact_limit=0, schedules=1000)
        if (best := solved(seed, needs)[-1]) is not None:
            values = [level.value for level in result.objective]
            reached.append(result.schedule is not None and values <= list(map(plain, best)))
    assert sum(reached) > 0.9 * len(reached) > 20
    assert "invalid" not in caplog.text
