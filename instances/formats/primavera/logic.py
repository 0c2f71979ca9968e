"""Primavera's links, and what it makes of them where work has begun."""

from collections.abc import Mapping

from instances.formats.plan import Dependency, Plan, Task, progress
from instances.formats.plan.inheritance import Calendars
from instances.formats.primavera import activities
from instances.formats.primavera.projects import ACTUAL_DATES, PROGRESS_OVERRIDE, RETAINED_LOGIC, Project


def apply(plan: Plan, projects: Mapping[Task, Project], calendars: Calendars) -> None:
    tasks = plan.tasks
    unspent = {
        task.id: [_unspent(x, tasks[x.predecessor], projects, calendars) for x in task.dependencies]
        for task in tasks.values()
    }
    for task in (task for task in tasks.values() if task.status != "finished"):
        project, pairs = projects[task], zip(task.dependencies, unspent[task.id], strict=True)
        task.dependencies, task.retains_logic = [], project.logic != PROGRESS_OVERRIDE
        for link, rest in pairs:
            before = tasks[link.predecessor]
            if task.status and not task.retains_logic and link.type[1] == "S":
                continue
            if before.status == "started" and rest.from_rest:
                task.dependencies.append(rest)
            else:
                task.dependencies.append(_from_actual(link, before, task, project, calendars))
    passed = {
        t.id: None for t in tasks.values() if t.status == "finished" and projects[t].logic == RETAINED_LOGIC
    }
    for key, link in progress.bridges(unspent, passed):
        tasks[key].dependencies.append(link)


def _unspent(
    link: Dependency, before: Task, projects: Mapping[Task, Project], calendars: Calendars
) -> Dependency:
    """As it counts from the predecessor's remaining work: less the lag that ran out before the data date."""
    actual, project = (before.start if link.type[0] == "S" else before.finish), projects[before]
    if actual is None or before.status is None or (link.type[0], before.status) == ("F", "started"):
        return link
    if before.status == "started" and not project.lags_from_early_start:
        return link
    spent = max(calendars.of_lag(link).between(actual, project.data_date), 0)
    return link._replace(lag=max(link.lag - spent, 0), from_rest=True)


def _from_actual(
    link: Dependency, before: Task, task: Task, project: Project, calendars: Calendars
) -> Dependency:
    """An actual date beyond the data date is sure to count only under Actual Dates."""
    actual = before.start if link.type[0] == "S" else before.finish
    is_past = before.status == "finished" or (before.status and link.type[0] == "S")
    if not is_past or actual is None or actual <= project.data_date or project.logic == ACTUAL_DATES:
        return link
    activities.hold(task, progress.bound_by(link, project.data_date, calendars))
    return link._replace(gives_way=True)
