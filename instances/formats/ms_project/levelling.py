"""Writes a schedule's dates into MS Project XML, so that they hold when it recalculates.

A task that would slip back gets Start No Earlier Than. A memo keeps what the planner had stated.
"""

from collections.abc import Mapping
from datetime import datetime

from instances.formats.ms_project import assignments, custom_fields, editing, tasks
from instances.formats.ms_project.codes import Constraint
from instances.formats.ms_project.document import Record
from instances.formats.ms_project.reader import Reader
from instances.formats.plan import Bound, Dependency, Task, progress
from instances.formats.plan.translation import Translation
from instances.formats.plan.windows import first_start
from instances.formats.plan.working_time import WorkingTime
from instances.formats.remarks import Remarks

Dates = tuple[datetime, datetime]


class Levelling:
    def __init__(
        self, reader: Reader, translation: Translation, dates: Mapping[str, Dates], remarks: Remarks
    ) -> None:
        self._reader, self._translation, self._dates, self._remarks = reader, translation, dates, remarks
        self._memos = custom_fields.Memos(reader.project, remarks)

    def apply(self) -> None:
        project, standard = self._reader.project, self._translation.calendars.standard
        for task, record in self._reader.records.items():
            if not task.summary and task.status is None:
                self._move(task, record)
            elif not task.summary and task.status == "started":
                self._resume(task, record)
            elif task.summary and (leaves := self._translation.outline.below[task]):
                time = standard if task.calendar is None else self._translation.calendars[task.calendar]
                start = _roll_up(record, list(map(self._whole, leaves)), time)
                if tasks.is_manual(record):
                    self._remember(task, record, start, held=False)
        if self._dates:
            for record in (row for row in project.records("Tasks/Task") if row.text("UID") == "0"):
                _roll_up(record, list(map(self._whole, self._translation.outline.leaves)), standard)
            editing.update(project.element, FinishDate=max(finish for _, finish in self._dates.values()))
        if not project.flag("ScheduleFromStart", default=True):
            editing.update(project.element, ScheduleFromStart=True)

    def _whole(self, task: Task) -> Dates:
        """With the work that is done."""
        start, finish = self._dates[task.id]
        return task.start if task.status and task.start else start, finish

    def _resume(self, task: Task, record: Record) -> None:
        """MS Project leaves remaining work where it is put, so this needs no constraint."""
        (start, finish), stated = self._dates[task.id], self._reader.stated[task]
        time, was = self._translation.work[task].time, stated.resume or task.resumes
        if task.resumes is None or time.between(task.resumes, start):
            assert task.start is not None
            stop = record.date("Stop") or (time.after(task.start, task.done) if task.done else task.start)
            editing.put(record.element, Finish=finish, Stop=min(stop, start), Resume=start)
            editing.update(record.element, ManualFinish=finish, EarlyFinish=finish)
            assignments.move(task, (start, finish), self._reader, self._translation, self._remarks)
        moved = was is not None and time.between(was, start)
        self._memos.set(record, stated._replace(resume=was).memo(start) if moved else None)

    def _move(self, task: Task, record: Record) -> None:
        (start, finish), stated = self._dates[task.id], self._reader.stated[task]
        if (task.start, task.finish) != (start, finish):
            _set_dates(record, start, finish)
            assignments.move(task, (start, finish), self._reader, self._translation, self._remarks)
            if shifts := self._translation.work[task].shifts:
                length = editing.duration(shifts.between(start, finish))
                editing.update(record.element, Duration=length, RemainingDuration=length)
        if record.number("LevelingDelay"):
            editing.update(record.element, LevelingDelay=0)
        held = not tasks.is_manual(record) and not self._lands_there(task, start)
        constraint, date = (Constraint.START_NO_EARLIER, start) if held else (stated.constraint, stated.date)
        if held or constraint != record.whole("ConstraintType") or date:
            editing.put(record.element, ConstraintType=constraint, ConstraintDate=date)
        self._remember(task, record, start, held=held)

    def _remember(self, task: Task, record: Record, start: datetime, *, held: bool) -> None:
        stated = self._reader.stated[task]
        self._memos.set(record, stated.memo(start) if held or stated.start not in (None, start) else None)

    def _lands_there(self, task: Task, start: datetime) -> bool:
        """Whether one of the task's own links or dates is sure to bring MS Project to this start."""
        plan, links = self._translation.plan, self._translation.outline.dependencies[task]
        reasons = [bound for bound in task.bounds if not bound.latest]
        if self._is_exact(task) and self._reader.stated[task].constraint != Constraint.AS_LATE:
            if not links and not reasons:
                reasons = [Bound("S", plan.start, latest=False)]
            direct = (link for link in links if link.type == "FS" or link in task.dependencies)
            reasons += (
                self._bound_by(link) for link in direct if self._is_exact(plan.tasks[link.predecessor])
            )
        return any(first_start(reason, self._translation.work[task]) == start for reason in reasons)

    def _is_exact(self, task: Task) -> bool:
        """Whether MS Project is sure to count its duration as we do."""
        work, calendars = self._translation.work[task], self._translation.calendars
        own = calendars.standard if task.calendar is None else calendars[task.calendar]
        disputed = work.shifts is not None or (task.fixed_duration and work.time is not own)
        return task.status == "finished" or (work.duration == task.duration and not disputed)

    def _bound_by(self, link: Dependency) -> Bound:
        time = self._dates[link.predecessor][link.type[0] == "F"]
        return progress.bound_by(link, time, self._translation.calendars)


def _roll_up(summary: Record, dates: list[Dates], time: WorkingTime) -> datetime:
    start, finish = min(start for start, _ in dates), max(finish for _, finish in dates)
    if (summary.date("Start"), summary.date("Finish")) != (start, finish):
        _set_dates(summary, start, finish)
        length = time.between(start, finish)
        left = editing.duration(max(length - summary.duration("ActualDuration"), 0))
        whole = editing.duration(length)
        editing.update(summary.element, Duration=whole, ManualDuration=whole, RemainingDuration=left)
    return start


def _set_dates(task: Record, start: datetime, finish: datetime) -> None:
    editing.put(task.element, Start=start, Finish=finish)
    editing.update(task.element, ManualStart=start, ManualFinish=finish, EarlyStart=start, EarlyFinish=finish)
    assignments.move_idle_marks(task, start)
