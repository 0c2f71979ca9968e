"""What makes one schedule better than another."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from instances.problem.objective.makespan import Makespan
from instances.problem.objective.term import Runs, Term, Variables

__all__ = ["MAKESPAN", "Objective", "Runs", "Term", "Variables"]


@dataclass(frozen=True)
class Objective:
    """A sum of terms, to be minimised. Each method is the term's of the same name."""

    terms: Sequence[Term]

    @property
    def regular(self) -> bool:
        return all(term.regular for term in self.terms)

    def value(self, runs: Runs) -> int:
        return sum(term.value(runs) for term in self.terms)

    def bound(self, shortest: int) -> int:
        return sum(term.bound(shortest) for term in self.terms)

    def ceiling(self, horizon: int) -> int:
        return sum(term.ceiling(horizon) for term in self.terms)

    def expression(self, variables: Variables) -> Any:
        return sum(term.expression(variables) for term in self.terms)


MAKESPAN = Objective((Makespan(),))
