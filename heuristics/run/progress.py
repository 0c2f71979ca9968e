"""What a solve tells its listeners."""

from typing import NamedTuple


class Level(NamedTuple):
    """One level of the objective. Its bound holds among schedules that are no worse on the earlier ones."""

    name: str
    value: float | None
    lower_bound: float | None


class Progress(NamedTuple):
    """The state of a solve just after `source` improved the makespan or the lower bound."""

    seconds: float
    schedules: int
    makespan: int | None
    lower_bound: int
    source: str

    @property
    def gap(self) -> float | None:
        """The most by which the makespan can exceed the optimum, as a share of the lower bound."""
        if self.makespan is None:
            return None
        return (self.makespan - self.lower_bound) / max(self.lower_bound, 1)
