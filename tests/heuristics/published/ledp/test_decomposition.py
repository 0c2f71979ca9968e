from dataclasses import replace

from cpsolver.exact import windows
from heuristics.published.ledp import Parameters
from heuristics.published.ledp.decomposition import decompose, subproject
from heuristics.run import WindowResult
from instances.model import Activity, Instance, Resource
from instances.model.schedule import Schedule
from tests import naive

ROW = Instance([Activity(str(n), 1, {"machine": 1}) for n in range(16)], [Resource("machine", capacity=1)])
"""In its own order activity n runs in period n, so a window's members show its place."""


class Scripted:
    """Proves windows of up to `ability` activities, and then answers with `better`, if given."""

    def __init__(self, ability, better=None):
        self.ability, self.better, self.windows, self.seconds = ability, better, [], set()

    def __call__(self, schedule, window, seconds):
        self.windows.append((window[0], window[-1] + 1))
        self.seconds.add(seconds)
        return WindowResult(self.better or schedule, len(window) <= self.ability)


def test_a_subproject_is_what_lies_wholly_in_the_window(begin):
    problem = begin(
        Instance([Activity(str(n), duration) for n, duration in enumerate([3, 2, 0, 3])])
    ).run.problem
    assert subproject(problem, Schedule((0,) * 4, (0, 2, 6, 4)), 2, 6) == [1, 2]


def test_the_window_shrinks_after_a_time_out_and_grows_and_advances_after_a_proof(begin):
    decompose(begin(ROW, range(16)), Parameters(growth=1.5), solver := Scripted(6))
    assert solver.windows == [(0, 16), (0, 8), (0, 4), (2, 8), (5, 14), (5, 9), (7, 13), (10, 16)]
    assert solver.seconds == {0.5}


def test_a_proof_for_the_whole_project_ends_the_layer_and_is_no_bound(begin):
    search = begin(ROW, range(16), exact_limit=10)
    decompose(search, Parameters(), solver := Scripted(16))
    assert (solver.windows, solver.seconds, search.run.incumbent.lower_bound) == ([(0, 16)], {10}, 0)


def test_a_gain_starts_another_sweep(begin):
    search = begin(ROW)
    search.adopt(Schedule((0,) * 16, (*range(15), 19)))
    decompose(
        search, Parameters(growth=1, advance=1), solver := Scripted(10, Schedule((0,) * 16, tuple(range(16))))
    )
    assert solver.windows == [(0, 16), (0, 10), (10, 16), (0, 10), (10, 16)]
    assert search.makespan == search.run.incumbent.value == 16


def test_the_layer_ends_after_its_time_outs(begin):
    decompose(begin(ROW, range(16)), Parameters(timeouts=7), solver := Scripted(0))
    assert [end for _, end in solver.windows] == [16, 8, 4, 2, 1, 1, 1]


def test_the_layer_leaves_half_of_a_time_limit(begin, monkeypatch):
    search, solver = begin(ROW, range(16), seconds=10), Scripted(16)
    for now in (4.75, 5):
        monkeypatch.setattr(type(search.run.budget), "seconds", now)
        decompose(search, Parameters(), solver)
    assert solver.seconds == {0.25}


def test_with_cp_sat_it_finds_the_optimum_for_the_given_modes(begin):
    gains = 0
    for instance, problem in naive.random_problems(120, size=6, budgets=False):
        search = begin(instance, problem.windows.order)
        before = search.makespan
        decompose(search, Parameters(), windows.Solver(search.run))
        kept = zip(instance.activities, problem.modes, strict=True)
        fixed = [replace(activity, modes=[activity.modes[modes[0].original]]) for activity, modes in kept]
        assert search.makespan * problem.period == naive.optimum(Instance(fixed, instance.resources))
        gains += search.makespan < before
    assert gains > 3
