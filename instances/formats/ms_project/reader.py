"""MS Project XML as a plan."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from xml.etree.ElementTree import Element

from instances.errors import InputError
from instances.formats.ms_project import bookings, calendars, codes, costs, custom_fields, resources, tasks
from instances.formats.ms_project.document import NAMESPACE, TICK, Record
from instances.formats.plan import USUAL_PRIORITY, Dependency, Plan, Task, Workdays, Worker, memo, progress
from instances.formats.remarks import Remarks


class Reader:
    """Besides the `plan`, it keeps the elements that each part came from, for writing dates back."""

    def __init__(self, root: Element, name: str) -> None:
        if root.tag != "Project" or not root.get("xmlns", NAMESPACE).startswith(NAMESPACE):
            raise InputError(f"this is XML that begins with <{root.tag[:40]}>, but not MS Project's")
        self.project = project = Record(root, "the Project")
        self._remarks = Remarks()
        self._calendars = calendars.read(project, self._remarks)
        self.records: dict[Task, Record] = {}
        self.stated: dict[Task, custom_fields.Stated] = {}
        self.assignments: defaultdict[Task, list[tuple[Record, Worker | None]]] = defaultdict(list)
        self.resources = dict(resources.limiting(project))
        self._by_uid: dict[int, Task] = {}
        self._inactive: dict[Task, Record] = {}
        self._standard = self._calendar(project) or self._default_calendar()
        self._read_outline()
        settings, points = self._settings(), custom_fields.three_points(project)
        for task, record in self.records.items():
            with self._remarks.forgiving("shift"):
                task.priority = record.number("Priority", USUAL_PRIORITY)
            with self._remarks.forgiving("range"):
                task.range = tasks.spread(task, record, points)
            tasks.constrain(task, record, self.stated[task], settings)
            tasks.remark_on(task, record, self.stated[task], settings, self._remarks)
        self._read_links()
        workers = self._read_assignments()
        title, by_id = project.text("Title") or name, {task.id: task for task in self.records}
        self.plan = Plan(
            title, settings.start, self._standard, self._calendars, workers, by_id, self._remarks
        )
        self.plan.status_date = settings.status_date
        self._read_aims()

    def _read_aims(self) -> None:
        """Fixed costs and Deadlines, with those of the project's own row."""
        for task, record in self.records.items():
            with self._remarks.forgiving("cost"):
                task.cost += costs.fixed(record)
            if (task.summary or task.status != "finished") and (date := record.date("Deadline")):
                self.plan.targets.append(([task], date))
        for element in self.project.element.iterfind("Tasks/Task[UID='0']"):
            with self._remarks.forgiving("cost"):
                self.plan.overhead += costs.fixed(record := Record(element, "the Task with UID 0"))
            with self._remarks.forgiving("tardiness", "earliness"):
                if date := record.date("Deadline"):
                    self.plan.targets.append(([task for task in self.records if not task.summary], date))

    def _settings(self) -> tasks.Settings:
        project = self.project
        start = project.date("StartDate") or min((t.start for t in self.records if t.start), default=None)
        if start is None:
            raise InputError("the Project has no StartDate")
        if not (forward := project.flag("ScheduleFromStart", default=True)):
            self._remarks.add("the plan is scheduled forward from its start, not back from its finish")
        return tasks.Settings(
            start, project.date("StatusDate"), project.flag("HonorConstraints", default=True), forward
        )

    def _calendar(self, record: Record) -> str | None:
        if (key := str(uid := record.whole("CalendarUID", -1))) in self._calendars:
            return key
        if uid > 0:
            self._remarks.add("a calendar that the file lacks is replaced by the usual one", record.place)
        return None

    def _default_calendar(self) -> str:
        if not self._calendars:
            self._remarks.add("there is no calendar, so work is Monday to Friday, 8 to 12 and 13 to 17")
            self._calendars["standard"] = Workdays("Standard", {})
        return next(iter(self._calendars))

    def _read_outline(self) -> None:
        memos = custom_fields.field_titled(self.project, memo.TITLE)
        above: list[tuple[int, Task, bool]] = []
        for key, record in self._rows().items():
            task = tasks.read(record, key)
            level = record.whole("OutlineLevel", record.text("OutlineNumber").count(".") + 1)
            while above and above[-1][0] >= level:
                above.pop()
            active = record.flag("Active", default=True) and (not above or above[-1][2])
            if above:
                task.parent = above[-1][1]
                task.parent.summary = True
            above.append((level, task, active))
            self._by_uid[record.whole("UID")] = task
            if not active:
                self._remarks.add("inactive tasks are left out, and links pass through them", task.label)
                self._inactive[task] = record
                continue
            task.calendar = self._calendar(record)
            task.ignores_resource_calendars = bool(task.calendar) and record.flag("IgnoreResourceCalendar")
            self.records[task], self.stated[task] = record, custom_fields.stated(record, memos)

    def _rows(self) -> dict[str, Record]:
        """The tasks in order, by the first kind of id that tells them all apart."""
        rows = [r for r in self.project.records("Tasks/Task") if not r.flag("IsNull") and r.required("UID")]
        rows = [row for row in rows if row.whole("UID")]
        if len({row.whole("UID") for row in rows}) < len(rows):
            uids = sorted(row.whole("UID") for row in rows)
            raise InputError(f"two tasks have the UID {next(a for a, b in pairwise(uids) if a == b)}")
        if all(row.text("ID") for row in rows):
            rows.sort(key=lambda row: row.whole("ID"))
        field = custom_fields.field_titled(self.project, custom_fields.ID_TITLE)
        for ids in ([custom_fields.value(row, field) for row in rows], [row.text("ID") for row in rows]):
            if all(ids) and len(set(ids)) == len(rows):
                return dict(zip(ids, rows, strict=True))
        return {row.text("UID"): row for row in rows}

    def _read_links(self) -> None:
        """Since 2013 a link leads through an inactive task. Only the file's dates tell an older version."""
        records = self.records | self._inactive
        by_id, passed = {task.id: task for task in records}, {task.id: None for task in self._inactive}
        links = {task.id: list(self._dependencies(task, record)) for task, record in records.items()}
        for task in self.records:
            task.dependencies = [link for link in links[task.id] if link.predecessor not in passed]
        for key, link in progress.bridges(links, passed):
            by_id[key].dependencies.append(link._replace(lag=min(link.lag, 0), gives_way=True))

    def _dependencies(self, task: Task, record: Record) -> Iterator[Dependency]:
        for link in record.records("PredecessorLink"):
            if not 0 <= (kind := link.whole("Type", 1)) < len(codes.LINK_TYPES):
                raise link.error("Type", "from 0 to 3")
            before = self._by_uid.get(link.whole("PredecessorUID"))
            if before is None or (link.flag("CrossProject") and not self._external(before)):
                self._remarks.add("a link from a task that is not in the file is left out", task.label)
            else:
                unit, lag = link.whole("LagFormat") % codes.ESTIMATED, link.number("LinkLag") * TICK
                if unit in (codes.PERCENT, codes.ELAPSED_PERCENT):
                    lag = link.number("LinkLag") * (before.done + before.duration) / 100
                    if before.summary and lag:
                        self._remarks.add("a lag in percent is of the summary's present duration", task.label)
                elapsed = unit in codes.ELAPSED or (unit == codes.PERCENT and before.elapsed)
                calendar = None if elapsed else task.calendar or self._standard
                yield Dependency(
                    before.id, codes.LINK_TYPES[kind], link.seconds("LinkLag", lag, TICK), calendar
                )

    def _external(self, task: Task) -> bool:
        return (self.records.get(task) or self._inactive[task]).flag("ExternalTask")

    def _read_assignments(self) -> dict[str, Worker]:
        workers = {
            record.whole("UID"): Worker(
                name, self._calendar(record) or self._standard, resources.availability(record)
            )
            for name, record in self.resources.items()
        }
        known = {record.whole("UID"): record for record in self.project.records("Resources/Resource")}
        for uid, each in workers.items():
            with self._remarks.forgiving():
                each.may_be_levelled = known[uid].flag("CanLevel", default=True)
            with self._remarks.forgiving("cost"):
                each.rate = known[uid].number("StandardRate")
        for record in self.project.records("Assignments/Assignment"):
            if (task := self._by_uid.get(record.whole("TaskUID"))) is None or task in self._inactive:
                continue
            worker = workers.get(uid := record.whole("ResourceUID"))
            self.assignments[task].append((record, worker))
            with self._remarks.forgiving("cost"):
                task.charge(worker, costs.of_assignment(record, known.get(uid)))
            task.may_be_split |= bookings.may_leave_gaps(record)
            if worker is not None:
                task.bookings += bookings.read(record, task, worker.id, self._remarks)
            elif uid > 0 and uid not in known:
                self._remarks.add(
                    "an assignment of a resource that is not in the file is left out", task.label, moves=False
                )
        return {worker.id: worker for worker in workers.values()}
