"""The last finish: the term `makespan`, and the cost of time."""

from collections.abc import Callable
from typing import Any, NamedTuple

from instances.problem.calendar import Calendar
from instances.problem.constraints import Constraints
from instances.problem.objective.term import Runs, Variables
from instances.problem.propagation import TimeWindows


class Makespan(NamedTuple):
    weight: int = 1

    @property
    def regular(self) -> bool:
        return True

    @property
    def weights(self) -> tuple[int, ...]:
        return (self.weight,)

    def reweighted(self, change: Callable[[int], int]) -> "Makespan":
        return Makespan(change(self.weight))

    def value(self, runs: Runs, measure: Calendar) -> int:
        return self.weight * measure.worked(runs.makespan)

    def span(self, problem: Constraints, windows: TimeWindows, measure: Calendar) -> tuple[int, int]:
        """From 0, since bounds on the makespan come by themselves."""
        return 0, self.weight * measure.worked(windows.horizon)

    def expression(self, variables: Variables) -> Any:
        worked = variables.moment(None, True)[0]
        return worked if self.weight == 1 else self.weight * worked
