from dataclasses import replace

import pytest
from ortools.sat.python import cp_model

from cpsolver import Activity, Instance, Mode, Resource, generate, solve
from cpsolver.exact import cases, engine, modes, relaxation, whole
from cpsolver.exact.scope import Scope
from cpsolver.hybrid.bounds import DestructiveBound
from cpsolver.hybrid.proof import Proof
from heuristics.construct import first_schedule
from instances.presolve import bounds
from instances.presolve.reduction import reduce
from tests import naive


def feasible_cases(count=80):
    for seed in range(count):
        instance, optimum = naive.solved_project(seed)
        if optimum is not None:
            problem = reduce(instance)
            yield naive.run(instance, problem), optimum // problem.period


def test_the_relaxation_lies_between_the_plain_bounds_and_the_optimum():
    stronger = 0
    for run, optimum in feasible_cases(120):
        assert relaxation.bound(run, 10).complete
        assert bounds.lower_bound(run.problem) <= run.incumbent.lower_bound <= optimum
        stronger += run.incumbent.lower_bound > bounds.lower_bound(run.problem)
    assert stronger > 5


def test_the_ladder_climbs_to_the_optimum_and_no_further():
    for run, optimum in feasible_cases():
        ladder = DestructiveBound(run)
        while not run.incumbent.done:
            ladder.step(60)
            assert run.incumbent.lower_bound <= optimum
        assert run.incumbent.value == optimum


@pytest.mark.parametrize("count", [2, 30])
def test_cases_share_out_every_schedule(count):
    for run, _ in feasible_cases():
        problem, schedule = run.problem, first_schedule.build(run.problem)
        if schedule is not None:
            homes = [
                case
                for case in cases.split(problem, Scope(0, problem.makespan(schedule) + 3), count)
                if all(schedule.modes[a] in allowed for a, allowed in case.modes.items())
                and all(first <= schedule.starts[a] <= last for a, (first, last) in case.ranges.items())
            ]
            assert len(homes) == 1


def test_a_proof_in_cases_reaches_the_optimum(monkeypatch):
    explore, refused = whole.explore, []

    def out_of_time_until_split_twice(run, scope, *arguments, **keywords):
        if len(scope.modes) + len(scope.ranges) < 3 and len(refused) < 4:
            refused.append(scope)
            return whole.Finding(scope.lowest, False, 1.0)
        return explore(run, scope, *arguments, **keywords)

    monkeypatch.setattr(whole, "explore", out_of_time_until_split_twice)
    for run, optimum in feasible_cases(40):
        refused.clear()
        proof = Proof(replace(run, exact_limit=0.1))
        while not run.incumbent.done:
            proof.step(60)
            assert run.incumbent.lower_bound <= optimum
        assert run.incumbent.value == optimum


def test_the_mode_solver_finds_the_lightest_modes_within_the_budget():
    quick, cheap = Mode(1, {"money": 5}), Mode(3, {"money": 1})
    instance = Instance(
        [Activity(name, modes=[quick, cheap]) for name in "abc"], [Resource("money", total=11)]
    )
    solver = modes.Solver(naive.run(instance, reduce(instance)))
    assert solver([[0, 5], [0, 2], [0, 9]], 10) == (0, 1, 0)
    assert solver([[0, 1], [0, 2], [4, 0]], 10, hint=(0, 0, 0)) == (0, 0, 1)


@pytest.mark.parametrize("method", ["auto", "cpsat"])
def test_only_the_budgets_that_clash_are_named(method):
    either = [Mode(1, {"steel": 2, "water": 1}), Mode(1, {"wood": 2}), Mode(2, {"wood": 2, "steel": 2})]
    activities = [Activity(name, modes=either) for name in "abc"]
    totals = {"water": 2, "steel": 3, "wood": 3}
    result = solve(Instance(activities, [Resource(k, total=n) for k, n in totals.items()]), method=method)
    assert result.status == "infeasible"
    assert "'steel' and 'wood' at once" in result.reason
    assert "water" not in result.reason


def test_no_call_is_given_more_than_the_exact_limit(monkeypatch):
    limits, real = [], cp_model.CpSolver.solve

    def recording(solver, *arguments):
        limits.append(solver.parameters.max_time_in_seconds)
        return real(solver, *arguments)

    monkeypatch.setattr(cp_model.CpSolver, "solve", recording)
    solve(generate(60, modes=3, tightness=0.9), exact_limit=0.02, time_limit=1, workers=2)
    assert limits
    assert max(limits) <= 0.02
    limits.clear()
    solve(generate(60, modes=3, tightness=0.9), exact_limit=0, schedules=500)
    assert limits == []


def test_the_search_goes_on_if_cp_sat_raises(monkeypatch, caplog):
    def broken(*_):
        raise RuntimeError("out of order")

    monkeypatch.setattr(cp_model.CpSolver, "solve", broken)
    result = solve(generate(30, tightness=1), schedules=50_000, workers=1)
    assert (result.status, result.schedules) == ("feasible", 50_000)
    assert caplog.text.count("out of order") == 1


def test_a_false_proof_of_infeasibility_is_not_believed(monkeypatch):
    monkeypatch.setattr(engine, "call", lambda *_, **__: engine.Answer(complete=True))
    assert solve(generate(30, tightness=1), method="cpsat", time_limit=0.1).status == "feasible"
