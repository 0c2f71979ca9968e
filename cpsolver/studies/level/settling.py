"""The last touches to a levelled schedule. Each moves one activity, and none makes the project longer."""

from bisect import bisect_left
from dataclasses import replace

from heuristics.construct.serial import Draft
from instances.analysis.layout import Layout
from instances.model import Instance
from instances.model.schedule import Schedule

MOST_ROUNDS = 6
"""One move may make room for another, but hardly any are left after three rounds."""


def settled(instance: Instance, layout: Layout, schedule: Schedule) -> Schedule:
    """With each activity as near its earlier start as the others allow, and As Late As Possible work late.

    So whatever is later than it was has something to wait for, however soon the search was stopped.
    """
    problem, activities = layout.limited(instance.resources), instance.activities
    draft = Draft(problem, layout.modes)
    finishes = problem.finishes(Schedule(layout.modes, schedule.starts))
    for position, run in enumerate(zip(schedule.starts, finishes, strict=True)):
        draft.place(position, run)
    makespan, as_late = max(finishes, default=0), instance.origin.as_late if instance.origin else ()
    wanted = {
        position: makespan if each.id in as_late and each.soft_start is None else each.baseline_start or 0
        for position, each in enumerate(activities)
        if each.status is None
    }
    rank = {position: rank for rank, position in enumerate(problem.windows.order)}
    for _ in range(MOST_ROUNDS):
        before = draft.runs.copy()
        order = sorted(wanted, key=lambda position: (before[position][0], rank[position]))
        for position in (position for position in order if before[position][0] > wanted[position]):
            _advance(draft, position, max(wanted[position], problem.releases[position]))
        for position in (position for position in order[::-1] if before[position][0] < wanted[position]):
            activity = activities[position]
            dates = [makespan, activity.deadline, activity.soft_deadline, activity.due]
            last_start = min(time for time in (wanted[position], activity.soft_start) if time is not None)
            _postpone(draft, position, last_start, min(time for time in dates if time is not None))
        if draft.runs == before:
            break
    return replace(schedule, starts=tuple(draft.runs[position][0] for position in range(len(activities))))


def _advance(draft: Draft, activity: int, floor: int) -> None:
    old = draft.remove(activity)
    draft.place(activity, draft.earliest(activity, floor))
    if draft.pushed_by(activity):  # by a lag on itself, which breaks can make hold here and not there
        draft.remove(activity)
        draft.place(activity, old)


def _postpone(draft: Draft, activity: int, last_start: int, last_finish: int) -> None:
    """The first fit from a time on never gets earlier as that time grows, so bisection finds the last."""
    old = draft.remove(activity)

    def too_late(floor: int) -> bool:
        start, finish = draft.runs[activity] = draft.earliest(activity, floor)
        pushes = bool(draft.pushed_by(activity))
        del draft.runs[activity]
        return pushes or start > last_start or finish > last_finish

    floors = range(old[0] + 1, last_start + 1)
    fitting = 0 if not floors or too_late(floors[0]) else bisect_left(floors, True, key=too_late)
    draft.place(activity, draft.earliest(activity, floors[fitting - 1]) if fitting else old)
