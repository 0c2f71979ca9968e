"""Moves assignments with their task. Delays, splits and contours keep their place in working time."""

from datetime import datetime

from instances.formats.ms_project import bookings, codes, editing
from instances.formats.ms_project.document import Record
from instances.formats.ms_project.reader import Reader
from instances.formats.plan import Task
from instances.formats.plan.translation import Translation
from instances.formats.plan.working_time import WorkingTime
from instances.formats.remarks import Remarks


def move(
    task: Task, dates: tuple[datetime, datetime], reader: Reader, translation: Translation, remarks: Remarks
) -> None:
    (start, finish), work, calendars = dates, translation.work[task], translation.calendars
    for record, worker in reader.assignments[task]:
        if task.status and bookings.is_done(record):
            continue
        time = work.time
        if work.shifts is not None and worker is not None:
            time = calendars.all_of(calendars[key] for key in (worker.calendar, task.calendar) if key)
            time = time if any(time.calendar.week) else work.time
        first, last = (work.duration and _moved(record, time, task.begins, start)) or dates
        if work.shifts is None and record.date("Finish") == task.finish:
            last = finish
        elif work.shifts is not None and last > finish:
            remarks.add("MS Project may end a task later, as its resources work different hours", task.label)
        editing.update(record.element, Finish=min(last, finish))
        if record.date("ActualStart"):
            editing.put(record.element, Resume=min(first, finish))
        else:
            editing.update(record.element, Start=min(first, finish))
        move_idle_marks(record, min(first, finish))
        for block in record.records("TimephasedData"):
            if block.text("Type") != codes.REMAINING_WORK:
                continue
            if span := _moved(block, time, task.begins, start):
                editing.update(block.element, Start=span[0], Finish=span[1])
            else:
                editing.remove(record.element, [block.element])


def move_idle_marks(record: Record, start: datetime) -> None:
    """Work that has not begun may say that it stopped, and resumes, at its start."""
    if record.date("ActualStart") is None:
        editing.update(record.element, **{key: start for key in ("Stop", "Resume") if record.date(key)})


def _moved(
    record: Record, time: WorkingTime, old: datetime | None, new: datetime
) -> tuple[datetime, datetime] | None:
    """None if it covers no working time."""
    start, finish = bookings.start_of(record), record.date("Finish")
    if old is None or start is None or finish is None or time.between(max(start, old), finish) <= 0:
        return None
    return time.resumed(new, max(time.between(old, start), 0)), time.after(new, time.between(old, finish))
