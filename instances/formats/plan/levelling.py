"""Gives a schedule back to the plan's own file, so that its dates hold when the program recalculates.

A task that the program would pull back is held by a constraint, and a `Memo` keeps what it replaces.
"""

import logging
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from datetime import datetime
from fractions import Fraction

from instances import verify
from instances.errors import InputError
from instances.formats.plan import Bound, Dependency, Task, progress
from instances.formats.plan.translation import Translation
from instances.formats.plan.windows import first_start
from instances.formats.plan.working_time import WorkingTime
from instances.formats.remarks import Remarks
from instances.model import Instance, Resource
from instances.model.schedule import Schedule

log = logging.getLogger("cpsolver")

Dates = tuple[datetime, datetime]
BINDING = (
    *("id", "name", "predecessors", "release", "deadline", "start", "status", "actual_start"),
    *("breaks", "calendar", "ignores_resource_breaks"),
)


class Levelling(ABC):
    """`dates` are those of the work that remains, by id. A format says how its file is changed."""

    def __init__(self, translation: Translation, dates: Mapping[str, Dates], remarks: Remarks) -> None:
        self.translation, self.dates, self.remarks = translation, dates, remarks

    def apply(self) -> None:
        for task in self.translation.plan.tasks.values():
            if not task.summary:
                self.place(task, *self.dates[task.id])
            elif leaves := self.translation.outline.below[task]:
                self.roll_up(task, *self.span(leaves))

    @abstractmethod
    def place(self, task: Task, start: datetime, finish: datetime) -> None:
        """Give it these dates, and hold it unless it `lands_there`."""

    def roll_up(self, summary: Task, start: datetime, finish: datetime) -> None:
        """Only a format that has summaries needs this."""
        raise NotImplementedError

    @abstractmethod
    def floors(self, task: Task) -> Iterable[datetime]:
        """The times, besides its links and constraints, to which the program would pull it back."""

    @abstractmethod
    def is_exact(self, task: Task) -> bool:
        """Whether the program is sure to count its duration as we do."""

    def is_sure(self, link: Dependency, task: Task) -> bool:
        """Whether the program is sure to count this link as we do. It may be one of a summary."""
        direct = link.type == "FS" or link in task.dependencies
        return direct and self.is_exact(self.translation.plan.tasks[link.predecessor])

    def lands_there(self, task: Task, start: datetime) -> bool:
        """Whether one of the task's own links or dates is sure to bring the program to this start."""
        reasons = [
            bound for bound in task.bounds if not bound.latest and (bound.end == "F" or not task.status)
        ]
        if self.is_exact(task):
            reasons += (Bound("S", time, latest=False) for time in self.floors(task))
            links = self.translation.outline.dependencies[task]
            reasons += (self.bound_by(link) for link in links if self.is_sure(link, task))
        return any(first_start(reason, self.translation.work[task]) == start for reason in reasons)

    def bound_by(self, link: Dependency) -> Bound:
        time = self.dates[link.predecessor][link.type[0] == "F"]
        return progress.bound_by(link, time, self.translation.calendars)

    def span(self, leaves: Iterable[Task]) -> Dates:
        """With the work that is done."""
        pairs = [
            ((task.status and task.start) or self.dates[task.id][0], self.dates[task.id][1])
            for task in leaves
        ]
        return min(start for start, _ in pairs), max(finish for _, finish in pairs)

    def hours_of(self, task: Task, calendar: str | None) -> WorkingTime:
        """When a resource with this calendar works on the task."""
        work, calendars = self.translation.work[task], self.translation.calendars
        if work.shifts is None or calendar is None:
            return work.time
        time = calendars.all_of(calendars[key] for key in (calendar, task.calendar) if key)
        return time if any(time.calendar.week) else work.time


def shifted(
    start: datetime | None, finish: datetime | None, time: WorkingTime, old: datetime | None, new: datetime
) -> Dates | None:
    """A stretch of a task that moves from `old` to `new`. None if it covers no working time."""
    if old is None or start is None or finish is None or time.between(max(start, old), finish) <= 0:
        return None
    return time.resumed(new, max(time.between(old, start), 0)), time.after(new, time.between(old, finish))


def dates_of(instance: Instance, schedule: Schedule) -> dict[str, Dates]:
    rows = zip(instance.activities, schedule.starts, verify.finishes(instance, schedule), strict=True)
    return {
        activity.id: (instance.date_of(start), instance.date_of(finish)) for activity, start, finish in rows
    }


def only_dates(translation: Translation, instance: Instance, remarks: Remarks, *, capacities: bool) -> None:
    """Say what else of the project differs from its file. Without `capacities`, those do not count."""
    read = translation.instance()
    if read.position.keys() != instance.position.keys() or instance.start is None:
        raise InputError(
            "the project no longer has the tasks of its file. Save it as .xml, which is written anew"
        )
    if essence(read) != essence(instance):
        remarks.add("the project has been changed since it was read, but only its dates are saved")
    elif capacities:
        for resource in other_capacities(read, instance):
            remarks.add(
                "limits stay as they were, so give --capacity again to level it again", repr(resource.id)
            )


def essence(instance: Instance) -> object:
    """All that decides which schedules are valid, but for the capacities."""
    scales = {resource.id: resource.scale for resource in instance.resources}
    return (
        (instance.start, instance.period_seconds, instance.calendar, instance.calendars),
        [(r.id, r.calendar, r.breaks, r.total, r.capacity is None) for r in instance.resources],
        [[getattr(activity, key) for key in BINDING] for activity in instance.activities],
        [
            (
                mode.duration,
                mode.needs,
                [
                    (key, a, b, Fraction(n, scales[key]))
                    for key in mode.demands
                    for a, b, n in mode.parts_of(key)
                ],
            )
            for activity in instance.activities
            for mode in activity.modes
        ],
    )


def other_capacities(read: Instance, instance: Instance) -> list[Resource]:
    """The resources whose capacity has changed, in projects of the same `essence`."""

    def steps(resource: Resource) -> list[tuple[int, float]]:
        return [(period, resource.units(capacity)) for period, capacity in resource.steps]

    pairs = zip(read.resources, instance.resources, strict=True)
    return [new for old, new in pairs if steps(old) != steps(new)]


def warn(format: str, remarks: Remarks) -> None:
    if sentences := remarks.sentences():
        log.warning("in the %s file, %s", format, "; ".join(sentences))
