"""How durations are drawn: independently, in working periods, and not rounded. This needs no numba."""

from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

OVER_RANGES = ("pert", "triangular")
ABOUT_DURATIONS = ("u1", "u2", "exp", "b1", "b2")
"""The benchmarks' distributions (Ballestín and Leus, 2009), whose mean is the duration."""
DISTRIBUTIONS = OVER_RANGES + ABOUT_DURATIONS
PERT_WEIGHT = 4
"""Of the most likely duration in the mean, against 1 for each end of the range."""


class Durations(NamedTuple):
    """Each array has an entry for each mode."""

    distribution: str
    shortest: Floats
    likely: Floats
    longest: Floats
    """Infinite for `exp`."""

    @classmethod
    def of(cls, distribution: str, estimates: Sequence[tuple[float, float, float] | int]) -> Self:
        """An estimate is the shortest, most likely and longest duration, or one that is a fact."""
        facts = np.array([isinstance(each, int) for each in estimates], bool)
        rows = [(each,) * 3 if isinstance(each, int) else each for each in estimates]
        low, likely, high = np.array(rows, np.float64).reshape(-1, 3).T.copy()
        if distribution in ABOUT_DURATIONS:
            ends = {
                "u1": (likely - np.sqrt(likely), likely + np.sqrt(likely)),
                "u2": (0 * likely, 2 * likely),
                "exp": (0 * likely, np.where(likely > 0, np.inf, 0)),
            }.get(distribution, (likely / 2, 2 * likely))
            low, high = (np.where(facts, likely, end) for end in ends)
        return cls(distribution, low, likely, high)

    @property
    def certain(self) -> bool:
        return bool((self.shortest == self.longest).all())

    @property
    def means(self) -> Floats:
        if self.distribution in ABOUT_DURATIONS:
            return self.likely
        weight = PERT_WEIGHT if self.distribution == "pert" else 1
        return (self.shortest + weight * self.likely + self.longest) / (weight + 2)

    def draw(self, count: int, random: np.random.Generator) -> Floats:
        """[scenario, mode]"""
        varying = self.shortest < self.longest
        low, likely, high = self.shortest[varying], self.likely[varying], self.longest[varying]
        drawn, shape = np.tile(self.likely, (count, 1)), (count, len(low))
        if self.distribution == "exp":
            drawn[:, varying] = likely * random.standard_exponential(shape)
            return drawn
        peak = (likely - low) / (high - low)
        if self.distribution == "pert":
            shares = random.beta(1 + PERT_WEIGHT * peak, 1 + PERT_WEIGHT * (1 - peak), shape)
        elif self.distribution == "triangular":
            shares = random.triangular(0, peak, 1, shape)
        elif self.distribution in ("b1", "b2"):
            alpha = likely / 2 - 1 / 3 if self.distribution == "b1" else np.full(len(low), 1 / 6)
            shares = random.beta(alpha, 2 * alpha, shape)
        else:
            shares = random.random(shape)
        drawn[:, varying] = np.minimum(low + shares * (high - low), high)
        return drawn
