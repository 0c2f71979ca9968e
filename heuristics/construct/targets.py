"""When the objective would have each activity run, if nothing stood in the way."""

from typing import NamedTuple

from instances.problem import Mode, Problem
from instances.problem.calendar import NEVER
from instances.problem.objective import Hinge


def leading(problem: Problem) -> int:
    """How many levels count at first. Those after the makespan would only keep a schedule from shrinking."""
    levels = problem.objective.levels
    return next((number for number, level in enumerate(levels, 1) if level.pace), len(levels))


class Targets:
    """Those of the first `depth` levels."""

    def __init__(self, problem: Problem, depth: int) -> None:
        self._problem = problem
        self.hinges: dict[int, list[Hinge]] = {}
        for level in problem.objective.levels[:depth]:
            for hinge in level.of(Hinge):
                self.hinges.setdefault(hinge.activity, []).append(hinge)

    def ideal(self, activity: int, mode: Mode) -> tuple[int, int]:
        """The start before which it loses, and the finish after which it does."""
        problem, wait, hurry = self._problem, 0, NEVER
        for hinge in self.hinges.get(activity, ()):
            first, beyond = (problem.objective.measure.reach(max(hinge.target, 0) + more) for more in (0, 1))
            if hinge.early:
                start = (
                    problem.calendars[mode.calendar].start_for(first, mode.duration)
                    if hinge.finish
                    else first
                )
                wait = max(wait, min(start, problem.horizon))
            if hinge.late:
                hurry = min(hurry, beyond - 1 if hinge.finish else problem.finish(mode, beyond - 1))
        return wait, hurry

    def dues(self) -> list["Due"]:
        """For each activity, the most pressing target that waits for it."""
        problem, dues = self._problem, [Due(NEVER, -1)] * self._problem.size
        for activity in reversed(problem.windows.order if self.hinges else ()):
            quickest = problem.modes[activity][0]
            due = dues[activity] = min(dues[activity], Due(self.ideal(activity, quickest)[1], activity))
            for before in problem.windows.predecessors[activity] if due.finish < NEVER else ():
                dues[before] = min(dues[before], due._replace(finish=due.finish - quickest.duration))
        return dues


class Due(NamedTuple):
    finish: int
    """The latest, going by links and durations alone."""
    activity: int
    """Whose target it is, or -1. Those with the same are a *project* of a portfolio."""
