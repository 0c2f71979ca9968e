"""The best schedule and the best lower bound of a solve, shared by all its threads."""

import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property

from heuristics.run.progress import Progress
from instances import verify
from instances.model import Instance
from instances.model.schedule import Schedule
from instances.presolve.bounds import Bottleneck
from instances.problem import Problem

log = logging.getLogger("cpsolver")

CLASH = "the links, dates and limits cannot all be met"
"""The reason, until it is known which."""


class Incumbent:
    """Takes schedules and bounds in the problem's terms, and tells listeners in the project's.

    It verifies each schedule against the project before it takes it. A verified schedule outranks any
    claim: a source that it contradicts loses its bounds, past and future. Only that of a subproblem does not
    verify, since its schedules are verified as part of a whole.
    """

    def __init__(
        self,
        instance: Instance,
        problem: Problem,
        *,
        gap: float = 0.0,
        verifies: bool = True,
        clock: Callable[[], tuple[float, int]] = lambda: (0.0, 0),
    ) -> None:
        self.schedule: Schedule | None = None
        self.value = problem.ceiling + 1
        """The objective's, for `schedule`; without one, more than any schedule needs to have."""
        self.finder = ""
        """The source of `schedule`."""
        self.justified = False
        """Whether `schedule` is known to have no activity that could start earlier."""
        self.lower_bound = 0
        self.bottleneck: Bottleneck | None = None
        """The best bound on the makespan whose reason can be put in words."""
        self.reason: str | None = None
        """Why no schedule exists, once that is proved."""
        self.done = False
        """Whether the gap is closed, or the project proved impossible."""
        self.distrusted: set[str] = set()
        """The sources whose proofs do not count."""
        self.trace: list[Progress] = []
        self.listeners: list[Callable[[Progress], None]] = []
        self.instance, self._problem, self._gap, self._clock = instance, problem, gap, clock
        self._verifies = verifies
        self._bounds: dict[str, int] = {}
        self._lock = threading.RLock()

    @cached_property
    def verifier(self) -> verify.Verifier:
        return verify.Verifier(self.instance)

    def offer(self, schedule: Schedule, source: str, *, justified: bool = False) -> bool:
        """Take the schedule if it is valid and better than the best, and say whether it was."""
        value = self._problem.value(schedule)
        if value >= self.value:
            return False
        if self._verifies and (faults := self.verifier.violations(self._problem.restore(schedule))):
            log.warning("discarded an invalid schedule from %s: %s", source, faults[0])
            self.distrust(source)
            return False
        with self._lock:
            if value >= self.value:
                return False
            self.finder, self.schedule, self.value, self.reason = source, schedule, value, None
            self.justified = justified
            self._settle(source)
        return True

    def raise_bound(self, bound: int, source: str, *, prover: str | None = None) -> None:
        """Record a proof that no schedule's value is below `bound`. It stands and falls with its `prover`."""
        prover, bound = prover or source, min(bound, self._problem.ceiling + 1)
        with self._lock:
            if prover not in self.distrusted and bound > self._bounds.get(prover, 0):
                self._bounds[prover] = bound
                if bound > self.lower_bound:
                    self._settle(source)

    def blame(self, bottleneck: Bottleneck, source: str) -> None:
        """Record a bound on the makespan together with its reason."""
        with self._lock:
            if self.bottleneck is None or bottleneck.bound > self.bottleneck.bound:
                self.bottleneck = bottleneck
            self.raise_bound(self._problem.bound(bottleneck.bound), source)

    def refute(self, reason: str, source: str) -> None:
        """Record a proof that there is no schedule at all."""
        with self._lock:
            self.raise_bound(self._problem.ceiling + 1, source)
            if self.schedule is None and source not in self.distrusted:
                self.reason, self.done = reason, True

    def distrust(self, source: str) -> bool:
        """Forget what the source has proved, and ignore what it will. Says whether it was trusted so far."""
        with self._lock:
            was_trusted = source not in self.distrusted
            self.distrusted.add(source)
            if self._bounds.pop(source, 0):
                self.reason = None
                self._settle(source)
            return was_trusted

    @contextmanager
    def listening(self, listener: Callable[[Progress], None]) -> Iterator[None]:
        with self._lock:
            self.listeners.append(listener)
        try:
            yield
        finally:
            with self._lock:
                self.listeners.remove(listener)

    def _settle(self, source: str) -> None:
        for claimant in [name for name, bound in self._bounds.items() if bound > self.value]:
            log.warning("%s contradicts a verified schedule; its bounds are ignored", claimant)
            self.distrusted.add(claimant)
            del self._bounds[claimant]
        self.lower_bound = max(self._bounds.values(), default=0)
        if self.schedule is None and self.lower_bound > self._problem.ceiling:
            if self._problem.features:
                self.reason, self.done = CLASH, True
            return  # a classic problem can only lack budget, and `refute` says which
        problem, bound = self._problem, self._problem.time(self.lower_bound)
        makespan = None if self.schedule is None else problem.time(problem.makespan(self.schedule))
        self.done = makespan is not None and makespan - bound <= self._gap * bound
        step = Progress(*self._clock(), makespan, bound, source)
        self.trace.append(step)
        for listener in self.listeners:
            listener(step)
