"""The linear program over feasible sets, and CP-SAT on a part of a project."""

import math
from itertools import combinations

import numpy as np
import pytest
from ortools.linear_solver import pywraplp

from cpsolver import Activity, Instance, Link, Mode, Resource, generate, solve
from cpsolver.exact import partial
from cpsolver.exact.feasible_sets import slices
from cpsolver.exact.feasible_sets.generation import Generation
from cpsolver.exact.feasible_sets.tasks import Tasks
from cpsolver.hybrid.bounds import PartialBound
from cpsolver.hybrid.feasible_sets import FeasibleSets
from heuristics.construct import first_schedule
from instances import network
from instances.presolve.concurrency import follows
from instances.presolve.energy import Energy
from instances.presolve.latest import latest_finishes
from instances.presolve.reduction import reduce
from tests import naive, naive_bounds


def bound_by(kind, instance, problem=None):
    """In the project's periods, once the subsolver has no more to do."""
    run = naive.run(instance, problem := problem or reduce(instance))
    if schedule := first_schedule.build(problem):
        run.incumbent.offer(schedule, "priority rule")
    subsolver = kind(run)
    while subsolver.share and not run.over:
        subsolver.step(60)
    assert not run.incumbent.distrusted
    return problem.time(run.incumbent.lower_bound)


def energy_bound(problem):
    return problem.time(Energy(problem, problem.horizon).bound().bound)


def all_cases():
    yield from naive_bounds.general_cases()
    yield from naive_bounds.crowded_cases()
    for seed in range(60):
        instance, optimum = naive.solved_project(seed)
        if optimum is not None and (problem := reduce(instance)).capacities:
            yield seed, instance, problem, optimum


@pytest.mark.parametrize("kind", [FeasibleSets, PartialBound])
def test_no_bound_passes_the_optimum(kind):
    stronger = 0
    for seed, instance, problem, optimum in all_cases():
        bound = bound_by(kind, instance, problem)
        assert bound <= optimum, seed
        stronger += bound > energy_bound(problem)
    assert stronger > 5


def test_a_schedule_keeps_every_derived_resource():
    unseen = 0
    for seed, _, problem, _ in naive_bounds.crowded_cases():
        if problem.capacities and (schedule := first_schedule.build(problem)):
            energy = Energy(problem, problem.horizon)
            tasks = Tasks(energy)
            weights = np.where(tasks.lengths, 1, 1000)
            proof = Generation(tasks, slices.whole(tasks, 1), [], weights, 0 * tasks.budgets).best
            load, use = tasks.derived(proof.weights, proof.capacity), np.zeros(problem.horizon)
            demands = dict(zip(load.modes.tolist(), load.demands.tolist(), strict=True))
            for activity, finish in enumerate(problem.finishes(schedule)):
                mode = energy.firsts[activity] + schedule.modes[activity]
                use[schedule.starts[activity] : finish] += demands.get(mode, 0)
            assert use.max() <= load.capacity, seed
            unseen += not tasks.lengths.all()
    assert unseen > 2


def test_any_part_of_a_project_fits_its_optimum():
    rng = np.random.default_rng(1)
    for seed, instance, problem, optimum in all_cases():
        kept = rng.permutation(problem.size)[: rng.integers(1, problem.size + 1)].tolist()
        part = partial.relaxed(problem, kept, latest_finishes(problem, problem.periods(optimum)))
        assert partial.attempt(naive.run(instance, problem), part, 10).values is not None, seed


@pytest.mark.parametrize("seed", range(8))
def test_it_reaches_the_program_with_all_sets_written_out(seed):
    problem = reduce(instance := generate(12, tightness=0.9, seed=seed))
    above = network.ancestors(problem.windows.order, problem.windows.predecessors)
    solver, modes = pywraplp.Solver.CreateSolver("GLOP"), [row[0] for row in problem.modes]
    times = {
        members: solver.NumVar(0, math.inf, "")
        for length in range(1, 7)
        for members in combinations(range(problem.size), length)
        if not any(above[a] >> b & 1 for a in members for b in members)
        and all(np.sum([modes[a].demands for a in members], axis=0) <= problem.capacities)
    }
    for activity, mode in enumerate(modes):
        solver.Add(sum(time for members, time in times.items() if activity in members) >= mode.duration)
    solver.Minimize(sum(times.values()))
    assert solver.Solve() == solver.OPTIMAL
    least = problem.time(math.ceil(solver.Objective().Value() * 0.999))
    assert least <= bound_by(FeasibleSets, instance) <= solve(instance, method="cpsat", workers=1).makespan


def ring(count=5, duration=7, prefix="", **keys):
    """Each activity shares a crew with the next, so at most two of five run at once."""
    crews = [Resource(f"{prefix}crew {n}", capacity=1) for n in range(count)]
    demands = [{crews[n].id: 1, crews[n - 1].id: 1} for n in range(count)]
    return [Activity(f"{prefix}{n}", duration, demands[n], **keys) for n in range(count)], crews


def test_a_derived_resource_counts_between_heads_and_tails():
    jobs, crews = ring(predecessors=["first"])
    last = Activity("last", 2, predecessors=[job.id for job in jobs])
    instance = Instance([Activity("first", 3), *jobs, last], crews)
    assert energy_bound(reduce(instance)) == 3 + 14 + 2
    assert bound_by(FeasibleSets, instance) == 3 + 18 + 2


def test_a_budget_limits_the_quick_modes():
    jobs, crews = ring()
    modes = [[Mode(3, {**job.modes[0].demands, "money": 1}), Mode(8, job.modes[0].demands)] for job in jobs]
    activities = [Activity(n, modes=row) for n, row in enumerate(modes)]
    assert bound_by(FeasibleSets, Instance(activities, [*crews, Resource("money", total=1)])) == 18  # 35 / 2


def test_which_links_keep_activities_apart():
    links = {"FS": Link("a"), "lead": Link("a", lag=-1), "SS": Link("a", "SS", 2), "long": Link("a", "SS", 3)}
    activities = [Activity("a", 3), *(Activity(key, 2, predecessors=[link]) for key, link in links.items())]
    activities += [
        Activity("FF", 2, predecessors=[Link("a", "FF")]),
        Activity("then", 1, predecessors=["FF"]),
    ]
    after = follows(reduce(Instance(activities)), range(len(activities)))[:, 0]
    assert [activities[a].id for a in np.flatnonzero(after)] == ["FS", "long", "then"]


def test_a_plan_too_large_for_the_whole_model_is_closed_by_its_end():
    chain = [Activity(f"step {n}", 1, predecessors=[f"step {n - 1}"] * (n > 0)) for n in range(300)]
    chain += [Activity(f"aside {n}", 1) for n in range(800)]
    jobs, crews = ring(predecessors=["step 299"])
    problem = reduce(instance := Instance([*chain, *jobs], crews))
    assert PartialBound(naive.run(instance, problem)).claim()
    assert (energy_bound(problem), bound_by(PartialBound, instance)) == (300 + 14, 300 + 21)


def test_a_seeded_run_repeats():
    instance = generate(60, tightness=0.95, seed=2)
    first, second = (solve(instance, workers=1, schedules=60_000) for _ in range(2))
    assert "sets" in {step.source for step in first.trace}
    assert [step[1:] for step in first.trace] == [step[1:] for step in second.trace]
    assert first.details == second.details
