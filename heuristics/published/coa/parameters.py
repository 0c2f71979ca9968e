"""The parameters that COA has, and S-GA and H-MOEA inherit."""

from dataclasses import dataclass

from heuristics.run.parameters import require

FEWEST, MOST = 4, 1000
"""Each of COA's two sub-populations needs a pair, and selection takes time quadratic in the population."""


@dataclass(frozen=True)
class Parameters:
    population: int = 10
    """As in the S-GA and H-MOEA papers."""
    evaluations: int | None = None
    """Counted as the papers count. None: their budget, unless the solve has a time or schedule limit."""
    first_mutation: float = 0.05
    """Each activity's chance to mutate at the start of a run (S-GA, section IV-E)."""
    last_mutation: float = 0.001
    """The same at its end."""
    least_share: float = 0.1
    """No operator's share falls lower, so that it can win again. The papers give no figure."""

    def __post_init__(self) -> None:
        require(FEWEST <= self.population <= MOST, "population", f"from {FEWEST} to {MOST}")
        require(self.evaluations != 0, "evaluations", "at least 1")
        require(self.first_mutation <= 1, "first_mutation", "at most 1")
        require(self.last_mutation <= 1, "last_mutation", "at most 1")
        require(0 < self.least_share <= 0.5, "least_share", "more than 0 and at most 0.5")
