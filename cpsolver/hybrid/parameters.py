"""The hybrid's parameters: the search's, and a switch for each exact subsolver."""

from dataclasses import dataclass

from heuristics.evolution.parameters import SearchParameters


@dataclass(frozen=True)
class Parameters(SearchParameters):
    energy: bool = True
    """Whether to compute the work bound with heads, tails and scaled demands."""
    relaxation: bool = True
    """Whether to bound a multi-mode project by the best choice of modes, and targets by the best times."""
    sets: bool = True
    """Whether to bound by the linear program over feasible sets."""
    bottleneck: bool = True
    """Whether CP-SAT bounds a part of a project that is too large for it."""
    ladder: bool = True
    """Whether to refute values from below."""
    proof: bool = True
    """Whether to look for a schedule better than the incumbent, or a proof that there is none."""
    windows: bool = True
    """Whether to reschedule windows of the incumbent exactly."""
    decomposition: bool = True
    """Whether to search stretches of a large project, one at a time."""
