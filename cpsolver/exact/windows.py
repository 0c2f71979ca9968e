"""Exact rescheduling of part of a schedule."""

from collections.abc import Collection

from cpsolver.exact import engine
from cpsolver.exact.intervals import IntervalModel
from cpsolver.exact.scope import Scope
from cpsolver.exact.stretches import affordable
from heuristics.construct.serial import left_justify
from heuristics.run import Run, WindowResult
from instances.model.schedule import Schedule
from instances.presolve.bounds import critical_path_bound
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
    run: Run, part: Subproblem, most_gain: int, seconds: float, level: int = 0
) -> tuple[Schedule | None, engine.Answer]:
    """A schedule of the part that gains on this level and loses on no earlier one, if one is found."""
    problem, objective = part.problem, part.problem.objective
    *earlier, value = problem.values(part.schedule)[: level + 1]
    least = max(
        value - most_gain, 0 if objective.plain else problem.floors(critical_path_bound(problem))[level]
    )
    if least >= value:
        return None, engine.Answer(complete=True)
    scope = Scope(objective.pack([*earlier, least]), objective.pack([*earlier, value]) - 1)
    if not affordable(problem, scope.highest, scope.lowest):
        return None, engine.Answer(refused=True)
    intervals = IntervalModel(problem, scope)
    if not objective.plain:
        intervals.hint(part.schedule)
    answer = engine.call(run, intervals.model, seconds, engine.for_proofs(problem, level))
    return None if answer.values is None else intervals.read(answer.values), answer
