"""The interval model over all activities. On its own it is the method `cpsat`."""

import logging
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from cpsolver.exact import engine, modes
from cpsolver.exact.intervals import IntervalModel
from cpsolver.exact.scope import Scope
from cpsolver.exact.stretches import affordable
from heuristics.construct import first_schedule
from heuristics.run import Run
from instances.problem import Feature

log = logging.getLogger("cpsolver")

SOURCE = engine.SOURCE


@dataclass(frozen=True)
class Parameters:
    """CP-SAT runs with its own defaults."""


class Finding(NamedTuple):
    bound: int
    """No schedule that keeps the scope's modes and ranges is better."""
    complete: bool
    """Whether the scope has nothing more to give."""
    seconds: float
    refused: bool = False


def run(run: Run, _: Parameters) -> None:
    problem, incumbent = run.problem, run.incumbent
    # Breaks are spelt out up to the horizon, so the model needs a short one.
    if Feature.CALENDARS in problem.features and (schedule := first_schedule.build(problem)):
        incumbent.offer(schedule, "priority rule")
    scope = better(run)
    if run.over:
        return
    if not affordable(problem, scope.highest):
        log.warning("the plan has too many breaks for CP-SAT's model; method 'auto' can search without it")
        return
    finding = explore(
        run, scope, math.inf, {}, workers=run.workers, on_bound=lambda bound: conclude(run, bound)
    )
    if finding.refused:
        log.warning("the numbers are too large for CP-SAT's model; method 'auto' can search without it")
    conclude(run, finding.bound)


def better(run: Run) -> Scope:
    """All schedules that would improve on the incumbent."""
    return Scope(run.incumbent.lower_bound, run.incumbent.value - 1)


def explore(
    run: Run,
    scope: Scope,
    seconds: float,
    settings: engine.Settings,
    *,
    workers: int = 1,
    hint: bool = False,
    on_bound: Callable[[int], None] | None = None,
    yields: bool = False,
) -> Finding:
    """One call, whose schedules go to the incumbent. If it `yields`, a better one from elsewhere ends it."""
    incumbent = run.incumbent
    intervals = IntervalModel(run.problem, scope)
    if hint and incumbent.schedule is not None:
        intervals.hint(incumbent.schedule)
    answer = engine.call(
        run,
        intervals.model,
        seconds,
        settings,
        workers=workers,
        on_solution=lambda values: incumbent.offer(intervals.read(values), SOURCE),
        on_bound=on_bound and (lambda bound: on_bound(min(bound, scope.highest))),
        outdated=lambda: yields and incumbent.value <= scope.highest and incumbent.finder != SOURCE,
    )
    if answer.complete and answer.values is None:
        return Finding(scope.highest + 1, True, answer.seconds)
    bound = max(scope.lowest, min(answer.bound or 0, scope.highest))
    return Finding(bound, answer.complete, answer.seconds, answer.refused)


def conclude(run: Run, bound: int) -> None:
    """Tell the incumbent of a bound that holds for the whole project."""
    if bound > run.problem.ceiling and not run.problem.features:
        modes.refute(run)
    else:
        run.incumbent.raise_bound(bound, SOURCE)
