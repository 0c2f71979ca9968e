"""Writes a schedule's dates into the XER or P6 XML file that the plan came from."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from datetime import datetime

from instances import network
from instances.formats.ms_project import document
from instances.formats.plan import Dependency, Task, levelling, memo
from instances.formats.plan.document import XER, source_of
from instances.formats.plan.levelling import Dates
from instances.formats.plan.translation import Translation
from instances.formats.primavera import activities, holds, reader, staffing
from instances.formats.primavera.holds import Values
from instances.formats.primavera.tables import Row
from instances.formats.primavera.xer_editor import XerEditor
from instances.formats.primavera.xml_editor import XmlEditor
from instances.formats.remarks import Remarks
from instances.model import Instance
from instances.model.schedule import Schedule

REMAINING = ("restart_date", "reend_date")
STARTS, FINISHES = ("restart_date", "early_start_date"), ("reend_date", "early_end_date", "shown_end_date")
PLANNED_STARTS, PLANNED_FINISHES = ("target_start_date", "shown_start_date"), ("target_end_date",)
"""Primavera moves these with the others until the work begins."""


def dump_schedule(format: str, instance: Instance, schedule: Schedule, *, capacities: bool = True) -> bytes:
    source, remarks = source_of(instance, format), Remarks()
    editor: XerEditor | XmlEditor
    if format == XER:
        read = reader.of_xer(source)
        editor = XerEditor(source, read.tables)
    else:
        read = reader.of_xml(root := document.parse(document.decoded(source)), source)
        editor = XmlEditor(root, source.data, read.tables)
    levelling.only_dates(translation := Translation(read.plan), instance, remarks, capacities=capacities)
    Levelling(read, editor, translation, levelling.dates_of(instance, schedule), remarks).apply()
    if schedule.crews:
        staffing.assign(read, editor, dict(zip(instance.position, schedule.crews, strict=True)), remarks)
    levelling.warn(format, remarks)
    return editor.content()


class Levelling(levelling.Levelling):
    def __init__(
        self,
        read: reader.Reader,
        editor: XerEditor | XmlEditor,
        translation: Translation,
        dates: Mapping[str, Dates],
        remarks: Remarks,
    ) -> None:
        super().__init__(translation, dates, remarks)
        self._reader, self._editor = read, editor
        self._keys = {task: key for key, task in read.tasks.items()}
        self._saved = {row.text("task_id"): row for row in read.tables["TASK"]}
        self._calendars = {row.text("rsrc_id"): row.text("clndr_id") for row in read.tables["RSRC"]}
        self._assignments: defaultdict[str, list[Row]] = defaultdict(list)
        for row in read.tables["TASKRSRC"]:
            self._assignments[row.text("task_id")].append(row)
        self._links = {(row.text("pred_task_id"), row.text("task_id")) for row in read.tables["TASKPRED"]}
        self._changed: set[str] = set()
        self._kept_late = {
            translation.plan.tasks[link.predecessor]
            for task in read.tasks.values()
            for link in task.dependencies
            if self._pulls_late(link, task)
        }
        """Those that As Late As Possible brings to their place, so that they can keep it."""
        self._driven: set[Task] = set()
        """Those of them that would be there without it too."""

    def apply(self) -> None:
        late = list(self._kept_late)
        position = {task.id: index for index, task in enumerate(late)}
        links = [[position[x.predecessor] for x in t.dependencies if x.predecessor in position] for t in late]
        for task in map(late.__getitem__, network.topological_order(links)):
            if self.lands_there(task, self.dates[task.id][0]):
                self._driven.add(task)
        super().apply()
        finishes = defaultdict(list)
        for key, task in self._reader.tasks.items():
            finishes[self._saved[key].text("proj_id")].append(self.dates[task.id][1])
        for row in (row for row in self._reader.tables["PROJECT"] if row.text("proj_id") in self._changed):
            self._update(row, {"scd_end_date": max(finishes[row.text("proj_id")])})
        for row in self._saved.values():
            is_open = row.text("proj_id") in self._changed and not row.text("act_end_date")
            if is_open and row.text("task_type") in activities.SPANNING:
                remark = (
                    "level-of-effort and WBS summary activities keep their old dates until you schedule it"
                )
                self.remarks.add(remark, row.text("task_code"))

    def place(self, task: Task, start: datetime, finish: datetime) -> None:
        key = self._keys[task]
        saved, stated, hold, note = self._saved[key], self._reader.rows[key], Values(), None
        if task.status != "finished":
            if not self._is_at(task, start, finish):
                self._move(task, saved, start, finish)
            hold = self._hold(task, stated, start, finish)
            has_our_finish = not self._is_plain(task) and not self.is_exact(task)
            if hold or has_our_finish or not self._same(task, self._reader.stated[task], start):
                words = tuple(map(memo.word_for, holds.values(stated, tuple(hold)).values()))
                levelled = finish if hold.get("cstr_type") == holds.EARLIEST["F"] else start
                note = str(memo.Memo(levelled, self._reader.stated[task], words))
        columns = (*holds.CONSTRAINT, *holds.PAUSE)
        wanted, found = holds.values(stated, columns) | hold, holds.values(saved, columns)
        if changes := {column: value for column, value in wanted.items() if value != found[column]}:
            self._editor.put(saved, changes)
        self._editor.note(saved, note)

    def floors(self, task: Task) -> Iterator[datetime]:
        if task.earliest is not None:
            yield from (task.earliest, self.translation.work[task].time.resumed(task.earliest))

    def is_exact(self, task: Task) -> bool:
        """Dates that Primavera itself gave the activity need no rule of ours."""
        is_own = self._stays(task) and not self._has_memo(task)
        return task.status == "finished" or self._is_plain(task) or is_own

    def is_sure(self, link: Dependency, task: Task) -> bool:
        """Out of sequence, it depends on options that the planner may set otherwise when scheduling."""
        before = self.translation.plan.tasks[link.predecessor]
        if before in self._kept_late and before not in self._driven:
            return False  # it is there only because of its successors
        is_plain = not before.status and (self._keys[before], self._keys[task]) in self._links
        is_plain &= not self.translation.may_end_in_time_off(link, task)
        return self.is_exact(before) and (is_plain or (self._stays(before) and self._stays(task)))

    def _hold(self, task: Task, row: Row, start: datetime, finish: datetime) -> Values:
        if task in self._kept_late or ((task.status or not task.as_late) and self.lands_there(task, start)):
            return {}
        if task.status:
            self.remarks.add("work under way that has to wait is suspended until then", task.label)
            pause = holds.pause(row, start, self._reader.projects[row.text("proj_id")].data_date)
            if row.date("suspend_date") not in (None, pause["suspend_date"]):
                self.remarks.add(
                    "that replaces an earlier suspension, whose dates are in the memo", task.label
                )
            return pause
        if len(holds.latest_dates(row)) > 1:
            self.remarks.add(
                "of two latest dates only the first is kept beside Start On or After", task.label
            )
        # A finish milestone has no start. Where a link drives the finish, MPXJ moves that only if told to.
        is_driven = any(link.type[1] == "F" for link in self.translation.outline.dependencies[task])
        if row.text("task_type") == "TT_FinMile" or (is_driven and task.duration and self.is_exact(task)):
            return holds.constraint(row, holds.EARLIEST["F"], finish)
        return holds.constraint(row, holds.EARLIEST["S"], start)

    def _pulls_late(self, link: Dependency, task: Task) -> bool:
        """Whether the link is sure to leave no free float to a predecessor that is As Late As Possible."""
        before = self.translation.plan.tasks[link.predecessor]
        if not before.as_late or before.status or task.status or link.gives_way or not self._is_plain(before):
            return False
        is_own = (self._keys[before], self._keys[task]) in self._links
        if not is_own or (link.lag and link.calendar != before.calendar):
            return False
        end = self.dates[task.id][link.type[1] == "F"]
        return not self.translation.work[before].time.between(self.bound_by(link).date, end)

    def _move(self, task: Task, row: Row, start: datetime, finish: datetime) -> None:
        self._changed.add(row.text("proj_id"))
        self._editor.put(row, dict(zip(REMAINING, (start, finish), strict=True)))
        self._set_dates(row, start, finish)
        if self._finishes_as_expected(task):  # Primavera would otherwise cut the work short to meet that date
            self._update(row, {"expect_end_date": finish})
        if not self._is_plain(task):
            self.remarks.add("Primavera may count another duration for a moved activity", task.label)
        for each in (
            each for each in self._assignments[row.text("task_id")] if not each.text("act_end_date")
        ):
            first = each.date("restart_date") or each.date("target_start_date")
            last = each.date("reend_date") or each.date("target_end_date")
            calendar = self._calendars.get(each.text("rsrc_id"))
            time = self.hours_of(task, calendar if calendar in self.translation.plan.calendars else None)
            span = levelling.shifted(first, last, time, task.begins, start) or (start, finish)
            self._set_dates(each, *span, begun=bool(task.status))

    def _set_dates(self, row: Row, start: datetime, finish: datetime, *, begun: bool = False) -> None:
        planned = not (begun or row.text("act_start_date"))
        self._update(row, dict.fromkeys(STARTS + PLANNED_STARTS * planned, start))
        self._update(row, dict.fromkeys(FINISHES + PLANNED_FINISHES * planned, finish))

    def _update(self, row: Row, values: Mapping[str, datetime]) -> None:
        """Change those of the dates that it has."""
        self._editor.put(row, {column: value for column, value in values.items() if row.text(column)})

    def _has_memo(self, task: Task) -> bool:
        return memo.EXPORTED in self.translation.plan.remarks.causes(task.label)

    def _is_plain(self, task: Task) -> bool:
        """Whether Primavera counts its duration as we do wherever it lies."""
        doubts = activities.OTHER_LENGTH.intersection(self.translation.plan.remarks.causes(task.label))
        if self._finishes_as_expected(task):
            doubts.discard(activities.EXPECTED_FINISH)
        return not doubts and self.translation.work[task].shifts is None

    def _finishes_as_expected(self, task: Task) -> bool:
        expected = self._saved[self._keys[task]].date("expect_end_date")
        return expected is not None and self._same(task, task.finish, expected)

    def _stays(self, task: Task) -> bool:
        """Whether it is where Primavera had it before any levelling."""
        if task.status == "finished":
            return True
        start, finish = self.dates[task.id]
        if not self._same(task, self._reader.stated[task], start):
            return False
        return self._is_at(task, start, finish) or task.begins != self._reader.stated[task]

    def _is_at(self, task: Task, start: datetime, finish: datetime) -> bool:
        return self._same(task, task.begins, start) and self._same(task, task.finish, finish)

    def _same(self, task: Task, one: datetime | None, other: datetime) -> bool:
        """Of two times with no work between them, such as 17:00 and 8:00, Primavera may show either."""
        return one is not None and not self.translation.work[task].time.between(one, other)
