"""What each term of an objective must offer. Its times are the working periods of a `measure`."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, Protocol, Self

from instances.problem.calendar import Calendar
from instances.problem.constraints import Constraints
from instances.problem.mode import Mode
from instances.problem.pool import Crew
from instances.problem.propagation import TimeWindows


class Runs(NamedTuple):
    """A schedule, spelt out."""

    modes: Sequence[Mode]
    starts: Sequence[int]
    finishes: Sequence[int]
    makespan: int
    calendars: Sequence[Calendar]
    crews: Sequence[Crew] = ()
    """They are already in `modes`."""


class Variables(Protocol):
    """The same in a CP-SAT model, which this package may not import."""

    model: Any

    def moment(self, activity: int | None, finish: bool) -> tuple[Any, int, int]:
        """A start or a finish, or for None the makespan, on the measure. With its least and its most."""

    def cost(self) -> Any:
        """Of the chosen modes."""

    def highest(self, peak: Any) -> Any:
        """A variable that is at least a `Peak`'s allowance, and any of its loads."""


class Term(Protocol):
    @property
    def regular(self) -> bool:
        """Whether it never gains from a later start or finish."""

    @property
    def weights(self) -> tuple[int, ...]:
        """Each is at least 0, and the value is in proportion to them."""

    def reweighted(self, change: Callable[[int], int]) -> Self: ...

    def value(self, runs: Runs, measure: Calendar) -> int:
        """At least 0."""

    def span(self, problem: Constraints, windows: TimeWindows, measure: Calendar) -> tuple[int, int]:
        """The least value of any schedule, and the greatest of one that ends by the horizon."""

    def expression(self, variables: Variables) -> Any:
        """A linear expression that can fall to the value, after adding to the model what that needs."""
