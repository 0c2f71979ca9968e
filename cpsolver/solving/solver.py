"""`solve`: from a project to a verified result."""

import logging
import math
import os
import threading
from collections.abc import Callable, Mapping
from dataclasses import replace
from numbers import Real
from typing import Any

import numpy as np

from cpsolver.results import wording
from cpsolver.results.result import Result
from cpsolver.solving import crews, fallback, interrupts, methods, outcome, warm_start
from cpsolver.solving.supervisor import interruptible, supervise
from heuristics.run import Run
from heuristics.run.budget import Budget
from heuristics.run.incumbent import CLASH, Incumbent
from heuristics.run.progress import Progress
from instances import limits, verify
from instances.errors import ClashError, ImpossibleError, InputError
from instances.model import Instance, staffing, whole_number
from instances.model.changes import Changes
from instances.model.changes.times import Time
from instances.model.objective import Stated
from instances.model.schedule import Schedule
from instances.presolve import bounds, shortage
from instances.presolve.reduction import reduce

log = logging.getLogger("cpsolver")

DEFAULT_SECONDS = 10.0


@interruptible
def solve(
    instance: Instance,
    *,
    time_limit: float | None = None,
    exact_limit: float | None = None,
    schedules: int | None = None,
    gap: float = 0.0,
    method: str = "auto",
    workers: int | None = None,
    seed: int = 1,
    singular: bool = False,
    capacity: Mapping[str, float] | None = None,
    unlimited: bool = False,
    objective: Stated | None = None,
    deadline: Time | None = None,
    now: Time | None = None,
    set: Mapping[str, object] | None = None,
    start_from: warm_start.Earlier | None = None,
    progress: Callable[[Progress], object] | None = None,
) -> Result:
    """Find the best schedule that the limits allow. The keywords are the command line's flags.

    Times are in seconds, and `gap` is a share: 0.01 for 1%. `set` holds the method's parameters.
    `start_from` is an earlier result, or its JSON; if its schedule is still valid, the new one is no worse.
    It is what `now` and `shift` refer to. A bare `Schedule` is only a place to begin.
    `progress` is called at each better schedule or bound, from any thread; returning True stops the solve.
    Ctrl-C stops it too, and the result is then marked `interrupted`; before the search begins, it raises.
    """
    chosen = methods.find(method)
    parameters = chosen.configure(set or {}, schedules=schedules, exact_limit=exact_limit)
    _check_limits(time_limit, exact_limit, schedules, gap, workers, seed)
    if time_limit is None and schedules is None and not chosen.stops_by_itself:
        time_limit = DEFAULT_SECONDS
    original, given = instance, Changes(singular, capacity or {}, unlimited, objective, deadline, now)
    changes, earlier = warm_start.prepare(original, given, start_from)
    instance = changes.apply(original)
    instance.check_objective()
    chosen.check_scope(instance)

    budget = Budget(len(instance.activities), time_limit, schedules and int(schedules))
    known: dict[str, Any] = {"instance": instance, "method": method, "seed": int(seed), "changes": changes}
    known["original"] = original
    try:
        if reasons := overdue(instance, changes)[:1] or _unstaffable(instance):
            raise ImpossibleError("; ".join(reasons))
        problem = reduce(instance)
    except ImpossibleError as impossible:
        reason = CLASH if isinstance(impossible, ClashError) else str(impossible)
        return outcome.infeasible(shortage.with_given(reason, changes.capacity), budget, exact_limit, **known)

    incumbent = Incumbent(instance, problem, gap=gap, clock=lambda: (budget.seconds, budget.schedules))
    called_off = threading.Event()
    incumbent.listeners.append(_listener(progress, called_off, incumbent, budget))
    random = np.random.default_rng(int(seed))
    run = Run(problem, budget, incumbent, random, int(workers or cores()), exact_limit)
    incumbent.raise_shortest(bounds.lower_bound(problem), "bounds")
    if incumbent.reason is None:
        instance.check_finish(problem.time(incumbent.shortest))
    if problem.size == 0:
        incumbent.offer(Schedule((), ()), method)
    elif earlier is not None and not warm_start.offer(earlier, run, "earlier result"):
        log.warning("the earlier schedule could not be brought within the totals and dates; starting afresh")
    elif method == "auto" and (own := warm_start.own_rows(instance)):
        warm_start.offer(own, run, "the file's order")
    if incumbent.done:
        return _with_earlier_crews(outcome.of_run(run, **known))
    return _with_earlier_crews(_by_method(chosen, parameters, run, called_off, **known))


def overdue(instance: Instance, changes: Changes) -> list[str]:
    """The work that has begun and will miss `--deadline`, which no solver is told of."""
    if changes.deadline is None or not any(activity.status for activity in instance.activities):
        return []
    starts = tuple(activity.start or 0 for activity in instance.activities)
    return changes.overdue(instance, verify.finishes(instance, Schedule((0,) * len(starts), starts)))


def _unstaffable(instance: Instance) -> list[str]:
    causes = (staffing.unmet(instance, each) for each in (instance.activities if instance.has_needs else ()))
    found = list(filter(None, causes))
    more = wording.counted(len(found) - wording.NAMED_AT_MOST, "more activity", "more activities")
    return found[: wording.NAMED_AT_MOST] + [f"{more} can get no crew"] * (len(found) > wording.NAMED_AT_MOST)


def cores() -> int:
    """How many cores this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _check_limits(
    time_limit: object, exact_limit: object, schedules: object, gap: object, workers: object, seed: object
) -> None:
    for name, value in {"time limit": time_limit, "exact limit": exact_limit, "gap": gap}.items():
        if value is not None and not (isinstance(value, Real) and 0 <= float(value) < math.inf):
            raise InputError(f"the {name} must be a finite number of at least 0, not {value!r}")
    if time_limit == 0:
        raise InputError("the time limit must be more than 0")
    for name, value in {"schedules": schedules, "workers": workers}.items():
        if value is not None and whole_number(value, f"the number of {name}") == 0:
            raise InputError(f"the number of {name} must be at least 1")
    limits.WORKERS.check(whole_number(workers or 1, "the number of workers"))
    whole_number(seed, "the seed")


def _by_method(
    chosen: methods.Method, parameters: object, run: Run, called_off: threading.Event, **known: Any
) -> Result:
    """If the method ends early because an exact solver failed or erred, the search takes over."""
    known["details"] = supervise(lambda: chosen.run(run, parameters), run.budget) or {}
    if run.incumbent.schedule is None:
        supervise(lambda: fallback.cross_examine(run), run.budget)
    result = outcome.of_run(run, **known)
    if (
        not run.incumbent.distrusted
        or chosen.stops_by_itself
        or called_off.is_set()
        or interrupts.hold().pressed
    ):
        return result
    run.budget.stopped.clear()
    if run.over:
        return result
    supervise(lambda: fallback.search(run, parameters), run.budget)
    return outcome.of_run(run, **known)


def _with_earlier_crews(result: Result) -> Result:
    instance, found, baseline = result.instance, result.schedule, result.changes.baseline
    if found is None or not (found.crews and baseline):
        return result
    schedule = interrupts.unless_hurried(lambda: crews.kept(instance, found, baseline), len(found.starts))
    return result if schedule is None else replace(result, schedule=schedule)


def _listener(
    progress: Callable[[Progress], object] | None,
    called_off: threading.Event,
    incumbent: Incumbent,
    budget: Budget,
) -> Callable[[Progress], None]:
    def listener(step: Progress) -> None:
        if progress is not None and progress(step) is True:
            called_off.set()
        if called_off.is_set() or incumbent.done:
            budget.stopped.set()

    return listener
