"""Why an activity fits nowhere, or a budget cannot be kept, in the user's words."""

import shlex
from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction

from instances.model import Activity, Instance, Mode, Resource

DECIMALS = 3
LEVEL = " (`rcpsp-cp level` raises such limits by itself)"


def too_low(instance: Instance) -> str:
    """Every limit that is, and the flags that would raise them all. Some activity must fit nowhere."""
    renewables = {resource.id: resource for resource in instance.resources if resource.capacity is not None}
    there = {key: max(capacity for _, capacity in each.steps) for key, each in renewables.items()}
    enough = there.copy()

    def lacks(mode: Mode, limits: Mapping[str, int]) -> dict[str, int]:
        demands = mode.demands if mode.duration else {}
        return {key: need for key, need in demands.items() if need > limits.get(key, need)}

    def needs(lacking: Mapping[str, int]) -> str:
        return " and ".join(_need(renewables[key], need, there[key]) for key, need in lacking.items())

    stuck = [a for a in instance.activities if not a.status and all(lacks(mode, there) for mode in a.modes)]
    forcing: dict[str, Activity] = {}
    # Those without a choice go first, since what they force may be enough for the others.
    for activity in sorted(stuck, key=lambda activity: len(activity.modes)):
        nearest = min(
            (lacks(mode, enough) for mode in activity.modes),
            key=lambda row: sum(Fraction(n - enough[key], renewables[key].scale) for key, n in row.items()),
        )
        enough |= nearest
        forcing |= dict.fromkeys(nearest, activity)

    causes = []
    for activity in {each.id: each for each in forcing.values()}.values():
        if len(activity.modes) == 1:
            forced = {key: enough[key] for key in forcing if forcing[key] is activity}
            causes.append(f"activity {activity.label} needs {needs(forced)}")
        else:
            each = (f"mode {n} needs {needs(lacks(mode, there))}" for n, mode in enumerate(activity.modes, 1))
            causes.append(f"no mode of activity {activity.label} fits: {'; '.join(each)}")
    if others := len(stuck) - len(causes):
        causes.append(f"{others:,} more {'activity fits' if others == 1 else 'activities fit'} nowhere")
    usable = [[m for m in a.modes if a.status or not lacks(m, enough)] for a in instance.activities]
    return _listed(
        causes, [(renewables[key], enough[key]) for key in forcing], list(_short(instance, usable))
    )


def overspent(budgets: list[Resource], least: list[int]) -> str:
    """`least` is what the activities must spend of each. Some of that must be too much."""
    short = [
        (budget, need) for budget, need in zip(budgets, least, strict=True) if need > (budget.total or 0)
    ]
    within = ", in any modes that fit the capacities" + " and the other totals" * (len(budgets) > 1)
    return _listed([], [], short, within)


def with_given(reason: str, given: Iterable[str]) -> str:
    """`level` never raises the limits that the user has given, so it is no way out if one is too low."""
    return reason.replace(LEVEL, "") if any(f" of {key!r}, whose " in reason for key in given) else reason


def _short(instance: Instance, modes: list[list[Mode]]) -> Iterator[tuple[Resource, int]]:
    for budget in (resource for resource in instance.resources if resource.total is not None):
        if (least := sum(min(mode.spends(budget) for mode in row) for row in modes)) > (budget.total or 0):
            yield budget, least


def _listed(
    causes: list[str],
    capacities: list[tuple[Resource, int]],
    totals: list[tuple[Resource, int]],
    within: str = "",
) -> str:
    """Each resource comes with the amount that it should have."""
    if totals:
        spent = " and ".join(_need(budget, least, budget.total or 0, "total") for budget, least in totals)
        causes = [*causes, f"the activities need at least {spent}{within}"]
    count = len(capacities) + len(totals)
    text = f"{count} limits are too low: " * (min(count, len(causes)) > 1) + "; ".join(causes)
    if any(budget.capacity is not None for budget, _ in totals):
        return text  # of a doubly constrained resource, the flag and `level` raise only the capacity
    flags = (f"{resource.id}={_rounded(resource, amount)}" for resource, amount in [*capacities, *totals])
    # Totals that each allow their own cheapest modes may still clash.
    effect = "is the least that could mend that" if totals else "would mend that"
    return f"{text}{LEVEL}; {' '.join(f'--capacity {shlex.quote(flag)}' for flag in flags)} {effect}"


def _need(resource: Resource, need: int, there: int, limit: str = "capacity") -> str:
    whose = f"whose {limit} is {_rounded(resource, there, up=False)}"
    return f"{_rounded(resource, need)} of {resource.id!r}, {whose}"


def _rounded(resource: Resource, amount: int, *, up: bool = True) -> str:
    """In the user's units. A need goes up and a limit down, so that the two never read alike."""
    whole, part = divmod((amount * 10**DECIMALS + up * (resource.scale - 1)) // resource.scale, 10**DECIMALS)
    return f"{whole}.{part:0{DECIMALS}}".rstrip("0").removesuffix(".")
