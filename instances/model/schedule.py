"""The one object that passes between the solvers."""

from dataclasses import dataclass
from typing import NamedTuple


class Assignment(NamedTuple):
    """So many whole units of a resource, as the user counts them, meet a need for a skill."""

    resource: str
    skill: str
    units: int


Crew = tuple[Assignment, ...]


@dataclass(frozen=True)
class Schedule:
    """A mode, counted from 0, a start and a crew for each activity, in the project's order."""

    modes: tuple[int, ...]
    starts: tuple[int, ...]
    crews: tuple[Crew, ...] = ()
    """Empty in a project without needs."""
