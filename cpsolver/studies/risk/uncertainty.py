"""A project as policies see it. It is not reduced: what presolve proves holds for fixed durations only."""

from dataclasses import replace
from typing import NamedTuple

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
from instances.problem.constraints import LATEST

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
    try:
        lasting = tuple(map(_lasting, crewed.activities))
        problem = transcribe(replace(crewed, activities=lasting, objective=DEFAULT), place=False)
    except ImpossibleError as error:
        raise InputError(f"with the longer durations of the ranges, {error}") from None

    rows, places = [], []
    for activity, row, chosen in zip(instance.activities, problem.modes, schedule.modes, strict=True):
        # Only the chosen mode has a crew.
        rows.append(sorted(m for m in row if m.original == chosen or not activity.modes[m.original].needs))
        if chosen not in (numbers := [mode.original for mode in rows[-1]]):
            raise InputError(
                f"mode {chosen + 1} of activity {activity.label} is only possible if it takes no time"
            )
        places.append(numbers.index(chosen))
    # Work may have begun in a break.
    last_starts = [
        time if time == NEVER else problem.calendars[row[0].calendar].working(time)
        for row, time in zip(rows, problem.last_starts, strict=True)
    ]

    now, calendars = result.changes.present(result.original), Calendars(instance)
    estimates = [
        _estimate(activity, activity.modes[mode.original], question.spread, now, calendars)
        for activity, row in zip(crewed.activities, rows, strict=True)
        for mode in row
    ]
    return Uncertain(
        replace(problem, modes=rows, last_starts=last_starts),
        Durations.of(question.distribution, estimates),
        Schedule(tuple(places), schedule.starts),
    )


def _lasting(activity: Activity) -> Activity:
    """What most likely takes no time may yet take some, and so must keep its demands and its calendar."""
    instant = [not mode.duration and any(mode.range or ()) for mode in activity.modes]
    if activity.status == "finished" or not any(instant):
        return activity
    modes = zip(activity.modes, instant, strict=True)
    return replace(
        activity, modes=tuple(m.replace(duration=1, range=None) if short else m for m, short in modes)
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
    if high > LATEST:
        raise InputError(f"activity {activity.label} may take more than 2**56 periods; use a coarser unit")
    return max(float(low), done), mode.duration, float(high)
