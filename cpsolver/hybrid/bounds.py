"""The subsolvers that raise the lower bound."""

import math

from cpsolver.exact import engine, relaxation, stretches, whole
from cpsolver.exact.scope import Scope
from cpsolver.hybrid.subsolver import SMALL, Subsolver
from heuristics.run import Run


class ModeRelaxation(Subsolver):
    """Solves the multi-mode relaxation, for longer each time, until it is solved or stops gaining."""

    name, share, seconds = "relaxation", 0.1, 0.25
    GROWTH = 4

    def step(self, allowance: float) -> float:
        run, before = self.run, self.run.incumbent.lower_bound
        answer = relaxation.bound(run, min(self.seconds, allowance))
        if answer.complete or self.seconds >= min(allowance, run.exact_limit or math.inf):
            self.share = 0.0
        elif run.incumbent.lower_bound == before:
            self.share /= self.GROWTH
        self.seconds *= self.GROWTH
        return answer.seconds


class DestructiveBound(Subsolver):
    """Refutes values from below, in strides that lengthen while that is easy, and else shorten."""

    SHARE = 0.25
    name, share, seconds = "ladder", SHARE, 0.05
    SMALL_FROM = 0.4
    DECAY = 0.75
    """Of the share, at each failure to climb a single period."""
    GROWTH = 3
    EASY = 0.15
    """A refutation in this share of its time doubles the stride."""

    def __init__(self, run: Run) -> None:
        super().__init__(run)
        self._stride = max(run.incumbent.lower_bound // 50, 1)

    def claim(self) -> float:
        run = self.run
        # The last rung is the proof's job, and so is a small project until that has had its chance.
        early = run.problem.size <= SMALL and run.budget.spent < self.SMALL_FROM
        waits = early or run.incumbent.value - run.incumbent.lower_bound <= 1
        return 0.0 if waits or not stretches.affordable(run.problem, run.incumbent.value) else self.share

    def step(self, allowance: float) -> float:
        run, bound = self.run, self.run.incumbent.lower_bound
        self._stride = max(min(self._stride, (run.incumbent.value - bound) // 2), 1)
        # A last rung gets all that is left, rather than a try that leaves too little for another.
        last = self._stride == 1 and self.seconds * (1 + self.GROWTH) > allowance
        seconds = min(allowance if last else self.seconds, allowance, run.exact_limit or math.inf)
        scope = Scope(bound, bound + self._stride - 1)
        finding = whole.explore(run, scope, seconds, engine.for_proofs(run.problem))
        whole.conclude(run, finding.bound)
        if finding.complete:
            self.share = self.SHARE
            self._stride *= 2 if finding.seconds < self.EASY * seconds else 1
            self.seconds = max(self.seconds, self.GROWTH * finding.seconds)
        elif self._stride > 1:
            self._stride = max(self._stride // 3, 1)
        elif last or seconds == run.exact_limit:
            self.share = 0.0
        else:
            self.share *= self.DECAY
            self.seconds *= self.GROWTH
        return finding.seconds
