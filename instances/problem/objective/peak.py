"""The highest use of a resource above an allowance: `peak` and `overload`."""

from collections.abc import Callable
from typing import Any, NamedTuple

from instances.model.load import Steps, sweep
from instances.problem.calendar import Calendar
from instances.problem.constraints import Constraints
from instances.problem.objective.term import Runs, Variables
from instances.problem.propagation import TimeWindows


class Peak(NamedTuple):
    resource: int
    weight: int
    allowance: int
    """The load that costs nothing."""
    base: Steps
    """What adds to the use, such as placed work. It counts only while there is some use."""

    @property
    def regular(self) -> bool:
        return False

    @property
    def weights(self) -> tuple[int, ...]:
        return (self.weight,)

    def reweighted(self, change: Callable[[int], int]) -> "Peak":
        return self._replace(weight=change(self.weight))

    def loads(self, runs: Runs) -> list[tuple[int, ...]]:
        """Times, each with the base and the use from then on."""
        uses = [
            (*runs.calendars[mode.calendar].span(start, first, last), amount)
            for mode, start in zip(runs.modes, runs.starts, strict=True)
            if mode.demands[self.resource] or mode.parts
            for _, amount, first, last in mode.needs_of(self.resource)
        ]
        return list(sweep(self.base, uses))

    def highest(self, loads: list[tuple[int, ...]]) -> int:
        return max([self.allowance, *(base + use for _, base, use in loads if use)])

    def value(self, runs: Runs, measure: Calendar) -> int:
        return self.weight * (self.highest(self.loads(runs)) - self.allowance)

    def span(self, problem: Constraints, windows: TimeWindows, measure: Calendar) -> tuple[int, int]:
        """Each activity must fit, and all work must by the horizon."""
        rows = [[mode.needs_of(self.resource) for mode in row] for row in problem.modes]
        single = max(min(max((n.amount for n in needs), default=0) for needs in row) for row in rows)
        work = sum(min(sum(n.amount * (n.end - n.start) for n in needs) for needs in row) for row in rows)
        least = max(single, -(-work // max(windows.horizon, 1)))
        most = self.most(problem)
        return self.weight * max(min(least, most) - self.allowance, 0), self.weight * (most - self.allowance)

    def most(self, problem: Constraints) -> int:
        """No valid schedule uses more."""
        return max(self.allowance, problem.capacities[self.resource] + max(load for _, load in self.base))

    def expression(self, variables: Variables) -> Any:
        return self.weight * (variables.highest(self) - self.allowance)
