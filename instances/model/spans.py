"""Stretches of time, in periods: from `start` up to, but without, `end`."""

from collections import Counter
from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

from instances.errors import InputError
from instances.model.calendars import merged
from instances.model.values import whole_number

Breaks = tuple[tuple[int, int], ...]
"""In order, and no two touch."""


class Period(NamedTuple):
    """A time in which a resource has another capacity than usual."""

    start: int
    end: int
    capacity: int


class Part(NamedTuple):
    """So many units of a resource, over some of an activity's own working periods, counted from 0."""

    start: int
    end: int
    units: int


def breaks(given: object) -> Breaks:
    return tuple(merged((start, end) for start, end in _rows(given, "break", ("from", "to"))))


def periods(given: object) -> tuple[Period, ...]:
    return tuple(Period(*row) for row in _rows(given, "period", ("from", "to", "capacity")))


def parts(given: object) -> tuple[Part, ...]:
    """In order, with units above 0. Those that overlap add up, and equal neighbours are joined."""
    change: Counter[int] = Counter()
    for start, end, units in _rows(given, "part", ("from", "to", "units")):
        change[start] += units
        change[end] -= units
    found, units = [], 0
    for start, end in pairwise(sorted(time for time in change if change[time])):
        if units := units + change[start]:
            found.append(Part(start, end, units))
    return tuple(found)


def _rows(given: object, what: str, keys: tuple[str, ...]) -> list[list[int]]:
    """Without those that cover no time."""
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise InputError(f"{what}s must be a list, not {given!r}")
    rows, names = [], [f"a {what}'s {key!r}" for key in keys]
    for row in given:
        if not isinstance(row, list | tuple) or len(row) != len(keys):
            raise InputError(f"a {what} must be ({', '.join(keys)}), not {row!r}")
        numbers = list(map(whole_number, row, names))
        if numbers[1] < numbers[0]:
            raise InputError(f"the {what} from {numbers[0]} to {numbers[1]} ends before it begins")
        if numbers[0] < numbers[1]:
            rows.append(numbers)
    return rows
