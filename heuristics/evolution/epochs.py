"""How an island spends its budget: a few short epochs for early answers, then one that takes the rest.

Each epoch starts afresh with a population to suit its length, and lets it shrink and converge by its end.
"""

from dataclasses import dataclass

from heuristics.run.budget import Budget

FIRST = 1500
GROWTH = 8
"""Each trial epoch builds this many times the schedules of the last,"""
TRIAL_SHARE = 1 / 12
"""as long as that is at most this share of what is left."""
LONGEST = 20_000_000
"""Past this a fresh start is worth more than a larger population."""
PLACEMENTS_PER_SECOND = 10_000_000
"""A guess, until there is a rate to go by."""

SMALLEST, LARGEST = 10, 4000
MOST_GENES = 4_000_000
"""Members times activities, at 16 bytes each, on all islands together."""
EXPONENT = 0.65


@dataclass(frozen=True)
class Epoch:
    length: int
    """In schedules. Only an estimate for the last epoch, which ends at `until`."""
    last: bool
    built_before: int
    spent_before: float
    until: float
    """The share of the budget at which the last epoch ends."""

    def progress(self, built: int, budget: Budget) -> float:
        """From 0 to 1, given all that the island has built."""
        if self.last:
            return (budget.spent - self.spent_before) / max(self.until - self.spent_before, 1e-9)
        return min((built - self.built_before) / self.length, 1.0)

    def first_size(self, factor: float, genes_per_place: int) -> int:
        return max(min(int(factor * self.length**EXPONENT), LARGEST, MOST_GENES // genes_per_place), SMALLEST)


def plan(
    previous: Epoch | None,
    built: int,
    budget: Budget,
    islands: int,
    activities: int,
    by_clock: bool,
    until: float = 1.0,
) -> Epoch:
    """The next epoch of an island that has built this many schedules so far."""
    left = float("inf")
    if budget.schedule_limit is not None:
        left = (until * budget.schedule_limit - budget.schedules) / islands
    if by_clock:
        rate = built / budget.seconds if previous else PLACEMENTS_PER_SECOND / activities
        left = min(left, rate * (until * budget.time_limit - budget.seconds))
    length = min(previous.length * GROWTH, LONGEST) if previous else FIRST
    last = length > left * TRIAL_SHARE and left < 2 * LONGEST
    return Epoch(max(int(left), 1) if last else length, last, built, budget.spent, until)
