"""Exact rescheduling of part of a schedule."""

from collections.abc import Collection

from cpsolver.exact import engine
from cpsolver.exact.intervals import IntervalModel
from cpsolver.exact.scope import Scope
from heuristics.construct.serial import left_justify
from heuristics.run import Run, WindowResult
from instances.model.schedule import Schedule
from instances.problem import Subproblem


class Solver:
    """A `WindowSolver`."""

    def __init__(self, run: Run) -> None:
        self._run = run

    def __call__(
        self, schedule: Schedule, window: Collection[int], seconds: float, *, free_modes: bool = False
    ) -> WindowResult:
        run, problem = self._run, self._run.problem
        part = problem.restrict(schedule, window, late=schedule, free_modes=free_modes)
        found, answer = improve(run, part, problem.value(schedule) - run.incumbent.lower_bound, seconds)
        return WindowResult(left_justify(problem, part.merge(found) if found else schedule), answer.complete)


def improve(
    run: Run, part: Subproblem, most_gain: int, seconds: float
) -> tuple[Schedule | None, engine.Answer]:
    """A better schedule of the part, if one is found."""
    value = part.problem.value(part.schedule)
    intervals = IntervalModel(part.problem, Scope(max(value - most_gain, 0), value - 1))
    answer = engine.call(run, intervals.model, seconds, engine.for_proofs(part.problem, intervals.goal.level))
    return None if answer.values is None else intervals.read(answer.values), answer
