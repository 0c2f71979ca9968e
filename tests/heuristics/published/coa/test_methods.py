"""COA and the two methods built on it, through `solve`."""

from functools import cache

import pytest

from cpsolver import solve
from heuristics.published.coa import batches
from instances import verify
from instances.errors import InputError
from instances.model import Activity, Instance, Mode, Resource
from instances.model.changes import Changes
from instances.presolve import bounds
from instances.samples.generator import generate
from tests import naive
from tests.heuristics.specimens import three_modes

METHODS = pytest.mark.parametrize("method", ["coa", "sga", "hmoea"])


@pytest.fixture
def no_bound(monkeypatch):
    """So that no run ends early."""
    monkeypatch.setattr(bounds, "lower_bound", lambda problem: 0)


def in_scope(method, seed, **shape):
    instance = naive.random_project(seed, modes=3 if method == "hmoea" else 1, **shape)
    return Changes(singular=method == "sga").apply(instance)


def rivals(method, scale=1):
    """Twelve activities that all compete for one resource."""
    activities = [
        Activity(
            str(n),
            modes=[Mode(scale * (n + 1), {"crew": 3, "money": 1}), Mode(scale * (n + 2) + 1, {"crew": 3})][
                : 1 + (method == "hmoea")
            ],
        )
        for n in range(12)
    ]
    total = 4 if method == "hmoea" else 12
    return Instance(activities, [Resource("crew", capacity=5), Resource("money", total=total)])


@cache
def crowded(method):
    """Its first schedules are not its best."""
    project = generate(50, modes=3 if method == "hmoea" else 1, resources=2, tightness=0.8)
    return Changes(singular=method == "sga").apply(project)


@METHODS
def test_against_brute_force(method, caplog):
    solved = impossible = 0
    for seed in range(60):
        instance = in_scope(method, seed, longest=4 if seed % 3 else 60)
        optimum = naive.optimum(instance)
        result = solve(instance, method=method, seed=seed, set={"evaluations": 200})
        if optimum is None:
            assert result.status == "infeasible", seed
            impossible += 1
        else:
            assert verify.violations(instance, result.schedule) == []
            assert result.lower_bound <= optimum <= result.makespan, seed
            solved += result.makespan == optimum
    assert impossible > 3
    assert solved >= 0.9 * (60 - impossible)
    assert not [record for record in caplog.records if record.levelname == "WARNING"]


@METHODS
@pytest.mark.parametrize("scale", [1, 10**15])
@pytest.mark.usefixtures("no_bound")
def test_a_schedule_limit_is_used_up_and_never_passed(method, scale):
    for limit in [*range(1, 9), 33, 34, 35, 200]:
        result = solve(rivals(method, scale), method=method, schedules=limit)
        assert (result.status, result.schedules) == ("feasible", limit)


@pytest.mark.parametrize(("method", "usual"), [("coa", 5000), ("sga", 5000), ("hmoea", 2500)])
@pytest.mark.usefixtures("no_bound")
def test_evaluations_stop_at_the_papers_budget_unless_there_is_another_limit(method, usual):
    def evaluations(**keywords):
        return solve(rivals(method), method=method, **keywords).details["evaluations"]

    assert evaluations() == usual
    assert evaluations(schedules=20_000) > usual
    assert [evaluations(set={"evaluations": n}, schedules=20_000) for n in (1, 7, 123)] == [1, 7, 123]


@METHODS
@pytest.mark.usefixtures("no_bound")
def test_a_seed_repeats_however_the_run_is_cut_into_batches(method, monkeypatch):
    def schedule(seed):
        return solve(crowded(method), method=method, schedules=600, workers=1, seed=seed)

    first = schedule(1)
    assert first.makespan < next(step.makespan for step in first.trace if step.makespan)
    assert first.schedule == schedule(1).schedule != schedule(2).schedule
    monkeypatch.setattr(batches, "PACKED_BATCH", 1)
    again = schedule(1)
    assert (again.makespan, again.details) == (first.makespan, first.details)


@METHODS
@pytest.mark.usefixtures("no_bound")
def test_a_time_limit_or_a_listener_ends_a_run(method):
    assert not solve(rivals(method), method=method, time_limit=0.01).interrupted
    stopped = solve(rivals(method), method=method, progress=lambda step: step.makespan is not None)
    assert stopped.details["evaluations"] <= batches.FIRST_STEPS


@pytest.mark.parametrize(
    ("settings", "evaluations", "justified"),
    [
        ({"variant": 1}, 10, False),
        ({"variant": 2}, 10 + 10 * 66, False),  # each of the 12 * 11 / 2 pairs, for each individual
        ({"variant": 2, "evaluations": 1000}, 200, False),
        ({"variant": 3}, 5000, False),
        ({"variant": 4}, 5000, False),
        ({"variant": 5}, 5000, True),
    ],
)
@pytest.mark.usefixtures("no_bound")
def test_the_parts_that_each_variant_runs(settings, evaluations, justified):
    result = solve(rivals("sga"), method="sga", set=settings)
    assert result.details["evaluations"] == evaluations
    assert (result.schedules > evaluations) == justified


def test_variant_4_is_variant_3_but_for_swapping():
    def trace(**settings):
        result = solve(crowded("sga"), method="sga", set=settings, workers=1)
        return result.schedule, result.schedules

    assert trace(variant=3) == trace(variant=4, swapping=0) != trace(variant=4)


TWO_RESOURCES = Instance(
    [Activity(name, 1, {"r": 1, "s": 1}) for name in "ab"], [Resource(name, capacity=1) for name in "rs"]
)
MODES = three_modes(3, [Resource("crew", capacity=3), Resource("money", total=5)])


@pytest.mark.parametrize(
    ("instance", "keywords", "message"),
    [
        (MODES, {"method": "coa"}, "modes; use 'hmoea'"),
        (MODES, {"method": "sga"}, "modes; use 'hmoea'"),
        (TWO_RESOURCES, {"method": "sga"}, "use 'coa'.*--singular"),
        (MODES, {"method": "hmoea", "exact_limit": 0}, "CP-SAT.*use 'auto'"),
        (MODES, {"method": "hmoea", "set": {"population": 3}}, "'population' must be from 4 to 1000"),
        (MODES, {"method": "hmoea", "set": {"evaluations": 0}}, "'evaluations' must be at least 1"),
        (TWO_RESOURCES, {"method": "sga", "set": {"variant": 6}}, "one of 1, 2, 3, 4, 5"),
    ],
)
def test_refusals_say_what_would_do(instance, keywords, message):
    with pytest.raises(InputError, match=message):
        solve(instance, **keywords)
