"""What a solve tells its listeners."""

from typing import NamedTuple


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
