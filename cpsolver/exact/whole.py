"""The interval model over all activities. On its own it is the method `cpsat`."""

import logging
import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

from cpsolver.exact import engine, modes, staffing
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
    # Breaks are spelt out up to the horizon, so the model needs a short one. With crews it finds no start.
    if problem.features & {Feature.CALENDARS, Feature.NEEDS} and (schedule := first_schedule.build(problem)):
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


def fits(run: Run) -> bool:
    """Whether the model of those is of a sensible size."""
    return affordable(run.problem, run.incumbent.value, run.incumbent.lower_bound)


def explore(
    run: Run,
    scope: Scope,
    seconds: float,
    settings: engine.Settings | None = None,
    *,
    cores: bool = False,
    workers: int = 1,
    hint: bool = False,
    on_bound: Callable[[int], None] | None = None,
    yields: bool = False,
) -> Finding:
    """A call for each level while time lasts, whose schedules go to the incumbent.

    If it `yields`, a better one from elsewhere ends it. The settings default to those for proofs.
    Where crews can wait, a level is first solved without them, which is far easier and mostly enough.
    """
    problem, incumbent, objective, taken = run.problem, run.incumbent, run.problem.objective, 0.0
    tried = -1  # the last level that was solved without crews

    def passed() -> bool:
        return incumbent.open_level()[0] > level

    def overtaken() -> bool:
        return yields and incumbent.value <= scope.highest and incumbent.finder != SOURCE

    def offer(values: engine.Values) -> None:
        found = intervals.read(values)
        if schedule := staffing.staffed(run, found) if relaxed else found:
            incumbent.offer(schedule, SOURCE)

    while True:
        level = objective.open_level(scope.lowest, scope.highest)
        relaxed = level > tried and incumbent.schedule is not None and staffing.can_wait(problem, level)
        intervals = IntervalModel(problem, scope, crews=not relaxed)
        if hint and incumbent.schedule is not None:
            intervals.hint(incumbent.schedule)
        goal = intervals.goal
        answer = engine.call(
            run,
            intervals.model,
            seconds - taken,
            engine.for_proofs(problem, level, cores=cores) if settings is None else settings,
            workers=workers,
            on_solution=offer,
            on_bound=on_bound and (lambda bound: on_bound(goal.bound(bound))),  # noqa: B023
            outdated=lambda: passed() or overtaken(),
        )
        taken += answer.seconds
        refuted, complete = answer.complete and answer.values is None, answer.complete or passed()
        bound = goal.beyond if refuted else goal.bound(answer.bound or 0)
        highest = min(scope.highest, incumbent.value - 1)
        if passed():
            bound = max(bound, incumbent.lower_bound)
        elif relaxed:
            tried = level
        elif not refuted:  # what ties with the best on this level is all that is left
            highest = min(highest, objective.raised(bound, level, 1) - 1)
        if not complete or bound > highest or (level == len(objective.levels) - 1 and not relaxed):
            return Finding(bound, complete, taken, answer.refused)
        if on_bound is not None:
            on_bound(bound)
        scope = replace(
            scope, lowest=objective.lifted(bound, problem.floors(incumbent.shortest)), highest=highest
        )
        if scope.lowest > highest:
            return Finding(highest + 1, True, taken)


def conclude(run: Run, bound: int) -> None:
    """Tell the incumbent of a bound that holds for the whole project."""
    if bound > run.problem.ceiling and not run.problem.features:
        modes.refute(run)
    else:
        run.incumbent.raise_bound(bound, SOURCE)
