"""What the numbers in MS Project XML stand for."""

from enum import IntEnum

LINK_TYPES = ("FF", "FS", "SF", "SS")

HOURS, ELAPSED_HOURS, DAYS, ELAPSED_DAYS = 5, 6, 7, 8
PERCENT, ELAPSED_PERCENT = 19, 20
ELAPSED = (4, ELAPSED_HOURS, ELAPSED_DAYS, 10, 12, ELAPSED_PERCENT)
ESTIMATED = 32
"""Formats of durations and lags. An estimate has this added."""

MATERIAL, WORK = 0, 1
"""Types of resource."""

FIXED_UNITS, FIXED_DURATION = 0, 1
"""Types of task."""

REMAINING_WORK = "1"
"""A type of timephased data."""
BY_HOURS = 1
"""A unit of timephased data."""

FLAT, CONTOURED = 0, 8
"""Work contours. Those in between are MS Project's own shapes."""


class Constraint(IntEnum):
    AS_SOON = 0
    AS_LATE = 1
    MUST_START = 2
    MUST_FINISH = 3
    START_NO_EARLIER = 4
    START_NO_LATER = 5
    FINISH_NO_EARLIER = 6
    FINISH_NO_LATER = 7


RELATIONS: dict[int, tuple[str, str]] = {
    Constraint.MUST_START: ("S", "="),
    Constraint.MUST_FINISH: ("F", "="),
    Constraint.START_NO_EARLIER: ("S", ">="),
    Constraint.START_NO_LATER: ("S", "<="),
    Constraint.FINISH_NO_EARLIER: ("F", ">="),
    Constraint.FINISH_NO_LATER: ("F", "<="),
}
