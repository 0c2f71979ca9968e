"""The search alone, as `--exact-limit 0` runs it."""

import numpy as np
import pytest

from cpsolver import Activity, Instance, Mode, Resource, generate, solve
from heuristics.construct.serial import left_justify
from heuristics.evolution import epochs, modes
from heuristics.evolution.guide import survey
from heuristics.evolution.island import Search
from heuristics.evolution.parameters import SearchParameters
from heuristics.evolution.population import COUNT
from heuristics.kernels.tables import tabulate, workspace
from heuristics.run.budget import Budget
from instances.presolve.reduction import reduce
from tests import naive

TIGHT = generate(40, modes=3, tightness=0.9, seed=3)


def test_it_is_valid_and_never_below_brute_force(caplog):
    reached = feasible = 0
    for seed in range(120):
        instance, optimum = naive.solved_project(seed)
        result = solve(instance, exact_limit=0, schedules=300, workers=1 + seed % 2)
        if optimum is None:
            assert result.status in ("infeasible", "unknown")
        else:
            assert result.lower_bound <= optimum <= result.makespan
            feasible, reached = feasible + 1, reached + (result.makespan == optimum)
    assert reached >= 0.95 * feasible
    assert "invalid" not in caplog.text


@pytest.mark.parametrize("workers", [1, 3])
@pytest.mark.parametrize("limit", [1, 2, 3, 7, 50, 2001])
def test_it_builds_as_many_schedules_as_asked_and_no_more(limit, workers):
    assert solve(TIGHT, exact_limit=0, schedules=limit, workers=workers).schedules == limit


@pytest.mark.parametrize("exact_limit", [0, None])
def test_a_seed_repeats(exact_limit):
    first, again, other = (
        solve(TIGHT, exact_limit=exact_limit, schedules=3000, workers=1, seed=s) for s in (5, 5, 6)
    )
    assert (first.schedule, first.lower_bound) == (again.schedule, again.lower_bound)
    assert first.schedule != other.schedule


def test_both_profiles_lead_to_the_same_makespan_when_it_is_the_optimum():
    instance = generate(14, modes=2, tightness=0.9, seed=2)
    optimum = solve(instance, method="cpsat").makespan
    for packed in (True, False):
        assert (
            solve(instance, exact_limit=0, schedules=5000, workers=1, set={"packed": packed}).makespan
            == optimum
        )


def test_it_offers_only_left_justified_schedules():
    problem = reduce(TIGHT)
    run = naive.run(TIGHT, problem, schedules=3000)
    run.incumbent.listeners.append(lambda _: offered.append(run.incumbent.schedule))
    offered, island = [], Search(run, SearchParameters()).islands[0]
    while not run.over:
        island.step()
    assert len(offered) > 2
    assert all(left_justify(problem, schedule) == schedule for schedule in offered)


def test_it_takes_the_incumbent_into_its_population():
    problem = reduce(TIGHT)
    good = naive.run(TIGHT, problem, schedules=20_000)
    island = Search(good, SearchParameters()).islands[0]
    while not good.over:
        island.step()
    run = naive.run(TIGHT, problem, schedules=200)
    run.incumbent.offer(good.incumbent.schedule, "elsewhere")
    island = Search(run, SearchParameters()).islands[0]
    while not run.over:
        island.step()
    assert island.population.makespan[: island.population.state[COUNT]].min() <= good.incumbent.value


def test_repair_says_truly_whether_the_budgets_hold():
    rng, outcomes = np.random.default_rng(1), []
    for _, problem in naive.random_problems(300, size=7):
        tables = tabulate(problem)
        chosen = rng.integers(tables.first_mode[:-1], tables.first_mode[1:]).astype(np.uint32)
        if (tables.nonrenewable[chosen].sum(axis=0) > tables.budget).any():
            outcomes.append(
                modes.repair(
                    tables, workspace(tables, rng), rng.random(len(tables.nonrenewable)), 8, -1, chosen
                )
            )
            assert outcomes[-1] == (tables.nonrenewable[chosen].sum(axis=0) <= tables.budget).all()
            assert ((tables.first_mode[:-1] <= chosen) & (chosen < tables.first_mode[1:])).all()
    assert sum(outcomes) > 0.8 * len(outcomes) > 5


def test_prices_favour_speed_on_the_critical_path_and_thrift_off_it():
    quick, cheap = Mode(2, {"money": 5}), Mode(6, {"money": 1})
    activities = [Activity("long", 20), Activity("critical", modes=[quick, cheap], predecessors=["long"])]
    instance = Instance([*activities, Activity("idle", modes=[quick, cheap])], [Resource("money", total=7)])
    problem = reduce(instance)
    price = survey(naive.run(instance, problem, schedules=1), tabulate(problem), 1, priced=True).price
    assert price[1] < price[2]
    assert price[3] >= price[4]


def test_short_epochs_come_first_and_the_last_takes_the_rest():
    budget, epoch, lengths = Budget(1, schedules=1_000_000), None, []
    while not (epoch and epoch.last):
        epoch = epochs.plan(epoch, sum(lengths), budget, 1, 30, by_clock=False)
        budget.settle(budget.reserve(epoch.length), epoch.length)
        lengths.append(epoch.length)
    assert lengths == [1500, 12_000, 986_500]
