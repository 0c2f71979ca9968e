"""A mode as the solvers see it."""

from collections.abc import Sequence
from itertools import pairwise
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
    skills: tuple[tuple[int, int], ...] = ()
    """Each that it needs, with the units. All else is then what holds whatever the crew: see `staffed`."""
    elastic: bool = False
    """Whether its crew's calendars stop it too, so that it may take longer than `calendar` says."""
    usual: int = 0
    """One more calendar that stops an elastic mode, unless a pool of its crew names its own."""

    @property
    def stops(self) -> bool:
        """Whether it may take longer than its duration."""
        return bool(self.calendar) or self.elastic

    @property
    def headcount(self) -> int:
        return sum(units for _, units in self.skills)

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

    def with_more(self, resource: int, amount: int) -> "Mode":
        """With so much more of a capacity from start to finish."""
        if not (own := [part for part in self.parts if part.resource == resource]):
            demands = list(self.demands)
            demands[resource] += amount
            return self._replace(demands=tuple(demands))
        edges = sorted({0, self.duration, *(edge for part in own for edge in (part.start, part.end))})
        more = [
            Need(resource, amount + sum(p.amount for p in own if p.start <= start < p.end), start, end)
            for start, end in pairwise(edges)
        ]
        return self._replace(parts=tuple(sorted([*(part for part in self.parts if part not in own), *more])))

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
