"""How the work is split between two rivals, each getting more of it as it succeeds more."""

from typing import NamedTuple

import numpy as np

from heuristics.kernels.compiler import inline, kernel
from heuristics.kernels.randomness import uniform
from heuristics.kernels.tables import Floats, Integers, Workspace

ALGORITHM, CROSSOVER, STRATEGY = CHOICES = 0, 1, 2
"""Genetic or differential; two-point or uniform; towards the best or towards any."""
UNUSED = -1


class Shares(NamedTuple):
    first: Floats
    """[choice]: the first rival's share. The second has the rest."""
    used: Integers
    """[choice]: the rival that made the current child, or `UNUSED`."""
    tried: Integers
    """[choice, rival]: offspring since the share last changed."""
    won: Integers
    """[choice, rival]: those of them that were shorter than their parent."""
    least: float


def equal_shares(least: float) -> Shares:
    tried, won = np.zeros((2, len(CHOICES), 2), np.int64)
    return Shares(np.full(len(CHOICES), 0.5), np.full(len(CHOICES), UNUSED, np.int64), tried, won, least)


@inline
def choose(work: Workspace, shares: Shares, choice: int) -> int:
    """Draw a rival, 0 or 1, and note it for `credit`."""
    shares.used[choice] = rival = int(uniform(work) >= shares.first[choice])
    return rival


@kernel
def credit(shares: Shares, success: bool) -> None:
    """Count the current child for each rival that had a part in it."""
    for choice in range(len(shares.used)):
        rival, shares.used[choice] = shares.used[choice], UNUSED
        if rival != UNUSED:
            shares.tried[choice, rival] += 1
            shares.won[choice, rival] += success


@kernel
def adapt(shares: Shares) -> None:
    """Make each share proportional to its success rate, once both rivals were tried and one succeeded."""
    for choice in range(len(shares.first)):
        tried, won = shares.tried[choice], shares.won[choice]
        if tried[0] and tried[1] and won[0] + won[1]:
            first, second = won[0] / tried[0], won[1] / tried[1]
            shares.first[choice] = min(max(first / (first + second), shares.least), 1 - shares.least)
            tried[0] = tried[1] = won[0] = won[1] = 0
