"""The columns of a result's rows. A project gets only those that mean something in it."""

from collections.abc import Callable, Sequence
from datetime import datetime, timedelta
from fractions import Fraction
from functools import cache
from typing import Any

import numpy as np

from instances.model import Instance
from instances.model.schedule import Schedule
from instances.model.values import plain
from instances.presolve.calendars import Calendars

Columns = dict[str, Sequence[Any]]
Times = Sequence[int | None]


def of(
    instance: Instance,
    schedule: Schedule,
    finishes: Sequence[int],
    slack: Times,
    critical: Sequence[bool | None],
) -> Columns:
    activities = instance.activities
    table: Columns = {
        "id": [activity.id for activity in activities],
        "name": [activity.name or activity.id for activity in activities],
        "mode": [mode + 1 for mode in schedule.modes],
        **_times(instance, start=schedule.starts, finish=finishes),
    }
    if any(activity.actual_start for activity in activities):
        table["actual_start_date"] = [a.actual_start and a.actual_start.isoformat() for a in activities]
    table |= _spans(instance, "slack", slack) | {"critical": critical}
    if instance.terms & {"tardiness", "earliness"}:
        due = [activity.due for activity in activities]
        table |= _times(instance, due=due) | _spans(instance, "late", _apart(instance, due, finishes))
    if any(activity.baseline_start is not None for activity in activities):
        before = [activity.baseline_start for activity in activities]
        table |= _times(instance, baseline_start=before)
        table |= _spans(instance, "moved", _apart(instance, before, schedule.starts))
    if schedule.crews:
        table["assignments"] = [[each._asdict() for each in crew] for crew in schedule.crews]
    return table


def clock(instance: Instance) -> Callable[[int], int]:
    """The periods before a time that an objective counts: those of the project's calendar, or all."""
    return int if instance.calendar is None else Calendars(instance).usual.worked


def _apart(instance: Instance, planned: Times, actual: Sequence[int]) -> Times:
    worked = clock(instance)
    return [None if a is None else worked(b) - worked(a) for a, b in zip(planned, actual, strict=True)]


def _times(instance: Instance, **periods: Times) -> Columns:
    if instance.start is None:
        return dict(periods)
    return {**periods, **{f"{key}_date": _dates(instance, times) for key, times in periods.items()}}


def _dates(instance: Instance, times: Times) -> list[str | None]:
    """In ISO form, all at once. A due date may lie beyond the year 9999, and then has none."""
    start, seconds = instance.date_of(0), instance.period_seconds or 1
    last = (datetime.max - start) // timedelta(seconds=1) // seconds
    periods = np.array([-1 if time is None or time > last else time for time in times], np.int64)
    moments = np.datetime64(start, "s") + periods * min(seconds, 2**40)
    dates: list[str | None] = list(map(bytes.decode, moments.astype("S19").tolist()))
    for position in np.flatnonzero(periods < 0).tolist():
        dates[position] = None
    return dates


def _spans(instance: Instance, key: str, periods: Times) -> Columns:
    if instance.start is None:
        return {key: periods}

    @cache
    def hours(length: int | None) -> float | None:
        return length and plain(round(Fraction(length * (instance.period_seconds or 1), 3600), 4))

    return {key: periods, f"{key}_hours": list(map(hours, periods))}
