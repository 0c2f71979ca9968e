"""What a method is given, and what it may ask of the exact side without importing it."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from heuristics.run.budget import Budget
from heuristics.run.incumbent import Incumbent
from instances.model.schedule import Schedule
from instances.problem import Problem


@dataclass(frozen=True)
class Run:
    """One solve. A method offers what it finds to the incumbent, and returns once the run is `over`."""

    problem: Problem
    budget: Budget
    incumbent: Incumbent
    random: np.random.Generator
    workers: int = 1
    exact_limit: float | None = None
    """The longest single CP-SAT call. None leaves it to the method; 0 forbids CP-SAT."""

    @property
    def over(self) -> bool:
        return self.incumbent.done or self.budget.exhausted

    @property
    def repeatable(self) -> bool:
        """Whether the result must depend on the seed alone, so that no choice may look at the clock."""
        return self.workers == 1 and (self.budget.schedule_limit is not None or self.budget.unlimited)


class WindowResult(NamedTuple):
    schedule: Schedule
    """The best found: left-justified, and never worse than the one given."""
    proved: bool
    """Whether the window allows no better. That says nothing about the whole project."""


class WindowSolver(Protocol):
    def __call__(
        self, schedule: Schedule, window: Collection[int], seconds: float, *, free_modes: bool = False
    ) -> WindowResult:
        """Reschedule the activities in `window`. Those before it stay, and those after it move as one."""


class ModeSolver(Protocol):
    def __call__(
        self, weights: Sequence[Sequence[int]], seconds: float, hint: Sequence[int] | None = None
    ) -> tuple[int, ...] | None:
        """Modes within the budgets with the least sum of `weights[activity][mode]` found in the time.

        None if there are none, which is then told to the incumbent, or if the time was too short.
        """
