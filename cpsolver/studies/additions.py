"""`what_if`: which resource to add, and what that would save."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from cpsolver.results.result import Result
from cpsolver.solving.solver import solve
from cpsolver.version import __version__
from instances import verify
from instances.errors import InputError, suggestion
from instances.model import Instance, Resource, whole_number

WHAT_IF_FORMAT = 1

Limit = Literal["capacity", "total"]


@dataclass(frozen=True, kw_only=True)
class Addition:
    """More of one resource. Times are in periods, and a saving is None unless both sides have a schedule."""

    resource: str
    limit: Limit
    makespan: int | None
    lower_bound: int | None
    saved: int | None
    """The best schedule found without the addition, less the best found with it."""
    at_least: int | None
    at_most: int | None
    """What the bounds say of the true saving, which is between the two optima."""
    proved: bool
    """Whether `saved` is the true saving. Without a saving, whether both solves were decided."""
    result: Result = field(repr=False)
    """Of the solve with the addition, which is part of its `instance`."""


@dataclass(frozen=True)
class WhatIf:
    base: Result
    units: int
    additions: tuple[Addition, ...]
    """The shortest makespan first."""
    interrupted: bool

    def rows(self) -> list[dict[str, Any]]:
        return [
            {key: value for key, value in vars(addition).items() if key != "result"}
            | self._finish_date(addition.makespan)
            for addition in self.additions
        ]

    def to_dict(self) -> dict[str, Any]:
        base = self.base.to_dict()
        return {
            "format": WHAT_IF_FORMAT,
            "version": __version__,
            **{key: base[key] for key in ("instance", "changes", "status", "makespan", "lower_bound")},
            **self._finish_date(self.base.makespan),
            "interrupted": self.interrupted,
            "units": self.units,
            "additions": self.rows(),
        }

    def _finish_date(self, makespan: int | None) -> dict[str, str | None]:
        if (instance := self.base.instance).start is None:
            return {}
        return {"finish_date": None if makespan is None else instance.date_of(makespan).isoformat()}


def what_if(
    instance: Instance,
    *,
    resources: Iterable[str] | None = None,
    units: int = 1,
    announce: Callable[[str, int, int], object] | None = None,
    **keywords: Any,
) -> WhatIf:
    """Solve the project, and again from its best schedule with `units` more of each resource that can bind.

    `keywords` are those of `solve`, and its limits hold for each solve. `announce` is called before each
    further solve with the resource, the solve's number and how many there are.
    """
    if (units := whole_number(units, "the units to add")) == 0:
        raise InputError("the units to add must be at least 1")
    known = [resource.id for resource in instance.resources]
    wanted = known if resources is None else [resources] if isinstance(resources, str) else list(resources)
    for key in (key for key in wanted if key not in known):
        raise InputError(f"the project has no resource {key!r}{suggestion(str(key), known)}")

    base = solve(instance, **keywords)
    again = {
        key: value for key, value in keywords.items() if key not in ("singular", "capacity", "unlimited")
    }
    limits = [(each, limit) for each, limit in binding(base.instance) if each.id in wanted]
    tried: list[tuple[str, Limit, Result]] = []
    interrupted = base.interrupted
    for number, (resource, limit) in enumerate(limits, 1):
        if interrupted:
            break
        try:
            if announce is not None:
                announce(resource.id, number, len(limits))
            again["start_from"] = None if base.schedule is None else base
            result = solve(_with_more(base.instance, resource, limit, units), **again)
        except KeyboardInterrupt:
            interrupted = True
        else:
            tried.append((resource.id, limit, result))
            base, interrupted = _informed(base, result), result.interrupted
    additions = [_addition(base, *each) for each in tried]
    additions.sort(key=lambda each: (each.makespan is None, each.makespan, each.proved))
    return WhatIf(base, units, tuple(additions), interrupted)


def binding(instance: Instance) -> Iterator[tuple[Resource, Limit]]:
    """The limits that the activities could exceed. More of any other resource changes nothing."""
    for resource in instance.resources:
        users = [a.modes for a in instance.activities if any(resource.id in m.demands for m in a.modes)]
        scarcest = min(capacity for _, capacity in resource.steps)
        if sum(max(mode.uses(resource) for mode in modes) for modes in users) > scarcest:
            yield resource, "capacity"
        if sum(max(mode.spends(resource) for mode in modes) for modes in users) > (resource.total or 0):
            yield resource, "total"


def _with_more(instance: Instance, resource: Resource, limit: Limit, units: int) -> Instance:
    amount = units * resource.scale
    raised: dict[str, Any] = {limit: getattr(resource, limit) + amount}
    if limit == "capacity":
        raised["periods"] = [
            period._replace(capacity=period.capacity + amount) for period in resource.periods
        ]
    more = replace(resource, **raised)
    return replace(
        instance, resources=tuple(more if each is resource else each for each in instance.resources)
    )


def _informed(base: Result, more: Result) -> Result:
    """The base with what a solve with more has shown of it, so that a longer search passes for no saving."""
    if base.status in ("optimal", "infeasible"):
        return base
    if more.status == "infeasible" and base.schedule is None:
        return replace(base, status="infeasible", reason=more.reason, lower_bound=None)
    base = replace(base, lower_bound=max(base.lower_bound or 0, more.lower_bound or 0))
    shorter = more.makespan is not None and (base.makespan is None or more.makespan < base.makespan)
    if shorter and more.schedule is not None and not verify.violations(base.instance, more.schedule):
        base = replace(base, status="feasible", makespan=more.makespan, schedule=more.schedule, reason=None)
    return replace(base, status="optimal") if base.makespan == base.lower_bound else base


def _addition(base: Result, resource: str, limit: Limit, more: Result) -> Addition:
    # Whatever is valid without the addition is valid with it.
    makespan = min((each for each in (base.makespan, more.makespan) if each is not None), default=None)
    saved = at_least = at_most = None
    proved = base.status == "infeasible" and more.status in ("optimal", "infeasible")
    if base.makespan is not None and makespan is not None:
        saved, at_most = base.makespan - makespan, base.makespan - (more.lower_bound or 0)
        at_least = max((base.lower_bound or 0) - makespan, 0)
        proved = at_least == at_most
    return Addition(
        resource=resource,
        limit=limit,
        makespan=makespan,
        lower_bound=more.lower_bound,
        saved=saved,
        at_least=at_least,
        at_most=at_most,
        proved=proved,
        result=more,
    )
