"""The schedules among which CP-SAT is to look."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from instances.problem import Problem


@dataclass(frozen=True)
class Scope:
    lowest: int
    highest: int
    """The objective's value is from `lowest` to `highest`."""
    modes: Mapping[int, Sequence[int]] = field(default_factory=dict)
    """For some activities, the only modes that they may take."""
    ranges: Mapping[int, tuple[int, int]] = field(default_factory=dict)
    """The earliest and the latest start of some activities."""

    def narrowed(self, problem: Problem) -> Problem:
        """Without the modes that it leaves out."""
        rows = [
            [row[mode] for mode in self.modes[a]] if a in self.modes else row
            for a, row in enumerate(problem.modes)
        ]
        return replace(problem, modes=rows) if self.modes else problem
