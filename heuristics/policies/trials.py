"""Compares policies within a budget. No scenario serves twice, so there are none to fit."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from heuristics.kernels.tables import Floats, Index, Indices
from heuristics.policies.policy import Policy
from heuristics.policies.simulator import BATCH, Histories, Simulator
from heuristics.run.budget import Budget
from instances.problem.constraints import LATEST

MEMORY = 1000
"""The makespans from which a percentile is estimated."""
BANDWIDTH = 0.3
"""Of their standard deviation: how near a percentile a makespan must be to bear on it."""
FIRST_LAP, SURE = 16, 2.5
"""Scenarios before anybody leaves a race, and the standard errors by which they must then be behind."""
FINALISTS = 6
"""At most. A first lap for so many is kept back from a limit on schedules."""


@dataclass
class Trials:
    simulator: Simulator
    budget: Budget
    """One of its schedules is one policy in one scenario."""
    random: np.random.Generator
    percentile: float | None
    """What to minimise, if not the mean."""
    stopped: Callable[[], bool]

    def __post_init__(self) -> None:
        self._recent: Floats = np.zeros(0)
        self._kept = FINALISTS * FIRST_LAP

    def before(self, share: float) -> bool:
        """Whether less than this share of the budget is spent."""
        return self.budget.spent < share and not self.budget.exhausted and not self.stopped()

    def losses(self, policies: Indices, scenarios: int) -> Floats | None:
        """[policy, scenario], of similar policies: less is better. None if the budget lacks them."""
        if not self._afford(len(policies) * scenarios):
            return None
        drawn = self.simulator.durations.draw(scenarios, self.random)
        makespans = np.minimum(self.simulator.makespans(policies, drawn), LATEST)
        if self.percentile is None:
            return makespans
        sample = self.random.permutation(makespans.ravel())[: MEMORY // 10]
        self._recent = np.append(self._recent, sample)[-MEMORY:]
        return _passing(makespans, self._recent, self.percentile)

    def histories(self, policy: Indices, count: int, share: float) -> Histories | None:
        """Of up to so many scenarios, in at most this share of the budget. None if it has none left."""
        until, limit, batches = self.budget.spent + share, self.budget.schedule_limit, []
        count = count if limit is None else min(count, max(int(share * limit), 1), int(self._left))
        for scenarios in self.simulator.scenarios(count, self.random):
            self._afford(len(scenarios))
            batches.append(self.simulator.histories(policy, scenarios))
            if self.budget.spent >= until:
                break
        return Histories(*map(np.concatenate, zip(*batches, strict=True))) if batches else None

    def race(self, policies: Indices, share: float) -> int:
        """The best, or the first unless another is clearly better."""
        until, play = self.budget.spent + share, self.simulator.makespans
        return self._race(
            len(policies), lambda rows, drawn: play(policies[rows], drawn), lambda _: self.before(until)
        )

    def final(self, policies: Sequence[Policy]) -> Policy:
        """The same in all of the budget that is left. It gets a first lap even if the time is up."""
        players, self._kept = list(map(self.simulator.player, policies)), 0
        if self.simulator.durations.certain:
            return policies[int(np.argmin([play(self.simulator.durations.likely[None]) for play in players]))]
        best = self._race(
            len(policies),
            lambda rows, drawn: np.stack([players[row](drawn) for row in rows]),
            lambda count: count < FIRST_LAP or self.before(1),
        )
        return policies[best]

    def _race(
        self, size: int, play: Callable[[Indices, Floats], Floats], goes_on: Callable[[int], bool]
    ) -> int:
        """Those that are clearly behind drop out, so the close calls get the most scenarios."""
        running, recent = np.arange(size, dtype=Index), np.zeros((size, 0))
        count, sums, products = 0, np.zeros(size), np.zeros((size, size))

        def behind(other: int) -> Floats:
            """By how many standard errors each is."""
            lead = sums - sums[other]
            squares = products.diagonal() - 2 * products[other] + products[other, other]
            return np.asarray(lead / np.sqrt(np.maximum(squares - lead**2 / count, 1e-18)))

        while len(running) > 1 and goes_on(count):
            most = max(BATCH * self.simulator.workers // (len(running) * self.simulator.problem.size), 1)
            if not (lap := int(min(count or FIRST_LAP, most, self._left / len(running)))):
                break
            self._afford(lap * len(running))
            losses = np.minimum(play(running, self.simulator.durations.draw(lap, self.random)), LATEST)
            if self.percentile is not None:
                recent = np.hstack([recent, losses])[:, -MEMORY:]
                leader = np.percentile(recent, self.percentile, axis=1).argmin()
                losses = _passing(losses, recent[leader], self.percentile)
            losses -= losses[0].copy()
            count += lap
            sums[running] += losses.sum(axis=1)
            products[np.ix_(running, running)] += losses @ losses.T
            if count >= FIRST_LAP:
                best = running[sums[running].argmin()]
                # Those that have done just the same for long will go on doing so.
                same = (behind(best) == 0) & (np.arange(len(sums)) != best) & (count >= FIRST_LAP**2)
                stay = ((behind(best) < SURE) & ~same)[running]
                running, recent = running[stay], recent[stay]
        best = int(running[sums[running].argmin()])
        return 0 if running[0] == 0 and (not count or behind(best)[0] < 1) else best

    @property
    def _left(self) -> float:
        return max((self.budget.schedule_limit or math.inf) - self.budget.schedules - self._kept, 0)

    def _afford(self, simulations: int) -> bool:
        if affords := simulations <= self._left:
            self.budget.settle(0, simulations)
        return affords


def _passing(makespans: Floats, sample: Floats, percentile: float) -> Floats:
    """From -1 to 1, whether each passes the sample's percentile, which falls as the chance of that does.

    It is smoothed, to have a slope.
    """
    beyond = makespans - np.percentile(sample, percentile)
    if np.ptp(sample) == 0:
        return np.where(beyond > 0, 1.0, -1.0)
    return np.asarray(np.tanh(beyond / (BANDWIDTH * sample.std())))
