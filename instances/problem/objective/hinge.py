"""The distance of a start or a finish from a target: `tardiness`, `earliness`, `shift` and `lateness`."""

from collections.abc import Callable
from typing import Any, NamedTuple

from instances.problem.calendar import Calendar
from instances.problem.constraints import Constraints
from instances.problem.objective.term import Runs, Variables
from instances.problem.propagation import TimeWindows


class Hinge(NamedTuple):
    activity: int
    finish: bool
    target: int
    """In the measure's working periods. In a subproblem it may lie before 0."""
    late: int
    early: int
    """The weights of a period after the target, and of one before it."""

    @property
    def regular(self) -> bool:
        return not self.early

    @property
    def weights(self) -> tuple[int, ...]:
        return self.late, self.early

    def reweighted(self, change: Callable[[int], int]) -> "Hinge":
        return self._replace(late=change(self.late), early=change(self.early))

    def at(self, worked: int) -> int:
        after = worked - self.target
        return self.late * after if after > 0 else -self.early * after

    def value(self, runs: Runs, measure: Calendar) -> int:
        return self.at(measure.worked((runs.finishes if self.finish else runs.starts)[self.activity]))

    def span(self, problem: Constraints, windows: TimeWindows, measure: Calendar) -> tuple[int, int]:
        activity = self.activity
        first, last = windows.earliest_finishes[activity], windows.latest_finishes[activity]
        if not self.finish:
            first = windows.heads[activity]
            last = min(last - problem.modes[activity][0].duration, problem.last_starts[activity])
        first, last = (measure.worked(min(time, windows.horizon)) for time in (first, last))
        return self.at(max(min(self.target, last), first)), max(self.at(first), self.at(last))

    def expression(self, variables: Variables) -> Any:
        time, first, last = variables.moment(self.activity, self.finish)
        if first >= self.target:
            return self.late * (time - self.target)
        if last <= self.target:
            return self.early * (self.target - time)
        total = 0
        for weight, distance, most in (
            (self.late, time - self.target, last - self.target),
            (self.early, self.target - time, self.target - first),
        ):
            if weight:
                variables.model.add((beyond := variables.model.new_int_var(0, most, "")) >= distance)
                total += weight * beyond
        return total
