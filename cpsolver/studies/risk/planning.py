"""A policy in the user's terms: as JSON, and as the schedule that it makes of the most likely durations."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from cpsolver.results.result import Result
from heuristics.construct.serial import serial
from heuristics.policies.policy import Policy
from instances.analysis import concessions
from instances.analysis.layout import Layout
from instances.model.schedule import Schedule
from instances.problem import Problem
from instances.verify import Verifier


def chosen(fixed: Result, problem: Problem, policy: Policy) -> Schedule:
    """The fixed schedule with the policy's modes. Work that leaves its mode needs no crew."""
    assert fixed.schedule is not None
    modes = tuple(mode.original for mode in problem.chosen(policy.modes))
    crews = zip(fixed.schedule.crews, fixed.schedule.modes, modes, strict=False)
    return replace(fixed.schedule, modes=modes, crews=tuple(crew * (old == new) for crew, old, new in crews))


def described(fixed: Result, choices: Schedule, policy: Policy) -> dict[str, Any]:
    """Modes count from 1, among those of the project as it was given."""
    ids = [activity.id for activity in fixed.instance.activities]
    given = replace(fixed, schedule=choices).original_schedule
    assert given is not None
    crews = {
        key: [each._asdict() for each in crew] for key, crew in zip(ids, given.crews, strict=False) if crew
    }
    return {
        "order": [ids[activity] for activity in policy.order],
        "modes": {key: mode + 1 for key, mode in zip(ids, given.modes, strict=True)},
        **({"assignments": crews} if given.crews else {}),
        "links": [{"from": ids[lag.before], "to": ids[lag.after], "type": "SS"} for lag in policy.links],
    }


def planned(fixed: Result, choices: Schedule, starts: Sequence[float]) -> Result:
    """With the policy's starts. But a schedule cannot hold a finish back, so such work starts later.

    It is the fixed schedule itself if the policy's needs a resource for longer than that is there.
    """
    instance, layout = fixed.instance, Layout(fixed.instance, choices)
    problem, floors = layout.limited(instance.resources), list(map(math.ceil, starts))
    if (found := serial(problem, problem.by_priority(floors), layout.modes, floors)) is None:
        return fixed
    if (schedule := replace(choices, starts=found.starts)) == fixed.schedule:
        return fixed
    verifier = Verifier(instance)
    if faults := verifier.violations(schedule):
        raise AssertionError(f"rcpsp-cp built an invalid schedule: {faults[0]}")
    levelling = fixed.changes.levelling
    return replace(
        fixed,
        schedule=schedule,
        makespan=max(row.finish for row in verifier.place(schedule)),
        status="feasible",
        objective=(),
        trace=(),
        details={},
        bottleneck=None,
        concessions=concessions.listed(fixed.original, instance, levelling, schedule) if levelling else None,
    )
