"""Finds where work that has begun breaks a link or a capacity. It stays there all the same."""

from dataclasses import replace

from instances.formats.plan import Dependency, Plan, Task
from instances.formats.plan.inheritance import Calendars
from instances.formats.plan.outline import Outline
from instances.model import Instance
from instances.model.schedule import Schedule
from instances.verify import Verifier


def begun_work(instance: Instance) -> tuple[Instance, Schedule]:
    """The project with nothing else in it, and its only schedule."""
    begun = tuple(replace(activity, predecessors=()) for activity in instance.activities if activity.status)
    return replace(instance, activities=begun), Schedule(
        (0,) * len(begun), tuple(a.start or 0 for a in begun)
    )


def remark_on_links(plan: Plan, outline: Outline, calendars: Calendars) -> None:
    for task in (task for task in outline.leaves if task.status is not None):
        for link in outline.dependencies[task]:
            if _broken(link, plan.tasks[link.predecessor], task, calendars):
                plan.remarks.add("work that has begun stays where it is, though it broke a link", task.label)


def remark_on_capacities(plan: Plan, instance: Instance) -> None:
    begun, schedule = begun_work(instance)
    verifier = Verifier(begun)
    placed = verifier.place(schedule)
    # The verifier forgives an overload among activities that have a status.
    placed = [row._replace(activity=replace(row.activity, status=None)) for row in placed]
    for overload in verifier.overloads(placed):
        remark = "work that has begun stays where it is, though it overbooks a resource"
        plan.remarks.add(remark, repr(overload.resource.id))


def _broken(link: Dependency, before: Task, after: Task, calendars: Calendars) -> bool:
    one = before.start if link.type[0] == "S" else before.finish
    other = after.start if link.type[1] == "S" else after.finish
    if before.status is None or one is None or other is None:
        return before.status is None and (link.type[1] == "S" or after.status == "finished")
    time = calendars.always() if link.calendar is None else calendars[link.calendar]
    return time.between(one, other) < link.lag
