"""Compares policies within a budget. No scenario serves twice, so there are none to fit."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from heuristics.kernels.tables import Floats, Indices
from heuristics.policies.simulator import BATCH, Histories, Simulator
from heuristics.run.budget import Budget
from instances.problem.constraints import LATEST

MEMORY = 1000
"""The makespans from which a percentile is estimated."""
BANDWIDTH = 0.3
"""Of their standard deviation: how near a percentile a makespan must be to bear on it."""
FIRST_LAP, SURE = 16, 2.5
"""Scenarios before anybody leaves a race, and the standard errors by which they must then be behind."""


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

    def before(self, share: float) -> bool:
        """Whether less than this share of the budget is spent."""
        return self.budget.spent < share and not self.budget.exhausted and not self.stopped()

    def losses(self, policies: Indices, scenarios: int) -> Floats | None:
        """[policy, scenario], on common scenarios: less is better. None if the budget lacks them."""
        if not self._afford(len(policies) * scenarios):
            return None
        drawn = self.simulator.durations.draw(scenarios, self.random)
        makespans = np.minimum(self.simulator.makespans(policies, drawn), LATEST)
        if self.percentile is None:
            return makespans
        # A percentile falls as the chance of passing it does. That chance is smoothed, to have a slope.
        sample = self.random.permutation(makespans.ravel())[: MEMORY // 10]
        recent = self._recent = np.append(self._recent, sample)[-MEMORY:]
        beyond = makespans - np.percentile(recent, self.percentile)
        return np.asarray(np.tanh(beyond / (BANDWIDTH * recent.std() or 1)))

    def histories(self, policy: Indices, count: int, share: float) -> Histories | None:
        """Of up to so many scenarios, in at most this share of the budget. None if it has none left."""
        until, limit, batches = self.budget.spent + share, self.budget.schedule_limit, []
        count = (
            count if limit is None else min(count, max(int(share * limit), 1), limit - self.budget.schedules)
        )
        for scenarios in self.simulator.scenarios(count, self.random):
            self._afford(len(scenarios))
            batches.append(self.simulator.histories(policy, scenarios))
            if self.budget.spent >= until:
                break
        return Histories(*map(np.concatenate, zip(*batches, strict=True))) if batches else None

    def race(self, policies: Indices, share: float) -> int:
        """The best, or the first unless another is clearly better. The close calls get the most scenarios."""
        until, running = self.budget.spent + share, np.arange(len(policies))
        count, sums, products = 0, np.zeros(len(policies)), np.zeros((len(policies),) * 2)

        def behind(other: int) -> Floats:
            """By how many standard errors each is."""
            lead = sums - sums[other]
            squares = products.diagonal() - 2 * products[other] + products[other, other]
            return np.asarray(lead / np.sqrt(np.maximum(squares - lead**2 / count, 1e-18)))

        while len(running) > 1 and self.before(until):
            most = BATCH * self.simulator.workers // (len(running) * policies.shape[2])
            if (losses := self.losses(policies[running], max(min(count or FIRST_LAP, most), 1))) is None:
                break
            losses -= losses[0].copy()
            count += losses.shape[1]
            sums[running] += losses.sum(axis=1)
            products[np.ix_(running, running)] += losses @ losses.T
            if count >= FIRST_LAP:
                best = running[sums[running].argmin()]
                # Those that have done just the same for long will go on doing so.
                same = (behind(best) == 0) & (np.arange(len(sums)) != best) & (count >= FIRST_LAP**2)
                running = running[((behind(best) < SURE) & ~same)[running]]
        best = int(running[sums[running].argmin()])
        return 0 if running[0] == 0 and (not count or behind(best)[0] < 1) else best

    def _afford(self, simulations: int) -> bool:
        limit = self.budget.schedule_limit or math.inf
        if affords := self.budget.schedules + simulations <= limit:
            self.budget.settle(0, simulations)
        return affords
