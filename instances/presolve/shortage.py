"""Why an activity fits nowhere, or a budget cannot be kept, in the user's words."""

import shlex
from collections.abc import Sequence
from fractions import Fraction

from instances.model import Activity, Resource
from instances.model.values import MOST_DECIMALS, plain


def too_demanding(activity: Activity, renewables: list[Resource], highest: Sequence[int]) -> str:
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


def overspent(budget: Resource, need: int, budgets: list[Resource]) -> str:
    others = ", ".join(repr(other.id) for other in budgets if other is not budget)
    return (
        f"the activities need at least {budget.units(need)} of {budget.id!r}, "
        f"whose total is {budget.units(budget.total or 0)}, "
        f"in any modes that fit the capacities" + (f" and the totals of {others}" if others else "")
    )
