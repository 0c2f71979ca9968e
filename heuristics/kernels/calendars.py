"""`Calendar.worked` and `Calendar.reach` as kernels, in constant time and in either direction.

Backward, time runs from `mirror` down to 0 and on below it. Forward, `mirror` is `UNMIRRORED`.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from heuristics.kernels.compiler import inline
from heuristics.kernels.tables import Index, Indices, Integers, unsigned
from instances.problem.calendar import NEVER, Calendar

UNMIRRORED = -1
BUCKETS_PER_SPAN = 16
START, BEFORE = 0, 1
SETTLED, CYCLE, PER_CYCLE, TOTAL, BY_TIME, TIME_SHIFT, BY_WORK, WORK_SHIFT = range(8)


class Calendars(NamedTuple):
    shape: Integers
    """[calendar, column]. `BY_TIME` and `BY_WORK` say where its two rows of `buckets` begin."""
    spans: Integers
    """[span, 2]: its start, and the work before it. A calendar's first is empty, and its last is `NEVER`."""
    buckets: Indices
    """For each time or work, shifted right, a span from which the right one is at most a few steps on."""


def lay_out(calendars: Sequence[Calendar]) -> Calendars:
    shape, spans, buckets, first_span, first_bucket = [], [], [], 0, 0
    for calendar in calendars:
        starts, before = np.concatenate([[0], calendar.starts, [NEVER]]), np.append(0, calendar.before)
        shape.append([calendar.settled, calendar.cycle, calendar.per_cycle, before[-1]])
        for values, limit in ((starts, calendar.settled + calendar.cycle), (before, int(before[-1]))):
            shift = (limit // (BUCKETS_PER_SPAN * len(starts))).bit_length()
            edges = np.arange((limit >> shift) + 1) << shift
            buckets.append(first_span + np.searchsorted(values[:-1], edges, side="right") - 1)
            shape[-1] += [first_bucket, shift]
            first_bucket += len(edges)
        spans.append(np.stack([starts, before], axis=1))
        first_span += len(starts)
    return Calendars(np.array(shape, np.int64), np.concatenate(spans), np.concatenate(buckets).astype(Index))


@inline
def worked(calendars: Calendars, calendar: int, mirror: int, time: int) -> int:
    """The working periods before this time. Only differences mean anything."""
    if not calendar:
        return time
    shape, spans, row, sign = calendars.shape, calendars.spans, unsigned(calendar), 1
    if mirror != UNMIRRORED:
        time, sign = mirror - time, -1
    if time <= 0:
        return sign * time
    repeated = 0
    if time >= shape[row, SETTLED] + shape[row, CYCLE]:
        cycles = _quotient(time - shape[row, SETTLED], shape[row, CYCLE])
        time, repeated = time - cycles * shape[row, CYCLE], cycles * shape[row, PER_CYCLE]
    span = calendars.buckets[unsigned(shape[row, BY_TIME] + (time >> shape[row, TIME_SHIFT]))]
    while spans[unsigned(span + 1), START] <= time:
        span = unsigned(span + 1)
    within = min(spans[span, BEFORE] + time - spans[span, START], spans[unsigned(span + 1), BEFORE])
    return int(sign * (within + repeated))


@inline
def reach(calendars: Calendars, calendar: int, mirror: int, work: int) -> int:
    """The first time by which `worked` is this much."""
    if not calendar:
        return work
    shape, spans, row = calendars.shape, calendars.spans, unsigned(calendar)
    time = work = work if mirror == UNMIRRORED else 1 - work
    if work > shape[row, TOTAL] and not shape[row, PER_CYCLE]:
        time = NEVER
    elif work > 0:
        time = 0
        if work > shape[row, TOTAL]:
            cycles = _quotient(work - shape[row, TOTAL] - 1, shape[row, PER_CYCLE]) + 1
            work, time = work - cycles * shape[row, PER_CYCLE], cycles * shape[row, CYCLE]
        span = calendars.buckets[unsigned(shape[row, BY_WORK] + ((work - 1) >> shape[row, WORK_SHIFT]))]
        while spans[unsigned(span + 1), BEFORE] < work:
            span = unsigned(span + 1)
        time += spans[span, START] + work - spans[span, BEFORE]
    return time if mirror == UNMIRRORED else mirror + 1 - time


@inline
def _quotient(dividend: int, divisor: int) -> int:
    """Of two positive numbers, which spares the correction that Python's rounding needs."""
    return int(np.int64(np.uint64(dividend) // np.uint64(divisor)))
