"""What a plan was like before levelling or replanning: mostly, by the dates in its file."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import datetime, timedelta
from typing import NamedTuple

from instances.model import Instance
from instances.model.levelling import period_of
from instances.model.schedule import Schedule
from instances.verify import Hold, Overload, Placed, Verifier

SECOND = timedelta(seconds=1)


class Overbooking(NamedTuple):
    """An unbroken stretch in which a resource is overloaded."""

    resource: str
    start: datetime
    end: datetime
    load: int | float
    """At its worst, in the user's units."""
    capacity: int | float
    activities: list[str]


class Before(NamedTuple):
    finish: datetime
    overloads: list[Overbooking]
    """In order of time."""


def before(instance: Instance) -> Before | None:
    """None if the file had no dates. It names no modes, so each activity is taken to be in its first."""
    start, seconds = instance.start, instance.period_seconds
    dates = {} if instance.origin is None else instance.origin.dates
    planned = {activity.id: dates[activity.id] for activity in instance.activities if activity.id in dates}
    if start is None or seconds is None or not planned:
        return None

    # The file's dates need not be whole periods, nor fit the durations, so they count in seconds.
    resources = [
        replace(r, periods=tuple(p._replace(start=p.start * seconds, end=p.end * seconds) for p in r.periods))
        for r in instance.resources
    ]
    spans = {key: [(moment - start) // SECOND for moment in pair] for key, pair in planned.items()}
    starts = tuple(max(spans.get(a.id, [0])[0] // seconds, 0) for a in instance.activities)
    placed = [
        _stretched(row, seconds, *spans[row.activity.id])
        for row in Verifier(instance).place(Schedule((0,) * len(starts), starts))
        if row.activity.id in planned and row.mode.duration
    ]
    found = [
        Overbooking(
            r.id, start + first * SECOND, start + last * SECOND, r.units(load), r.units(most), running
        )
        for r, first, last, load, most, running in overloads(
            replace(instance, resources=tuple(resources)), placed
        )
    ]
    return Before(max(last for _, last in planned.values()), sorted(found, key=lambda each: each.start))


def earlier(instance: Instance, schedule: Schedule, *, replanned: bool) -> dict[int, Placed]:
    """By position, each activity that had a place before: its file's, or else its baseline's.

    If it is `replanned`, the baseline goes first. Modes and crews are those of the schedule.
    """
    dates = {} if replanned or instance.origin is None or instance.start is None else instance.origin.dates
    starts = [
        period_of(instance, dates[activity.id][0]) if activity.id in dates else activity.baseline_start
        for activity in instance.activities
    ]
    if all(start is None for start in starts):
        return {}
    found = {}
    for position, row in enumerate(
        Verifier(instance).place(replace(schedule, starts=tuple(s or 0 for s in starts)))
    ):
        if row.activity.id in dates:
            row = _stretched(row, 1, row.start, period_of(instance, dates[row.activity.id][1]))
        if starts[position] is not None:
            found[position] = row
    return found


def overloads(instance: Instance, placed: Iterable[Placed]) -> Iterator[Overload]:
    """Each unbroken stretch in which a resource is overloaded, at its worst."""
    return _joined(Verifier(instance).overloads(list(placed)))


def _stretched(row: Placed, seconds: int, first: int, last: int) -> Placed:
    """Over the file's dates. Parts keep their times, as far as those lie within them."""
    last = max(first, last)

    def within(period: int) -> int:
        return min(max(period * seconds, first), last)

    parts = {key: [Hold(within(a), within(b), n) for a, b, n in holds] for key, holds in row.parts.items()}
    return row._replace(start=first, finish=last, parts=parts)


def _joined(overloads: Iterable[Overload]) -> Iterator[Overload]:
    """The verifier begins a new overload whenever an activity starts or finishes."""
    last = None
    for overload in overloads:
        if last is not None and last.resource is overload.resource and last.end == overload.start:
            worst = max(last, overload, key=lambda each: each.load - each.capacity)
            running = list(dict.fromkeys(last.activities + overload.activities))
            last = worst._replace(start=last.start, end=overload.end, activities=running)
            continue
        if last is not None:
            yield last
        last = overload
    if last is not None:
        yield last
