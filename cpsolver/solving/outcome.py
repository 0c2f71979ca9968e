"""From what a solve has found to its `Result`. `known` holds the result's fields that were clear before."""

from contextlib import suppress
from typing import Any

import numpy as np

from cpsolver.results import bottleneck
from cpsolver.results.findings import Status
from cpsolver.results.result import Result
from cpsolver.solving import interrupts
from cpsolver.solving.supervisor import supervise
from heuristics.construct.serial import left_justify
from heuristics.run import Run
from heuristics.run.budget import Budget
from heuristics.run.incumbent import CLASH, Incumbent
from heuristics.run.progress import Level
from instances.model import Instance
from instances.model.objective import names
from instances.model.schedule import Schedule
from instances.presolve import bounds
from instances.presolve.reduction import reduce

EXPLAIN_SECONDS = 10.0


def of_run(run: Run, **known: Any) -> Result:
    problem, budget, incumbent = run.problem, run.budget, run.incumbent
    if interrupts.hold().pressed:
        incumbent.claim()
    if incumbent.reason is not None:
        return infeasible(incumbent.reason, budget, run.exact_limit, **known)
    if incumbent.schedule is None:
        reason = "the solve ended before a schedule was found"
        if problem.features:
            reason += " that keeps all dates and lags"
        if problem.budgets:
            reason += f" within the totals of {', '.join(map(repr, problem.budget_ids))}"
        bound = problem.time(min(incumbent.shortest, problem.horizon))
        known["objective"] = _levels(run, None, bound)
        return _without_schedule("unknown", reason, budget, bound, trace=tuple(incumbent.trace), **known)

    justified = None
    if not incumbent.justified:
        with suppress(KeyboardInterrupt):  # a second one
            justified = interrupts.unless_hurried(lambda: _justified(run), problem.size)
    schedule, finishes = justified or (incumbent.restored, incumbent.finishes)
    assert schedule is not None
    makespan = max(finishes, default=0)
    bound = problem.time(incumbent.shortest)
    proved = makespan == bound if problem.objective.plain else incumbent.value == incumbent.lower_bound
    known["instance"].check_finish(makespan)
    return Result(
        status="optimal" if proved else "feasible",
        makespan=makespan,
        lower_bound=bound,
        objective=_levels(run, makespan, bound),
        bottleneck=interrupts.unless_hurried(lambda: _bottleneck(run), problem.size),
        schedule=schedule,
        verified=(schedule, finishes),
        seconds=budget.seconds,
        schedules=budget.schedules,
        trace=tuple(incumbent.trace),
        **known,
    )


def _justified(run: Run) -> tuple[Schedule, list[int]] | None:
    """In the project's terms and with its finishes, unless it is the incumbent now."""
    problem, incumbent = run.problem, run.incumbent
    assert incumbent.schedule is not None
    incumbent.offer(best := left_justify(problem, incumbent.schedule), "justification")
    if best is incumbent.schedule:
        return None
    if faults := incumbent.verifier.violations(schedule := problem.restore(best)):
        raise AssertionError(f"rcpsp-cp built an invalid schedule: {faults[0]}")
    return schedule, [row.finish for row in incumbent.verifier.place(schedule)]


def _levels(run: Run, makespan: int | None, bound: int) -> tuple[Level, ...]:
    """The term `makespan` counts working periods, and the least makespan has the fewest."""
    if not run.problem.objective.plain:
        return run.incumbent.levels()
    worked = run.incumbent.verifier.worked
    return (Level("makespan", None if makespan is None else worked(makespan), worked(bound)),)


def _bottleneck(run: Run) -> str | None:
    """A chain is worth naming only if it is the whole reason."""
    problem, incumbent = run.problem, run.incumbent
    cause = incumbent.bottleneck or bounds.bottleneck(problem)
    told = 0 < cause.bound <= incumbent.shortest and (cause.activities or cause.bound == incumbent.shortest)
    return bottleneck.describe(incumbent.instance, problem, cause) if told else None


def infeasible(reason: str, budget: Budget, exact_limit: float | None, **known: Any) -> Result:
    """What is left of the time limit goes into naming the constraints that clash."""
    if reason == CLASH and not interrupts.hold().pressed:
        with budget.paused():
            from cpsolver.exact import conflicts
        rest = Budget(0, max(min(budget.time_limit - budget.seconds, EXPLAIN_SECONDS), 1e-9))
        nothing = Instance([])
        problem, random = reduce(nothing), np.random.default_rng(known["seed"])
        run = Run(problem, rest, Incumbent(nothing, problem), random, 1, exact_limit)
        reason = supervise(lambda: conflicts.explain(run, known["instance"]), rest) or reason
    known["objective"] = tuple(Level(name, None, None) for name in names(known["instance"].objective))
    return _without_schedule("infeasible", reason, budget, **known)


def _without_schedule(
    status: Status, reason: str, budget: Budget, lower_bound: int | None = None, **known: Any
) -> Result:
    return Result(
        status=status,
        makespan=None,
        lower_bound=lower_bound,
        schedule=None,
        seconds=budget.seconds,
        schedules=budget.schedules,
        reason=reason,
        **known,
    )
