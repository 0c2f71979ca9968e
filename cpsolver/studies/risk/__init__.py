"""`risk`: the policy that finishes soonest when durations are uncertain, and how likely each finish is."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from math import ceil
from typing import Any

from cpsolver.results import wording
from cpsolver.results.forecast import Forecast
from cpsolver.results.result import Result
from cpsolver.solving import interrupts, solver
from cpsolver.studies.level import level
from cpsolver.studies.level.session import LEAST_SECONDS
from cpsolver.studies.risk.question import Question, Spread
from heuristics.run.budget import Budget
from instances.errors import InputError
from instances.model import Instance
from instances.model.changes.times import Time

LEAST_SHARE, MOST_SHARE, LARGE = 0.1, 0.6, 1000
"""Of the budget, for the fixed schedule: the most from so many activities on, where policies learn slowly."""
AMPLE, AMPLE_PER_PAIR = 100_000, 100
"""Schedules, and more for each pair of activities. Without a limit of the user's, the search ends there."""


class NoScheduleError(InputError):
    """There is no fixed schedule to begin from. `result` says whether that is proved."""

    def __init__(self, result: Result) -> None:
        super().__init__(f"even with the most likely durations: {wording.verdict(result)[0]}")
        self.result = result


def risk(
    instance: Instance,
    *,
    distribution: str = "pert",
    spread: Spread | None = None,
    statistic: str = "mean",
    scenarios: int = 2000,
    by: Time | None = None,
    only: Iterable[str] | str = (),
    except_: Iterable[str] | str = (),
    time_limit: float | None = None,
    schedules: int | None = None,
    **keywords: Any,
) -> Forecast:
    """Search for a policy, and then play it in `scenarios` fresh scenarios. The keywords are the flags.

    `spread` is `"-10%,+50%"` or `(-0.1, 0.5)`. The limits are for the search, in which one policy in one
    scenario counts as a schedule. The other keywords are those of `level`, for the fixed schedule.
    """
    question = Question.of(instance, distribution, spread, statistic, scenarios, by)
    solver.solve(Instance([]), time_limit=time_limit, schedules=schedules)  # refuses bad limits
    if not instance.activities:
        raise InputError("the project has no activities")
    size, ample = len(instance.activities), None
    if time_limit is None and schedules is None:
        time_limit, ample = solver.DEFAULT_SECONDS, AMPLE + AMPLE_PER_PAIR * size**2
    find: Callable[..., Result] = solver.solve
    if only or except_ or keywords.get("deadline") is not None or _may_give_way(instance):
        find = partial(level, only=only, except_=except_)

    with interrupts.watch() as ctrl_c:
        share = min(LEAST_SHARE + (MOST_SHARE - LEAST_SHARE) * size / LARGE, MOST_SHARE)
        fixed = _fixed_schedule(partial(find, instance, **keywords), share, time_limit, schedules)
        from cpsolver.studies.risk.forecasting import forecast

        seconds = time_limit and max(time_limit - fixed.seconds, LEAST_SECONDS)
        budget = Budget(1, seconds, max(int(schedules) - fixed.schedules, 1) if schedules else ample)
        found = forecast(fixed, question, budget, int(keywords.get("workers") or solver.cores()))
    return replace(found, interrupted=ctrl_c.pressed)


def _may_give_way(instance: Instance) -> bool:
    """Whether it is a planner's file, or has dates that no policy can promise. Those are for `level`."""
    dates = (date for each in instance.activities if not each.status for date in (each.deadline, each.start))
    return instance.origin is not None or any(date is not None for date in dates)


def _fixed_schedule(
    find: Callable[..., Result], share: float, time_limit: float | None, schedules: int | None
) -> Result:
    """Within its share of the limits. If that is too little for any, it may take the rest."""
    seconds, count = 0.0, 0
    for part in (share, 1 - share):
        result = find(
            time_limit=time_limit and part * time_limit, schedules=schedules and ceil(part * schedules)
        )
        seconds, count = seconds + result.seconds, count + result.schedules
        if result.status != "unknown" or result.interrupted:
            break
    if result.schedule is None:
        raise KeyboardInterrupt if result.interrupted else NoScheduleError(result)
    return replace(result, seconds=seconds, schedules=count)
