import random
from dataclasses import replace
from itertools import combinations_with_replacement

import numpy as np
import pytest

from instances.model import Activity, Instance, Link, Resource
from instances.model import Calendar as Week
from instances.presolve import bounds, holding, workloads
from instances.presolve.energy import Energy
from instances.presolve.latest import latest_finishes
from instances.presolve.reduction import reduce
from instances.problem.calendar import Calendar
from tests import naive, naive_bounds


def energy_bound(problem):
    return Energy(problem, problem.horizon).bound().bound


def test_no_bound_passes_the_optimum():
    stronger = 0
    for instance, problem in naive.random_problems(300, size=6, modes=1, budgets=False):
        plain, strong = bounds.lower_bound(problem), energy_bound(problem)
        assert max(plain, strong) * problem.period <= naive.optimum(instance)
        stronger += strong > plain
    assert stronger > 10


@pytest.mark.parametrize("capacity", range(1, 14))
def test_demands_that_fit_together_fit_on_every_scale(capacity):
    sizes = range(capacity + 1)
    loads = [list(load) for load in combinations_with_replacement(sizes, 6) if sum(load) <= capacity]
    loads += [[size] * (capacity // size) for size in sizes[1:]]
    for scaled_capacity, scaled in workloads.scales(capacity, np.array(sizes)):
        assert scaled[capacity] == scaled_capacity
        assert all(scaled[load].sum() <= scaled[sum(load) :].min() for load in loads)


def test_worked_example():
    lifts = [
        Activity(f"lift {n}", 3, {"crane": demand}, predecessors=["plan"])
        for n, demand in enumerate([6, 7, 6])
    ]
    last = Activity("tidy", 1, predecessors=[lift.id for lift in lifts])
    problem = reduce(Instance([Activity("plan", 2), *lifts, last], [Resource("crane", capacity=10)]))
    assert bounds.critical_path_bound(problem) == 2 + 3 + 1
    assert bounds.work_bound(problem) == 6  # 57 / 10, rounded up
    assert energy_bound(problem) == 2 + 9 + 1  # no two lifts fit together


def test_no_bound_passes_the_optimum_on_calendars():
    stronger = 0
    for seed, _, problem, optimum in naive_bounds.general_cases() + naive_bounds.crowded_cases():
        strong = energy_bound(problem)
        assert bounds.bottleneck(problem).bound == bounds.lower_bound(problem)
        assert problem.time(strong) <= optimum, seed
        stronger += strong > bounds.lower_bound(problem)
    assert stronger > 10


def test_no_schedule_finishes_an_activity_after_its_latest_finish():
    earlier = 0
    for seed, instance, problem, optimum in naive_bounds.general_cases():
        if not problem.cut and problem.period == 1 and not problem.multi_mode:
            latest, brute = latest_finishes(problem, optimum + 2), naive_bounds.Naive(instance)
            for activity, finish in enumerate(latest):
                [mode] = problem.modes[activity]
                for start in range(optimum + 3):
                    run = mode.original, start, brute.finish(activity, mode.original, start)
                    if run[2] and finish < run[2] <= optimum + 2 and brute.agrees(activity, {activity: run}):
                        assert not brute.schedule(optimum + 2, {activity: run}), seed
                earlier += finish < optimum + 2 - problem.windows.tails[activity]
    assert earlier > 5


@pytest.mark.parametrize("table_up_to", [0, 1000])
def test_time_held_on_another_calendar_is_the_least_over_all_starts(table_up_to, monkeypatch):
    monkeypatch.setattr(holding, "TABLE_UP_TO", table_up_to)
    rng = random.Random(1)

    def calendar():
        settled, edges = rng.randint(0, 20), sorted(rng.sample(range(45), 8))
        spans = [(a, min(b, settled + 25)) for a, b in zip(edges[::2], edges[1::2], strict=True)]
        return Calendar(
            *zip(*(span for span in [*spans, (0, 0)] if span[0] <= span[1]), strict=True), settled, 25
        )

    base, durations = reduce(Instance([Activity("a", 1), Activity("b", 30)])), np.arange(1, 31)
    for _ in range(60):
        own, measure, longest = calendar(), calendar(), rng.choice([60, 900])
        modes = [[base.modes[1][0]._replace(calendar=1)]]
        problem = replace(base, modes=modes, calendars=[base.calendars[0], own])
        found = holding.Holding(problem, longest).least(0 * durations + 1, durations, measure, covers=False)
        works = [time for time in range(longest) if own.working(time) == time]
        for duration, held in zip(durations.tolist(), found, strict=True):
            runs = zip(works, works[duration - 1 :], strict=False)
            assert held == min((measure.worked(b + 1) - measure.worked(a) for a, b in runs), default=0)


def plan(activities, resources):
    """From a Monday morning, in hours."""
    days = "mon", "tue", "wed", "thu", "fri"
    weeks = [
        Week("full", dict.fromkeys(days, ("08:00-16:00",))),
        Week("half", dict.fromkeys(days, ("08:00-12:00",))),
    ]
    return Instance(
        activities, resources, start="2026-03-02T08:00", period_seconds=3600, calendars=weeks, calendar="full"
    )


def finish(instance):
    problem = reduce(instance)
    return instance.when(problem.time(energy_bound(problem)))


@pytest.mark.parametrize("effort", [holding.MOST_EFFORT, 0])
def test_a_tail_counts_on_its_calendar(effort, monkeypatch):
    monkeypatch.setattr(holding, "MOST_EFFORT", effort)
    walls = [Activity(f"wall {n}", 8, {"mason": 1}) for n in range(4)]
    links = [Link(wall.id, lag=8, calendar="full") for wall in walls]
    paint = Activity("paint", 8, predecessors=links, calendar="half")
    instance = plan([*walls, paint, Activity("cure", 1, calendar="full")], [Resource("mason", capacity=1)])
    assert finish(instance) == "2026-03-10 12:00"  # Monday to Thursday, Friday, and two mornings


def test_work_holds_a_resource_through_its_breaks():
    mornings = [Activity(f"survey {n}", 12, {"van": 1}, calendar="half") for n in range(2)]
    instance = plan([*mornings, Activity("haul", 40, {"van": 1})], [Resource("van", capacity=1)])
    assert finish(instance) == "2026-03-16 12:00"  # eleven mornings, five of them the haul's


def test_work_counts_against_the_capacity_of_its_time():
    crane = Resource("crane", capacity=3, periods=[(0, 8, 5)])
    lifts = [Activity(n, 4, {"crane": 2}) for n in range(6)] + [Activity("bolt", 1, {"crane": 1})]
    assert energy_bound(reduce(Instance(lifts, [crane]))) == 16  # two at a time until 8, and then one


def test_parts_count_as_work():
    checks = [Activity(n, 5, {"checker": [(0, 1, 1), (2, 5, 1)]}) for n in range(3)]
    assert energy_bound(reduce(Instance(checks, [Resource("checker", capacity=1)]))) == 12
