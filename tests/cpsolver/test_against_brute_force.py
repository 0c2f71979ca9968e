from collections import Counter
from types import SimpleNamespace

import pytest

from cpsolver import hybrid, solve
from cpsolver.hybrid import bounds, feasibility, neighbourhood, proof, roster
from cpsolver.hybrid.search import Evolution
from heuristics.construct import first_schedule
from heuristics.construct.serial import serial
from instances import verify
from tests import naive
from tests.naive_general import Naive, random_project

SEEDS = range(120)
EXACT = [
    bounds.DestructiveBound,
    bounds.ModeRelaxation,
    feasibility.FeasibleModes,
    feasibility.FeasibilitySubproblem,
    neighbourhood.NeighbourhoodSearch,
    proof.Proof,
]


def test_the_cases_are_of_both_kinds():
    impossible = sum(naive.solved_project(seed)[1] is None for seed in SEEDS)
    assert 10 < impossible < len(SEEDS) - 50


@pytest.mark.parametrize("method", ["auto", "cpsat"])
def test_exact_methods_equal_brute_force(method, caplog):
    for seed in SEEDS:
        instance, optimum = naive.solved_project(seed)
        result = solve(instance, method=method, workers=1 + seed % 2)
        expected = "infeasible" if optimum is None else "optimal"
        assert (result.status, result.makespan, result.lower_bound) == (expected, optimum, optimum), seed
        assert result.reason if optimum is None else verify.violations(instance, result.schedule) == []
    assert not [record for record in caplog.records if record.levelname == "WARNING"]


@pytest.mark.parametrize("kind", ["classic", "general"])
def test_the_portfolio_equals_brute_force(kind, monkeypatch, caplog):
    """With no shortcut before it, and a search too weak to end it, every exact subsolver gets its turn."""
    steps = Counter()
    for subsolver in EXACT:

        def counted(self, allowance, step=subsolver.step):
            steps[self.name] += 1
            return step(self, allowance)

        monkeypatch.setattr(subsolver, "step", counted)
    monkeypatch.setattr(hybrid, "probe", lambda *_: None)
    monkeypatch.setattr(hybrid, "first_schedule", SimpleNamespace(build=lambda _: None))
    monkeypatch.setattr(roster, "SMALL", 0)
    monkeypatch.setattr(roster, "windows_pay", lambda _: True)
    monkeypatch.setattr(bounds, "SMALL", 0)
    monkeypatch.setattr(Evolution, "step", offer_a_poor_schedule)
    for seed in SEEDS:
        instance = naive.solved_project(seed)[0] if kind == "classic" else random_project(seed)
        off = [{}, {"proof": False, "sets": False}, {"ladder": False}][seed % 3]
        result = solve(instance, workers=1, schedules=2000, set={"energy": False, **off})
        if kind == "classic":
            optimum = naive.solved_project(seed)[1]
            assert (result.status == "infeasible") == (optimum is None), seed
            assert optimum is None or result.lower_bound <= optimum <= (result.makespan or optimum), seed
        else:
            longest = 24 if result.status == "infeasible" else min(result.lower_bound - 1, 24)
            assert Naive(instance).schedule(longest) is None, seed
        assert "proof" in off or result.status in ("optimal", "infeasible"), seed
    assert set(steps) >= {
        "proof",
        "relaxation",
        "ladder",
        "windows",
        "modes" if kind == "classic" else "deadlines",
    }
    assert not [record for record in caplog.records if record.levelname == "WARNING"]


def offer_a_poor_schedule(self, allowance):
    run, problem = self.run, self.run.problem
    run.budget.settle(*[run.budget.reserve(20 * problem.size)] * 2)
    modes = [len(row) - 1 for row in problem.modes]
    if run.budget.schedules > 40 and first_schedule.repair(problem, modes):
        schedule = serial(problem, problem.windows.order, modes, [2] * problem.size)
        run.incumbent.offer(schedule, "poor") if schedule else None
    return 0.3
