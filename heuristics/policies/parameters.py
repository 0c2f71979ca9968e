"""The settings of the search over policies, from trials on twelve projects of J120."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Parameters:
    pairs: int = 16
    """Of opposite changes to a policy, in one generation on one worker."""
    scenarios: int = 4
    """Fresh for each generation, and common to all of it."""
    steps: tuple[float, float] = (0.4, 1.0)
    """How far keys are changed, against how far chance alone moves an activity in the order of starts:
    when climbing from the fixed schedule, and from the latest-finish rule."""
    leeway_step: float = 1.3
    """How far leeways are changed, against keys."""
    key_rate: float = 0.04
    leeway_rate: float = 0.06
    """The share of a change that is kept, if it makes the usual difference. Both fall to 0 by the end."""
    loosening: float = 1.0
    """Steps that each leeway grows by over a climb, so that gates which are of no use fall away."""
    leeways: tuple[float, float] = (2.5, 4.0)
    """At first, in steps, for each of the two."""
    heats: float = 0.15
    """The share of the budget in which each start climbs, before only the better one goes on."""
    race: float = 0.05
    """The share for each race between finished policies."""
    modes: float = 0.4
    """The share of the rest that goes to trying other modes, if there are any,"""
    rounds: int = 12
    rivals: int = 24
    """in so many races, of so many changes each."""
    probe: int = 200
    """Scenarios in which to see how far chance moves activities, and which links the gates amount to."""
    rare: float = 0.02
    """A link that holds work back in a smaller share of the scenarios is left out."""
