"""The one object that passes between the solvers."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Schedule:
    """A mode, counted from 0, and a start for each activity, in the project's order."""

    modes: tuple[int, ...]
    starts: tuple[int, ...]
