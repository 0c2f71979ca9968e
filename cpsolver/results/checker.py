"""`check`: whether a result, ours or anyone's, is true of a project."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from math import isclose
from typing import Any, NamedTuple

from cpsolver.results import earlier
from cpsolver.results.claim import Claim, Row, read_claim
from cpsolver.results.result import Result
from heuristics.run.progress import Level
from instances.errors import InputError
from instances.model import Activity, Instance
from instances.model.changes import Changes
from instances.model.changes.replanning import Planned
from instances.model.changes.times import Time
from instances.model.objective import Stated, levels, names
from instances.model.schedule import Schedule
from instances.model.values import plain
from instances.verify import Verifier

TOLERANCE = 1e-12
"""Of a value with decimals, which another program may have summed in floating point."""


class Examined(NamedTuple):
    """Unless there are faults, the schedule is one of `instance`, and the figures are its true ones."""

    instance: Instance
    """With the changes."""
    claim: Claim
    faults: list[str]
    schedule: Schedule
    makespan: int
    values: dict[str, float]
    """Of the objective's levels, by name."""


def check(
    instance: Instance,
    result: Result | Mapping[str, Any],
    *,
    singular: bool = False,
    capacity: Mapping[str, float] | None = None,
    unlimited: bool = False,
    objective: Stated | None = None,
    deadline: Time | None = None,
) -> list[str]:
    """Each way in which the result's schedule or values are wrong; none if valid. Optimality is not checked.

    `result` is a `Result` or a result's JSON. The changes that it records are applied to the project,
    together with those given here.
    """
    claim = read_claim(result.to_dict() if isinstance(result, Result) else result)
    changes = claim.changes.overlaid(Changes(singular, capacity or {}, unlimited, objective, deadline))
    return examine(instance, claim, changes).faults


def examine(original: Instance, claim: Claim, changes: Changes) -> Examined:
    """The claim as it stands, unless it makes more sense as one about an older reading of the plan."""
    instance = changes.apply(original)
    claims = filter(None, [claim, earlier.carried(instance, claim)])
    return min((_examine(original, instance, each, changes) for each in claims), key=lambda e: len(e.faults))


def _examine(original: Instance, instance: Instance, claim: Claim, changes: Changes) -> Examined:
    faults, begun = list(_roll_call(instance, claim.rows)), changes.begun(original)
    rows: dict[str, Row] = {}
    for row in claim.rows:
        if (position := instance.position.get(row.id)) is not None and row.id not in rows:
            if fault := _unplaceable(original.activities[position], row):
                faults.append(fault)
            elif position in begun:
                faults += _altered(row, begun[position])
                rows[row.id] = row._replace(mode=1, stated={} if begun[position].crew else row.stated)
            else:
                rows[row.id] = row

    # Whatever has a usable row is still verified, so that one run shows every fault.
    placed = _only(instance, rows)
    known = {resource.id for resource in instance.resources}
    ordered, verifier = [rows[activity.id] for activity in placed.activities], Verifier(placed)
    schedule = Schedule(
        tuple(int(row.mode or 1) - 1 for row in ordered),
        tuple(int(row.start) for row in ordered),
        tuple(row.crew for row in ordered) if placed.has_needs else (),
    )
    if any(key not in known or units < 1 or units % 1 for crew in schedule.crews for key, _, units in crew):
        # With such a crew it is open when anything finishes.
        return Examined(instance, claim, faults + verifier.violations(schedule), schedule, 0, {})
    finishes = [row.finish for row in verifier.place(schedule)]
    instance.check_finish(makespan := max(finishes, default=0))
    for row, finish in zip(ordered, finishes, strict=True):
        if row.finish not in (None, finish):
            faults.append(f"activity {row.id!r} finishes at {finish}, not at {row.finish} as its row says")
    faults += verifier.violations(schedule)
    faults += changes.overdue(placed, finishes)

    values = {}
    if placed is instance:
        if claim.makespan not in (None, makespan):
            faults.append(f"the makespan is {makespan}, not {claim.makespan} as the result says")
        values = dict(zip(names(instance.objective), map(plain, verifier.values(schedule)), strict=True))
    if not faults and (claim.lower_bound or 0) > makespan:
        faults.append(f"the lower bound {claim.lower_bound} is above the schedule's own makespan {makespan}")
    if not faults:
        faults += _misstated(claim.objective, verifier, schedule)
    return Examined(instance, claim, faults, schedule, makespan, values)


def _altered(row: Row, planned: Planned) -> Iterator[str]:
    if (row.mode or 1) != planned.mode:
        yield f"activity {row.id!r} has begun in mode {planned.mode}, but its row says {row.mode}"
    if planned.crew and sorted(row.crew) != sorted(planned.crew):
        yield f"activity {row.id!r} has begun, but its row has other assignments than it began with"


def _misstated(stated: Sequence[Level], verifier: Verifier, schedule: Schedule) -> Iterator[str]:
    """Each level is recomputed from its name, whether or not the project has it."""
    for name, value, bound in stated:
        try:
            [terms] = levels([name])
        except InputError:
            continue  # another program's
        true = plain(sum(verifier.term(term, schedule) for term in terms))

        def differs(other: float, true: float = true) -> bool:
            whole = isinstance(other, int) and isinstance(true, int)
            return other != true if whole else not isclose(other, true, rel_tol=TOLERANCE)

        if value is not None and differs(value):
            yield f"the objective {name!r} is {true}, not {value} as the result says"
        elif bound is not None and bound > true and differs(bound):
            yield f"the lower bound {bound} on {name!r} is above the schedule's own value {true}"


def _roll_call(instance: Instance, rows: Sequence[Row]) -> Iterator[str]:
    counts = Counter(row.id for row in rows)
    for key, count in counts.items():
        if key not in instance.position:
            yield f"the schedule has a row for {key!r}, which is no activity of the project"
        elif count > 1:
            yield f"activity {key!r} has {count} rows in the schedule"
    for activity in instance.activities:
        if activity.id not in counts:
            yield f"activity {activity.id!r} is missing from the schedule"


def _unplaceable(activity: Activity, row: Row) -> str | None:
    count = len(activity.modes)
    if row.mode is None and count > 1:
        return f"activity {activity.id!r} has {count} modes, but its row names none"
    if row.mode is not None and row.mode not in range(1, count + 1):
        return f"activity {activity.id!r} has no mode {row.mode}; its modes count from 1 to {count}"
    if row.start < 0 or row.start % 1:
        return f"activity {activity.id!r} starts at {row.start}, but time is whole periods from 0"
    return None


def _only(instance: Instance, kept: Mapping[str, Row]) -> Instance:
    if len(kept) == len(instance.activities):
        return instance
    activities = [
        replace(activity, predecessors=tuple(link for link in activity.links if link.id in kept))
        for activity in instance.activities
        if activity.id in kept
    ]
    return replace(instance, activities=tuple(activities))
