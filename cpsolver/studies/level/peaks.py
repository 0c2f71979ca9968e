"""`--keep-finish`: limits give way in place of the finish, and by as little as possible."""

from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import replace
from functools import partial

from cpsolver.studies.level.session import Session
from cpsolver.studies.level.shaving import Shaver
from heuristics.construct.serial import serial
from instances.analysis import levelling
from instances.analysis.layout import Layout
from instances.errors import ImpossibleError
from instances.model import Instance, Resource
from instances.model.changes import Changes
from instances.model.levelling import Levelling, ample
from instances.model.objective import DEFAULT
from instances.model.schedule import Schedule
from instances.problem.calendar import NEVER
from instances.verify import Verifier

CHOICE_SHARE, DESCENT_SHARE = 0.15, 0.4
"""Of the time limit: by then modes and crews are chosen, and by then the first schedule is ready."""
STEPS, FINEST = 8, 16
"""The first step takes a resource down by one of so many parts of its overload, and the last by one of
so many parts of that."""


def lowered(
    instance: Instance, conceded: Levelling, flags: Changes, session: Session
) -> tuple[Levelling, Schedule | None]:
    """With the finish to keep and room for today's overloads, and a schedule that has lower ones."""
    limited = conceded.apply(instance)
    free = {r.id: r for r in limited.resources if r.capacity is not None and r.id not in flags.capacity}
    if (chosen := _modes_and_crews(limited, free, session)) is None:
        return conceded, None
    try:
        layout = Layout(limited, chosen)
    except ImpossibleError:  # the solve says why
        return conceded, None
    unlimited, before = layout.unlimited, levelling.earlier(limited, chosen, replanned=bool(flags.baseline))
    finish = flags.last_finish(instance) or max((row.finish for row in before.values()), default=0)
    finish = max(finish, unlimited.makespan(layout.early))
    floors = [before[position].start if position in before else 0 for position in range(unlimited.size)]
    present = serial(unlimited, unlimited.by_priority(floors), layout.modes, floors)
    if present is None or unlimited.makespan(present) > finish:
        present = layout.early
    room = {
        key: n for key, n in _excess(limited, replace(chosen, starts=present.starts)).items() if key in free
    }
    conceded = replace(conceded, finish=finish, overloads=_units(limited, room))
    roomy, first = conceded.apply(instance), replace(chosen, starts=present.starts)
    # A limit that may not rise can be overloaded still, and the solve then repairs that.
    return conceded, first if Verifier(roomy).violations(first) else _descent(roomy, first, session)


def in_use(instance: Instance, conceded: Levelling, schedule: Schedule) -> Levelling:
    """With only as much room as this schedule takes."""
    if not conceded.overloads:
        return conceded
    limited = replace(conceded, overloads={}).apply(instance)
    return replace(conceded, overloads=_units(limited, _excess(limited, schedule)))


def _modes_and_crews(instance: Instance, free: Collection[str], session: Session) -> Schedule | None:
    """Those that make the project short if the `free` capacities limit nothing."""
    if not instance.has_needs and all(len(activity.modes) == 1 for activity in instance.activities):
        return Schedule(zeros := (0,) * len(instance.activities), zeros)
    pairs = zip(instance.resources, ample(instance, free), strict=True)
    resources = tuple(replace(lifted, total=resource.total) for resource, lifted in pairs)
    lifted = replace(instance, resources=resources, objective=DEFAULT)
    return session.solve(lifted, session.left(until=CHOICE_SHARE), progress=None).schedule


def _descent(instance: Instance, schedule: Schedule, session: Session) -> Schedule:
    """Lower each capacity in turn, while the finish is kept and no date is passed further.

    Taking turns, and shorter steps after a failure, keeps one resource from using up everybody's slack.
    """
    layout, limits = Layout(instance, schedule), {resource.id: resource for resource in instance.resources}
    problem, present = layout.limited(limits.values()), Schedule(layout.modes, schedule.starts)
    soft = [
        (
            NEVER if a.soft_start is None else a.soft_start,
            NEVER if a.soft_deadline is None else a.soft_deadline,
        )
        for a in instance.activities
    ]
    shaver, rooms = Shaver(problem, present, soft), {key: _room(each) for key, each in limits.items()}
    steps = {key: -(-rooms[key] // STEPS) for key in problem.capacity_ids if rooms[key]}
    least = {key: step // FINEST for key, step in steps.items()}
    over = partial(session.over, DESCENT_SHARE)
    while steps and not over():
        for key in sorted(steps, key=lambda key: -steps[key] * limits[key].peak_weight / limits[key].scale):
            if shaver.lower(problem.capacity_ids.index(key), amount := min(steps[key], rooms[key]), over):
                rooms[key] -= amount
            else:
                steps[key] = amount // 2
        steps = {key: step for key, step in steps.items() if step > least[key] and rooms[key]}
    return replace(schedule, starts=shaver.schedule.starts)


def _room(resource: Resource) -> int:
    return 0 if resource.soft_capacity is None else (resource.capacity or 0) - resource.soft_capacity


def _excess(instance: Instance, schedule: Schedule) -> Counter[str]:
    verifier, excess = Verifier(instance), Counter[str]()
    for overload in verifier.overloads(verifier.place(schedule)):
        excess[overload.resource.id] = max(excess[overload.resource.id], overload.load - overload.capacity)
    return excess


def _units(instance: Instance, amounts: Mapping[str, int]) -> dict[str, float]:
    return {r.id: r.units(amounts[r.id]) for r in instance.resources if amounts.get(r.id)}
