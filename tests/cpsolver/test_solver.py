import _thread
import random
from dataclasses import replace

import pytest

from cpsolver import Activity, InputError, Instance, Mode, Resource, check, generate, solve
from instances import verify
from instances.model.schedule import Schedule
from tests import naive

HARD = generate(90, tightness=0.95, seed=4)


@pytest.mark.parametrize("settings", [{}, {"method": "cpsat"}, {"exact_limit": 0, "schedules": 100}])
def test_no_activity_could_start_earlier_on_its_own(settings):
    for instance, _ in naive.random_problems(30, size=9, budgets=False):
        schedule = solve(instance, **settings).schedule
        for activity, start in enumerate(schedule.starts):
            for earlier in range(start):
                starts = (*schedule.starts[:activity], earlier, *schedule.starts[activity + 1 :])
                assert verify.violations(instance, Schedule(schedule.modes, starts))


@pytest.mark.parametrize("settings", [{}, {"exact_limit": 0, "schedules": 500}])
@pytest.mark.parametrize(("time", "size"), [(10**9, 2), (1, 10**12), (10**14, 10**14)])
def test_huge_numbers_without_a_common_divisor(settings, time, size):
    # The two halves fit together, and the whole fits beside neither.
    half, other, whole = (
        Mode(3 * time + 1, {"r": size}),
        Mode(2 * time, {"r": size + 1}),
        Mode(time, {"r": 2 * size}),
    )
    activities = [Activity("a", modes=[half]), Activity("b", modes=[other]), Activity("c", modes=[whole])]
    result = solve(Instance(activities, [Resource("r", capacity=2 * size + 1)]), time_limit=1, **settings)
    assert result.lower_bound <= result.makespan == 4 * time + 1


@pytest.mark.parametrize("method", ["auto", "cpsat"])
@pytest.mark.parametrize(("time", "size"), [(10**7, 1), (1, 10**15), (10**8, 10**9), (10**15, 10**15)])
def test_huge_multi_mode_projects_get_no_wrong_answer(method, time, size, caplog):
    """Scaled up and nudged, a project keeps its optimum to within the nudges."""
    for seed in range(25):
        small = naive.random_project(seed, budgets=False)
        if (optimum := naive.optimum(small)) is None:
            continue

        def scaled(mode):
            demands = {key: amount * size + (size > 1) for key, amount in mode.demands.items()}
            return Mode(mode.duration * time + (time > 1 and mode.duration > 0), demands)

        activities = [replace(activity, modes=map(scaled, activity.modes)) for activity in small.activities]
        resources = [Resource(r.id, capacity=r.capacity * size + 9 * (size > 1)) for r in small.resources]
        result = solve(Instance(activities, resources), method=method, time_limit=0.05, workers=1)
        assert result.lower_bound <= optimum * time + 5 * (time > 1)
        assert result.makespan is None or result.makespan >= optimum * time
        assert result.makespan is not None or method == "cpsat"
    assert "contradicts" not in caplog.text


def test_many_resources():
    rng = random.Random(1)
    resources = [Resource(f"r{k}", capacity=2) for k in range(70)]
    activities = [
        Activity(a, rng.randint(1, 9), {r.id: 1 for r in rng.sample(resources, 25)}) for a in range(9)
    ]
    instance = Instance(activities, resources)
    optimum = solve(instance, method="cpsat").makespan
    assert solve(instance, exact_limit=0, schedules=3000).makespan == optimum


def test_the_gap_ends_the_solve():
    result = solve(HARD, gap=0.5, time_limit=600)
    assert result.status == "feasible"
    assert 0 < result.gap <= 0.5


@pytest.mark.parametrize("method", ["auto", "cpsat"])
def test_progress_can_stop_the_solve(method):
    heard = []
    result = solve(
        HARD, method=method, time_limit=600, progress=lambda step: heard.append(step) or bool(step.makespan)
    )
    assert (result.status, result.interrupted) == ("feasible", False)
    assert list(result.trace) == heard


@pytest.mark.parametrize("method", ["auto", "cpsat"])
def test_ctrl_c_returns_the_best_so_far(method):
    sent = []

    def interrupt_once(step):
        if step.makespan and not sent:
            sent.append(step)
            _thread.interrupt_main()

    result = solve(HARD, method=method, time_limit=600, progress=interrupt_once)
    assert result.interrupted
    assert check(HARD, result) == []


@pytest.mark.parametrize("method", ["auto", "cpsat"])
def test_an_error_in_the_callback_reaches_the_caller(method):
    with pytest.raises(ZeroDivisionError):
        solve(HARD, method=method, progress=lambda step: step.source in ("search", "cpsat") and 1 / 0)


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"time_limit": 0}, "more than 0"),
        ({"time_limit": float("nan")}, "finite"),
        ({"exact_limit": -1}, "exact limit"),
        ({"schedules": 0}, "at least 1"),
        ({"workers": 1.5}, "whole number"),
        ({"seed": -1}, "negative"),
        ({"method": "cp-sat"}, "did you mean 'cpsat'"),
        ({"method": "cpsat", "schedules": 5}, "counts no schedules"),
        ({"method": "cpsat", "exact_limit": 0}, "nothing to do"),
        ({"set": {"windws": "off"}}, "did you mean 'windows'"),
        ({"set": {"windows": "maybe"}}, "on or off"),
        ({"set": {"peaks": "2.5"}}, "whole number"),
        ({"set": {"diversity": 2}}, "at most 1"),
    ],
)
def test_bad_settings_are_refused(keywords, words):
    with pytest.raises(InputError, match=words):
        solve(HARD, **keywords)
