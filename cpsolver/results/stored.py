"""A stored result, ours or anyone's, as a `Result` again, so that it can be drawn or saved otherwise."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

from cpsolver.results import checker
from cpsolver.results.claim import read_claim, read_levels
from cpsolver.results.result import Result
from heuristics.run.progress import Level, Progress
from instances.analysis.concessions import listed
from instances.errors import InputError
from instances.model import Instance
from instances.model.changes import Changes
from instances.model.changes.times import Time
from instances.model.objective import DEFAULT, Stated


class InvalidScheduleError(InputError):
    def __init__(self, violations: list[str]) -> None:
        super().__init__(f"the result does not fit the project: {violations[0]}")
        self.violations = violations


def restore(
    instance: Instance,
    result: Mapping[str, Any],
    *,
    singular: bool = False,
    capacity: Mapping[str, float] | None = None,
    unlimited: bool = False,
    objective: Stated | None = None,
    deadline: Time | None = None,
) -> Result:
    """The `Result` of a result's JSON, with its recorded changes applied. Raises unless `check` passes.

    Its lower bounds cannot be checked. They are believed, unless changes are given that the result was not
    made with.
    """
    return with_changes(instance, result, Changes(singular, capacity or {}, unlimited, objective, deadline))


def with_changes(original: Instance, result: Mapping[str, Any], given: Changes) -> Result:
    claim = read_claim(result)
    stated = result if isinstance(result, Mapping) else {}
    changes = claim.changes.overlaid(given)
    found = checker.examine(original, claim, changes)
    if found.faults:
        raise InvalidScheduleError(found.faults)
    believed = changes == claim.changes and found.claim is claim
    bound = max(math.ceil(claim.lower_bound), 0) if believed and claim.lower_bound is not None else None
    objective: tuple[Level, ...] = ()
    proved = bound == found.makespan
    if found.instance.objective != DEFAULT:
        # A later level's bound holds only after the same earlier ones.
        same = believed and [level.name for level in claim.objective] == list(found.values)
        bounds = {level.name: level.lower_bound for level in claim.objective if same}
        objective = tuple(Level(name, value, bounds.get(name)) for name, value in found.values.items())
        proved = all(level.value == level.lower_bound for level in objective)
    return Result(
        instance=found.instance,
        original=original,
        method=_or(stated.get("method"), ""),
        seed=_or(stated.get("seed"), 1),
        status="optimal" if proved else "feasible",
        makespan=found.makespan,
        lower_bound=bound,
        objective=objective,
        schedule=found.schedule,
        seconds=_seconds(stated.get("seconds")),
        schedules=_or(stated.get("schedules"), 0),
        bottleneck=None if bound is None else _or(stated.get("bottleneck"), "") or None,
        interrupted=_or(stated.get("interrupted"), False),
        changes=changes,
        concessions=listed(original, found.instance, changes.levelling, found.schedule)
        if changes.levelling
        else None,
        trace=tuple(_trace(_or(stated.get("trace"), []))) if believed else (),
        details=_or(stated.get("details"), {}),
    )


def _or(value: Any, default: Any) -> Any:
    """Another program may mean something else by the same key, so a value of another type is left out."""
    return value if type(value) is type(default) else default


def _seconds(value: Any) -> float:
    return float(value) if type(value) in (int, float) and 0 <= value < math.inf else 0.0


def _trace(steps: list[Any]) -> Iterator[Progress]:
    for step in (step for step in steps if isinstance(step, Mapping) and "seconds" in step):
        yield Progress(
            _seconds(step["seconds"]),
            _or(step.get("schedules"), 0),
            step["makespan"] if type(step.get("makespan")) is int else None,
            _or(step.get("lower_bound"), 0),
            _or(step.get("source"), "unknown"),
        ).with_levels(read_levels(step.get("objective")))
