"""The solves of one `level`, which share its time limit."""

import time
from typing import Any

from cpsolver.results.result import Result
from cpsolver.solving import interrupts, solver
from instances.model import Instance
from instances.model.schedule import Schedule

LEAST_SECONDS = 0.01
LEAST_KEPT, MOST_KEPT = 0.08, 0.4
"""Shares of the time limit."""


class Session:
    """Its clock stands still, as a solve's does, while libraries load and kernels compile."""

    def __init__(self, **keywords: Any) -> None:
        """The keywords are those of `solve` that do not change the project."""
        self._began, self._keywords = time.perf_counter(), keywords
        self.solve(Instance([]), keywords.get("time_limit"), progress=None)  # refuses bad limits at once
        self._limit: float | None = keywords.get("time_limit")
        if self._limit is None and keywords.get("schedules") is None:
            self._limit = solver.DEFAULT_SECONDS

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._began

    def left(self, until: float) -> float | None:
        """The seconds until this share of the time limit is gone. None if there is no limit."""
        return self._limit and max(until * self._limit - self.seconds, LEAST_SECONDS)

    def all_but(self, seconds: float) -> float | None:
        return self._limit and self.left(until=1 - min(LEAST_KEPT + seconds / self._limit, MOST_KEPT))

    def over(self, share: float = 1.0) -> bool:
        return interrupts.hold().pressed or (self._limit is not None and self.seconds >= share * self._limit)

    def solve(self, instance: Instance, time_limit: float | None, **keywords: Any) -> Result:
        before, keywords = self.seconds, {**self._keywords, "time_limit": time_limit, **keywords}
        result = solver.solve(instance, **keywords)
        self._began = time.perf_counter() - before - result.seconds
        return result

    def any_schedule(self, instance: Instance, share: float) -> Schedule | None:
        """The first that is found within this share of the time limit."""
        limit = self._limit and share * self._limit
        return self.solve(instance, limit, progress=lambda step: step.makespan is not None).schedule
