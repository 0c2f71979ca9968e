"""The term `makespan`: the last finish."""

from dataclasses import dataclass
from typing import Any

from instances.problem.objective.term import Runs, Variables


@dataclass(frozen=True)
class Makespan:
    regular = True

    def value(self, runs: Runs) -> int:
        return runs.makespan

    def bound(self, shortest: int) -> int:
        return shortest

    def ceiling(self, horizon: int) -> int:
        return horizon

    def expression(self, variables: Variables) -> Any:
        return variables.makespan
