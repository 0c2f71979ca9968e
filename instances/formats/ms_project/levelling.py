"""Writes a schedule's dates into MS Project XML. What would slip back gets Start No Earlier Than."""

from collections.abc import Mapping
from datetime import datetime

from instances.formats.ms_project import assignments, custom_fields, editing, tasks
from instances.formats.ms_project.codes import Constraint
from instances.formats.ms_project.document import Record
from instances.formats.ms_project.reader import Reader
from instances.formats.plan import Dependency, Task, levelling
from instances.formats.plan.levelling import Dates
from instances.formats.plan.translation import Translation
from instances.formats.plan.working_time import WorkingTime
from instances.formats.remarks import Remarks


class Levelling(levelling.Levelling):
    def __init__(
        self, reader: Reader, translation: Translation, dates: Mapping[str, Dates], remarks: Remarks
    ) -> None:
        super().__init__(translation, dates, remarks)
        self._reader, self._memos = reader, custom_fields.Memos(reader.project, remarks)

    def apply(self) -> None:
        super().apply()
        project, standard = self._reader.project, self.translation.calendars.standard
        if self.dates:
            start, finish = self.span(self.translation.outline.leaves)
            for record in (row for row in project.records("Tasks/Task") if row.text("UID") == "0"):
                _roll_up(record, start, finish, standard)
            editing.update(project.element, FinishDate=finish)
        if not project.flag("ScheduleFromStart", default=True):
            editing.update(project.element, ScheduleFromStart=True)

    def place(self, task: Task, start: datetime, finish: datetime) -> None:
        if task.status is None:
            self._move(task, self._reader.records[task], start, finish)
        elif task.status == "started":
            self._resume(task, self._reader.records[task], start, finish)

    def roll_up(self, summary: Task, start: datetime, finish: datetime) -> None:
        _roll_up(record := self._reader.records[summary], start, finish, self._own_time(summary))
        if tasks.is_manual(record):
            self._remember(summary, record, start, held=False)

    def floors(self, task: Task) -> list[datetime]:
        is_bound = self.translation.outline.dependencies[task] or any(not each.latest for each in task.bounds)
        return [] if is_bound else [self.translation.plan.start]

    def is_exact(self, task: Task) -> bool:
        work = self.translation.work[task]
        disputed = work.shifts is not None or (task.fixed_duration and work.time is not self._own_time(task))
        return task.status == "finished" or (work.duration == task.duration and not disputed)

    def is_sure(self, link: Dependency, task: Task) -> bool:
        """Whether a gap before remaining work stays depends on the option to split tasks in progress.

        With no work left, nothing keeps a begun task's finish where it is.
        """
        before = self.translation.plan.tasks[link.predecessor]
        may_end_sooner = before.status == "started" and (self._waits(before) or not before.duration)
        return super().is_sure(link, task) and not may_end_sooner

    def _waits(self, task: Task) -> bool:
        was = self._reader.stated[task].resume or task.resumes
        return was is not None and bool(self.translation.work[task].time.between(was, self.dates[task.id][0]))

    def _own_time(self, task: Task) -> WorkingTime:
        return self.translation.calendars[task.calendar or self.translation.plan.calendar]

    def _resume(self, task: Task, record: Record, start: datetime, finish: datetime) -> None:
        """MS Project leaves remaining work where it is put, so this needs no constraint."""
        stated = self._reader.stated[task]
        time, was = self.translation.work[task].time, stated.resume or task.resumes
        if task.resumes is None or time.between(task.resumes, start):
            assert task.start is not None
            stop = record.date("Stop") or (time.after(task.start, task.done) if task.done else task.start)
            editing.put(record.element, Finish=finish, Stop=min(stop, start), Resume=start)
            editing.update(record.element, ManualFinish=finish, EarlyFinish=finish)
            assignments.move(task, self._reader, self)
        self._memos.set(record, stated._replace(resume=was).memo(start) if self._waits(task) else None)

    def _move(self, task: Task, record: Record, start: datetime, finish: datetime) -> None:
        stated = self._reader.stated[task]
        if (task.start, task.finish) != (start, finish):
            _set_dates(record, start, finish)
            assignments.move(task, self._reader, self)
            if shifts := self.translation.work[task].shifts:
                length = editing.duration(shifts.between(start, finish))
                editing.update(record.element, Duration=length, RemainingDuration=length)
        if record.number("LevelingDelay"):
            editing.update(record.element, LevelingDelay=0)
        drifts = stated.constraint == Constraint.AS_LATE or not self.lands_there(task, start)
        held = drifts and not tasks.is_manual(record)
        constraint, date = (Constraint.START_NO_EARLIER, start) if held else (stated.constraint, stated.date)
        if held or constraint != record.whole("ConstraintType") or date:
            editing.put(record.element, ConstraintType=constraint, ConstraintDate=date)
        self._remember(task, record, start, held=held)

    def _remember(self, task: Task, record: Record, start: datetime, *, held: bool) -> None:
        stated = self._reader.stated[task]
        self._memos.set(record, stated.memo(start) if held or stated.start not in (None, start) else None)


def _roll_up(summary: Record, start: datetime, finish: datetime, time: WorkingTime) -> None:
    if (summary.date("Start"), summary.date("Finish")) != (start, finish):
        _set_dates(summary, start, finish)
        length = time.between(start, finish)
        left = editing.duration(max(length - summary.duration("ActualDuration"), 0))
        whole = editing.duration(length)
        editing.update(summary.element, Duration=whole, ManualDuration=whole, RemainingDuration=left)


def _set_dates(task: Record, start: datetime, finish: datetime) -> None:
    editing.put(task.element, Start=start, Finish=finish)
    editing.update(task.element, ManualStart=start, ManualFinish=finish, EarlyStart=start, EarlyFinish=finish)
    assignments.move_idle_marks(task, start)
