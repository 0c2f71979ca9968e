"""Fits one mode into the stepped profile, on its calendar, and takes what it needs.

With a `joint`, work counts only when all of those calendars work. Given None, no code is compiled for that.
"""

from typing import NamedTuple

from heuristics.kernels import stepped
from heuristics.kernels.calendars import UNMIRRORED, Calendars, joint_reach, joint_start, reach, worked
from heuristics.kernels.compiler import inline, kernel, spliced
from heuristics.kernels.tables import Indices, Record, Records, Tables, Workspace, unsigned
from instances.problem.constraints import LATEST


class Clock(NamedTuple):
    """What a mode's work counts on, in one direction."""

    calendars: Calendars
    calendar: int
    mirror: int


@spliced
def needs_of(tables: Tables, mode: int) -> Records:
    return tables.needs[tables.first_need[mode] : tables.first_need[unsigned(mode + 1)]]


@inline
def fit(
    clock: Clock, joint: Indices | None, work: Workspace, needs: Records, start: int, duration: int
) -> tuple[int, int]:
    """The first run from `start` on. The needs take turns to put it off, until all agree."""
    steps, offset, position = work.steps, 0, 0
    while True:
        start, end = run(clock, joint, start, -offset, duration - offset)
        for _ in range(len(needs) if end <= LATEST else 0):
            need, since, until, offset = needs[unsigned(position)], start, end, 0
            if not need["whole"]:
                offset, since, until = _part(clock, joint, need, start, duration)
            step = stepped.locate(steps, work.places[need["resource"]], since)
            # Breaks only lengthen a run, so gaps shorter than its work can be passed without the calendar.
            later = stepped.first_gap(steps, step, need["amount"], since, until, need["end"] - need["start"])
            if later != since:
                start = later
                break
            position = position + 1 if position + 1 < len(needs) else 0
        else:
            return start, end


@inline
def run(clock: Clock, joint: Indices | None, time: int, first: int, last: int) -> tuple[int, int]:
    """When the working periods from `first` up to `last` fall, counted from this time."""
    calendars, calendar, mirror = clock
    if joint is not None:
        if len(joint) > 1:
            if first < 0:
                time, first, last = (
                    joint_start(calendars, joint, mirror, time + 1, 1 - first),
                    0,
                    last - first,
                )
            time = joint_reach(calendars, joint, mirror, time, first + 1) - 1
            return time, joint_reach(calendars, joint, mirror, time, last - first)
        calendar = joint[0] if len(joint) else unsigned(0)
    if not calendar:
        return time + first, time + last
    done = worked(calendars, calendar, mirror, time)
    start = reach(calendars, calendar, mirror, done + first + 1) - 1
    return start, reach(calendars, calendar, mirror, done + last)


@kernel
def _part(
    clock: Clock, joint: Indices | None, need: Record, start: int, duration: int
) -> tuple[int, int, int]:
    """How much work comes before a need of a run, and when it begins and ends."""
    first = need["start"] if clock.mirror == UNMIRRORED else duration - need["end"]
    since, until = run(clock, joint, start, first, first + need["end"] - need["start"])
    return first, since, until


@inline
def occupy(
    clock: Clock,
    joint: Indices | None,
    work: Workspace,
    needs: Records,
    start: int,
    end: int,
    duration: int,
    sign: int,
) -> None:
    """With a sign of -1, give it back."""
    for position in range(len(needs)):
        need, since, until = needs[position], start, end
        if not need["whole"]:
            _, since, until = _part(clock, joint, need, start, duration)
        stepped.take(work.steps, work.places[need["resource"]], since, until, sign * need["amount"])
