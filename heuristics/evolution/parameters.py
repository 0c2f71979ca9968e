"""The search's parameters. The values were tuned on PSPLIB, MMLIB and RG300 instances."""

from dataclasses import dataclass
from typing import NamedTuple

from heuristics.run.parameters import require

RIVALS, LARGE, ACTIVITIES_PER_RIVAL = 4, 300, 20
"""A large project has no time to evolve from random lists, so its first ones are near the priority rule."""
ACTIVITIES_PER_DRAG, MOST_DRAGS = 300, 3.0
"""And its long chains never change places one activity at a time."""


@dataclass(frozen=True)
class SearchParameters:
    population: float = 0.2
    """Members at an epoch's start, over its length in schedules to the power of 0.65."""
    diversity: float = 0.4
    """At an epoch's start, members this near to each other compete, as a share of the mean distance."""
    peaks: int = 5
    """Crossover takes the best of this many random stretches, by its gain in resource use."""
    shifts: float = 1.0
    """The mean number of activities that mutation moves in a child's list."""
    mode_changes: float = 1.0
    """The mean number of modes that mutation changes."""
    mode_trials: float = 0.05
    """The share of activities for which decoding considers a second mode."""
    justifications: int = 4
    """The most passes for a child that could enter the population. They end when one gains nothing."""
    parallel: bool = True
    """Whether the parallel scheme decodes half of each first population, and some children."""
    prices: bool = True
    """Whether Lagrangian prices guide the choice of modes."""
    packed: bool = True
    """Whether to use the packed resource profile where the numbers allow it."""

    def __post_init__(self) -> None:
        require(self.peaks >= 1, "peaks", "at least 1")
        for name in ("diversity", "mode_trials"):
            require(getattr(self, name) <= 1, name, "at most 1")
        for name in ("population", "peaks", "shifts", "mode_changes", "justifications"):
            require(getattr(self, name) <= 1000, name, "at most 1000")


class Tuning(NamedTuple):
    """The parameters that the kernels read, and the rest of their constants."""

    peaks: int
    shifts: float
    mode_changes: float
    mode_trials: float
    justifications: int
    parallel: bool
    rivals: int
    """How strongly the first lists favour urgent activities."""
    drags: float
    """The mean number of activities that mutation moves together with what is linked to them."""
    tournament: int = 3
    """The mother is the best of this many. The father is any member that is justified the same way."""
    shortest_stretch: float = 0.1
    longest_stretch: float = 0.6
    reach: float = 0.2
    drag_reach: float = 0.5
    """How far mutation may move an activity. Like the stretches, a share of the list."""
    repair_rivals: int = 8
    """Budgets are repaired by the cheapest of this many helpful changes at a time."""
    noise: float = 0.4
    """The most by which the first modes' prices are blurred, in bounds per activity."""
    thrift: float = 5.0
    """How many periods sooner an activity must finish to justify a mode that is one dearer."""
    crew_changes: float = 1.0
    """The mean number of crews that mutation has drawn anew."""
    calm: tuple[float, float] = 0.2, 1.0
    """A random share to this power of a child's activities seek an earlier crew: without costs, and with."""
    in_parallel: tuple[float, float] = 0.05, 0.6
    """How likely the parallel scheme decodes a child: if it did not decode the mother, and if it did."""
    arranged: tuple[float, float] = 0.1, 0.9
    """How likely a list has its projects rearranged: a child's, and a founder's."""


def tuning(parameters: SearchParameters, size: int) -> Tuning:
    shared = {name: getattr(parameters, name) for name in Tuning._fields if hasattr(parameters, name)}
    beyond = max(size - LARGE, 0)
    drags = parameters.shifts * min(beyond / ACTIVITIES_PER_DRAG, MOST_DRAGS)
    return Tuning(**shared, rivals=max(RIVALS, beyond // ACTIVITIES_PER_RIVAL), drags=drags)
