"""A mode as the solvers see it."""

from typing import NamedTuple


class Option(NamedTuple):
    """A mode that survived the reduction."""

    duration: int
    demands: tuple[int, ...]
    """Per period, of each of `Problem.capacities`. All 0 if the duration is."""
    costs: tuple[int, ...]
    """In all, of each of `Problem.budgets`."""
    original: int
    """Its position among the activity's modes in the project."""
    clock: int = 0
    """Which of `Timing.clocks` its duration counts on."""


Modes = list[list[Option]]
"""Those of each activity."""
