"""What activities compete for."""

import heapq
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from instances.errors import InputError, located
from instances.model import spans
from instances.model.values import Exact, Number, exact_number, identifier, plain, whole_number


@dataclass(frozen=True, init=False)
class Resource:
    """Renewable with a `capacity` per period, non-renewable with a `total`, doubly constrained with both."""

    id: str
    capacity: int | None
    total: int | None
    periods: tuple[spans.Period, ...]
    """Other capacities for a time. A later entry overrides an earlier one."""
    breaks: spans.Breaks
    calendar: str | None
    scale: int
    """How many of its amounts, demands included, make one of the user's units: 2 if there are halves."""
    cost: Exact
    """Of one of the user's units: for each period that it works, or just once if there is no capacity."""
    peak_weight: Exact
    """For each of the user's units, in `peak` and in `overload`."""
    skills: tuple[str, ...]
    soft_capacity: int | None
    """An amount, like `capacity`. `overload` counts the highest use above it. It varies with `periods`."""

    def __init__(
        self,
        id: str,
        *,
        capacity: int | None = None,
        total: int | None = None,
        periods: Iterable[tuple[int, int, int]] = (),
        breaks: Iterable[tuple[int, int]] = (),
        calendar: str | None = None,
        scale: int = 1,
        cost: Number = 0,
        peak_weight: Number = 1,
        skills: Iterable[str] = (),
        soft_capacity: int | None = None,
    ) -> None:
        fields = vars(self)
        fields["id"] = identifier(id, "a resource's id")
        if capacity is None and total is None:
            raise InputError(f"resource {self.id!r} needs a capacity, a total, or both")
        amounts = {"capacity": capacity, "total": total, "scale": scale, "soft_capacity": soft_capacity}
        for key, value in amounts.items():
            fields[key] = None if value is None else whole_number(value, f"the {key} of resource {self.id!r}")
        with located(f"resource {self.id!r}"):
            fields["periods"], fields["breaks"] = spans.periods(periods), spans.breaks(breaks)
            fields["calendar"] = None if calendar is None else identifier(calendar, "the calendar")
            if self.periods and capacity is None:
                raise InputError("it has periods, and so needs a capacity for the rest of the time")
            fields["cost"] = exact_number(cost, "the cost")
            fields["peak_weight"] = exact_number(peak_weight, "the peak_weight")
            if isinstance(skills, str | Mapping) or not isinstance(skills, Iterable):
                raise InputError(f'skills must be a list such as ["weld"], not {skills!r}')
            fields["skills"] = tuple(dict.fromkeys(identifier(skill, "a skill") for skill in skills))
            if capacity is None and (self.skills or soft_capacity is not None):
                raise InputError(
                    f"it has {'skills' if self.skills else 'a soft_capacity'}, and so needs a capacity"
                )
            if not self.scale:
                raise InputError("the scale must be at least 1")

    def units(self, amount: int) -> int | float:
        """The amount as the user counts it."""
        return plain(Fraction(amount, self.scale))

    @cached_property
    def steps(self) -> list[tuple[int, int]]:
        """Each time from 0 on at which the capacity changes, with the capacity from then on."""
        waiting = sorted(((period.start, -rank) for rank, period in enumerate(self.periods)), reverse=True)
        begun: list[int] = []
        steps: list[tuple[int, int]] = []
        for time in sorted({0, *(edge for period in self.periods for edge in period[:2])}):
            while waiting and waiting[-1][0] == time:
                heapq.heappush(begun, waiting.pop()[1])
            while begun and self.periods[-begun[0]].end <= time:
                heapq.heappop(begun)
            capacity = self.periods[-begun[0]].capacity if begun else self.capacity or 0
            if not steps or capacity != steps[-1][1]:
                steps.append((time, capacity))
        return steps
