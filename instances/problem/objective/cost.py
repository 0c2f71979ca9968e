"""What the chosen modes cost, with the resources that they use."""

from collections.abc import Callable
from typing import Any, NamedTuple

from instances.problem.calendar import Calendar
from instances.problem.constraints import Constraints
from instances.problem.objective.term import Runs, Variables
from instances.problem.propagation import TimeWindows


class Cost(NamedTuple):
    weight: int = 1

    @property
    def regular(self) -> bool:
        return True

    @property
    def weights(self) -> tuple[int, ...]:
        return (self.weight,)

    def reweighted(self, change: Callable[[int], int]) -> "Cost":
        return Cost(change(self.weight))

    def value(self, runs: Runs, measure: Calendar) -> int:
        return self.weight * sum(mode.cost for mode in runs.modes)

    def span(self, problem: Constraints, windows: TimeWindows, measure: Calendar) -> tuple[int, int]:
        costs = [[mode.cost for mode in row] for row in problem.modes]
        return self.weight * sum(map(min, costs)), self.weight * sum(map(max, costs))

    def expression(self, variables: Variables) -> Any:
        return self.weight * variables.cost()
