"""What makes one schedule better than another: levels in order, packed into one whole number."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, reduce
from math import gcd
from typing import TypeVar

from instances.problem.calendar import CONTINUOUS, Calendar
from instances.problem.objective.cost import Cost
from instances.problem.objective.hinge import Hinge
from instances.problem.objective.makespan import Makespan
from instances.problem.objective.peak import Peak
from instances.problem.objective.term import Runs, Term, Variables

__all__ = [
    "MAKESPAN",
    "RADIX",
    "Cost",
    "Hinge",
    "Level",
    "Makespan",
    "Objective",
    "Peak",
    "Runs",
    "Term",
    "Variables",
]

RADIX = 2**64
"""Above any level's value. It is the same in every problem, so a subproblem's gain is the whole's."""

Kind = TypeVar("Kind")


@dataclass(frozen=True)
class Level:
    """A sum of terms with whole weights. To the user it is `offset` and so many times `unit`."""

    name: str
    terms: tuple[Term, ...]
    unit: Fraction = Fraction(1)
    offset: Fraction = Fraction(0)

    def of(self, kind: type[Kind]) -> list[Kind]:
        return [term for term in self.terms if isinstance(term, kind)]

    @cached_property
    def pace(self) -> int:
        """What a period of makespan weighs."""
        return sum(term.weight for term in self.of(Makespan))

    @property
    def only_makespan(self) -> bool:
        return self.pace > 0 and len(self.terms) == 1

    @property
    def summed(self) -> bool:
        """Whether it adds up something of each activity."""
        return any(isinstance(term, Hinge | Cost) for term in self.terms)

    def stated(self, value: int) -> Fraction:
        return self.offset + self.unit * value

    def simplest(self) -> "Level":
        """With the smallest weights that keep their proportions."""
        common = gcd(*(weight for term in self.terms for weight in term.weights)) or 1
        terms = tuple(term.reweighted(lambda weight: weight // common) for term in self.terms)
        return replace(self, terms=terms, unit=self.unit * common)


@dataclass(frozen=True)
class Objective:
    """A value is the levels' values, packed so that the lesser number is the better schedule."""

    levels: tuple[Level, ...]
    measure: Calendar = CONTINUOUS
    """Its working periods are the time that the terms count."""
    plain: bool = False
    """Whether it is the makespan alone, whose value is in the problem's own periods."""

    @cached_property
    def regular(self) -> bool:
        return all(term.regular for level in self.levels for term in level.terms)

    @cached_property
    def timed(self) -> bool:
        """Whether the measure matters."""
        return not self.plain and bool(self.terms(Makespan) or self.terms(Hinge))

    @cached_property
    def settled(self) -> int:
        """From this time on, no activity gains by waiting for a target, or for a lower load."""
        targets = [hinge.target for hinge in self.terms(Hinge) if hinge.early]
        return max([self.measure.reach(max([0, *targets])), *(peak.base[-1][0] for peak in self.terms(Peak))])

    def terms(self, kind: type[Kind]) -> list[Kind]:
        return [term for level in self.levels for term in level.of(kind)]

    def mapped(self, change: Callable[[Term], Term | None], measure: Calendar | None = None) -> "Objective":
        """With each term changed, or left out for None. The plain makespan needs no change."""
        if self.plain:
            return self
        levels = [
            replace(level, terms=tuple(term for term in map(change, level.terms) if term is not None))
            for level in self.levels
        ]
        return Objective(tuple(levels), measure or self.measure)

    def values(self, runs: Runs) -> list[int]:
        return [sum(term.value(runs, self.measure) for term in level.terms) for level in self.levels]

    def value(self, runs: Runs) -> int:
        return self.pack(self.values(runs))

    def pack(self, values: Iterable[int]) -> int:
        """The levels that are left out, at the end, count as 0."""
        values = list(values)
        packed = reduce(lambda packed, value: packed * RADIX + value, values, 0)
        return packed << (RADIX.bit_length() - 1) * (len(self.levels) - len(values))

    def unpack(self, value: int) -> list[int]:
        later: list[int] = []
        for _ in self.levels[1:]:
            value, last = divmod(value, RADIX)
            later.insert(0, last)
        return [value, *later]

    def open_level(self, lowest: int, highest: int) -> int:
        """The first on which two values differ, or else the last."""
        pairs = enumerate(zip(self.unpack(lowest), self.unpack(highest), strict=True))
        return next((level for level, (low, high) in pairs if low != high), len(self.levels) - 1)

    def raised(self, value: int, level: int, by: int) -> int:
        """The least value that has so much more on a level, and the same on the earlier ones."""
        *earlier, own = self.unpack(value)[: level + 1]
        return self.pack([*earlier, own + by])

    def lifted(self, bound: int, floors: Sequence[int]) -> int:
        """The least value from `bound` on that has no level below its floor."""
        values = self.unpack(bound)
        for level, floor in enumerate(floors):
            if values[level] < floor:
                return self.pack([*values[:level], *floors[level:]])
        return bound


MAKESPAN = Objective((Level("makespan", (Makespan(),)),), plain=True)
