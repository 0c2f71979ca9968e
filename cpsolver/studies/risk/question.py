"""What `risk` is asked, and whether the project can answer it. All is checked before any search."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Self

from heuristics.policies.durations import ABOUT_DURATIONS, DISTRIBUTIONS
from instances import limits, network
from instances.errors import InputError, suggestion
from instances.model import Instance, whole_number
from instances.model.changes import times

Spread = str | Sequence[float]
"""`"-10%,+50%"`, or as shares `(-0.1, 0.5)`."""

_PERCENT = r"\s*([-+\u2212]?)\s*([0-9]{1,6}(?:\.[0-9]{1,6})?)\s*%\s*"
NO_RANGES = (
    "no unfinished activity has a range of durations. Give them all one with a flag such as "
    "--spread -10%,+50%, or give each its own: in a table, the columns Optimistic and Pessimistic; "
    'in MS Project, the fields Duration1 to Duration3; in JSON, "range": [2, 9]'
)


@dataclass(frozen=True)
class Question:
    distribution: str
    spread: tuple[float, float] | None
    percentile: float | None
    """What to minimise, if not the mean."""
    scenarios: int
    by: int | None

    @classmethod
    def of(
        cls,
        instance: Instance,
        distribution: str,
        spread: Spread | None,
        statistic: str,
        scenarios: int,
        by: times.Time | None,
    ) -> Self:
        if (name := str(distribution).lower()) not in DISTRIBUTIONS:
            hint = suggestion(name, DISTRIBUTIONS) or f"; choose from {', '.join(DISTRIBUTIONS)}"
            raise InputError(f"there is no distribution {distribution!r}{hint}")
        if name in ABOUT_DURATIONS and spread is not None:
            raise InputError(
                f"--distribution {name} has a spread of its own; --spread is for pert and triangular"
            )
        if (count := whole_number(scenarios, "the number of scenarios")) < 2:
            raise InputError("the number of scenarios must be at least 2")
        limits.SCENARIOS.check(count)
        time = times.checked(by, "--by")
        period = None if time is None else times.last_period(instance, time, "--by")
        instance.check_finish(period or 0)
        question = cls(
            name, None if spread is None else _spread(spread), _percentile(statistic), count, period
        )
        _check_links(instance)
        if name not in ABOUT_DURATIONS:
            _check_ranges(instance, has_spread=spread is not None)
        return question


def _spread(given: Spread) -> tuple[float, float]:
    shares: Sequence[object] = given if isinstance(given, list | tuple) else ()
    if isinstance(given, str) and (both := re.fullmatch(f"{_PERCENT},{_PERCENT}", given)):
        pairs = both.group(1, 2), both.group(3, 4)
        shares = [float(amount) / (100 if sign in "+" else -100) + 0.0 for sign, amount in pairs]
    numbers = [float(share) for share in shares if isinstance(share, Real)]
    if not len(shares) == len(numbers) == 2:
        raise InputError(f"--spread takes two percentages of the duration, such as -10%,+50%, not {given!r}")
    low, high = numbers
    if not -1 <= low <= 0 <= high < math.inf:
        raise InputError(
            f"--spread {given} must include the duration itself: "
            "give -100% to 0% first, and then 0% or more, as in -10%,+50%"
        )
    return low, high


def _percentile(statistic: str) -> float | None:
    text = str(statistic).strip().lower()
    if text == "mean":
        return None
    if not (match := re.fullmatch(r"p([0-9]{1,2}(?:\.[0-9]{1,3})?)", text)) or not float(match[1]):
        raise InputError(
            f"--statistic takes mean, or a percentile from p1 to p99 such as p80, not {statistic!r}"
        )
    return float(match[1]) if "." in text else int(match[1])


def _check_ranges(instance: Instance, *, has_spread: bool) -> None:
    instance.check_read("range")
    modes = (mode for each in instance.activities if each.status != "finished" for mode in each.modes)
    if not (has_spread or any(mode.range for mode in modes)):
        raise InputError(NO_RANGES)


def _check_links(instance: Instance) -> None:
    """Links to work that has begun bind nothing."""
    links = [[] if activity.status else activity.links for activity in instance.activities]
    why = "no policy can promise that while durations are uncertain"
    for activity, row in zip(instance.activities, links, strict=True):
        for link in (link for link in row if link.max_lag is not None):
            raise InputError(f"the link from {link.id!r} to {activity.label} has a maximal lag; {why}")
    before = [[instance.position[link.id] for link in row if link.lag is not None] for row in links]
    if loop := network.find_loop(before):
        members = " -> ".join(repr(instance.activities[member].id) for member in [*loop, loop[0]])
        raise InputError(f"the links {members} form a loop, which amounts to a maximal lag; {why}")
