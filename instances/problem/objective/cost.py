"""What the chosen modes cost, with the resources that they use."""

from collections.abc import Callable
from typing import Any, NamedTuple

from instances.problem.calendar import Calendar
from instances.problem.constraints import Constraints
from instances.problem.mode import Mode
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
        least, most = (
            sum(pick(mode.cost + _wages(problem, mode, pick is max) for mode in row) for row in problem.modes)
            for pick in (min, max)
        )
        return self.weight * least, self.weight * most

    def expression(self, variables: Variables) -> Any:
        return self.weight * variables.cost()


def _wages(problem: Constraints, mode: Mode, dearest: bool) -> int:
    """Of the cheapest or the dearest units for each skill by itself."""
    total = 0
    for skill, left in mode.skills:
        pools = (problem.pools[pool] for pool in problem.able[skill])
        for pool in sorted(pools, key=lambda pool: pool.cost, reverse=dearest):
            units = min(left, problem.capacities[pool.resource] // pool.amount)
            total, left = total + units * pool.cost, left - units
    return total * mode.duration
