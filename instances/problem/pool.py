"""Who meets needs for skills, as the solvers see them."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import accumulate
from typing import Any, NamedTuple

from instances.model.load import Steps, changing

Crew = tuple[Any, ...]
"""Triples of a pool, a skill and units. It is what a solver's `Schedule` has in place of assignments."""


class Pool(NamedTuple):
    """Interchangeable units that have some skills: one resource, or several that nothing tells apart."""

    resource: int
    amount: int
    """One unit holds so much of that one of `Problem.capacities`."""
    skills: frozenset[int]
    calendar: int = 0
    named: bool = False
    """Whether it names a calendar of its own, which then takes the place of a mode's `usual` one."""
    budget: int = -1
    """Which of `Problem.budgets` it spends, if any."""
    spend: int = 0
    cost: int = 0
    """Both are of one unit, for each period that it works."""


def pooled(pools: Iterable[Pool], steps: Sequence[Steps]) -> Steps:
    """The whole units that they have together, from the steps of all capacities."""
    change = Counter({0: 0})
    for pool in pools:
        before = 0
        for time, capacity in steps[pool.resource]:
            change[time] += (units := max(capacity, 0) // pool.amount) - before
            before = units
    times = sorted(change)
    return changing(zip(times, accumulate(map(change.__getitem__, times)), strict=True))
