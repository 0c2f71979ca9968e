"""What a solve tells its listeners."""

from typing import Any, NamedTuple, Self


class Level(NamedTuple):
    """One level of the objective. Its bound holds among schedules that are no worse on the earlier ones."""

    name: str
    value: float | None
    lower_bound: float | None


class _Step(NamedTuple):
    seconds: float
    schedules: int
    makespan: int | None
    lower_bound: int
    source: str


class Progress(_Step):
    """The state of a solve just after `source` improved the schedule or a bound. It unpacks to five."""

    objective: tuple[Level, ...] = ()
    """Empty if it is the makespan alone."""

    def with_levels(self, objective: tuple[Level, ...]) -> Self:
        step = type(self)(*self)
        step.objective = objective
        return step

    def _replace(self, **changes: Any) -> Self:
        return super()._replace(**changes).with_levels(self.objective)

    def _asdict(self) -> dict[str, Any]:
        levels = {"objective": [level._asdict() for level in self.objective]} if self.objective else {}
        return super()._asdict() | levels

    @property
    def first_level(self) -> Level:
        return self.objective[0] if self.objective else Level("makespan", self.makespan, self.lower_bound)

    @property
    def gap(self) -> float | None:
        """The most by which the first level can exceed the optimum, as a share of its lower bound."""
        _, value, bound = self.first_level
        return None if value is None or bound is None else (value - bound) / (bound or 1)
