"""`Problem.restrict`, against trying every start of the free activities in the whole project."""

import random
from itertools import product

from ortools.sat.python import cp_model

from cpsolver.exact.intervals import IntervalModel
from cpsolver.exact.scope import Scope
from heuristics.construct.serial import serial
from instances import verify
from instances.model.schedule import Schedule
from instances.presolve.reduction import ImpossibleError, reduce
from instances.problem import Feature
from tests.naive_general import random_project


def loose_schedules():
    for seed in range(500):
        instance, rng = random_project(seed, size=6), random.Random(seed)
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


def all_schedules(problem):
    """Of a part, by CP-SAT."""
    intervals, found = IntervalModel(problem, Scope(0, problem.ceiling)), set()
    intervals.model.proto.clear_objective()

    class Collector(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self):
            found.add(intervals.read(self))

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
        part, merge = problem.restrict(schedule, free)
        assert set(map(merge, all_schedules(part))) == expected
        several += len(expected) > 2
    assert several > 50


def test_what_slides_stays_valid_and_gains_what_the_part_does():
    gains = 0
    for instance, problem, schedule, free in loose_schedules():
        if Feature.CALENDARS not in problem.features:
            part, merge = problem.restrict(schedule, free, sliding=True)
            found = all_schedules(part)
            assert min(problem.makespan(merge(each)) for each in found) <= problem.makespan(schedule)
            for each in found:
                assert verify.violations(instance, problem.restore(merge(each))) == []
                assert problem.makespan(merge(each)) <= each.starts[-1] + part.leads[part.size - 1]
            gains += min(problem.makespan(merge(each)) for each in found) < problem.makespan(schedule)
    assert gains > 20
