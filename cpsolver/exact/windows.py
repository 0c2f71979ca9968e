"""Exact rescheduling of part of a schedule."""

from collections.abc import Collection

from cpsolver.exact import engine
from cpsolver.exact.intervals import IntervalModel, Scope
from heuristics.construct.justify import left_justify
from heuristics.run import Run, WindowResult
from instances.model.schedule import Schedule
from instances.problem import Problem


class Solver:
    """A `WindowSolver`."""

    def __init__(self, run: Run) -> None:
        self._run = run

    def __call__(
        self, schedule: Schedule, window: Collection[int], seconds: float, *, free_modes: bool = False
    ) -> WindowResult:
        run = self._run
        scope = surroundings(run.problem, schedule, set(window), free_modes, run.incumbent.lower_bound)
        intervals = IntervalModel(run.problem, scope)
        answer = engine.call(run, intervals.model, seconds, engine.PROOF)
        if answer.values is not None:
            schedule = intervals.read(answer.values)
        return WindowResult(left_justify(run.problem, schedule), answer.complete)


def surroundings(
    problem: Problem, schedule: Schedule, window: set[int], free_modes: bool, bound: int
) -> Scope:
    """The shorter schedules that differ only in the window, and in when the block after it starts."""
    starts, finishes = schedule.starts, problem.finishes(schedule)
    makespan = max(finishes)
    opens = min((starts[activity] for activity in window), default=0)
    closes = max((finishes[activity] for activity in window), default=0)
    outside = [activity for activity in problem.order if activity not in window]
    fixed = {activity: starts[activity] for activity in outside if starts[activity] <= opens}
    leads = {activity: makespan - starts[activity] for activity in outside if activity not in fixed}
    return Scope(
        shortest=max([bound, makespan - (closes - opens), *(finishes[a] for a in fixed), *leads.values()]),
        longest=makespan - 1,
        modes={a: [schedule.modes[a]] for a in (outside if free_modes else range(problem.size))},
        starts=fixed,
        leads=leads,
        opens=opens,
        closes=makespan - closes,
    )
