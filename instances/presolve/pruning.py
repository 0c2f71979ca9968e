"""The modes that no schedule, or no shortest one, needs (after Sprecher, Hartmann and Drexl, 1997)."""

import shlex
from collections.abc import Sequence
from fractions import Fraction
from operator import le

from instances.errors import ImpossibleError
from instances.model import Activity, Resource
from instances.model.changes import MOST_DECIMALS
from instances.model.values import plain
from instances.problem.mode import Modes, Option


def executable(
    activity: Activity, renewables: list[Resource], highest: Sequence[int], budgets: list[Resource]
) -> list[Option]:
    """The modes that fit the highest capacities. Work that has begun need not fit."""
    options = [
        Option(mode.duration, demands, tuple([mode.spends(resource) for resource in budgets]), position)
        for position, mode in enumerate(activity.modes)
        for demands in [tuple([mode.uses(resource) for resource in renewables])]
        if all(map(le, demands, highest)) or activity.status
    ]
    if not options:
        raise ImpossibleError(_too_demanding(activity, renewables, highest))
    return options


def _too_demanding(activity: Activity, renewables: list[Resource], highest: Sequence[int]) -> str:
    lacks = [
        [(r, mode.uses(r), most) for r, most in zip(renewables, highest, strict=True) if mode.uses(r) > most]
        for mode in activity.modes
    ]
    needs = [
        " and ".join(
            f"{r.units(need)} of {r.id!r}, whose capacity is {r.units(most)}" for r, need, most in row
        )
        for row in lacks
    ]
    nearest = min(lacks, key=lambda row: sum((need - most) / r.scale for r, need, most in row))
    flags = " ".join("--capacity " + shlex.quote(f"{r.id}={_typeable(need, r)}") for r, need, _ in nearest)
    if len(needs) == 1:
        return f"activity {activity.label} needs {needs[0]}; {flags} would mend that"
    each = "; ".join(f"mode {number} needs {what}" for number, what in enumerate(needs, 1))
    return f"no mode of activity {activity.label} fits: {each}; {flags} would mend that"


def _typeable(amount: int, resource: Resource) -> int | float:
    """In the user's units, and rounded up to what `--capacity` takes: a third is 0.333334."""
    steps = 10**MOST_DECIMALS
    return plain(Fraction(-(-amount * steps // resource.scale), steps))


def affordable(modes: Modes, budgets: list[Resource]) -> Modes:
    """Without the modes that overspend even if every other activity takes its cheapest."""
    for index, budget in enumerate(budgets):
        least = [min(option.costs[index] for option in options) for options in modes]
        spare = (budget.total or 0) - sum(least)
        if spare < 0:
            raise ImpossibleError(_overspent(budget, sum(least), budgets))
        modes = [
            [option for option in options if option.costs[index] - cheapest <= spare]
            for options, cheapest in zip(modes, least, strict=True)
        ]
    return modes


def _overspent(budget: Resource, need: int, budgets: list[Resource]) -> str:
    others = ", ".join(repr(other.id) for other in budgets if other is not budget)
    return (
        f"the activities need at least {budget.units(need)} of {budget.id!r}, "
        f"whose total is {budget.units(budget.total or 0)}, "
        f"in any modes that fit the capacities" + (f" and the totals of {others}" if others else "")
    )


def efficient(options: list[Option], *, finish_is_held: bool = False) -> list[Option]:
    """Shortest first, and without those that another equals or beats in every respect.

    Where a lag keeps the finish from being early, a longer mode may start sooner, and so is not beaten.
    """

    def beats(other: Option, option: Option) -> bool:
        comparable = other.clock == option.clock and not (finish_is_held and other.duration < option.duration)
        return comparable and all(map(le, other.demands + other.costs, option.demands + option.costs))

    kept: list[Option] = []
    for option in sorted(options):  # a mode sorts after any that beats it
        if not any(beats(other, option) for other in kept):
            kept.append(option)
    return kept
