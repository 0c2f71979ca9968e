"""Exact rescheduling of part of a schedule."""

from collections.abc import Collection

from cpsolver.exact import engine
from cpsolver.exact.intervals import IntervalModel
from cpsolver.exact.scope import Scope
from heuristics.construct.serial import left_justify
from heuristics.run import Run, WindowResult
from instances.model.schedule import Schedule


class Solver:
    """A `WindowSolver`."""

    def __init__(self, run: Run) -> None:
        self._run = run

    def __call__(
        self, schedule: Schedule, window: Collection[int], seconds: float, *, free_modes: bool = False
    ) -> WindowResult:
        run, problem = self._run, self._run.problem
        part, merge = problem.restrict(schedule, window, sliding=True, free_modes=free_modes)
        intervals = IntervalModel(part, Scope(run.incumbent.lower_bound, problem.value(schedule) - 1))
        answer = engine.call(run, intervals.model, seconds, engine.for_proofs(problem))
        if answer.values is not None:
            schedule = merge(intervals.read(answer.values))
        return WindowResult(left_justify(problem, schedule), answer.complete)
