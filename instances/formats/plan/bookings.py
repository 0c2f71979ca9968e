"""When in its task each booking falls, and at how many units."""

from math import floor, isclose
from typing import NamedTuple

from instances.errors import InputError
from instances.formats.plan import Booking, Plan, Task
from instances.formats.plan.fields import MOST_SECONDS
from instances.formats.plan.working_time import WorkingTime

MINUTE, HOUR = 60, 3600
TOLERANCE = MINUTE
"""Seconds. Planning programs round durations and work to minutes."""
ROUNDING = 0.01
"""How far off units may be for having been written with two decimals, as in 0.33."""
FINE_ROUNDING = 1e-4
MOST_ROUNDING = HOUR
"""Seconds. Work that ends sooner than this before its task does so on purpose."""
MONEY = 1000
"""Units. No crew is larger, so a resource that is booked at more carries a cost."""


class Share(NamedTuple):
    """From and to count the working seconds of the task's remaining work."""

    worker: str
    first: int
    last: int
    units: float


def drop_money(plan: Plan) -> None:
    tasks = plan.tasks.values()
    money = {each.worker: None for task in tasks for each in task.bookings if each.units > MONEY}
    for key in money:
        plan.remarks.add(
            f"a resource assigned at over {MONEY:,} units carries money, and limits nothing", repr(key)
        )
    for task in tasks if money else ():
        task.bookings = [each for each in task.bookings if each.worker not in money]


def length(booking: Booking) -> int:
    """The working seconds that it takes at its units; 0 if the file does not say."""
    seconds = booking.work / booking.units if booking.units else 0
    # Over months of work, units with five decimals are off by a minute.
    hours = HOUR * round(seconds / HOUR)
    return hours if isclose(hours, seconds, rel_tol=FINE_ROUNDING) else round(seconds)


def longest(task: Task) -> int:
    """The working seconds until the last of its bookings is done."""
    seconds = max((each.delay + length(each) for each in task.bookings), default=0)
    if seconds > MOST_SECONDS:
        raise InputError(f"the work of {task.label} would take more than 200 years")
    return MINUTE * round(seconds / MINUTE)


def share(booking: Booking, task: Task, duration: int, time: WorkingTime, own: WorkingTime) -> Share | None:
    """`time` is when the task makes progress, and `own` when this resource works on it."""
    if not duration:
        return Share(booking.worker, 0, 0, booking.units)
    begins, start, finish = task.begins, booking.start, booking.finish
    if begins and start and finish and finish > (start := max(start, begins)):
        first, last = time.between(begins, start), time.between(begins, finish)
        last = duration if task.finish and finish >= task.finish else last
        span = min(last, duration) - first if own is time else own.between(start, finish)
    else:
        first, needed = booking.delay, length(booking) or duration
        near_end = duration - first - needed <= min(ROUNDING * needed, MOST_ROUNDING)
        last = duration if near_end else first + needed
        span = last - first if own is time else needed
        if own is not time and booking.work:
            # Its hours are only some of the task's. Without dates, nothing says which.
            start = begins and own.resumed(begins, first)
            first = time.between(begins, start) if begins and start else first
            last = time.between(begins, own.after(start, needed)) if begins and start else duration
    if own.calendar.week != time.calendar.week and begins and first < last:
        # An end of the task that lies in the resource's time off may lie in its hours once the task moves.
        first = first if own.between(begins, time.after(begins, first)) > 0 else 0
        last = last if own.between(time.after(begins, last), time.after(begins, duration)) > 0 else duration
    first, last = _snapped(first, duration), _snapped(last, duration)
    if first >= last:
        # Work that the file has outside its task is still work.
        return Share(booking.worker, 0, duration, _units(booking, duration)) if first == duration else None
    return Share(booking.worker, first, last, _units(booking, span))


def _snapped(seconds: int, duration: int) -> int:
    """Whole minutes, since finer times would make the whole plan's periods finer."""
    return (
        duration
        if seconds > max(duration - TOLERANCE, 0)
        else min(max(MINUTE * round(seconds / MINUTE), 0), duration)
    )


def _units(booking: Booking, span: int) -> float:
    """The work counts: since 2010 MS Project leaves Units as they were first entered."""
    if not booking.work or span <= 0:
        return booking.units
    rate = min(booking.work / span, MONEY)
    if isclose(rate, booking.units, rel_tol=ROUNDING, abs_tol=TOLERANCE / span):
        return booking.units
    # Rounding up could make an overload that the plan does not have.
    return round(rate, 2) if abs(rate - round(rate, 2)) * span <= TOLERANCE else floor(rate * 10_000) / 10_000
