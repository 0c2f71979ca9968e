"""The method `mip`: branch and cut on the time-indexed model."""

import math
from dataclasses import dataclass

from cpsolver.exact import modes, scip
from cpsolver.exact.time_indexed import TimeIndexedModel
from heuristics.construct import first_schedule
from heuristics.construct.serial import left_justify
from heuristics.run import Run
from instances.errors import InputError
from instances.problem import Problem

SOURCE = "mip"
TOLERANCE = 1e-6
"""SCIP's own, relative to the size of a number."""
MARGIN = 1e-3
"""For errors that add up over many rows."""
LARGEST_NUMBER = 100_000
"""Up to here that tolerance stays a tenth of a unit or less."""
BYTES_PER_NONZERO = 600
"""Rounded up from a J120 instance at the root node. A large tree takes more."""


@dataclass(frozen=True)
class Parameters:
    first_schedule: bool = True
    """Whether one pass of a priority rule sets the horizon. Otherwise it is the sum of the durations."""
    megabytes: int = 2000
    """A model that is estimated to need more memory is refused."""


def run(run: Run, parameters: Parameters) -> dict[str, int]:
    problem, incumbent = run.problem, run.incumbent
    if parameters.first_schedule and (schedule := first_schedule.build(problem)) is not None:
        incumbent.offer(schedule, "priority rule")
    if run.over:
        return {"nodes": 0}
    longest = incumbent.value - 1
    model = TimeIndexedModel(problem, incumbent.lower_bound, longest)
    _check_scope(problem, model, longest, parameters)
    nodes = 0
    if (programme := model.build(stop=lambda: run.over)) is not None:
        for report in scip.minimise(run, programme):
            nodes = report.nodes
            if report.ones is not None:
                incumbent.offer(left_justify(problem, model.read(report.ones)), SOURCE)
            if report.bound == math.inf and incumbent.schedule is None:
                modes.refute(run)
            else:
                incumbent.raise_bound(whole_bound(report.bound, longest + 1), SOURCE)
    return {"nodes": nodes, "variables": model.variables, "nonzeros": model.nonzeros}


def whole_bound(bound: float, excluded: int) -> int:
    """The least makespan that SCIP's bound allows, if it errs a little. The model ends before `excluded`."""
    if not bound > 0:
        return 0
    return math.ceil(min(bound, excluded) * (1 - TOLERANCE) - MARGIN)


def _check_scope(problem: Problem, model: TimeIndexedModel, longest: int, parameters: Parameters) -> None:
    if (megabytes := model.nonzeros * BYTES_PER_NONZERO // 10**6) > parameters.megabytes:
        raise InputError(
            f"method 'mip' would need {model.variables:,} variables, {model.nonzeros:,} nonzeros and about "
            f"{megabytes:,} MB, but its parameter 'megabytes' allows {parameters.megabytes:,}; "
            "use 'cpsat' or 'auto', whose size does not grow with the durations"
        )
    limits = {"horizon": [longest], "capacity": problem.capacities, "total": problem.budgets}
    for what, numbers in limits.items():
        if (largest := max(numbers, default=0)) > LARGEST_NUMBER:
            raise InputError(
                f"method 'mip' counts in floating point, which is safe up to {LARGEST_NUMBER:,} units, "
                f"but this project has a {what} of {largest:,}; use 'cpsat' or 'auto', which count exactly"
            )
