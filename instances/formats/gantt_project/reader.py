"""A GanttProject file as a plan."""

from collections import defaultdict
from xml.etree.ElementTree import Element

from instances.errors import InputError
from instances.formats.gantt_project import calendars, holds
from instances.formats.gantt_project.calendars import STANDARD
from instances.formats.gantt_project.elements import Attributes
from instances.formats.plan import (
    PRIORITIES,
    USUAL_PRIORITY,
    Availability,
    Booking,
    Bound,
    Dependency,
    Plan,
    Task,
    Workdays,
    Worker,
    distinct,
    memo,
)
from instances.formats.plan.bookings import HOUR
from instances.formats.plan.inheritance import Calendars
from instances.formats.plan.working_time import FIRST, LAST, WorkingTime
from instances.formats.remarks import Remarks

LINK_TYPES = {1: "SS", 2: "FS", 3: "FF", 4: "SF"}
PRIORITY = dict(zip("30124", PRIORITIES, strict=True))
DAY = sum(end - start for start, end in calendars.OFFICE_DAY)


class Reader:
    """`stated` has each task's attributes as they were before any export of ours."""

    def __init__(self, root: Element, name: str) -> None:
        if root.tag != "project":
            raise InputError(f"this is XML that begins with <{root.tag[:40]}>, but not GanttProject's")
        self.project = project = Attributes(root, "the project")
        self._remarks, self._calendars = Remarks(), {STANDARD: calendars.standard(project)}
        self._records: dict[Task, Attributes] = {}
        self.stated: dict[Task, Attributes] = {}
        self._memos = holds.field(project)
        self._by_number: dict[int, Task] = {}
        for tasks in project.all("tasks"):
            self._read_outline(tasks, None, tasks.flag("empty-milestones"))
        if not self._records:
            raise InputError("the project has no task")
        start = min(record.morning("start") for record in self.stated.values())
        workers, by_id = self._read_workers(), {task.id: task for task in self._records}
        named = {worker.id: worker for worker in workers.values()}
        self.plan = Plan(
            project.text("name") or name, start, STANDARD, self._calendars, named, by_id, self._remarks
        )
        self.pulled, time = self._read_links(), Calendars(self.plan).standard
        self._read_allocations(workers)
        for task in (task for task in self._records if not task.summary):
            self._place(task, time, pulled=task in self.pulled)
            self._wait_for_everyone(task)
            with self._remarks.forgiving("cost"):
                self._price(task)

    def _read_outline(self, above: Attributes, parent: Task | None, empty_milestones: bool) -> None:
        """Ids are the row numbers. In files from before `empty_milestones`, a milestone takes its day."""
        for record in above.all("task"):
            record.required("id")
            if (number := record.whole("id")) in self._by_number:
                raise InputError(f"two tasks have the id {number}")
            record.required("duration")
            stated = holds.stated(record, self._memos)
            days = 0 if empty_milestones and record.flag("meeting") else stated.units("duration", 0)
            duration = record.seconds("duration", days * DAY)
            task = Task(str(len(self._records) + 1), record.text("name") or None, duration, parent=parent)
            task.start, task.summary = record.morning("start"), record.element.find("task") is not None
            task.priority = PRIORITY.get(record.text("priority"), USUAL_PRIORITY)
            self._records[task], self.stated[task], self._by_number[number] = record, stated, task
            self._read_outline(record, task, empty_milestones)

    def _read_links(self) -> set[Task]:
        """Each stands under its predecessor. Gives the tasks that a strong one pulls as early as it can."""
        pulled = set()
        for before, record in self._records.items():
            for link in record.all("depend"):
                link.required("id")
                if (kind := LINK_TYPES.get(link.whole("type", 2))) is None:
                    raise link.error("type", "from 1 to 4")
                if (after := self._by_number.get(link.whole("id"))) is None:
                    self._remarks.add(
                        "a link to a task that is not in the file is left out", before.label, moves=False
                    )
                    continue
                lag = link.seconds("difference", link.number("difference") * DAY)
                after.dependencies.append(Dependency(before.id, kind, lag, STANDARD))
                if link.text("hardness").lower() != "rubber":
                    pulled.add(after)
        return pulled

    def _place(self, task: Task, time: WorkingTime, *, pulled: bool) -> None:
        record, saved = self.stated[task], self._records[task]
        task.start = time.resumed(saved.morning("start"))
        length = saved.seconds("duration", saved.units("duration", 0) * DAY) if task.duration else 0
        task.finish = time.after(task.start, length) if length else task.start
        task.earliest = self.plan.start if pulled else time.resumed(record.morning("start"))
        if record is not saved:
            self._remarks.suspect(memo.EXPORTED, task.label)
        if holds.has_earliest_begin(record):
            task.bounds.append(Bound("S", record.morning("thirdDate"), latest=False))
        if (complete := record.units("complete", 0)) >= 100:
            task.status = "finished"
        elif complete:
            # In whole days, so that what remains can be given back as a date.
            task.status, task.done = "started", int(task.duration * complete / 100) // DAY * DAY
            task.duration -= task.done
            task.earliest = time.resumed(task.start, task.done)
            task.resumes = time.resumed(task.finish, -task.duration) if task.duration else task.earliest

    def _read_workers(self) -> dict[int, Worker]:
        vacations, workers = defaultdict(list), dict[int, Worker]()
        for vacation in self.project.all("vacations/vacation"):
            vacation.required("resourceid")
            vacations[vacation.whole("resourceid")].append(vacation)
        names: dict[str, None] = {}
        for record in self.project.all("resources/resource"):
            key = record.required("id")
            if (number := record.whole("id")) in workers:
                raise InputError(f"two resources have the id {number}")
            name, calendar = distinct(record.text("name") or key, key, names), STANDARD
            if vacations[number]:
                self._calendars[calendar := key] = calendars.days_off(name, vacations[number])
            names[name], workers[number] = None, Worker(name, calendar, [Availability(FIRST, LAST, 1)])
            for rate in (rate for rate in record.all("rate") if rate.text("name") == "standard"):
                with self._remarks.forgiving("cost"):
                    workers[number].rate = rate.number("value") * HOUR / DAY
        return workers

    def _read_allocations(self, workers: dict[int, Worker]) -> None:
        for record in self.project.all("allocations/allocation"):
            record.required("task-id"), record.required("resource-id")
            task, worker = (
                self._by_number.get(record.whole("task-id")),
                workers.get(record.whole("resource-id")),
            )
            if task is None or worker is None:
                remark = "an assignment of a task or resource that is not in the file is left out"
                self._remarks.add(remark, task.label if task else None, moves=False)
            elif units := record.units("load", 100) / 100:
                task.bookings.append(Booking(worker.id, units))

    def _price(self, task: Task) -> None:
        """A cost that was typed in replaces that of its people."""
        record = self._records[task]
        is_typed = record.text("cost-calculated") == "false"
        for booking in task.bookings:
            worker, hours = self.plan.workers[booking.worker], (task.done + task.duration) / HOUR
            task.charge(worker, 0 if is_typed else worker.rate * booking.units * hours)
        task.cost = record.number("cost-manual-value") if is_typed else 0

    def _wait_for_everyone(self, task: Task) -> None:
        """Its people work on a task together, so it has the days off of them all."""
        keys = sorted({self.plan.workers[each.worker].calendar for each in task.bookings} - {STANDARD})
        if keys:
            self._remarks.suspect(
                "work pauses on its people's days off, which GanttProject only marks", task.label
            )
        if keys and len(task.bookings) > 1:
            task.calendar, theirs = " and ".join(keys), [self._calendars[key] for key in keys]
            rules = [rule for each in theirs for rule in each.exceptions]
            self._calendars[task.calendar] = Workdays(
                " and ".join(each.name for each in theirs), {}, STANDARD, exceptions=rules
            )
