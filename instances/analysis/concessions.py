"""What must give before a planner's project has a schedule, and what did give in one."""

import math
import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any

from instances.analysis.usage import held_by
from instances.errors import InputError, suggestion
from instances.model import Activity, Instance, Mode, Resource
from instances.model.levelling import Levelling
from instances.model.load import sweep
from instances.model.schedule import Schedule
from instances.model.staffing import shortfall
from instances.presolve.calendars import Calendars
from instances.verify import Placed, Verifier

Concession = dict[str, Any]
"""As the result's JSON has it."""


def concede(
    instance: Instance, *, only: Iterable[str] = (), except_: Iterable[str] = (), fixed: Collection[str] = ()
) -> Levelling:
    """Changes after which each activity fits on its own, however late it comes. `fixed` limits never rise."""
    lifted = _lifted(instance, list(only), list(except_), fixed)
    free = {r.id: r for r in instance.resources if r.id not in lifted and r.id not in fixed}
    held = {key: resource for key, resource in free.items() if resource.capacity is not None}
    kept = {r.id: r for r in instance.resources if r.id in fixed and r.id not in lifted}
    limits = {key: resource.capacity or 0 for key, resource in held.items()}
    waiting = [activity for activity in instance.activities if activity.status is None]
    # Those without a choice go first, since what they force may be enough for the others.
    chosen = []
    for activity in sorted(waiting, key=lambda activity: len(activity.modes)):
        mode = min(activity.modes, key=lambda m: (_excess(m, held, limits, kept), _lack(instance, m)))
        chosen.append(mode)
        for key in mode.demands.keys() & held.keys():
            limits[key] = max(limits[key], mode.uses(held[key]))
    raised = {
        key: max(amount, _last_capacity(held[key]))
        for key, amount in limits.items()
        if amount != held[key].capacity
    }
    for key, budget in free.items():
        if budget.capacity is None and (least := _least_spent(instance, budget)) > (budget.total or 0):
            raised[key] = least
    conceded = Levelling({key: free[key].units(amount) for key, amount in raised.items()}, lifted)
    return _with_crews(instance, conceded, chosen, held) if instance.has_needs else conceded


def listed(
    original: Instance, instance: Instance, levelling: Levelling, schedule: Schedule | None
) -> tuple[Concession, ...]:
    """`instance` is the `original` with its changes."""
    placed = [] if schedule is None else Verifier(instance).place(schedule)
    return (*_capacities(original, instance, levelling, placed), *_late(instance, placed))


def _lifted(
    instance: Instance, only: list[str], except_: list[str], fixed: Collection[str]
) -> tuple[str, ...]:
    """A resource that its file keeps from being levelled is levelled all the same if it is named exactly."""
    known = [resource.id for resource in instance.resources]
    wanted = _matching(known, only, "--only") if only else set(known)
    wanted -= _matching(known, except_, "--except")
    wanted -= (instance.origin.unlevelled if instance.origin else set()) - {*only, *fixed}
    return tuple(key for key in known if key not in wanted)


def _matching(known: list[str], patterns: list[str], flag: str) -> set[str]:
    found: set[str] = set()
    for pattern in patterns:
        # Only the star is special, since names have brackets and question marks.
        *parts, last = map(re.escape, pattern.split("*"))
        wild = "".join(f"(?>.*?{part})" if n else part for n, part in enumerate(parts)) + ".*" * bool(parts)
        fits = re.compile(wild + last, re.DOTALL | re.IGNORECASE).fullmatch
        if not (matches := {pattern} if pattern in known else set(filter(fits, known))):
            raise InputError(f"{flag}: the project has no resource {pattern!r}{suggestion(pattern, known)}")
        found |= matches
    return found


def _excess(
    mode: Mode, held: dict[str, Resource], limits: dict[str, int], kept: dict[str, Resource]
) -> tuple[bool, Fraction]:
    """Whether it needs more than a limit that may not rise, and how many units the others lack."""
    barred = any(mode.uses(kept[key]) > _highest(kept[key]) for key in mode.demands if key in kept)
    lacks = (Fraction(mode.uses(held[k]) - limits[k], held[k].scale) for k in mode.demands if k in held)
    return barred, sum((lack for lack in lacks if lack > 0), Fraction())


def _lack(instance: Instance, mode: Mode) -> float:
    """The units that its needs are short of."""
    if not mode.needs or (lack := shortfall(instance, mode)) is None:
        return 0
    return lack.needed - lack.available if lack.resources else math.inf


def _with_crews(
    instance: Instance, conceded: Levelling, modes: Iterable[Mode], free: Collection[str]
) -> Levelling:
    """Where too few have a skill, the largest `free` resource that has it grows: it is likeliest a pool."""

    def usual() -> Instance:
        changed = conceded.apply(instance)
        return replace(changed, resources=tuple(replace(r, periods=()) for r in changed.resources))

    changed, stated = usual(), {resource.id: resource for resource in instance.resources}
    for mode in (mode for mode in modes if mode.needs):
        while (lack := shortfall(changed, mode)) is not None:
            if not (able := [r for r in changed.resources if r.id in lack.resources and r.id in free]):
                break
            pool = max(able, key=lambda r: r.units(_highest(stated[r.id])))
            amount = (pool.capacity or 0) + (lack.needed - lack.available) * pool.scale
            units = pool.units(max(amount, _last_capacity(stated[pool.id])))
            conceded = replace(conceded, limits={**conceded.limits, pool.id: units})
            changed = usual()
    return conceded


def _highest(resource: Resource) -> int:
    return max(capacity for _, capacity in resource.steps)


def _last_capacity(resource: Resource) -> int:
    return next((capacity for _, capacity in reversed(resource.steps) if capacity), 0)


def _least_spent(instance: Instance, budget: Resource) -> int:
    return sum(min(mode.spends(budget) for mode in activity.modes) for activity in instance.activities)


def _capacities(
    original: Instance, instance: Instance, levelling: Levelling, placed: list[Placed]
) -> Iterator[Concession]:
    holds = held_by(row for row in placed if row.activity.status is None and row.mode.duration)
    for old, new in zip(original.resources, instance.resources, strict=True):
        if not (old.id in levelling.limits or levelling.overloads.get(old.id)):
            continue
        limit = "total" if old.capacity is None else "capacity"
        found: Concession = {"kind": "capacity", "resource": old.id}
        found |= {"from": old.units(getattr(old, limit)), "to": new.units(getattr(new, limit))}
        users = holds[old.id]
        if old.capacity is not None and (old.periods or old.id not in levelling.limits):
            steps = sweep(old.steps, (hold for _, hold in users))
            worst = max(steps, key=lambda step: step[2] - step[1])[0]
            users = [(activity, hold) for activity, hold in users if hold.start <= worst < hold.end]
        largest = max(users, key=lambda user: user[1].units, default=None)
        ends = {"after": old.steps[-1][0]} if old.capacity == 0 and _last_capacity(old) else {}
        yield found | {"activity": largest and largest[0].id} | ends


def _late(instance: Instance, placed: list[Placed]) -> Iterator[Concession]:
    calendars = Calendars(instance)
    for row in placed:
        activity = row.activity
        for date, time in ((activity.soft_start, row.start), (activity.soft_deadline, row.finish)):
            if date is not None and (by := overrun(calendars, instance, activity, row.mode, date, time)):
                yield {"kind": "late", "activity": activity.id, "by": by}


def overrun(
    calendars: Calendars, instance: Instance, activity: Activity, mode: Mode, date: int, time: int
) -> int:
    """The project's working periods from a date to a later time; if those are none, the activity's own."""
    numbers = [calendars.named(instance.calendar), *[calendars.of_mode(activity, mode)] * bool(mode.duration)]
    spans = (calendars.all[number].worked(time) - calendars.all[number].worked(date) for number in numbers)
    return next((span for span in spans if span > 0), 0)


def raised_limits(concessions: Iterable[Mapping[str, Any]] | None) -> list[Mapping[str, Any]]:
    """Those of `listed` that are limits, and not dates."""
    return [each for each in concessions or () if each["kind"] == "capacity"]
