"""Crews for a schedule that keeps only the implied resources. With the times fixed, that is a small MIP."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from ortools.sat.python import cp_model

from cpsolver.exact import engine
from cpsolver.exact.choice import ModeChoice
from cpsolver.exact.crews import CrewChoice
from heuristics.construct.serial import serial
from heuristics.run import Run
from instances.model.load import Steps, Use, sweep
from instances.model.schedule import Schedule
from instances.problem import Feature, Problem
from instances.problem.calendar import NEVER
from instances.problem.objective import Cost, Peak

SETTINGS = {
    **engine.PROOF,
    "linearization_level": 1,
    "add_lp_constraints_lazily": False,
    "search_branching": cp_model.LP_SEARCH,
}
SECONDS = 0.4


def can_wait(problem: Problem, level: int) -> bool:
    """Whether crews change neither a finish nor a value up to this level, and so can be chosen last."""
    levels = problem.objective.levels[: level + 1]
    counted = any(each.of(Peak) or (each.of(Cost) and any(p.cost for p in problem.pools)) for each in levels)
    return Feature.NEEDS in problem.features and not problem.elastic and not counted


def staffed(run: Run, schedule: Schedule) -> Schedule | None:
    """With the crews that overload their pools least, and then delayed as far as they do."""
    problem, model = run.problem, cp_model.CpModel()
    choice = ModeChoice(model, problem, {activity: [mode] for activity, mode in enumerate(schedule.modes)})
    crews, runs = CrewChoice(model, problem, choice), problem.runs(schedule)
    choice.keep_budgets(more=crews.spent)
    own = [use for run in zip(runs.modes, runs.starts, strict=True) for use in problem.uses(*run)]
    excesses = []
    for number, pool in enumerate(problem.pools):
        users = {a: (runs.starts[a], runs.finishes[a]) for a, units in crews.units.items() if number in units}
        held = [use for resource, use in own if resource == pool.resource]
        for free, running in _busiest(problem.steps[pool.resource], held, users):
            given, most = zip(*(crews.units[activity][number] for activity in running), strict=True)
            if sum(most) > (room := free // pool.amount):
                excesses.append(model.new_int_var(0, sum(most) - room, ""))
                model.add(sum(given) <= room + excesses[-1])
    model.minimize(sum(excesses))
    if (values := engine.call(run, model, SECONDS, SETTINGS).values) is None:
        return None
    if not any(map(values.value, excesses)):
        return Schedule(schedule.modes, schedule.starts, crews.read(values))
    floors = None if problem.objective.regular else schedule.starts
    return serial(problem, problem.by_priority(schedule.starts), schedule.modes, floors, crews.read(values))


def _busiest(
    steps: Steps, held: Sequence[Use], users: dict[int, tuple[int, int]]
) -> Iterator[tuple[int, list[int]]]:
    """What is free and who runs, in each span of time unless a neighbour is at least as tight."""
    edges = sweep(steps, held, [(start, finish, 0) for start, finish in users.values()])
    spans = [
        (capacity - load, {a for a, (start, finish) in users.items() if start <= time < finish})
        for time, capacity, load, _ in edges
    ]
    rose = True
    for (free, running), (later_free, later) in pairwise([*spans, (NEVER, set())]):
        rises = later_free <= free and later >= running
        if running and rose and not rises:
            yield free, sorted(running)
        rose = rises or later_free < free or not later <= running
