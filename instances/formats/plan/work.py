"""On which calendar a task makes progress, for how long, and with whom."""

from collections.abc import Mapping
from datetime import datetime
from typing import NamedTuple

from instances.errors import InputError
from instances.formats.plan import Booking, Plan, Task, bookings
from instances.formats.plan.bookings import MINUTE, TOLERANCE, Share
from instances.formats.plan.inheritance import Calendars
from instances.formats.plan.overtime import with_overtime
from instances.formats.plan.working_time import SECOND, WorkingTime


class Work(NamedTuple):
    time: WorkingTime
    duration: int
    """What remains. For finished work, all the seconds that passed."""
    joint: bool
    """Whether `time` is just when the task's calendar and those of all its resources work."""
    shifts: WorkingTime | None = None
    """When any of its resources works, if they differ. MS Project counts a duration on that."""
    shares: tuple[Share, ...] = ()


def work_of(task: Task, plan: Plan, calendars: Calendars) -> Work:
    """It also fills in what the file left open: the task's duration, and when it resumes."""
    own = calendars.standard if task.calendar is None else calendars[task.calendar]
    if task.status == "finished":
        return Work(own, _time_taken(task), joint=True)
    time, hours = _hours(task, own, plan, calendars)
    if not task.has_duration:
        plan.remarks.add("a task without a duration gets that of its dates or its work", task.label)
        task.duration = max(_span(task, time, task.start) - task.done, 0) or bookings.longest(task)
    if task.status == "started" and task.resumes is None and task.start and task.finish:
        task.resumes = max(
            time.resumed(task.finish, -task.duration) if task.duration else task.finish, task.start
        )
    theirs = {calendars[plan.workers[booking.worker].calendar] for booking in task.bookings}
    if not task.duration and not task.elapsed:
        work = Work(own, 0, joint=theirs <= {own})
    elif longer := with_overtime(task, time, calendars):
        work, hours = Work(longer, task.duration, joint=False), {}
    elif len(set(hours.values())) > 1:
        work = _in_shifts(task, hours, time, plan, calendars)
    else:
        work = Work(time, _duration(task, time, plan), joint=bool(hours) or theirs <= {time})
    shares = (
        bookings.share(
            each,
            task,
            work.duration,
            work.time,
            work.time if work.joint else hours.get(each.worker, work.time),
        )
        for each in task.bookings
    )
    return work._replace(shares=tuple(filter(None, shares)))


def _hours(
    task: Task, own: WorkingTime, plan: Plan, calendars: Calendars
) -> tuple[WorkingTime, dict[str, WorkingTime]]:
    """When anyone works on the task, and when each resource does, if their calendars count."""
    if task.elapsed:
        return calendars.always(), {}
    if not task.bookings or task.ignores_resource_calendars:
        return own, {}
    hours = {each.worker: calendars[plan.workers[each.worker].calendar] for each in task.bookings}
    if task.calendar is not None:
        hours = {key: calendars.all_of([own, time]) for key, time in hours.items()}
    anyone = calendars.any_of(hours.values())
    if task.calendar is not None and not all(any(time.calendar.week) for time in hours.values()):
        plan.remarks.add("a task's calendar counts alone, as a resource never works in it", task.label)
        return own, {}
    if task.fixed_duration and _span(task, own, task.begins) == task.duration != _span(
        task, anyone, task.begins
    ):
        plan.remarks.add(
            "a fixed duration runs through its resources' time off, as in the file", task.label, moves=False
        )
        return own, {}
    return anyone, hours


def _duration(task: Task, time: WorkingTime, plan: Plan) -> int:
    span = _span(task, time, task.begins)
    if span > task.duration + TOLERANCE and task.may_be_split:
        plan.remarks.add("a split task keeps its gaps", task.label, moves=False)
        return span
    return task.duration


def _in_shifts(
    task: Task, hours: Mapping[str, WorkingTime], anyone: WorkingTime, plan: Plan, calendars: Calendars
) -> Work:
    """Each resource works in its own hours, which one calendar can match only where the file has the task."""
    begins, finish = task.begins, task.finish
    ends = [_end(each, begins, hours[each.worker]) for each in task.bookings]
    if all(ends):
        finish = max(filter(None, ends))
    span = anyone.between(begins, finish) if begins and finish and finish > begins else 0
    if len({time.calendar.week for time in hours.values()}) > 1:
        remark = (
            "a task whose resources work different hours runs while any works, and keeps its length if moved"
        )
        plan.remarks.add(remark, task.label)
        return Work(anyone, span or task.duration, joint=False, shifts=anyone)
    plan.remarks.add(
        "if it is moved, a task whose resources have different days off waits for all of them", task.label
    )
    everyone = calendars.all_of(hours.values())
    if begins and finish and span:
        time = calendars.patched(everyone, anyone, begins.date(), finish.date())
        return Work(time, span, joint=time is everyone, shifts=anyone)
    # The file's duration includes the days on which only some of them work.
    known = all(each.work for each in task.bookings)
    return Work(
        everyone,
        min(bookings.longest(task), task.duration) if known else task.duration,
        joint=True,
        shifts=anyone,
    )


def _end(booking: Booking, begins: datetime | None, time: WorkingTime) -> datetime | None:
    if booking.finish or not (begins and booking.work):
        return booking.finish
    return time.after(begins, booking.delay + MINUTE * round(bookings.length(booking) / MINUTE))


def _time_taken(task: Task) -> int:
    assert task.start is not None
    assert task.finish is not None
    if task.finish < task.start:
        raise InputError(f"it finished at {task.finish}, before it started at {task.start}")
    return (task.finish - task.start) // SECOND


def _span(task: Task, time: WorkingTime, start: datetime | None) -> int:
    return time.between(start, task.finish) if start and task.finish else task.duration
