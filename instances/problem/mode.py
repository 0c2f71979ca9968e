"""A mode as the solvers see it."""

from collections.abc import Sequence
from typing import NamedTuple


class Need(NamedTuple):
    """So much of one of `Problem.capacities`, over some of an activity's own working periods."""

    resource: int
    amount: int
    start: int
    end: int


class Mode(NamedTuple):
    duration: int
    demands: tuple[int, ...]
    """What it holds throughout, of each of `Problem.capacities`. All 0 if the duration is."""
    nonrenewable: tuple[int, ...]
    """In all, of each of `Problem.budgets`."""
    original: int
    """Its position among the activity's modes in what the problem was made from."""
    calendar: int = 0
    """Which of `Problem.calendars` its duration counts on."""
    parts: tuple[Need, ...] = ()
    """Of resources that it holds unevenly, and whose `demands` are 0. A bound may ignore them."""
    cost: int = 0
    """With that of its resources. 0 unless the objective counts it."""

    @property
    def needs(self) -> list[Need]:
        """Its demands and its parts alike."""
        return [
            *(Need(k, amount, 0, self.duration) for k, amount in enumerate(self.demands) if amount),
            *self.parts,
        ]

    def needs_of(self, resource: int) -> list[Need]:
        if amount := self.demands[resource]:
            return [Need(resource, amount, 0, self.duration)]
        return [part for part in self.parts if part.resource == resource]

    @property
    def peaks(self) -> tuple[int, ...]:
        """The most that it holds of each capacity."""
        if not self.parts:
            return self.demands
        peaks = list(self.demands)
        for part in self.parts:
            peaks[part.resource] = max(peaks[part.resource], part.amount)
        return tuple(peaks)


Modes = Sequence[Sequence[Mode]]
"""Those of each activity."""
