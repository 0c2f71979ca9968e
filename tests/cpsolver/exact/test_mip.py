import math
import sys
from itertools import product

import pytest
from ortools.math_opt.python import mathopt

from cpsolver import Activity, InputError, Instance, Mode, Resource, generate, solve
from cpsolver.exact import mip, scip
from cpsolver.exact.time_indexed import TimeIndexedModel
from instances import verify
from instances.model.schedule import Schedule
from instances.presolve import bounds
from instances.presolve.reduction import reduce
from tests import naive


def pair(duration=2, demand=2):
    """Two activities that cannot overlap, which no simple bound shows."""
    activities = [Activity("a", duration, {"R": demand}), Activity("b", duration + 1, {"R": demand + 1})]
    return Instance(activities, [Resource("R", capacity=2 * demand)])


def test_the_models_solutions_are_exactly_the_valid_schedules():
    verdicts = set()
    for instance, problem in naive.random_problems(30, size=3, modes=2, longest=2):
        longest = problem.horizon
        model = TimeIndexedModel(problem, longest, longest)
        rows, found = list(model.rows()), set()
        assert sum(len(row.columns) for row in rows) == model.nonzeros
        for ones in product(*(row.columns for row in rows[: problem.size + 1])):
            sums = [
                sum(c for x, c in zip(row.columns, row.coefficients, strict=True) if x in ones)
                for row in rows
            ]
            if all(row.least <= total <= row.most for row, total in zip(rows, sums, strict=True)):
                found.add(model.read(ones))
        for modes in product(*(range(len(options)) for options in problem.modes)):
            for starts in product(range(longest + 1), repeat=problem.size):
                schedule = Schedule(modes, starts)
                valid = problem.makespan(schedule) <= longest
                valid = valid and not verify.violations(instance, problem.restore(schedule))
                assert (schedule in found) == valid
                verdicts.add(valid)
    assert verdicts == {True, False}


def test_the_models_optimum_is_that_of_brute_force():
    """In this process, which is much quicker than starting one for each project."""
    for instance, problem in naive.random_problems(80):
        programme = TimeIndexedModel(problem, 0, problem.horizon).build(stop=lambda: False)
        result = mathopt.solve(mathopt.Model.from_model_proto(programme), mathopt.SolverType.GSCIP)
        found = round(result.objective_value()) * problem.period if result.solutions else None
        assert found == naive.optimum(instance)


@pytest.mark.parametrize(("first_schedule", "count"), [(True, 30), (False, 6)])
def test_the_method_equals_brute_force(first_schedule, count, caplog):
    searched = 0
    for seed in range(count):
        instance = naive.random_project(seed)
        optimum = naive.optimum(instance)
        result = solve(instance, method="mip", time_limit=600, set={"first_schedule": first_schedule})
        expected = "infeasible" if optimum is None else "optimal"
        assert (result.status, result.makespan, result.lower_bound) == (expected, optimum, optimum), seed
        searched += "variables" in result.details
    assert searched >= 3
    assert not [record for record in caplog.records if record.levelname == "WARNING"]


def test_a_proof_that_there_is_no_schedule_names_the_budgets():
    activities = [Activity(name, modes=[Mode(1, {"x": 2}), Mode(1, {"y": 2})]) for name in "abc"]
    result = solve(
        Instance(activities, [Resource("x", total=3), Resource("y", total=3)]), method="mip", time_limit=600
    )
    assert result.status == "infeasible"
    assert "'x' and 'y'" in result.reason


def test_a_proof_that_nothing_is_shorter_makes_the_first_schedule_optimal():
    result = solve(pair(), method="mip", time_limit=600)
    assert (result.status, result.makespan, result.trace[-1].source) == ("optimal", 5, "mip")
    assert bounds.lower_bound(reduce(pair())) < 5


@pytest.mark.parametrize(
    ("bound", "expected"),
    [
        (42.0, 42),
        (42.0004, 42),
        (41.9999, 42),
        (41.2, 42),
        (-math.inf, 0),
        (math.nan, 0),
        (math.inf, 100_001),
    ],
)
def test_a_bound_is_rounded_up_only_beyond_the_tolerance(bound, expected):
    assert mip.whole_bound(bound, 100_001) == expected


@pytest.mark.parametrize(
    ("instance", "message"),
    [
        (pair(duration=10**15), r"[\d,]+ variables, [\d,]+ nonzeros and about [\d,]+ MB.*use 'cpsat'"),
        (pair(demand=10**9), "floating point.*capacity of 2,000,000,000.*use 'cpsat'"),
    ],
)
def test_what_is_too_large_is_refused(instance, message):
    with pytest.raises(InputError, match=message):
        solve(instance, method="mip")


@pytest.fixture
def worker(monkeypatch):
    """Puts a line of Python in SCIP's place."""
    return lambda line: monkeypatch.setattr(
        scip, "WORKER", [sys.executable, "-uc", f"import sys, time; print('ready'); {line}"]
    )


@pytest.mark.parametrize("limit", [{"time_limit": 0.5}, {"time_limit": 9999, "exact_limit": 0.1}])
def test_the_limits_hold_even_if_the_solver_does_not_read_its_model(worker, limit, caplog):
    worker("time.sleep(9999)")
    assert solve(generate(30, tightness=0.8), method="mip", **limit).status == "feasible"
    assert not caplog.records


def test_a_stop_keeps_what_was_reported(worker):
    worker("sys.stdin.buffer.readline(); print('[7, 35.5, null]'); time.sleep(9999)")
    result = solve(
        pair(duration=20), method="mip", time_limit=9999, progress=lambda step: step.source == "mip"
    )
    assert (result.status, result.lower_bound, result.details["nodes"]) == ("feasible", 36, 7)


def test_a_failure_of_the_solver_is_a_warning_and_no_proof(worker, caplog):
    worker("sys.exit('out of memory')")
    assert solve(pair(), method="mip", time_limit=600).status == "feasible"
    assert caplog.messages == ["SCIP failed: out of memory"]
