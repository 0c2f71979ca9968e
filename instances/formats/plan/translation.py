"""Makes a project of a plan."""

from collections import defaultdict
from dataclasses import replace
from datetime import datetime
from fractions import Fraction

from instances.errors import located
from instances.formats.plan import (
    DO_NOT_LEVEL,
    USUAL_PRIORITY,
    Dependency,
    Plan,
    Task,
    Worker,
    bookings,
    progress,
)
from instances.formats.plan.costs import Costs
from instances.formats.plan.document import Document
from instances.formats.plan.inheritance import Calendars
from instances.formats.plan.outline import Outline
from instances.formats.plan.windows import Window, window_of
from instances.formats.plan.work import Work, work_of
from instances.formats.plan.working_time import LAST, SECOND
from instances.formats.source import Source
from instances.model import Activity, Calendar, Instance, Link, Origin, Resource
from instances.model.coarsen import coarsest
from instances.model.values import Exact

SCALE = 90_000
"""Amounts to the unit: four decimals are exact, and so are thirds and ninths."""
MOST_CAPACITY = 10**9
"""Units. No sum of bookings comes near it."""
ACROSS_TIME_OFF = "a lag to its finish may end in its time off, and it then finishes after that, not before"


def translate(plan: Plan, source: Source, original: object = None) -> Instance:
    """The project, with all that it does not hold exactly in the source's warnings."""
    instance = Translation(plan).instance(original)
    source.warnings.extend(plan.remarks.sentences())
    return instance


def weight_of(priority: float) -> Fraction:
    """In `shift`: 1 for the usual priority, and from 0.1 to 2 in tenths."""
    return Fraction(max(round(10 * min(priority, DO_NOT_LEVEL) / USUAL_PRIORITY), 1), 10)


def priority_of(weight: Exact) -> int:
    """The reverse, as nearly as can be. It never pins."""
    return min(round(weight * USUAL_PRIORITY), DO_NOT_LEVEL - 1)


class Translation:
    def __init__(self, plan: Plan) -> None:
        self.plan, self.outline, self.calendars = plan, Outline(plan), Calendars(plan)
        self.work: dict[Task, Work] = {}
        self._windows: dict[Task, Window] = {}
        bookings.drop_money(plan)
        for task in self.outline.leaves:
            with located(f"task {task.label}"):
                self.work[task] = work_of(task, plan, self.calendars)
        for task, work in self.work.items():
            with located(f"task {task.label}"):
                progress.bind(task, plan, self.outline, self.calendars)
                self._windows[task] = window_of(task, work, self.outline.bounds[task], plan.remarks)
        dates = [date for window in self._windows.values() for date in window if date]
        dates += (task.start for task in self.work if task.status and task.start)
        self._start = min(dates, default=plan.start)
        self._costs = Costs(plan, self.outline, self.work)

    def instance(self, original: object = None) -> Instance:
        leaves = self.outline.leaves
        activities = list(map(self._activity, leaves))
        resources = list(map(self._resource, self.plan.workers.values()))
        used = {self.calendars.standard.id, *(resource.calendar for resource in resources)}
        used |= {key for each in activities for key in (each.calendar, *(x.calendar for x in each.links))}
        return coarsest(
            Instance(
                activities,
                resources,
                name=self.plan.name,
                start=self._start,
                period_seconds=1,
                calendars=[
                    self._from_start(t.calendar) for t in self.calendars.by_id.values() if t.id in used
                ],
                calendar=self.calendars.standard.id,
                origin=self._origin(original),
            )
        )

    def may_end_in_time_off(self, link: Dependency, task: Task) -> bool:
        """Of a lag to a finish. A link cannot count on one calendar and end by another."""
        work = self.work[task]
        return (
            bool(link.lag and link.type[1] == "F" and work.duration)
            and self.calendars.of_lag(link) is not work.time
        )

    def _origin(self, original: object) -> Origin:
        plan, leaves = self.plan, self.outline.leaves
        return Origin(
            {task.id: (task.begins, task.finish) for task in leaves if task.begins and task.finish},
            Document(original, self.outline.wbs()),
            {task.id: plan.remarks.causes(task.label) for task in leaves},
            former_ids=plan.former_ids,
            status_date=plan.status_date,
            as_late=frozenset(task.id for task in leaves if task.as_late and task.status != "finished"),
            pinned=frozenset(task.id for task in self.outline.pinned()),
            unlevelled=frozenset(key for key, worker in plan.workers.items() if not worker.may_be_levelled),
            without_limit=frozenset(key for key, worker in plan.workers.items() if not worker.has_limit),
            unread=plan.remarks.unread,
        )

    def _activity(self, task: Task) -> Activity:
        work, (release, deadline, pinned) = self.work[task], self._windows[task]
        demands = defaultdict(list)
        for worker, first, last, units in work.shares:
            demands[worker].append((first, last, max(round(units * SCALE), 1)))
        theirs = {self.calendars[self.plan.workers[key].calendar] for key in demands}
        implied = (theirs or {self.calendars.standard}) == {work.time} or not work.duration
        needs = task.needs if task.status != "finished" else {}
        if needs:  # Whoever fills a role, the task keeps the hours that it has in the file.
            calendar: str | None = work.time.id
        elif work.joint and theirs and not implied:
            calendar = None if task.calendar is None else self.calendars[task.calendar].id
        else:
            calendar = None if implied else work.time.id
        return Activity(
            task.id,
            work.duration,
            {key: parts if work.duration else sum(n for *_, n in parts) for key, parts in demands.items()},
            name=task.name,
            predecessors=[self._link(link, task) for link in self.outline.dependencies[task]],
            release=(release and self._period(release)) or None,
            deadline=None if deadline is None else self._period(deadline),
            start=None if pinned is None else self._period(pinned),
            calendar=calendar,
            ignores_resource_breaks=bool(needs) or (bool(theirs) and not (implied or work.joint)),
            status="finished" if task.status == "finished" else None,
            actual_start=task.start if task.status == "started" else None,
            cost=self._costs.fixed(task),
            range=[round(end * work.duration) for end in task.range]
            if task.range and work.duration
            else None,
            needs=needs,
            due=None if task.due is None else max(self._period(task.due), 0),
            shift_weight=weight_of(task.priority),
        )

    def _link(self, link: Dependency, task: Task) -> Link:
        before, after = self.plan.tasks[link.predecessor], self.work[task]
        if self.may_end_in_time_off(link, task):
            self.plan.remarks.suspect(ACROSS_TIME_OFF, task.label)
        if link.lag:
            calendar = link.calendar and self.calendars[link.calendar].id
            return Link(before.id, link.type, link.lag, calendar=calendar)
        # A finish at five in the evening is as good as one at eight the next morning.
        alike = (
            self.work[before].time is after.time
            and self.work[before].duration
            and before.status != "finished"
        )
        if link.type[1] == "S" or not after.duration or (link.type == "FF" and alike):
            return Link(before.id, link.type)
        return Link(before.id, link.type, calendar=after.time.id)

    def _resource(self, worker: Worker) -> Resource:
        spans = [
            (max(a, self._start), b, round(min(n, MOST_CAPACITY) * SCALE)) for a, b, n in worker.availability
        ]
        spans = sorted(span for span in spans if span[0] < span[1])
        since, _, usual = next((span for span in spans if span[1] >= LAST), (self._start, LAST, 0))
        limited = [(a, b, n) for a, b, n in spans if b < LAST and (n or b > since)]
        periods = [(self._period(a), self._period(b), n) for a, b, n in [(self._start, since, 0), *limited]]
        calendar = self.calendars[worker.calendar].id
        return Resource(
            worker.id,
            capacity=usual,
            periods=periods,
            calendar=calendar,
            scale=SCALE,
            cost=self._costs.per_second(worker.id),
            skills=worker.skills,
        )

    def _from_start(self, calendar: Calendar) -> Calendar:
        first = self._start.date()
        return replace(
            calendar, exceptions={d: hours for d, hours in calendar.exceptions.items() if d >= first}
        )

    def _period(self, time: datetime) -> int:
        return (time - self._start) // SECOND
