"""`Calendar.worked` and `Calendar.reach` as kernels: looked up for the times that are likely, else searched.

Backward, time runs from `mirror` down to 0 and on below it. Forward, `mirror` is `UNMIRRORED`.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from heuristics.kernels.compiler import inline, kernel
from heuristics.kernels.tables import Index, Indices, Integers, Record, Records, signed, unsigned
from instances.problem.calendar import NEVER, Calendar
from instances.problem.constraints import LATEST

UNMIRRORED = -1
MOST_ENTRIES = 1 << 22
"""Times that are looked up, on all calendars together."""
MOST_APART = 2000
"""Calendars that miss each other so often in a row are taken never to meet."""
SHAPE = np.dtype(
    [
        (name, np.int64)
        for name in ("worked", "times", "reach", "works", "first", "count", "settled", "cycle", "per_cycle")
    ]
)
"""Where a calendar's answers to `worked` begin and for how many times; the same for `reach`; its spans."""


class Calendars(NamedTuple):
    shapes: Records
    answers: Indices
    starts: Integers
    before: Integers
    """As in `Calendar`, one after the other, each with an entry more than it has spans."""


def lay_out(calendars: Sequence[Calendar], likely: int) -> Calendars:
    """With answers for the times up to `likely`."""
    times = min(likely, MOST_ENTRIES // max(sum(not each.continuous for each in calendars), 1))
    shapes, answers, first, used = [], [], 0, 0
    for each in calendars:
        starts, ends = each.spans(until := 0 if each.continuous else times)
        works = np.zeros(until + 1, np.int8)
        works[starts], works[ends] = 1, -1
        working = works.cumsum(dtype=np.int8)[:-1]
        worked, reach = np.append(0, working.cumsum()), np.append(0, np.flatnonzero(working) + 1)
        looked_up = used, len(worked), used + len(worked), len(reach)
        shapes.append((*looked_up, first, len(each.starts), each.settled, each.cycle, each.per_cycle))
        answers += [worked, reach]
        first, used = first + len(each.before), used + len(worked) + len(reach)
    return Calendars(
        np.array(shapes, SHAPE),
        np.concatenate(answers).astype(Index),
        np.concatenate([np.append(each.starts, NEVER) for each in calendars]),
        np.concatenate([each.before for each in calendars]),
    )


@inline
def worked(calendars: Calendars, calendar: int, mirror: int, time: int) -> int:
    """The working periods before this time, on a calendar that stops. Only differences mean anything."""
    shape, time = calendars.shapes[calendar], time if mirror == UNMIRRORED else mirror - time
    if 0 <= time < shape["times"]:
        done = signed(calendars.answers[unsigned(shape["worked"] + time)])
    else:
        done = _worked(shape, calendars.starts, calendars.before, time)
    return done if mirror == UNMIRRORED else -done


@inline
def reach(calendars: Calendars, calendar: int, mirror: int, work: int) -> int:
    """The first time by which `worked` is this much."""
    shape, work = calendars.shapes[calendar], work if mirror == UNMIRRORED else 1 - work
    if 0 <= work < shape["works"]:
        time = signed(calendars.answers[unsigned(shape["reach"] + work)])
    else:
        time = _reach(shape, calendars.starts, calendars.before, work)
    return time if mirror == UNMIRRORED else mirror + 1 - time


@kernel
def joint_reach(calendars: Calendars, joint: Indices, mirror: int, time: int, work: int) -> int:
    """The first time by which, since this one, all of these calendars have worked together for so long."""
    apart = 0
    while work and time <= LATEST and apart < MOST_APART:
        later, span = time, work
        for calendar in joint:
            later = max(
                later, reach(calendars, calendar, mirror, worked(calendars, calendar, mirror, later) + 1) - 1
            )
        if later > time:
            time, apart = later, apart + 1
            continue
        for calendar in joint:
            done, unbroken, broken = worked(calendars, calendar, mirror, time), 1, span + 1
            while broken - unbroken > 1:
                if worked(calendars, calendar, mirror, time + span) - done == span:
                    unbroken = span
                else:
                    broken = span
                span = (unbroken + broken) >> 1
            span = unbroken
        time, work, apart = time + span, work - span, 0
    return NEVER if work else time


@kernel
def joint_start(calendars: Calendars, joint: Indices, mirror: int, time: int, work: int) -> int:
    """The first start from which that much work together reaches this time, and never before 0."""
    early, late = -1, time - work
    while late - early > 1:
        middle = (early + late) >> 1
        if joint_reach(calendars, joint, mirror, middle, work) >= time:
            late = middle
        else:
            early = middle
    return late


@kernel
def _worked(shape: Record, starts: Integers, before: Integers, time: int) -> int:
    if time <= 0:
        return time
    cycles = max(time - shape["settled"], 0) // shape["cycle"]
    time -= cycles * shape["cycle"]
    span = _last_at_most(starts, shape, time)
    within = min(before[span] + max(time - starts[span], 0), before[span + 1]) if shape["count"] else 0
    return int(within + cycles * shape["per_cycle"])


@kernel
def _reach(shape: Record, starts: Integers, before: Integers, work: int) -> int:
    if work <= 0:
        return work
    cycles, total = 0, before[shape["first"] + shape["count"]]
    if work > total:
        if not shape["per_cycle"]:
            return NEVER
        cycles = (work - total - 1) // shape["per_cycle"] + 1
        work -= cycles * shape["per_cycle"]
    span = _last_at_most(before, shape, work - 1)
    return int(starts[span] + work - before[span] + cycles * shape["cycle"])


@inline
def _last_at_most(values: Integers, shape: Record, limit: int) -> int:
    position, span = shape["first"], shape["count"]
    while span > 1:
        half = span >> 1
        position = position + half if values[position + half] <= limit else position
        span -= half
    return int(position)
