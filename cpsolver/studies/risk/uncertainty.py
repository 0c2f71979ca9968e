"""A project as policies see it. It is not reduced: what presolve proves holds for fixed durations only."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from cpsolver.results.result import Result
from cpsolver.studies.risk.question import Question
from heuristics.policies.durations import Durations
from instances.errors import ImpossibleError, InputError
from instances.model import Activity, Mode
from instances.model.objective import DEFAULT
from instances.model.schedule import Schedule
from instances.model.staffing import staffed
from instances.presolve.calendars import Calendars
from instances.presolve.transcription import transcribe
from instances.problem import Problem
from instances.problem.calendar import NEVER

Estimate = tuple[float, float, float] | int


class Uncertain(NamedTuple):
    problem: Problem
    durations: Durations
    fixed: Schedule
    """In the problem's modes."""


def uncertain(result: Result, question: Question) -> Uncertain:
    """From a fixed schedule, whose crews stay. Its project has no hard dates but those of begun work."""
    instance, schedule = result.instance, result.schedule
    assert schedule is not None
    crewed = staffed(instance, schedule)
    highest = {r.id: max(n for _, n in r.steps) for r in instance.resources if r.capacity is not None}
    loosened = tuple(_loosened(activity, highest) for activity in crewed.activities)
    try:
        problem = transcribe(replace(crewed, activities=loosened, objective=DEFAULT))
    except ImpossibleError as error:
        raise InputError(f"if it takes any time, {error}") from None

    budgets, rows = [resource for resource in instance.resources if resource.total is not None], []
    for position, (row, chosen) in enumerate(zip(problem.modes, schedule.modes, strict=True)):
        stated, modes = instance.activities[position].modes, crewed.activities[position].modes
        # Only the chosen mode has a crew.
        kept = (mode for mode in row if mode.original == chosen or not stated[mode.original].needs)
        rows.append(
            sorted(m._replace(nonrenewable=tuple(map(modes[m.original].spends, budgets))) for m in kept)
        )
        if all(mode.original != chosen for mode in row):
            label = instance.activities[position].label
            raise InputError(
                f"if it takes any time, mode {chosen + 1} of activity {label} cannot be carried out"
            )
    begun = [(a.start or 0) if a.status else NEVER for a in instance.activities]
    problem = replace(problem, modes=rows, last_starts=begun, deadlines=[NEVER] * problem.size)

    now, calendars = result.changes.present(result.original), Calendars(instance)
    estimates = [
        _estimate(activity, activity.modes[mode.original], question.spread, now, calendars)
        for activity, row in zip(crewed.activities, rows, strict=True)
        for mode in row
    ]
    places = [
        [m.original for m in row].index(chosen) for row, chosen in zip(rows, schedule.modes, strict=True)
    ]
    return Uncertain(
        problem, Durations.of(question.distribution, estimates), Schedule(tuple(places), schedule.starts)
    )


def _loosened(activity: Activity, highest: Mapping[str, int]) -> Activity:
    """So that it keeps its demands and calendar, however long it takes."""
    if activity.status == "finished":
        return activity
    changes: dict[str, Any] = {}
    # What most likely takes no time may yet take some.
    modes = [
        m.replace(duration=1, range=None) if not m.duration and any(m.range or ()) else m
        for m in activity.modes
    ]
    if activity.status:
        changes = {"status": None, "start": None, "release": activity.start, "predecessors": ()}
        # It may use more than there is, which leaves the others no less than using all of it does.
        modes = [modes[0].rescaled(lambda key, units: min(units, highest.get(key, units)))]
    return (
        replace(activity, modes=tuple(modes), **changes)
        if changes or modes != [*activity.modes]
        else activity
    )


def _estimate(
    activity: Activity, mode: Mode, spread: tuple[float, float] | None, now: int, calendars: Calendars
) -> Estimate:
    """Work that began before `now` is over if it was planned to be, or else lasts until then at least."""
    done = 0
    if activity.status and (start := activity.start or 0) < now:
        calendar = calendars.all[calendars.of_mode(activity, mode)]
        done = calendar.worked(now) - calendar.worked(start)
    if activity.status == "finished" or 0 < done >= mode.duration:
        return mode.duration
    low, high = mode.range or [mode.duration * (1 + share) for share in spread or (0, 0)]
    return max(float(low), done), mode.duration, float(high)
