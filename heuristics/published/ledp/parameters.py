"""LEDP's parameters. Those marked "ours" are not given in the paper."""

from dataclasses import dataclass

import numpy as np

from heuristics.run.parameters import require

GENERATIONS = 750
FULL_POOL = 500
POOL_BY_LIMIT = {5_000: 30, 10_000: 50, 20_000: 80, 50_000: 120, 3 * GENERATIONS * FULL_POOL: FULL_POOL}
"""Section 4.1. The last entry is what the full run builds."""


@dataclass(frozen=True)
class Parameters:
    sampling: bool = True
    local_search: bool = True
    decomposition: bool | None = None
    """None is on, but off under a limit on schedules, which cannot count its work (section 4.2)."""
    genetic: bool = True

    repair_changes: int = 20
    """Ours. Random changes of mode, per activity, after which a repair gives up."""

    radius: int = 3
    """Ours. The most places by which a shift moves an activity."""
    swap_rate: float = 0.0
    """The chance that a random swap goes with a shift (section 4.1)."""

    growth: float = 1.25
    """Ours. Of the window's length after a proof,"""
    shrink: float = 0.5
    """and after a time-out."""
    advance: float = 0.5
    """Ours. The share of its length by which the window moves on after a proof."""
    timeouts: int = 20
    """Ours. How many windows may time out. This stands for figure 7's time limit, and needs no clock."""

    pool: int | None = None
    """None follows the limit on schedules."""
    generations: int | None = None
    """None is 750 without a limit (section 4.1), and otherwise as many as the limit allows."""
    mutation: float = 0.03
    """The chance that a position is shifted, and that a mode is changed (section 4.1)."""
    perturbation: float = 0.25
    """Ours. The same chance, for the copies that fill the pool."""
    parallel_share: float = 0.5
    """Ours. The share of genomes that the parallel scheme decodes; the serial one decodes the others."""

    def __post_init__(self) -> None:
        for name in ("swap_rate", "mutation", "perturbation", "parallel_share"):
            require(getattr(self, name) <= 1, name, "at most 1")
        # One repair and one shift run without a look at the clock.
        require(1 <= self.repair_changes <= 1000, "repair_changes", "from 1 to 1000")
        require(1 <= self.radius <= 1000, "radius", "from 1 to 1000")
        require(1 <= self.growth <= 10, "growth", "from 1 to 10")
        require(0 < self.shrink < 1, "shrink", "between 0 and 1")
        require(0 < self.advance <= 1, "advance", "above 0 and at most 1")
        require(self.timeouts >= 1, "timeouts", "at least 1")
        require(self.pool is None or 2 <= self.pool <= 100_000, "pool", "from 2 to 100000")

    def pool_size(self, schedules: int | None) -> int:
        """The paper's size for each of its limits, and in proportion between them."""
        if self.pool is not None:
            return self.pool
        if schedules is None:
            return FULL_POOL
        return round(np.interp(float(schedules), list(POOL_BY_LIMIT), list(POOL_BY_LIMIT.values())))
