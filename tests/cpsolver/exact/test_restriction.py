"""`Problem.restrict`, against trying every start of the free activities in the whole project."""

import random
from dataclasses import replace
from itertools import count, islice, product

from ortools.sat.python import cp_model

from cpsolver.exact import windows
from cpsolver.exact.intervals import IntervalModel
from cpsolver.exact.scope import Scope
from heuristics.construct.serial import serial
from instances import verify
from instances.model.schedule import Schedule
from instances.presolve.reduction import ImpossibleError, reduce
from instances.problem import Feature
from instances.problem.objective import MAKESPAN
from tests import naive, naive_objectives
from tests.naive_general import random_project


def loose_schedules(project=random_project):
    for seed in [*range(200), *range(10_000, 10_100)]:
        instance, rng = project(seed, size=6), random.Random(seed)
        try:
            problem = reduce(instance)
        except ImpossibleError:
            continue
        floors = [rng.choice([0, 0, 3, 6]) for _ in problem.modes]
        schedule = serial(
            problem, problem.windows.order, [rng.randrange(len(row)) for row in problem.modes], floors
        )
        if schedule and not verify.violations(instance, problem.restore(schedule)):
            yield instance, problem, schedule, rng.sample(range(problem.size), 2)


def all_schedules(problem, highest, most=None):
    """Of a part, by CP-SAT."""
    intervals, found, calls = IntervalModel(problem, Scope(0, highest)), set(), count()
    intervals.model.proto.clear_objective()

    class Collector(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self):
            found.add(intervals.read(self))
            if next(calls) == most:
                self.stop_search()

    solver = cp_model.CpSolver()
    solver.parameters.enumerate_all_solutions, solver.parameters.num_workers = True, 1
    solver.solve(intervals.model, Collector())
    return found


def test_a_part_has_just_the_valid_schedules_that_move_the_free_within_their_span():
    several = 0
    for instance, problem, schedule, free in loose_schedules():
        if problem.cut:
            continue  # the way back mends milestones, so that the verifier would accept too much
        finishes, verifier = problem.finishes(schedule), verify.Verifier(instance)
        span = range(min(schedule.starts[a] for a in free), max(finishes[a] for a in free) + 1)
        expected = set()
        for runs in product(*(product(range(len(problem.modes[a])), span) for a in free)):
            modes, starts = list(schedule.modes), list(schedule.starts)
            for activity, (mode, start) in zip(free, runs, strict=True):
                modes[activity], starts[activity] = mode, start
            other = Schedule(tuple(modes), tuple(starts))
            inside = all(
                problem.finishes(other)[a] in span and starts[a] >= problem.releases[a] for a in free
            )
            pinned = all(starts[a] <= problem.last_starts[a] for a in free)
            if inside and pinned and not verifier.violations(problem.restore(other)):
                expected.add(other)
        part, own, merge = problem.restrict(schedule, free)
        assert merge(own) == schedule
        origin = merge(Schedule(own.modes, (0,) * part.size)).starts[free[0]]
        expected = {
            each for each in expected if max(problem.finishes(each)[a] for a in free) <= origin + part.horizon
        }
        assert set(map(merge, all_schedules(part, part.ceiling))) == expected
        several += len(expected) > 2
    assert several > 25


def test_a_part_gains_on_each_level_what_the_whole_does():
    changes = 0
    for _, problem, schedule, free in islice(loose_schedules(naive_objectives.random_project), 80):
        part, own, merge = problem.restrict(schedule, free)
        for each in all_schedules(replace(part, objective=MAKESPAN), part.horizon, most=20):
            gain = part.value(own) - part.value(each)
            assert problem.value(schedule) - problem.value(merge(each)) == gain
            changes += gain != 0
    assert changes > 100


def test_what_slides_stays_valid_and_gains_what_the_part_does():
    gains = 0
    for instance, problem, schedule, free in loose_schedules():
        if problem.features <= {Feature.DATES, Feature.LAGS}:
            part, own, merge = problem.restrict(schedule, free, late=schedule)
            found = {
                each: part.makespan(own) - part.makespan(each)
                for each in all_schedules(part, part.value(own))
            }
            for each, gain in found.items():
                assert verify.violations(instance, problem.restore(merge(each))) == []
                assert problem.makespan(merge(each)) <= problem.makespan(schedule) - gain
            gains += max(found.values()) > 0
    assert gains > 10


def test_between_an_early_and_a_late_schedule_any_schedule_of_a_span_fits_the_whole():
    rng, gains = random.Random(1), 0
    for instance, problem in naive.random_problems(60, size=12, modes=2, budgets=False):
        early = serial(problem, problem.windows.order, [0] * problem.size)
        late, makespan = right_justified(instance, problem, early), problem.makespan(early)
        opens = rng.randint(0, makespan)
        closes = rng.randint(opens, makespan)
        free = [
            a
            for a, finish in enumerate(problem.finishes(early))
            if finish > opens and late.starts[a] < closes
        ]
        part = problem.restrict(early, free, span=(opens, closes), late=late)
        found, _ = windows.improve(naive.run(instance, problem), part, makespan, 10)
        for each in filter(None, [part.schedule, found]):
            gain = part.problem.makespan(part.schedule) - part.problem.makespan(each)
            assert verify.violations(instance, problem.restore(part.merge(each))) == []
            assert problem.makespan(part.merge(each)) <= makespan - gain
        gains += found is not None
    assert gains > 2


def right_justified(instance, problem, schedule):
    starts, makespan = list(schedule.starts), problem.makespan(schedule)
    for activity in problem.by_start(schedule)[::-1]:
        while True:
            later = Schedule(
                schedule.modes, (*starts[:activity], starts[activity] + 1, *starts[activity + 1 :])
            )
            if problem.makespan(later) > makespan or verify.violations(instance, problem.restore(later)):
                break
            starts[activity] += 1
    return Schedule(schedule.modes, tuple(starts))
