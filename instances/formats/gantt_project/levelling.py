"""Writes a schedule's dates into the GanttProject file that the plan came from."""

from collections.abc import Mapping
from datetime import datetime

from instances.formats.gantt_project import holds
from instances.formats.gantt_project.reader import DAY, Reader
from instances.formats.ms_project import document
from instances.formats.plan import Task, levelling
from instances.formats.plan.document import GANTT_PROJECT, source_of
from instances.formats.plan.levelling import Dates
from instances.formats.plan.memo import Memo
from instances.formats.plan.translation import Translation
from instances.formats.plan.verbatim import Markup
from instances.formats.remarks import Remarks
from instances.model import Instance
from instances.model.schedule import Schedule


def dump_schedule(instance: Instance, schedule: Schedule, *, capacities: bool = True) -> bytes:
    source, remarks = source_of(instance, GANTT_PROJECT), Remarks()
    markup = Markup(document.parse(document.decoded(source)), source.data)
    reader = Reader(markup.root, source.stem)
    levelling.only_dates(translation := Translation(reader.plan), instance, remarks, capacities=capacities)
    Levelling(reader, translation, levelling.dates_of(instance, schedule), remarks).apply()
    levelling.warn(GANTT_PROJECT, remarks)
    return markup.content()


class Levelling(levelling.Levelling):
    def __init__(
        self, reader: Reader, translation: Translation, dates: Mapping[str, Dates], remarks: Remarks
    ) -> None:
        super().__init__(translation, dates, remarks)
        self._reader, self._memos = reader, holds.Memos(reader.project)
        self._time = translation.calendars.standard

    def place(self, task: Task, start: datetime, finish: datetime) -> None:
        stated, first = self._reader.stated[task], self._time.resumed(self.span([task])[0])
        values = {key: stated.text(key) for key in ("start", "duration", *holds.EARLIEST_BEGIN)}
        if moved := first != self._time.resumed(stated.morning("start")):
            values["start"] = first.date().isoformat()
        if longer := self._is_longer(task):
            self.remarks.add(
                "a task cannot pause, so its duration includes the days that it waits", task.label
            )
            values["duration"] = self._days(first, finish)
        is_pulled = task in self._reader.pulled or holds.has_earliest_begin(stated)
        if held := is_pulled and not task.status and not self.lands_there(task, start):
            values |= zip(holds.EARLIEST_BEGIN, (first.date().isoformat(), "1"), strict=True)
        if task.status and self._is_pushed(task, first, finish):
            self.remarks.add("GanttProject will move begun work behind its predecessor", task.label)
        self._set(task, values)
        note = Memo(first, stated.morning("start"), holds.words(stated, values["duration"], held=held))
        self._memos.set(stated.element, note if moved or longer or held else None)

    def roll_up(self, summary: Task, start: datetime, finish: datetime) -> None:
        leaves, first = self.translation.outline.below[summary], self._time.resumed(start)
        if any(self.dates[task.id] != (task.begins, task.finish) and task.duration for task in leaves):
            self._set(summary, {"start": first.date().isoformat(), "duration": self._days(first, finish)})

    def floors(self, task: Task) -> tuple[()]:
        """A plan has no start of its own, so a link may pull a task to before all others."""
        return ()

    def is_exact(self, task: Task) -> bool:
        """Its duration is written so that it ends when we have it end."""
        return True

    def _is_longer(self, task: Task) -> bool:
        return (
            task.status != "finished" and self._time.between(*self.span([task])) > task.done + task.duration
        )

    def _is_pushed(self, task: Task, start: datetime, finish: datetime) -> bool:
        """GanttProject's links bind the whole of a task, whatever its progress."""
        tasks, links = self.translation.plan.tasks, self.translation.outline.dependencies[task]
        bounds = (self.bound_by(link) for link in links if tasks[link.predecessor].status != "finished")
        return any(self._time.between(start if each.end == "S" else finish, each.date) > 0 for each in bounds)

    def _days(self, start: datetime, finish: datetime) -> str:
        return str(-(-max(self._time.between(start, finish), 0) // DAY))

    def _set(self, task: Task, values: Mapping[str, str]) -> None:
        element = self._reader.stated[task].element
        for key, value in values.items():
            if value == element.get(key, "").strip():
                continue
            if value:
                element.set(key, value)
            else:
                del element.attrib[key]
