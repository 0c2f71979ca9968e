"""What each term of an objective must offer."""

from collections.abc import Sequence
from typing import Any, NamedTuple, Protocol

from instances.problem.mode import Mode


class Runs(NamedTuple):
    """A schedule, spelt out."""

    modes: Sequence[Mode]
    starts: Sequence[int]
    finishes: Sequence[int]
    makespan: int


class Variables(Protocol):
    """The same in a CP-SAT model, which this package may not import."""

    model: Any
    starts: dict[int, Any]
    finishes: dict[int, Any]
    makespan: Any


class Term(Protocol):
    @property
    def regular(self) -> bool:
        """Whether it never gains from a later finish."""

    def value(self, runs: Runs) -> int:
        """At least 0."""

    def bound(self, shortest: int) -> int:
        """The least value that a schedule can have, if none is shorter than this."""

    def ceiling(self, horizon: int) -> int:
        """The greatest value of a schedule that ends by then."""

    def expression(self, variables: Variables) -> Any:
        """The value as a linear expression, after adding to the model what that needs."""
