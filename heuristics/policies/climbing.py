"""An evolution strategy with mirrored samples (Salimans et al., 2017), over random keys.

One change to a list is lost in the noise of any few scenarios. Here each sample changes every activity, so
each simulation says a little about all of them, and the noise averages out over the generations.
"""

from dataclasses import dataclass

import numpy as np

from heuristics.kernels.tables import Floats, Index, Indices
from heuristics.policies.parameters import Parameters
from heuristics.policies.simulation import GATES, MODES, ORDER
from heuristics.policies.simulator import BATCH
from heuristics.policies.trials import Trials

KEYS, LEEWAYS = range(2)
FORGETTING = 0.1
FEWEST_PAIRS = 4


@dataclass
class Genome:
    genes: Floats
    """[2, activity]: a key, which sorts into the order; and by how many ranks it may get ahead of that."""
    modes: Indices
    step: float = 0.0
    """In ranks, how far its keys are changed."""

    @property
    def policy(self) -> Indices:
        return np.asarray(decode(self.genes[None], self.modes)[0])


def decode(genes: Floats, modes: Indices) -> Indices:
    count, _, size = genes.shape
    policies, ranks = np.empty((count, 3, size), Index), np.empty((count, size))
    policies[:, ORDER] = order = np.argsort(genes[:, KEYS], axis=1)
    np.put_along_axis(ranks, order, np.arange(size), axis=1)
    policies[:, MODES], policies[:, GATES] = modes, np.ceil(ranks - genes[:, LEEWAYS].clip(0)).clip(0)
    return policies


def climb(trials: Trials, genome: Genome, until: float, parameters: Parameters) -> None:
    """Improve the genes until this share of the budget is spent."""
    steps = genome.step * np.array([[1], [parameters.leeway_step]])
    rates = steps * np.array([[parameters.key_rate], [parameters.leeway_rate]])
    # A large plan gets smaller generations, or it would get only a few.
    room = max(BATCH // (2 * len(genome.modes)), FEWEST_PAIRS)
    pairs = min(parameters.pairs, room)
    scenarios = min(parameters.scenarios, room // pairs)
    pairs *= trials.simulator.workers
    usual, spent = 0.0, trials.budget.spent
    while trials.before(until):
        changes = trials.random.standard_normal((pairs, *genome.genes.shape))
        samples = genome.genes + steps * np.concatenate([changes, -changes])
        if (losses := trials.losses(decode(samples, genome.modes), scenarios)) is None:
            return
        gains = (losses[pairs:] - losses[:pairs]).mean(axis=1)
        usual += (np.mean(gains**2) - usual) * (FORGETTING if usual else 1)
        genome.genes[LEEWAYS] += (trials.budget.spent - spent) * parameters.loosening * steps[LEEWAYS]
        spent = trials.budget.spent
        if usual:
            genome.genes += (1 - spent) * rates * np.einsum("p,pga->ga", gains / np.sqrt(usual), changes)
