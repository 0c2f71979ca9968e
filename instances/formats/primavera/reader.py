"""Primavera's tables as a plan. Several projects in one file are scheduled together."""

from datetime import datetime
from xml.etree.ElementTree import Element

from instances.errors import InputError
from instances.formats.plan import Dependency, Plan, Task, Workdays, distinct, memo, progress
from instances.formats.plan.bookings import MINUTE
from instances.formats.plan.fields import Fields
from instances.formats.plan.inheritance import Calendars
from instances.formats.primavera import (
    activities,
    calendars,
    costs,
    holds,
    logic,
    outline,
    projects,
    resources,
    tables,
    xml_tables,
)
from instances.formats.primavera.tables import Row, Tables
from instances.formats.remarks import Remarks
from instances.formats.source import Source
from instances.model.activities import LINK_TYPES


def of_xer(source: Source) -> "Reader":
    found = tables.read(source, remarks := Remarks())
    return Reader(found, calendars.read(found["CALENDAR"], remarks), source, remarks)


def of_xml(root: Element, source: Source) -> "Reader":
    remarks = Remarks()
    read = Reader(*xml_tables.read(root, remarks), source, remarks)
    read.plan.former_ids = outline.row_numbers(read.tables, read.tasks)
    return read


class Reader:
    """`tasks` and `rows` are by the file's keys. The rows include those of activities that are left out.

    In an export of ours, `rows` has the planner's own constraints, and `stated` the starts before levelling.
    """

    def __init__(
        self, tables: Tables, calendars: dict[str, Workdays], source: Source, remarks: Remarks
    ) -> None:
        self.tables, self._calendars, self._remarks = tables, calendars, remarks
        self.projects = projects.chosen(tables, source.projects, remarks)
        self._standard = self._calendar(next(iter(self.projects.values())).row) or self._default_calendar()
        self.tasks: dict[str, Task] = {}
        self.rows: dict[str, Row] = {}
        self.stated: dict[Task, datetime | None] = {}
        by_id = self._read_tasks()
        keys = {"": self._standard} | {key: key for key in calendars}
        self.resources = resources.Resources(
            tables, keys, remarks, with_roles="roles" in source.changes.reading
        )
        self.resources.book(self.tasks)
        workers = self.resources.workers
        name = " + ".join(each.row.text("proj_short_name") or source.stem for each in self.projects.values())
        start = min(project.data_date for project in self.projects.values())
        self.plan = Plan(name, start, self._standard, calendars, workers, by_id, remarks)
        self.plan.wbs = outline.wbs(tables, self.tasks)
        self.plan.status_date = max(project.data_date for project in self.projects.values())
        self._read_aims()
        times = Calendars(self.plan)
        for row in tables["TASKPRED"]:
            self._read_link(row, times)
        owners = {task: self.projects[self.rows[key].text("proj_id")] for key, task in self.tasks.items()}
        logic.apply(self.plan, owners, times)
        for key, task in self.tasks.items():
            activities.take_levelled_dates(
                task, self.rows[key], times[task.calendar or self._standard], remarks
            )
            if self.rows[key].text("task_type") == "TT_Rsrc":
                resources.let_drive(task)

    def _read_aims(self) -> None:
        """Must Finish By, expenses, and what the activities cost that span others and are left out."""
        for key, project in self.projects.items():
            if date := project.row.date("plan_end_date"):
                own = [task for each, task in self.tasks.items() if self.rows[each].text("proj_id") == key]
                self.plan.targets.append((own, date))
        spanning = (row for row in self.tables["TASKRSRC"] if row.text("task_id") not in self.tasks)
        for row in (*self.tables["PROJCOST"], *spanning):
            with self._remarks.forgiving("cost"):
                if (key := row.text("task_id")) in self.tasks:
                    self.tasks[key].charge(None, costs.at_completion(row))
                elif self.rows.get(key, row).text("proj_id") in self.projects:
                    self.plan.overhead += costs.at_completion(row) or 0

    def _calendar(self, row: Fields) -> str | None:
        if (key := row.text("clndr_id")) and key not in self._calendars:
            self._remarks.add("a calendar that the file lacks is replaced by the usual one", row.place)
        return key if key in self._calendars else None

    def _default_calendar(self) -> str:
        marked = [row.text("clndr_id") for row in self.tables["CALENDAR"] if row.text("default_flag") == "Y"]
        if not self._calendars:
            self._remarks.add("there is no calendar, so work is Monday to Friday, 8 to 12 and 13 to 17")
            self._calendars["standard"] = Workdays("Standard", {})
        return next(iter(marked or self._calendars))

    def _read_tasks(self) -> dict[str, Task]:
        by_id: dict[str, Task] = {}
        memos = holds.memo_rows(self.tables)
        listed = {row.text("proj_id") for row in self.tables["PROJECT"]}
        for row in self.tables["TASK"]:
            if (key := row.required("task_id")) in self.rows:
                raise InputError(f"{row.place}: two activities have the {row.name('task_id')} {key}")
            if (owner := row.required("proj_id")) not in listed:
                raise row.error("proj_id", "that of a project in the file")
            self.rows[key] = row
            if (project := self.projects.get(owner)) is None:
                continue
            code = distinct(row.text("task_code") or key, project.row.text("proj_short_name") or key, by_id)
            if row.text("task_type") in activities.SPANNING:
                remark = "level-of-effort and WBS summary activities are left out, with their resources"
                self._remarks.add(remark, code)
                continue
            task = by_id[code] = self.tasks[key] = activities.read(row, code)
            task.calendar = self._calendar(row) or self._calendar(project.row) or self._standard
            if not (own := self._calendars[task.calendar]).week and own.base is None:
                self._remarks.suspect(activities.NO_HOURS, task.label)
            self.stated[task] = task.begins
            if key in memos and (note := memo.Memo.read(memos[key].text("udf_text"), memos[key].place)):
                self.rows[key] = holds.stated(row, note, project.data_date)
                self.stated[task] = note.start if note.is_ours(task.finish) else note.stated(task.begins)
                self._remarks.suspect(memo.EXPORTED, task.label)
            activities.constrain(task, self.rows[key], project, self.stated[task], self._remarks)
        return by_id

    def _read_link(self, row: Fields, times: Calendars) -> None:
        one, other = row.required("pred_task_id"), row.required("task_id")
        if (after := self.tasks.get(other)) is None:
            return
        if one not in self.rows:
            self._remarks.add("a link from a task that is not in the file is left out", after.label)
            return
        if self.rows[one].text("task_type") in activities.SPANNING:
            return
        if (kind := row.text("pred_type").removeprefix("PR_")[:2] or "FS") not in LINK_TYPES:
            raise row.error("pred_type", "one of the four types of link")
        project = self.projects[self.rows[other].text("proj_id")]
        before = self.tasks.get(one) or activities.read(self.rows[one], one)
        calendar = {
            "rcal_Successor": after.calendar,
            "rcal_ProjDefault": self._calendar(project.row) or self._standard,
            "rcal_24Hour": None,
        }.get(project.lag_calendar, before.calendar or self._calendar(self.rows[one]) or self._standard)
        lag = row.seconds("lag_hr_cnt", 3600 * row.number("lag_hr_cnt"), MINUTE)
        link = Dependency(before.id, kind, lag, calendar, activities.overrides_links(self.rows[other]))
        if one in self.tasks:
            after.dependencies.append(link)
        elif project.ignores_other_projects:
            return
        elif time := before.start if kind[0] == "S" else before.finish:
            self._remarks.add(
                "a link from a project that is left out goes by that project's dates", after.label
            )
            activities.hold(after, progress.bound_by(link, time, times))
        else:
            self._remarks.add(
                "a link from an undated task of a project that is left out is dropped", after.label
            )
