"""`--keep-finish`: limits give way in place of the finish, and by as little as possible."""

from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import replace

from cpsolver.studies.level.session import Session
from heuristics.construct.first_schedule import latest_finishes
from heuristics.construct.serial import serial
from instances.analysis import levelling
from instances.analysis.layout import Layout
from instances.errors import ImpossibleError
from instances.model import Instance, Resource
from instances.model.changes import Changes
from instances.model.levelling import Levelling, ample, with_more
from instances.model.objective import DEFAULT
from instances.model.schedule import Schedule
from instances.model.values import Exact
from instances.verify import Verifier

CHOICE_SHARE, DESCENT_SHARE = 0.15, 0.4
"""Of the time limit: by then modes and crews are chosen, and by then the first schedule is ready."""
STEPS, MOST_ROUNDS = 4, 10
"""The first step takes a resource down by one of so many parts of its overload."""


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
    first = _descent(conceded.apply(instance), replace(chosen, starts=present.starts), session)
    return conceded, first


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
    """Lower each capacity in turn, while the serial scheme keeps the finish and passes no date further.

    Taking turns, and shorter steps after a failure, keeps one resource from using up everybody's slack.
    """
    layout, limits = Layout(instance, schedule), {resource.id: resource for resource in instance.resources}
    free, best = layout.unlimited, Schedule(layout.modes, schedule.starts)
    by_rule, verifier = free.by_priority(latest_finishes(free)), Verifier(instance)
    dated = any(a.soft_deadline is not None or a.soft_start is not None for a in instance.activities)

    def lateness(other: Schedule) -> Exact:
        return verifier.term("lateness", replace(schedule, starts=other.starts)) if dated else 0

    allowed = lateness(best)
    steps = {key: -(-_room(each) // STEPS) for key, each in limits.items() if _room(each)}
    for _ in range(MOST_ROUNDS):
        for key in sorted(steps, key=lambda key: -steps[key] * limits[key].peak_weight / limits[key].scale):
            if session.over(DESCENT_SHARE):
                break
            lower = limits | {key: with_more(limits[key], -min(steps[key], _room(limits[key])))}
            problem = layout.limited(lower.values())
            tries = (serial(problem, order, layout.modes) for order in (free.by_start(best), by_rule))
            if found := next((each for each in tries if each and lateness(each) <= allowed), None):
                limits, best = lower, found
            else:
                steps[key] //= 2
        steps = {key: step for key, step in steps.items() if step and _room(limits[key])}
    return replace(schedule, starts=best.starts)


def _room(resource: Resource) -> int:
    return 0 if resource.soft_capacity is None else (resource.capacity or 0) - resource.soft_capacity


def _excess(instance: Instance, schedule: Schedule) -> Counter[str]:
    verifier, excess = Verifier(instance), Counter[str]()
    for overload in verifier.overloads(verifier.place(schedule)):
        excess[overload.resource.id] = max(excess[overload.resource.id], overload.load - overload.capacity)
    return excess


def _units(instance: Instance, amounts: Mapping[str, int]) -> dict[str, float]:
    return {r.id: r.units(amounts[r.id]) for r in instance.resources if amounts.get(r.id)}
