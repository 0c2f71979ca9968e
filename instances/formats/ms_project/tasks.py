"""One of MS Project's tasks, without its links and assignments."""

from datetime import datetime
from typing import NamedTuple

from instances.errors import InputError
from instances.formats.ms_project import codes
from instances.formats.ms_project.codes import Constraint
from instances.formats.ms_project.custom_fields import Stated, durations, resumption
from instances.formats.ms_project.document import TICK, Record
from instances.formats.plan import AS_LATE, DO_NOT_LEVEL, Bound, Task, bounds, memo
from instances.formats.plan.bookings import HOUR
from instances.formats.remarks import Remarks


class Settings(NamedTuple):
    """Of the whole project."""

    start: datetime
    status_date: datetime | None
    honours_constraints: bool
    from_start: bool


def read(record: Record, key: str) -> Task:
    begun, ended = record.date("ActualStart"), record.date("ActualFinish")
    start, finish = begun or record.date("Start") or ended, ended or record.date("Finish")
    percent = record.number("PercentComplete")
    task = Task(key, record.text("Name") or None, record.duration("Duration"), start, finish)
    if not record.text("Duration"):
        parts = record.duration("ActualDuration") + record.duration("RemainingDuration")
        task.duration = record.duration("ManualDuration") or parts
        task.has_duration = bool(task.duration) or record.flag("Milestone")
    if start and (begun or ended or percent > 0):
        task.status = "finished" if ended or (finish and percent >= 100) else "started"
    if task.status == "started":
        task.done = _done(record, task.duration, percent)
        task.duration -= task.done
        task.resumes = resumption(record)
    task.elapsed = record.whole("DurationFormat") % codes.ESTIMATED in codes.ELAPSED
    task.fixed_duration = record.whole("Type") == codes.FIXED_DURATION
    task.placed_by_hand = record.flag("Manual")
    return task


def _done(record: Record, duration: int, percent: float) -> int:
    if record.text("RemainingDuration") and (left := record.duration("RemainingDuration")) < duration:
        return duration - left
    return min(
        record.duration("ActualDuration") or TICK * round(duration * max(percent, 0) / 100 / TICK), duration
    )


def constrain(task: Task, record: Record, stated: Stated, settings: Settings) -> None:
    task.as_late = stated.constraint == Constraint.AS_LATE
    end, relation = codes.RELATIONS.get(stated.constraint, ("", ""))
    if is_manual(record) and stated.start is not None:
        task.bounds = [Bound("S", stated.start, latest=False)]
    elif relation:
        if stated.date is None:
            raise InputError(
                f"{record.place} has a ConstraintType of {stated.constraint}, but no ConstraintDate"
            )
        task.bounds = bounds(end, relation, stated.date, gives_way=not settings.honours_constraints)
    if task.status == "started":
        # Where the file has the remaining work, it stays, even if that is before the status date.
        placed = stated.resume or task.finish
        task.earliest = stated.resume if placed else max(filter(None, (task.start, settings.status_date)))
        return
    if relation == "=" and task.bounds:
        return
    # MS Project lets a task lie before the status date, and one with a link or a date even before the start.
    task.earliest = max(settings.start, settings.status_date or settings.start)
    may_be_early = task.bounds or record.element.find("PredecessorLink") is not None
    if stated.start is not None:
        task.earliest = min(
            task.earliest, stated.start if may_be_early else max(stated.start, settings.start)
        )


def spread(task: Task, record: Record, fields: tuple[str, ...]) -> tuple[float, float] | None:
    """From its three-point fields, as multiples of its duration. What remains of it varies in proportion."""
    if task.status == "finished" or task.summary or not (whole := task.done + task.duration):
        return None
    # Plans use these fields for other things too.
    if not all((found := durations(record, fields))[1:]) or found != sorted(found):
        return None
    if not found[0] <= whole <= found[-1]:
        low, usual, high = (f"{seconds / HOUR:g} h" for seconds in (found[0], whole, found[-1]))
        raise InputError(
            f"the range of task {task.label}, from {low} to {high}, leaves out its duration of {usual}"
        )
    return found[0] / whole, found[-1] / whole


def is_manual(record: Record) -> bool:
    """Whether MS Project leaves it at its dates, whatever its links say."""
    return record.flag("Manual") or record.flag("ExternalTask")


def remark_on(task: Task, record: Record, stated: Stated, settings: Settings, remarks: Remarks) -> None:
    if task.status == "finished" and not task.summary:
        return
    overdue = not task.summary and task.begins and settings.status_date and task.begins < settings.status_date
    moving = {
        "a manually scheduled task may be delayed, but starts no earlier": record.flag("Manual"),
        "a task of another project may be delayed, but starts no earlier": record.flag("ExternalTask"),
        "an inserted project counts as one task": record.flag("IsSubproject") and not task.summary,
        AS_LATE: task.as_late,
        "delays from earlier levelling are dropped": record.number("LevelingDelay"),
    }
    harmless = {
        "priority 1000 holds a task only under `level`": task.priority >= DO_NOT_LEVEL,
        "work that was due before the status date and is not done may stay there": overdue,
    }
    for remark in (remark for remark, applies in (moving | harmless).items() if applies):
        remarks.add(remark, task.label, moves=remark in moving)
    if (stated.resume or stated.start) != (task.resumes or task.start):
        remarks.suspect(memo.EXPORTED, task.label)
    if not settings.from_start:
        remarks.suspect("the file is scheduled back from its finish", task.label)
