"""The proof from above: look for a schedule better than the incumbent's, until there can be none."""

import math
import threading
from dataclasses import replace
from functools import partial

from cpsolver.exact import cases, whole
from cpsolver.exact.scope import Scope
from cpsolver.hybrid.subsolver import SMALL, Subsolver
from heuristics.run import Run

NEAR, NEAR_UP_TO = 0.04, 300
"""Within this gap a proof is likely, though the project is not small. Past so many activities it narrows."""
NEAR_IN_A_SUM = 0.25
LIKELY_SHARE, UNLIKELY_SHARE = 0.5, 0.01
SPLIT_SHARE = 2.0
"""More than there is, so that the cases of a small project crowd out the other exact subsolvers."""
FIRST_SECONDS, FIRST_SECONDS_IF_SMALL = 0.1, 0.5
GROWTH = 5
"""An attempt that runs out of time loses what it learnt, so the next gets much longer."""
CASES = 4


def near(run: Run) -> bool:
    level, bound, value = run.incumbent.open_level()
    gap = NEAR_IN_A_SUM if run.problem.objective.levels[level].summed else NEAR
    return value - bound <= max(gap * min(NEAR_UP_TO / run.problem.size, 1) ** 2 * bound, 1)


class Proof(Subsolver):
    """Once a call of the whole exact limit fails, the proof goes on in cases, which workers can share."""

    name = "proof"

    def __init__(self, run: Run) -> None:
        super().__init__(run)
        self.threads = run.workers
        self._limit = math.inf if run.exact_limit is None else run.exact_limit
        self._waiting = [Scope(0, run.problem.ceiling)]
        self._running: list[Scope] = []
        self._closed = run.problem.ceiling + 1
        """The least bound of the cases that are done."""
        self._small, self._split = run.problem.size <= SMALL, False
        self.seconds = FIRST_SECONDS_IF_SMALL if self._small else FIRST_SECONDS
        self._lock = threading.Lock()

    def claim(self) -> float:
        if not self._waiting or not whole.fits(self.run):
            return 0.0
        if self._small and self._split:
            return SPLIT_SHARE
        return LIKELY_SHARE if self._likely else UNLIKELY_SHARE

    @property
    def _likely(self) -> bool:
        """Loops of lags, which often defeat the decoder, help CP-SAT."""
        return self._small or self.run.problem.looped or near(self.run)

    def step(self, allowance: float) -> float:
        run = self.run
        with self._lock:
            if not self._waiting:
                return 0.0
            case, open_range = self._waiting.pop(), whole.better(run)
            case = replace(case, lowest=max(case.lowest, open_range.lowest), highest=open_range.highest)
            self._running.append(case)
        alone = None if self._split else partial(whole.conclude, run)
        # With a worker to spare for the search, nothing is won by cutting a likely proof short.
        seconds = allowance if run.workers > 1 and self._likely else min(self.seconds, allowance)
        finding = whole.explore(run, case, seconds, hint=True, yields=True, on_bound=alone)
        with self._lock:
            self._running.remove(case)
            self._record(case, finding, seconds)
            bound = min([self._closed, *(case.lowest for case in self._waiting + self._running)])
        whole.conclude(run, bound)
        return finding.seconds

    def _record(self, case: Scope, finding: whole.Finding, seconds: float) -> None:
        if finding.complete:
            self._closed = min(self._closed, finding.bound)
            return
        case = replace(case, lowest=finding.bound)
        if self.run.incumbent.value <= case.highest or self.run.over:
            self._waiting.append(case)  # with a better value to beat, it may well fit
        elif seconds < self._limit:
            self._waiting.append(case)
            self.seconds *= GROWTH
        else:
            self._waiting += cases.split(self.run.problem, case, CASES)
            self._split = True
