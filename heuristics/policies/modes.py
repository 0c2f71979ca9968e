"""Other modes for a policy. The one that is most likely the quickest may be a poor bet."""

import numpy as np

from heuristics.kernels.tables import Indices
from heuristics.policies.climbing import Genome
from heuristics.policies.simulation import MODES
from heuristics.policies.trials import Trials

ATTEMPTS = 8
"""For each rival, and for each change that makes up for its first in the budgets."""


class ModeSearch:
    def __init__(self, trials: Trials) -> None:
        problem, self._trials = trials.simulator.problem, trials
        modes, counts = [mode for row in problem.modes for mode in row], list(map(len, problem.modes))
        self._owner = np.repeat(np.arange(problem.size), counts)
        self._choices = np.flatnonzero(np.repeat(counts, counts) > 1)
        self._spends = np.array([mode.nonrenewable for mode in modes], np.int64).reshape(len(modes), -1)
        self._budgets = np.array(problem.budgets, np.int64)
        durations = trials.simulator.durations
        self._means, self._surprise = durations.means, (durations.means + 1) / (durations.likely + 1)

    def improve(self, genome: Genome, rivals: int, share: float) -> None:
        """Race its modes against so many small changes to them."""
        found = {modes.tobytes(): modes for modes in (genome.modes, self._safer(genome.modes))}
        for _ in range(ATTEMPTS * rivals):
            if len(found) < rivals and (modes := self._changed(genome.modes)) is not None:
                found[modes.tobytes()] = modes
        policies = np.repeat(genome.policy[None], len(found), axis=0)
        policies[:, MODES] = list(found.values())
        genome.modes = policies[self._trials.race(policies, share), MODES]

    def _safer(self, modes: Indices) -> Indices:
        """With each mode that the fixed schedule underrated, and that is quicker on average, if it fits."""
        modes, left = modes.copy(), self._left(modes)
        for new in self._choices[np.argsort(self._means[self._choices], kind="stable")]:
            old = modes[self._owner[new]]
            more = self._spends[new] - self._spends[old]
            better = self._means[new] < self._means[old] and self._surprise[new] < self._surprise[old] - 1e-9
            if better and (more <= left.clip(0)).all():
                modes[self._owner[new]], left = new, left - more
        return modes

    def _changed(self, modes: Indices) -> Indices | None:
        modes, allowed, random = modes.copy(), self._left(modes).clip(max=0), self._trials.random
        choices = self._choices
        for _ in range(ATTEMPTS):
            new = random.choice(choices)
            modes[self._owner[new]] = new
            if not (over := self._left(modes) < allowed).any():
                return modes
            savings = (self._spends[modes[self._owner[self._choices]]] - self._spends[self._choices])[:, over]
            choices = self._choices[
                (savings.sum(axis=1) > 0) & (self._owner[self._choices] != self._owner[new])
            ]
            if not len(choices):
                break
        return None

    def _left(self, modes: Indices) -> np.ndarray:
        return np.asarray(self._budgets - self._spends[modes].sum(axis=0))
