"""A multi-mode bound: choose modes within the budgets, and let each resource's work flow freely."""

import numpy as np
from ortools.sat.python import cp_model

from cpsolver.exact import engine
from cpsolver.exact.choice import ModeChoice
from heuristics.run import Run
from instances.presolve import energy
from instances.problem import Problem

SOURCE = "relaxation"
SETTINGS = {**engine.LEAN, "linearization_level": 2}
MOST_WORKLOADS = 8
"""Beyond the resources' own."""


def bound(run: Run, seconds: float) -> engine.Answer:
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
    firsts = energy.first_modes(problem)
    for capacity, work in _heaviest(problem):
        rows = (row.tolist() for row in np.split(work, firsts[1:]))
        model.add(choice.weighted(dict(enumerate(rows))) <= capacity * makespan)
    model.minimize(makespan)

    def record(bound: int) -> None:
        incumbent.raise_bound(problem.bound(min(bound, longest)), SOURCE, prover=engine.SOURCE)

    answer = engine.call(run, model, seconds, SETTINGS, on_bound=record)
    if answer.bound is not None:
        record(answer.bound)
    return answer


def _heaviest(problem: Problem) -> list[energy.Workload]:
    """Each resource as it is, and those scaled ones that look heavier."""
    firsts, counts = energy.first_modes(problem), np.array([len(modes) for modes in problem.modes])

    def weight(load: energy.Workload) -> float:
        typical = np.minimum.reduceat(load.work, firsts) + np.add.reduceat(load.work, firsts) / counts
        return float(typical.sum() / load.capacity)

    plain, scaled = [], []
    for resource in range(len(problem.capacities)):
        if loads := list(energy.workloads(problem, resource)):
            plain.append(loads[0])
            scaled += [load for load in loads[1:] if weight(load) > 0.95 * weight(loads[0])]
    return plain + sorted(scaled, key=weight, reverse=True)[:MOST_WORKLOADS]
