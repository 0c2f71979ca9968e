"""A task that was placed by hand works from its start and until its finish, even in time off."""

from datetime import date, datetime

from instances.formats.plan import Task
from instances.formats.plan.bookings import TOLERANCE
from instances.formats.plan.inheritance import Calendars
from instances.formats.plan.working_time import SECOND, WorkingTime
from instances.model.calendars import DAY, Hours, merged


def with_overtime(task: Task, time: WorkingTime, calendars: Calendars) -> WorkingTime | None:
    """Its first and last day stretched to its dates, if the file's duration shows that it works so."""
    start, finish = task.begins, task.finish
    if not (task.placed_by_hand and start and finish) or time.between(start, finish) >= task.duration:
        return None
    first, last = start.date(), (finish - SECOND).date()
    week, exceptions = time.calendar.week, time.calendar.exceptions
    # A day off may count with the usual hours, from a start within them.
    usual = {day: time.calendar.hours(day) or max(week, key=bool) for day in (first, last)}
    for opened in ({}, usual):
        days = {day: time.calendar.hours(day) for day in (first, last)} | opened
        since, until = (start - _midnight(first)) // SECOND, (finish - _midnight(last)) // SECOND
        if not any(begin <= since for begin, _ in opened.get(first, ())):
            resumes = next((max(begin, since) for begin, end in days[first] if end > since), DAY)
            days[first] = _joined(days[first], since, min(resumes, until) if first == last else resumes)
        stopped = max((min(end, until) for begin, end in days[last] if begin < until), default=0)
        days[last] = _joined(days[last], stopped, until)
        longer = calendars.add(f"{time.id}, and the hours of task {task.id}", week, {**exceptions, **days})
        if abs(longer.between(start, finish) - task.duration) <= TOLERANCE:
            return longer
    return None


def _midnight(day: date) -> datetime:
    return datetime(day.year, day.month, day.day)


def _joined(hours: Hours, start: int, end: int) -> Hours:
    return tuple(merged([*hours, (start, end)])) if start < end else hours
