"""A multi-mode bound: choose modes within the budgets, and let each resource's work flow freely."""

from collections.abc import Sequence

import numpy as np
from ortools.sat.python import cp_model

from cpsolver.exact import engine
from cpsolver.exact.choice import ModeChoice
from heuristics.run import Run
from instances.presolve import workloads
from instances.presolve.workloads import Workload
from instances.problem import Problem

SOURCE = "relaxation"
SETTINGS = {**engine.LEAN, "linearization_level": 2}
MOST_WORKLOADS = 8
"""Beyond the resources' own."""


def bound(run: Run, seconds: float, derived: Sequence[Workload] = ()) -> engine.Answer:
    """Raise the bound to the least possible maximum of the critical path and each workload over capacity."""
    problem, incumbent = run.problem, run.incumbent
    shortest, longest = problem.makespans(incumbent.lower_bound, incumbent.value)
    model = cp_model.CpModel()
    choice = ModeChoice(model, problem)
    choice.keep_budgets()
    makespan = model.new_int_var(min(shortest, longest), longest, "")
    starts = [model.new_int_var(head, longest, "") for head in problem.windows.heads]
    for activity, lags in enumerate(problem.outgoing):
        finish = starts[activity] + choice.total(lambda mode: mode.duration, [activity])
        for later in [starts[lag.after] for lag in lags if lag.implies_plain] or [makespan]:
            model.add(finish <= later)
    firsts = workloads.first_modes(problem)
    for load in [*_heaviest(problem), *derived]:
        rows = (row.tolist() for row in np.split(load.work(firsts[-1]), firsts[1:-1]))
        model.add(choice.weighted(dict(enumerate(rows))) <= load.capacity * makespan)
    model.minimize(makespan)

    def record(bound: int) -> None:
        incumbent.raise_shortest(min(bound, longest), SOURCE, prover=engine.SOURCE)

    answer = engine.call(run, model, seconds, SETTINGS, on_bound=record)
    if answer.bound is not None:
        record(answer.bound)
    return answer


def _heaviest(problem: Problem) -> list[Workload]:
    """Each resource as it is, and those scaled ones that look heavier."""
    firsts = workloads.first_modes(problem)

    def weight(load: Workload) -> float:
        work, begins = load.work(firsts[-1]), firsts[:-1]
        typical = np.minimum.reduceat(work, begins) + np.add.reduceat(work, begins) / np.diff(firsts)
        return float(typical.sum() / load.capacity)

    plain = workloads.real(problem)
    scaled = [
        each for load in plain for each in workloads.rescaled(load) if weight(each) > 0.95 * weight(load)
    ]
    return plain + sorted(scaled, key=weight, reverse=True)[:MOST_WORKLOADS]
