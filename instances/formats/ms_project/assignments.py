"""Moves assignments with their task. Delays, splits and contours keep their place in working time."""

from datetime import datetime

from instances.formats.ms_project import bookings, codes, editing
from instances.formats.ms_project.document import Record
from instances.formats.ms_project.reader import Reader
from instances.formats.plan import Task, verbatim
from instances.formats.plan.levelling import Dates, Levelling, shifted
from instances.formats.plan.working_time import WorkingTime


def move(task: Task, reader: Reader, levelling: Levelling) -> None:
    start, finish = dates = levelling.dates[task.id]
    work, remarks = levelling.translation.work[task], levelling.remarks
    for record, worker in reader.assignments[task]:
        if task.status and bookings.is_done(record):
            continue
        time = levelling.hours_of(task, worker.calendar if worker else None)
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
                verbatim.remove(record.element, [block.element])


def move_idle_marks(record: Record, start: datetime) -> None:
    """Work that has not begun may say that it stopped, and resumes, at its start."""
    if record.date("ActualStart") is None:
        editing.update(record.element, **{key: start for key in ("Stop", "Resume") if record.date(key)})


def _moved(record: Record, time: WorkingTime, old: datetime | None, new: datetime) -> Dates | None:
    return shifted(bookings.start_of(record), record.date("Finish"), time, old, new)
