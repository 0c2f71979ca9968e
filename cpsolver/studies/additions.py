"""`what_if`: which resource to add or which skill to hire, and what that would save."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from typing import Any

from cpsolver.results.result import Result
from cpsolver.solving.solver import overdue, solve
from cpsolver.studies.trials import Limit, Trial, binding, hire, raised
from cpsolver.version import __version__
from heuristics.run.progress import Level
from instances import verify
from instances.errors import InputError, suggestion
from instances.model import Instance, whole_number
from instances.model.changes import Changes
from instances.model.objective import DEFAULT
from instances.model.values import MOST_DECIMALS

WHAT_IF_FORMAT = 1


@dataclass(frozen=True, kw_only=True)
class Addition:
    """More of one resource. Times are in periods, and a saving is None unless both sides have a schedule."""

    resource: str
    limit: Limit
    skill: str | None
    """If the resource is a new one, hired for this skill."""
    makespan: int | None
    lower_bound: int | None
    objective: tuple[Level, ...]
    level: str
    """The one that the saving is on: the first that is not proved to stay as it is."""
    saved: float | None
    """The best schedule found without the addition, less the best found with it."""
    at_least: float | None
    at_most: float | None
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
    """The best first."""
    interrupted: bool

    def rows(self) -> list[dict[str, Any]]:
        return [
            {key: value for key, value in vars(addition).items() if key != "result"}
            | {"objective": [level._asdict() for level in addition.objective]}
            | finish_date(self.base.instance, addition.makespan)
            for addition in self.additions
        ]

    def to_dict(self) -> dict[str, Any]:
        base = replace(self.base, analysed=False).without_rows()
        return {
            "format": WHAT_IF_FORMAT,
            "version": __version__,
            **{
                key: base[key]
                for key in ("instance", "changes", "status", "makespan", "lower_bound", "objective")
            },
            **finish_date(self.base.instance, self.base.makespan),
            "interrupted": self.interrupted,
            "units": self.units,
            "additions": self.rows(),
        }


def finish_date(instance: Instance, makespan: int | None) -> dict[str, str | None]:
    if instance.start is None:
        return {}
    return {"finish_date": None if makespan is None else instance.date_of(makespan).isoformat()}


def what_if(
    instance: Instance,
    *,
    resources: Iterable[str] | None = None,
    skills: Iterable[str] | None = None,
    units: int = 1,
    announce: Callable[[str, int, int], object] | None = None,
    **keywords: Any,
) -> WhatIf:
    """Solve the project, and again from its best schedule with `units` more of each resource and skill.

    `keywords` are those of `solve`, and its limits hold for each solve. `announce` is called before each
    further solve with the resource, the solve's number and how many there are.
    """
    if (units := whole_number(units, "the units to add")) == 0:
        raise InputError("the units to add must be at least 1")
    known = [resource.id for resource in instance.resources]
    needed = list(dict.fromkeys(key for a in instance.activities for mode in a.modes for key in mode.needs))
    named = _chosen(resources, known, "the project has no resource")
    hired = _chosen(skills, needed, "no activity needs the skill")
    if everything := resources is None and skills is None:
        named, hired = known, needed

    base = solve(instance, **keywords)
    again = {key: value for key, value in keywords.items() if key not in Changes().keywords}
    limits = binding(base.instance, () if everything else named)
    trials = [Trial(raised(each, limit, units), limit) for each, limit in limits if each.id in named]
    trials += [Trial(hire(base.instance, skill, units), "capacity", skill) for skill in hired]
    tried: list[tuple[Trial, Result]] = []
    interrupted = base.interrupted
    for number, trial in enumerate(() if overdue(base.instance, base.changes) else trials, 1):
        if interrupted:
            break
        try:
            if announce is not None:
                announce(trial.resource.id, number, len(trials))
            more = {each.id: each for each in (*base.instance.resources, trial.resource)}
            again["start_from"] = base.schedule
            result = solve(replace(base.instance, resources=tuple(more.values())), **again)
        except KeyboardInterrupt:
            interrupted = True
        else:
            tried.append((trial, result))
            base, interrupted = _informed(base, result), result.interrupted
    additions = [_addition(base, *each) for each in tried]
    additions.sort(key=lambda each: (min(_rank(base), _rank(each.result)), each.proved))
    return WhatIf(base, units, tuple(additions), interrupted)


def _chosen(given: Iterable[str] | None, known: list[str], complaint: str) -> list[str]:
    keys = [given] if isinstance(given, str) else list(dict.fromkeys(given or ()))
    for key in (key for key in keys if key not in known):
        raise InputError(f"{complaint} {key!r}{suggestion(str(key), known)}")
    return keys


def _levels(result: Result) -> tuple[Level, ...]:
    """The makespan alone is compared in elapsed periods."""
    plain = result.instance.objective == DEFAULT
    return (Level("makespan", result.makespan, result.lower_bound),) if plain else result.objective


def _rank(result: Result) -> tuple[bool, list[float]]:
    return result.schedule is None, [level.value or 0 for level in _levels(result)]


def _informed(base: Result, more: Result) -> Result:
    """The base with what a solve with more has shown of it, so that a longer search passes for no saving."""
    if base.status in ("optimal", "infeasible"):
        return base
    if more.status == "infeasible" and base.schedule is None:
        return replace(base, status="infeasible", reason=more.reason, lower_bound=None, objective=())
    better = (
        more.schedule and _rank(more) < _rank(base) and not verify.violations(base.instance, more.schedule)
    )
    best = more if better else base
    # Only the first level's bound holds whatever the other levels are.
    bounds = [level.lower_bound for level in base.objective]
    bounds[0] = max(bounds[0] or 0, more.objective[0].lower_bound or 0)
    base = replace(
        base,
        status="feasible" if better else base.status,
        makespan=best.makespan,
        lower_bound=max(base.lower_bound or 0, more.lower_bound or 0),
        objective=tuple(
            level._replace(lower_bound=n) for level, n in zip(best.objective, bounds, strict=True)
        ),
        schedule=best.schedule,
        reason=None if better else base.reason,
    )
    return replace(base, status="optimal") if all(v == bound for _, v, bound in _levels(base)) else base


def _addition(base: Result, trial: Trial, more: Result) -> Addition:
    best = min(more, base, key=_rank)  # whatever is valid without the addition is valid with it
    rows = list(zip(_levels(base), _levels(best), _levels(more), strict=True))
    without, found, bounded = next(
        (row for row in rows if not row[0].value == row[0].lower_bound == row[2].lower_bound), rows[-1]
    )
    saved = at_least = at_most = None
    proved = base.status == "infeasible" and more.status in ("optimal", "infeasible")
    if without.value is not None and found.value is not None:
        pairs = (
            (without.value, found.value),
            (without.lower_bound, found.value),
            (without.value, bounded.lower_bound),
        )
        saved, at_least, at_most = (max(round((a or 0) - (b or 0), MOST_DECIMALS), 0) for a, b in pairs)
        proved = at_least == at_most
    return Addition(
        resource=trial.resource.id,
        limit=trial.limit,
        skill=trial.skill,
        makespan=best.makespan,
        lower_bound=more.lower_bound,
        objective=tuple(
            level._replace(value=own.value) for level, own in zip(more.objective, best.objective, strict=True)
        ),
        level=without.name if base.schedule else rows[0][0].name,
        saved=saved,
        at_least=at_least,
        at_most=at_most,
        proved=proved,
        result=more,
    )
