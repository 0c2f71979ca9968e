"""The best schedule and the best lower bound of a solve, shared by all its threads."""

import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property

from heuristics.run.progress import Level, Progress
from instances import verify
from instances.model import Instance
from instances.model.schedule import Schedule
from instances.model.values import plain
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
        self.restored: Schedule | None = None
        self.finishes: list[int] = []
        """The same in the project's terms, as it was verified."""
        self.value = problem.ceiling + 1
        """The objective's, for `schedule`; without one, more than any schedule needs to have."""
        self.finder = ""
        """The source of `schedule`."""
        self.justified = False
        """Whether `schedule` is known to have no activity that could start earlier."""
        self.lower_bound = 0
        """On the value. So it says nothing of a level until it has met the value on the earlier ones."""
        self.shortest = 0
        """The bound on the makespan."""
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
        self._lengths: dict[str, int] = {}
        """The best bound of each prover on the value, and on the makespan."""
        self._makespan: int | None = None
        self._lock, self._verifying = threading.RLock(), threading.Lock()
        self._owner: threading.Thread | None = None

    @cached_property
    def verifier(self) -> verify.Verifier:
        return verify.Verifier(self.instance)

    def offer(self, schedule: Schedule, source: str, *, justified: bool = False) -> bool:
        """Take the schedule if it is valid and better than the best, and say whether it was."""
        runs = self._problem.runs(schedule)
        value = self._problem.objective.value(runs)
        if not self._wanted(value):
            return False
        # In turn: threads gain nothing in plain Python, and the first one's schedule may spare the second's.
        with self._verifying:
            if not self._wanted(value):
                return False
            restored = self._problem.restore(schedule) if self._verifies else None
            faults = [] if restored is None else self.verifier.violations(restored)
            finishes = [] if restored is None or faults else [r.finish for r in self.verifier.place(restored)]
        if faults:
            log.warning("discarded an invalid schedule from %s: %s", source, faults[0])
            self.distrust(source)
            return False
        with self._lock:
            if not self._wanted(value):
                return False
            self.finder, self.schedule, self.value, self.reason = source, schedule, value, None
            self.restored, self.finishes = restored, finishes
            self.justified, self._makespan = justified, runs.makespan
            self._settle(source)
        return True

    def claim(self) -> None:
        """Take no more schedules from other threads, which Ctrl-C may have left running."""
        with self._lock:
            self._owner = threading.current_thread()

    def _wanted(self, value: int) -> bool:
        return value < self.value and self._owner in (None, threading.current_thread())

    def raise_bound(self, bound: int, source: str, *, prover: str | None = None) -> None:
        """Record a proof that no schedule's value is below `bound`. It stands and falls with its `prover`."""
        prover, bound = prover or source, min(bound, self._problem.ceiling + 1)
        with self._lock:
            if prover not in self.distrusted and bound > self._bounds.get(prover, 0):
                self._bounds[prover] = bound
                if bound > self.lower_bound:
                    self._settle(source)

    def raise_shortest(self, makespan: int, source: str, *, prover: str | None = None) -> None:
        """The same for a proof that no schedule is shorter."""
        prover, problem = prover or source, self._problem
        with self._lock:
            known = self.lower_bound
            if prover not in self.distrusted:
                self._lengths[prover] = max(self._lengths.get(prover, 0), min(makespan, problem.horizon))
            self.raise_bound(problem.bound(makespan), source, prover=prover)
            if self.lower_bound == known and self._lengths.get(prover, 0) > self.shortest:
                self._settle(source)

    def blame(self, bottleneck: Bottleneck, source: str) -> None:
        """Record a bound on the makespan together with its reason."""
        with self._lock:
            if self.bottleneck is None or bottleneck.bound > self.bottleneck.bound:
                self.bottleneck = bottleneck
            self.raise_shortest(bottleneck.bound, source)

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
            if self._bounds.pop(source, 0) + self._lengths.pop(source, 0):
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

    def open_level(self) -> tuple[int, int, int]:
        """The first level that is not yet proved, with its bound and its value."""
        objective, bound, value = self._problem.objective, self.lower_bound, self.value
        level = objective.open_level(bound, value)
        return level, objective.unpack(bound)[level], objective.unpack(value)[level]

    def levels(self) -> tuple[Level, ...]:
        """In the user's units, unless the objective is the plain makespan."""
        objective, floors, found = self._problem.objective, self._problem.floors(self.shortest), []
        values, bounds = objective.unpack(self.value), objective.unpack(self.lower_bound)
        for number, level in enumerate(objective.levels):
            reached = not number or (self.schedule is not None and values[:number] == bounds[:number])
            value = None if self.schedule is None else plain(level.stated(values[number]))
            found.append(
                Level(level.name, value, plain(level.stated((bounds if reached else floors)[number])))
            )
        return tuple(found)

    def _settle(self, source: str) -> None:
        problem, objective = self._problem, self._problem.objective
        wrong = [name for name, bound in self._bounds.items() if bound > self.value]
        if self._makespan is not None:
            wrong += [name for name, bound in self._lengths.items() if bound > self._makespan]
        for claimant in dict.fromkeys(wrong):
            log.warning("%s contradicts a verified schedule; its bounds are ignored", claimant)
            self.distrusted.add(claimant)
            self._bounds.pop(claimant, 0)
            self._lengths.pop(claimant, 0)
        bound = max(self._bounds.values(), default=0)
        self.shortest = max([problem.makespans(bound, problem.ceiling)[0], *self._lengths.values()])
        self.lower_bound = objective.lifted(bound, problem.floors(self.shortest))
        if self.schedule is None and self.lower_bound > problem.ceiling:
            if problem.features:
                self.reason, self.done = CLASH, True
            return  # a classic problem can only lack budget, and `refute` says which
        makespan = None if self._makespan is None else problem.time(self._makespan)
        levels = () if objective.plain else self.levels()
        step = Progress(*self._clock(), makespan, problem.time(self.shortest), source).with_levels(levels)
        _, value, least = levels[0] if levels else ("", makespan, step.lower_bound)
        near = (
            (self._gap or objective.plain)
            and value is not None
            and least is not None
            and value - least <= self._gap * least
        )
        self.done = bool(near) or (self.schedule is not None and self.value == self.lower_bound)
        self.trace.append(step)
        for listener in self.listeners:
            listener(step)
