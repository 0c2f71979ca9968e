"""A stored result, ours or anyone's, as a `Result` again, so that it can be drawn or saved otherwise."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

from cpsolver.results import checker
from cpsolver.results.claim import read_claim
from cpsolver.results.result import Result
from heuristics.run.progress import Progress
from instances.errors import InputError
from instances.model import Instance
from instances.model.changes import Changes
from instances.model.schedule import Schedule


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
) -> Result:
    """The `Result` of a result's JSON, with its recorded changes applied. Raises unless `check` passes.

    Its lower bound cannot be checked. It is believed, unless changes are given that the result was not
    made with.
    """
    return with_changes(instance, result, Changes(singular, capacity or {}, unlimited))


def with_changes(instance: Instance, result: Mapping[str, Any], given: Changes) -> Result:
    claim = read_claim(result)
    stated = result if isinstance(result, Mapping) else {}
    changes = claim.changes.overlaid(given)
    instance = changes.apply(instance)
    claim, as_stated = checker.fitted(instance, claim), claim
    faults, makespan = checker.examine(instance, claim)
    if faults:
        raise InvalidScheduleError(faults)
    rows = sorted(claim.rows, key=lambda row: instance.position[row.id])
    believed = changes == claim.changes and claim is as_stated
    bound = max(math.ceil(claim.lower_bound), 0) if believed and claim.lower_bound is not None else None
    return Result(
        instance=instance,
        method=_or(stated.get("method"), ""),
        seed=_or(stated.get("seed"), 1),
        status="optimal" if bound == makespan else "feasible",
        makespan=makespan,
        lower_bound=bound,
        schedule=Schedule(
            tuple(int(row.mode or 1) - 1 for row in rows), tuple(int(row.start) for row in rows)
        ),
        seconds=_seconds(stated.get("seconds")),
        schedules=_or(stated.get("schedules"), 0),
        bottleneck=None if bound is None else _or(stated.get("bottleneck"), "") or None,
        interrupted=_or(stated.get("interrupted"), False),
        changes=changes,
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
        )
