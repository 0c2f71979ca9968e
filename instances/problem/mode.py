"""A mode as the solvers see it."""

from collections.abc import Sequence
from typing import NamedTuple


class Mode(NamedTuple):
    duration: int
    demands: tuple[int, ...]
    """Per period, of each of `Problem.capacities`. All 0 if the duration is."""
    nonrenewable: tuple[int, ...]
    """In all, of each of `Problem.budgets`."""
    original: int
    """Its position among the activity's modes in what the problem was made from."""
    calendar: int = 0
    """Which of `Problem.calendars` its duration counts on."""


Modes = Sequence[Sequence[Mode]]
"""Those of each activity."""
