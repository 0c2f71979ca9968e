"""A solve that is interrupted, shares its process with others, or is let down by CP-SAT."""

import signal
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from ortools.sat.python import cp_model

from cpsolver import Activity, Instance, Mode, Resource, check, generate, solve, write
from cpsolver.exact import conflicts, engine
from cpsolver.solving import interrupts, outcome, solver
from heuristics.construct import first_schedule
from heuristics.run.incumbent import Incumbent
from instances.presolve.reduction import reduce

CLASSIC = generate(30, tightness=1)
TRICKY = Instance(
    [
        Activity(key, duration, {"r": 1}, release=release, deadline=deadline)
        for key, (duration, release, deadline) in enumerate([(2, 1, 6), (5, 3, 8), (3, 2, 6), (2, 1, 7)])
    ],
    [Resource("r", capacity=2)],
)
"""It has schedules, but the priority rule finds none."""
CLASHING = Instance([Activity(key, 2, {"r": 2}, deadline=5) for key in "abc"], [Resource("r", capacity=3)])


@pytest.fixture(autouse=True)
def _ctrl_c_raises():
    """A test run in the background inherits an ignored SIGINT."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    assert signal.signal(signal.SIGINT, before) is signal.default_int_handler


def press_in(monkeypatch, owner, name, times=1):
    original = getattr(owner, name)

    def pressed(*arguments, **keywords):
        for _ in range(times):
            signal.raise_signal(signal.SIGINT)
        return original(*arguments, **keywords)

    monkeypatch.setattr(owner, name, pressed)


def test_ctrl_c_before_there_is_anything_to_lose_raises(monkeypatch):
    press_in(monkeypatch, solver, "reduce")
    with pytest.raises(KeyboardInterrupt):
        solve(CLASSIC)


@pytest.mark.parametrize("instance", [generate(8, tightness=1), Instance([Activity("a", 1)])])
def test_ctrl_c_after_the_search_loses_nothing(instance, monkeypatch):
    press_in(monkeypatch, outcome, "left_justify")
    result = solve(instance, method="cpsat")
    assert (result.status, result.interrupted, check(instance, result)) == ("optimal", True, [])


def test_in_a_large_project_ctrl_c_skips_what_a_result_can_do_without(monkeypatch, command):
    monkeypatch.setattr(interrupts, "SMALL", 0)
    press_in(monkeypatch, outcome, "left_justify")
    write(instance := generate(8, tightness=1), "p.json")
    answer = command("solve", "p.json", "--method", "cpsat")
    assert (answer.code, check(instance, answer.json)) == (130, [])
    assert answer.json["critical_chain"] is answer.json["schedule"][0]["slack"] is None


def test_a_thread_that_ctrl_c_left_running_cannot_change_the_result():
    incumbent = Incumbent(CLASSIC, problem := reduce(CLASSIC))
    incumbent.claim()
    with ThreadPoolExecutor() as pool:
        assert not pool.submit(incumbent.offer, first_schedule.build(problem), "late").result()
    assert incumbent.offer(first_schedule.build(problem), "own")


def test_a_second_ctrl_c_gives_up_the_justification_and_a_third_everything(monkeypatch):
    press_in(monkeypatch, outcome, "left_justify", times=2)
    result = solve(instance := generate(8), method="cpsat")
    assert (result.interrupted, check(instance, result)) == (True, [])
    press_in(monkeypatch, outcome, "Result")
    with pytest.raises(KeyboardInterrupt):
        solve(instance, method="cpsat")


@pytest.mark.parametrize("method", ["ledp", "hmoea", "sga", "coa", "mip"])
def test_ctrl_c_ends_every_method_with_its_best(method):
    instance, sent = generate(30, tightness=0.8, resources=1 if method == "sga" else 4, seed=4), []

    def press_once(step):
        if step.makespan and not sent:
            sent.append(signal.raise_signal(signal.SIGINT))

    result = solve(instance, method=method, time_limit=600, progress=press_once)
    assert (result.interrupted, check(instance, result)) == (True, [])


def test_ctrl_c_does_not_wait_for_a_call_that_will_not_stop(monkeypatch):
    released, original = threading.Event(), cp_model.CpSolver.solve

    def deaf(self, *arguments):
        status = original(self, *arguments)
        signal.raise_signal(signal.SIGINT)
        released.wait()
        return status

    monkeypatch.setattr(cp_model.CpSolver, "solve", deaf)
    try:
        result = solve(instance := generate(8, tightness=1), method="cpsat")
        # Python waits for such a thread before it exits, which it must not do inside CP-SAT.
        [keeper] = [
            thread for thread in threading.enumerate() if thread.name == "rcpsp-cp" and not thread.daemon
        ]
    finally:
        released.set()
    keeper.join()
    assert (result.interrupted, check(instance, result)) == (True, [])


def test_ctrl_c_while_a_clash_is_explained_keeps_the_verdict(monkeypatch):
    press_in(monkeypatch, conflicts, "explain")
    result = solve(CLASHING)
    assert (result.status, result.interrupted) == ("infeasible", True)


def test_solves_in_threads_give_what_they_give_alone():
    def figures(seed):
        stop = (lambda step: True) if seed % 3 == 0 else None
        result = solve(
            generate(30, tightness=0.9, seed=seed), schedules=2000, workers=1, seed=seed, progress=stop
        )
        return result.status, result.schedule, result.lower_bound, result.schedules

    with ThreadPoolExecutor(6) as pool:
        together = list(pool.map(figures, range(6)))
    assert together == list(map(figures, range(6)))
    assert [status == "unknown" or schedules <= 1 for status, *_, schedules in together][::3] == [True, True]
    assert max(schedules for *_, schedules in together) == 2000


def replace_cp_sat(monkeypatch, solve):
    monkeypatch.setattr(cp_model.CpSolver, "solve", solve)
    # As on first use, when it tries before the search does.
    monkeypatch.setattr("heuristics.kernels.cache.noted", lambda _: False)


def failing(*_):
    raise RuntimeError("out of order")


def denying(solver, model, watcher, honest=cp_model.CpSolver.solve):
    spoilt = model.clone()
    spoilt.add_bool_or([])
    return honest(solver, spoilt, watcher)


@pytest.mark.parametrize("method", ["auto", "cpsat"])
@pytest.mark.parametrize("instance", [CLASSIC, generate(20, modes=3, tightness=0.9), TRICKY])
def test_the_search_takes_over_if_cp_sat_raises(instance, method, monkeypatch, caplog):
    alone = solve(instance, exact_limit=0, schedules=10)
    replace_cp_sat(monkeypatch, failing)
    only_cp_sat = {"sets": False} if method == "auto" else {}
    result = solve(instance, method=method, time_limit=0.2, workers=1, set=only_cp_sat)
    assert (result.lower_bound, check(instance, result)) == (alone.lower_bound, [])
    assert result.schedules > 1
    assert caplog.text.count("out of order") == 1


@pytest.mark.parametrize(
    ("instance", "method"),
    [
        (CLASSIC, "cpsat"),
        (generate(20, modes=3, tightness=0.9), "cpsat"),
        (TRICKY, "cpsat"),
        (TRICKY, "auto"),
    ],
)
def test_a_false_proof_that_there_is_no_schedule_is_found_out(instance, method, monkeypatch, caplog):
    alone = solve(instance, exact_limit=0, schedules=10)
    replace_cp_sat(monkeypatch, denying)
    result = solve(instance, method=method, time_limit=0.2, workers=1)
    assert (result.lower_bound, check(instance, result)) == (alone.lower_bound, [])
    assert "cpsat contradicts a verified schedule" in caplog.text
    assert result.status == "optimal" or result.schedules > 1


def test_the_priority_rule_alone_would_not_find_that_out():
    assert first_schedule.build(reduce(TRICKY)) is None


def test_a_bound_that_the_final_schedule_beats_is_dropped_and_the_search_goes_on(monkeypatch, caplog):
    def loose(run, _):
        schedule = first_schedule.build(run.problem)
        late = type(schedule)(schedule.modes, tuple(start + 1 for start in schedule.starts))
        run.incumbent.offer(late, engine.SOURCE)
        run.incumbent.raise_bound(run.incumbent.value, engine.SOURCE)

    monkeypatch.setattr("cpsolver.exact.whole.run", loose)
    result = solve(CLASSIC, method="cpsat", time_limit=0.2)
    assert (result.status, result.schedules > 1, "contradicts" in caplog.text) == ("feasible", True, True)


def test_a_solve_that_was_called_off_stays_so_when_cp_sat_fails(monkeypatch):
    def fails_later(run, _):
        run.incumbent.offer(first_schedule.build(run.problem), engine.SOURCE)
        run.incumbent.distrust(engine.SOURCE)

    monkeypatch.setattr("cpsolver.exact.whole.run", fails_later)
    result = solve(CLASSIC, method="cpsat", time_limit=600, progress=lambda step: bool(step.makespan))
    assert (result.status, result.schedules) == ("feasible", 0)


def test_an_invalid_schedule_from_cp_sat_voids_its_proof(monkeypatch, caplog):
    monkeypatch.setattr("cpsolver.exact.intervals.IntervalModel._add_capacity", lambda *_: None)
    result = solve(CLASSIC, method="cpsat", time_limit=0.2)
    assert (check(CLASSIC, result), "discarded an invalid schedule from cpsat" in caplog.text) == ([], True)


def test_cp_sat_alone_says_when_it_cannot_take_the_numbers(caplog):
    modes = [Mode(10**16 + 1, {"r": 10**16 + 1}), Mode(3 * 10**16, {"r": 10**16})]
    instance = Instance([Activity(k, modes=modes) for k in range(20)], [Resource("r", capacity=2 * 10**16)])
    assert solve(instance, method="cpsat").status == "unknown"
    assert "too large for CP-SAT" in caplog.text
