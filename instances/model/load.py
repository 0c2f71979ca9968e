"""What is there of a resource over time, and what is in use."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, groupby
from typing import TypeVar

Steps = Sequence[tuple[int, int]]
"""From each time, the first of which is 0, until the next, this much of a resource is there."""
Use = tuple[int, int, int]
"""A start, an end, and the amount that is held in between."""
Row = TypeVar("Row", bound=tuple[int, ...])


def sweep(steps: Steps, *layers: Iterable[Use]) -> Iterator[tuple[int, ...]]:
    """At each step, start and end: the time, the capacity, and the load of each layer of uses."""
    changes: list[Counter[int]] = [Counter() for _ in range(1 + len(layers))]
    before = 0
    for time, capacity in steps:
        changes[0][time], before = capacity - before, capacity
    for change, uses in zip(changes[1:], layers, strict=True):
        for start, end, amount in uses:
            change[start] += amount
            change[end] -= amount
    times = sorted(set[int]().union(*changes))
    return zip(
        times, *(accumulate([change.get(time, 0) for time in times]) for change in changes), strict=True
    )


def changing(rows: Iterable[Row]) -> list[Row]:
    """Without the rows that repeat the one before in all but the time."""
    return [next(group) for _, group in groupby(rows, lambda row: row[1:])]
