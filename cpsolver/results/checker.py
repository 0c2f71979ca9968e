"""`check`: whether a result, ours or anyone's, is true of a project."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from cpsolver.results import earlier
from cpsolver.results.claim import Claim, Row, read_claim
from cpsolver.results.result import Result
from instances import verify
from instances.model import Activity, Instance
from instances.model.changes import Changes
from instances.model.schedule import Schedule


def check(
    instance: Instance,
    result: Result | Mapping[str, Any],
    *,
    singular: bool = False,
    capacity: Mapping[str, float] | None = None,
    unlimited: bool = False,
) -> list[str]:
    """Each way in which the result's schedule is wrong; none if it is valid. Optimality is not checked.

    `result` is a `Result` or a result's JSON. The changes that it records are applied to the project,
    together with those given here.
    """
    claim = read_claim(result.to_dict() if isinstance(result, Result) else result)
    changes = combined(claim.changes, Changes(singular, capacity or {}, unlimited))
    return examine(changed := changes.apply(instance), fitted(changed, claim))[0]


def combined(recorded: Changes, given: Changes) -> Changes:
    capacity = {**recorded.capacity, **given.capacity}
    return Changes(recorded.singular or given.singular, capacity, recorded.unlimited or given.unlimited)


def fitted(instance: Instance, claim: Claim) -> Claim:
    """The claim as it stands, unless it makes more sense as one about an older reading of the plan."""
    if (carried := earlier.carried(instance, claim)) is None:
        return claim
    return min(claim, carried, key=lambda each: len(examine(instance, each)[0]))


def examine(instance: Instance, claim: Claim) -> tuple[list[str], int]:
    """The faults of a claim about a project that has its changes already, and the true makespan."""
    faults = list(_roll_call(instance, claim.rows))
    rows: dict[str, Row] = {}
    for row in claim.rows:
        if row.id in instance.position and row.id not in rows:
            if fault := _unplaceable(instance.activities[instance.position[row.id]], row):
                faults.append(fault)
            else:
                rows[row.id] = row

    # Whatever has a usable row is still verified, so that one run shows every fault.
    placed = _only(instance, rows)
    schedule = Schedule(
        tuple(int(rows[activity.id].mode or 1) - 1 for activity in placed.activities),
        tuple(int(rows[activity.id].start) for activity in placed.activities),
    )
    finishes = verify.finishes(placed, schedule)
    instance.check_finish(makespan := max(finishes, default=0))
    for activity, finish in zip(placed.activities, finishes, strict=True):
        if (stated := rows[activity.id].finish) not in (None, finish):
            faults.append(f"activity {activity.id!r} finishes at {finish}, not at {stated} as its row says")
    faults += verify.violations(placed, schedule)

    if placed is instance and claim.makespan not in (None, makespan):
        faults.append(f"the makespan is {makespan}, not {claim.makespan} as the result says")
    if not faults and (claim.lower_bound or 0) > makespan:
        faults.append(f"the lower bound {claim.lower_bound} is above the schedule's own makespan {makespan}")
    return faults, makespan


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
