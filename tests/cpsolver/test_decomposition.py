"""Large projects, a stretch at a time."""

import pytest

from cpsolver import check, generate, solve
from cpsolver.hybrid import decomposition
from scripts.large_plan import large_plan
from tests import naive_crews, naive_general, naive_objectives


def sources(result):
    return {step.source for step in result.trace}


def test_it_beats_the_search_of_whole_schedules_on_a_large_project_and_repeats():
    project, limits = generate(600, tightness=1, seed=1), {"exact_limit": 0, "schedules": 5000, "workers": 1}
    first, again = solve(project, **limits), solve(project, **limits)
    whole = solve(project, **limits, set={"decomposition": False})
    assert (first.schedule, first.schedules) == (again.schedule, 5000)
    assert "decomposition" in sources(first) - sources(whole)
    assert first.makespan < whole.makespan


@pytest.mark.parametrize(
    "project", [large_plan(450), generate(450, modes=3, seed=2)], ids=["calendars", "modes"]
)
def test_workers_share_one_schedule_and_keep_it_valid(project, caplog):
    result = solve(project, schedules=1500, workers=3, set={"proof": False, "ladder": False})
    assert result.details["seconds"]["decomposition"] > 0
    assert (check(project, result), result.schedules, "invalid" in caplog.text) == ([], 1500, False)


@pytest.mark.parametrize("kind", [naive_general, naive_objectives, naive_crews])
def test_on_tiny_projects_of_every_kind_it_keeps_schedules_valid(kind, monkeypatch, caplog):
    for name, value in {"LARGE": 0, "FROM": 0.05, "SIZES": (2, 4)}.items():
        monkeypatch.setattr(decomposition, name, value)
    decomposed, step = set(), decomposition.Decomposition.step
    monkeypatch.setattr(
        decomposition.Decomposition, "step", lambda *given: decomposed.add(seed) or step(*given)
    )
    for seed in [*range(150), *range(10_000, 10_050)] if kind is naive_general else range(40):
        project = kind.random_project(seed, size=7)
        result = solve(project, exact_limit=0, schedules=800 if kind is naive_general else 150, workers=1)
        assert result.schedule is None or check(project, result) == [], seed
    assert len(decomposed) > 3
    assert "invalid" not in caplog.text
