"""The subsolvers that raise the lower bound."""

import math
from collections import deque
from collections.abc import Sequence

from cpsolver.exact import engine, partial, relaxation, timing, whole
from cpsolver.exact.scope import Scope
from cpsolver.hybrid.proof import near
from cpsolver.hybrid.subsolver import SMALL, WHOLE_MODEL_UP_TO, Subsolver
from heuristics.run import Run
from instances.presolve.latest import latest_finishes
from instances.problem import Problem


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

    name, seconds = "ladder", 0.05
    SHARE, QUICK_UP_TO = 0.15, 130
    """With more activities it seldom climbs, and gets less."""
    SMALL_FROM = 0.4
    DECAY = 0.75
    """Of the share, at each failure to climb a single period."""
    GROWTH = 3
    EASY = 0.15
    """A refutation in this share of its time doubles the stride."""

    def __init__(self, run: Run) -> None:
        super().__init__(run)
        self._stride = max(run.incumbent.open_level()[1] // 50, 1)
        self.share = self._full_share = self.SHARE * min(self.QUICK_UP_TO / run.problem.size, 1) ** 2

    def claim(self) -> float:
        run = self.run
        # The last rung is the proof's job, and so is a small project until that has had its chance.
        early = run.problem.size <= SMALL and run.budget.spent < self.SMALL_FROM
        level, least, value = run.incumbent.open_level()
        waits = early or value - least <= 1 or run.problem.objective.levels[level].summed
        return 0.0 if waits or not whole.fits(run) else self.share

    def step(self, allowance: float) -> float:
        run, bound = self.run, self.run.incumbent.lower_bound
        level, least, value = run.incumbent.open_level()
        self._stride = max(min(self._stride, (value - least) // 2), 1)
        # A last rung gets all that is left, rather than a try that leaves too little for another.
        last = self._stride == 1 and self.seconds * (1 + self.GROWTH) > allowance
        seconds = min(allowance if last else self.seconds, allowance, run.exact_limit or math.inf)
        scope = Scope(bound, run.problem.objective.raised(bound, level, self._stride) - 1)
        finding = whole.explore(run, scope, seconds)
        whole.conclude(run, finding.bound)
        if finding.complete:
            self.share = self._full_share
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


class TimingBound(Subsolver):
    """Once for each level that comes to be open: its optimum without resources."""

    name, share = "timing", 0.1
    UP_TO = 5000
    """Activities. The flow cannot be interrupted, and takes two seconds at twice as many."""
    SECONDS_PER_ACTIVITY = 2e-5

    def __init__(self, run: Run) -> None:
        super().__init__(run)
        problem = run.problem
        self._waiting = {
            level for level in range(len(problem.objective.levels)) if timing.gains(problem, level)
        }

    def claim(self) -> float:
        return self.share if self.run.incumbent.open_level()[0] in self._waiting else 0.0

    def step(self, allowance: float) -> float:
        problem, incumbent, objective = self.run.problem, self.run.incumbent, self.run.problem.objective
        lowest, highest = incumbent.lower_bound, incumbent.value
        self._waiting.discard(level := objective.open_level(lowest, highest))
        shortest, longest = problem.makespans(lowest, highest)
        if timing.gains(problem, level):
            least = timing.bound(problem, level, shortest, longest)
            bound = objective.pack([*objective.unpack(lowest)[:level], least])
            incumbent.raise_bound(bound, self.name, prover=engine.SOURCE)
        return problem.size * self.SECONDS_PER_ACTIVITY


class CoreBound(Subsolver):
    """For a sum, in place of the ladder: finds terms that cannot all be at their least, again and again."""

    name, share, seconds = "cores", 0.05, 0.1
    NEAR_SHARE, GROWTH = 0.3, 4

    def claim(self) -> float:
        run = self.run
        if not run.problem.objective.levels[run.incumbent.open_level()[0]].summed or not whole.fits(run):
            return 0.0
        return self.share and (self.NEAR_SHARE if run.problem.size <= SMALL or near(run) else self.share)

    def step(self, allowance: float) -> float:
        """Each try starts afresh, so it needs far more time than the last."""
        run, seconds = self.run, min(self.seconds, allowance)
        finding = whole.explore(run, whole.better(run), seconds, cores=True)
        whole.conclude(run, finding.bound)
        self.share *= seconds < (run.exact_limit or math.inf) and not finding.refused
        self.seconds *= self.GROWTH
        return finding.seconds


class PartialBound(Subsolver):
    """Where the whole model is too large: refutes makespans on a part, of each kind in turn.

    A part that fits even the present bound grows. One that takes too long gets more time, and less often.
    """

    SHARE = 0.1
    name, share, seconds = "bottleneck", SHARE, 0.1
    FIRST_SIZE, LARGEST = 24, 400
    DECAY, GROWTH = 0.6, 1.5
    FINEST = 0.001
    """No stride is a smaller share of the bound."""
    SECONDS_PER_ACTIVITY = 1e-5

    def __init__(self, run: Run) -> None:
        super().__init__(run)
        self._parts = deque(
            (kind, self.FIRST_SIZE) for kind in (partial.tightest, self._blamed, partial.last)
        )
        self._strides, self._proved = 1, 0

    def claim(self) -> float:
        return 0.0 if self.run.problem.size <= WHOLE_MODEL_UP_TO and whole.fits(self.run) else self.share

    def step(self, allowance: float) -> float:
        run, problem, (kind, size) = self.run, self.run.problem, self._parts[0]
        shortest, longest = problem.makespans(run.incumbent.lower_bound, run.incumbent.value - 1)
        shortest = max(shortest, self._proved)
        trial = min(shortest + math.ceil(self._strides * self.FINEST * (shortest + 1)) - 1, longest)
        answer, kept = engine.Answer(complete=True), []
        if (latest := latest_finishes(problem, trial)) is not None:
            kept = kind(problem, latest, size)
            part = partial.relaxed(problem, kept, latest) if kept else None
            answer = partial.attempt(run, part, min(self.seconds, allowance)) if part else engine.FAILURE
        if answer.complete and answer.values is None and trial >= shortest:
            self._proved, self._strides, self.share = trial + 1, 2 * self._strides, self.SHARE
            run.incumbent.raise_shortest(trial + 1, self.name, prover=engine.SOURCE)
        elif self._strides > 1:
            self._strides = max(self._strides // 4, 1)
        else:
            self._parts.popleft()
            if answer.values is None:
                self.share, self.seconds = self.share * self.DECAY, self.seconds * self.GROWTH
            grown = size if answer.values is None else 2 * size
            if kept and not answer.refused and grown <= self.LARGEST and (len(kept) == size or grown == size):
                self._parts.append((kind, grown))
            self.share *= bool(self._parts)
        return answer.seconds + problem.size * self.SECONDS_PER_ACTIVITY

    def _blamed(self, problem: Problem, latest: Sequence[int], count: int) -> list[int]:
        """Of the activities behind the best work bound, those with the least slack."""
        cause, finishes = self.run.incumbent.bottleneck, problem.windows.earliest_finishes
        return sorted(cause.activities if cause else (), key=lambda a: latest[a] - finishes[a])[:count]
