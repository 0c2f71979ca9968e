"""What remains of an assignment: day by day where the file has timephased work, and otherwise as a whole."""

from datetime import datetime
from math import isclose

from instances.formats.ms_project import codes
from instances.formats.ms_project.document import TICK, Record
from instances.formats.plan import Booking, Task
from instances.formats.plan.bookings import ROUNDING, TOLERANCE
from instances.formats.remarks import Remarks


def read(record: Record, task: Task, worker: str, remarks: Remarks) -> list[Booking]:
    units, peak, work = record.units("Units", 1), record.units("PeakUnits", 0), _remaining(record, task)
    if (task.status == "started" and is_done(record)) or not (
        work or (peak if record.text("PeakUnits") else units)
    ):
        return []
    units = peak or units
    if blocks := _blocks(record, work):
        return [Booking(worker, units, size, start=start, finish=finish) for start, finish, size in blocks]
    if record.whole("WorkContour") != codes.FLAT and task.status != "finished":
        remarks.add("a work contour without timephased data is taken to be flat", task.label, moves=False)
    # A task that is under way has used up some of the delay, and a begun assignment all of it.
    delay = 0 if record.date("ActualStart") else max(_delay(record) - task.done, 0)
    return [Booking(worker, units, work, delay, start_of(record), record.date("Finish"))]


def is_done(record: Record) -> bool:
    worked = record.work("ActualWork")
    left = record.work("RemainingWork") if record.text("RemainingWork") else record.work("Work") - worked
    return bool(record.date("ActualFinish") or (worked and left <= 0))


def start_of(record: Record) -> datetime | None:
    """Of what remains."""
    resume = record.date("Resume") if record.date("ActualStart") else None
    return max(filter(None, (record.date("Start"), resume)), default=None)


def may_leave_gaps(record: Record) -> bool:
    """MS Project's duration does not count the time in which nobody works on a task."""
    return record.element.find("TimephasedData") is not None or _delay(record) > 0


def _delay(record: Record) -> int:
    return record.seconds("Delay", TICK * max(record.number("Delay") + record.number("LevelingDelay"), 0))


def _remaining(record: Record, task: Task) -> int:
    """Without overtime, which takes no working time. 0 if the file does not say."""
    whole = record.work("Work") - record.work("OvertimeWork")
    if task.status != "started":
        return max(whole, 0)
    worked = record.work("ActualWork") - record.work("ActualOvertimeWork")
    left = record.work("RemainingWork") - record.work("RemainingOvertimeWork")
    if record.text("RemainingWork") and (left < whole or not whole):
        return max(left, 0)
    if (
        worked
        or _delay(record) >= task.done
        or (task.resumes and (record.date("Start") or datetime.min) >= task.resumes)
    ):
        return max(whole - worked, 0)
    # Only the task says that there is progress, and its resources are taken to have kept pace.
    return max(whole * task.duration // (task.done + task.duration or 1), 0)


def _blocks(record: Record, work: int) -> list[tuple[datetime, datetime, int]]:
    """None unless they add up to the work, since other programs write them in ways of their own."""
    found = []
    for block in record.records("TimephasedData"):
        if block.text("Type") == codes.REMAINING_WORK and block.text("Value").startswith("P"):
            start, finish, size = block.date("Start"), block.date("Finish"), block.work("Value")
            if start and finish and size:
                found.append((start, finish, size))
    total = sum(size for *_, size in found)
    return found if isclose(total, work, rel_tol=ROUNDING, abs_tol=TOLERANCE) else []
