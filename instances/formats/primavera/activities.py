"""One of Primavera's activities, without its links and assignments."""

from datetime import datetime

from instances.formats.plan import AS_LATE, PRIORITIES, USUAL_PRIORITY, Bound, Task, bounds
from instances.formats.plan.bookings import MINUTE
from instances.formats.plan.fields import Fields
from instances.formats.plan.working_time import WorkingTime
from instances.formats.primavera.projects import ACTUAL_DATES, Project
from instances.formats.remarks import Remarks

MANDATORY: dict[str, tuple[str, str]] = {"CS_MANDSTART": ("S", "="), "CS_MANDFIN": ("F", "=")}
RELATIONS: dict[str, tuple[str, str]] = MANDATORY | {
    "CS_MSO": ("S", "="),
    "CS_MSOA": ("S", ">="),
    "CS_MSOB": ("S", "<="),
    "CS_MEO": ("F", "="),
    "CS_MEOA": ("F", ">="),
    "CS_MEOB": ("F", "<="),
}
CONSTRAINTS = (("cstr_type", "cstr_date"), ("cstr_type2", "cstr_date2"))
PRIORITY = dict(zip(("PT_Lowest", "PT_Low", "PT_Normal", "PT_High", "PT_Top"), PRIORITIES, strict=True))
MILESTONES = ("TT_Mile", "TT_FinMile")
SPANNING = ("TT_LOE", "TT_WBS")
"""Types of activity that take their dates from others."""
NO_HOURS = "its calendar has no hours in the file, so office hours are assumed"
EXPECTED_FINISH = "an expected finish is ignored, and the remaining duration counts"
UNKNOWN_TYPE = "an activity of an unknown type is taken to be task dependent"
OTHER_LENGTH = {NO_HOURS, EXPECTED_FINISH, UNKNOWN_TYPE}
"""Remarks on an activity that may take another time in Primavera."""
CLOCK_CHANGE = 3600
"""Seconds. Copying a project across a change of the clocks shifts some of its dates by this much."""


def read(row: Fields, code: str) -> Task:
    field = "remain_drtn_hr_cnt" if row.text("remain_drtn_hr_cnt") else "target_drtn_hr_cnt"
    task = Task(code, row.text("task_name") or None, row.seconds(field, 3600 * row.units(field, 0), MINUTE))
    begun, ended = row.date("act_start_date"), row.date("act_end_date")
    start = _date(row, "early_start_date", "restart_date")
    finish = _date(row, "early_end_date", "reend_date")
    if begun or ended:
        task.status, task.resumes = "finished" if ended else "started", start
        task.start, task.finish = begun or ended, ended or finish
    else:
        task.start, task.finish = (
            start or row.date("target_start_date"),
            finish or row.date("target_end_date"),
        )
    if (kind := row.text("task_type")) in MILESTONES:
        task.start = task.finish = (
            (task.start if kind == "TT_Mile" else task.finish) or task.start or task.finish
        )
        task.duration, task.status = 0, task.status and "finished"
    task.has_duration = kind in MILESTONES or bool(row.text(field))
    task.ignores_resource_calendars = True
    task.priority = PRIORITY.get(row.text("priority_type"), USUAL_PRIORITY)
    return task


def constrain(task: Task, row: Fields, project: Project, stated: datetime | None, remarks: Remarks) -> None:
    """`stated` is where its remaining work began before any export of ours."""
    if task.status == "finished":
        return
    floors = [
        project.data_date,
        None if project.ignores_other_projects else row.date("external_early_start_date"),
    ]
    if task.status == "started":
        floors += [row.date("resume_date"), task.start if project.logic == ACTUAL_DATES else None]
        if row.date("suspend_date") and not row.date("resume_date"):
            remarks.add("suspended work without a resume date goes on at the data date", task.label)
    if project.linked_only:
        remarks.add(
            "an activity of a linked project may be delayed, but starts no earlier", task.label, moves=False
        )
        floors.append(stated)
    task.earliest = max(filter(None, floors))
    if row.text("task_type") not in ("", "TT_Task", "TT_Rsrc", *MILESTONES):
        remarks.add(UNKNOWN_TYPE, task.label)
    if row.date("expect_end_date"):
        remarks.add(EXPECTED_FINISH, task.label)
    for kind, when in CONSTRAINTS:
        if row.text(kind) in RELATIONS and (date := row.date(when)):
            task.bounds += bounds(*RELATIONS[row.text(kind)], date, gives_way=True)
        elif row.text(kind) == "CS_ALAP":
            task.as_late = True
            remarks.add(AS_LATE, task.label)
        elif row.text(kind):
            remarks.add("a constraint of an unknown kind or without a date is left out", task.label)


def hold(task: Task, bound: Bound) -> None:
    """No earlier than this, even if it is under way, when a constraint on its start would be void."""
    if bound.end == "S":
        task.earliest = max(bound.date, task.earliest or bound.date)
    else:
        task.bounds.append(bound)


def overrides_links(row: Fields) -> bool:
    return any(row.text(kind) in MANDATORY for kind, _ in CONSTRAINTS)


def take_levelled_dates(task: Task, row: Fields, time: WorkingTime, remarks: Remarks) -> None:
    """Primavera's own levelling moves the remaining dates, and may leave the early ones as they were."""
    start, finish = row.date("restart_date"), row.date("reend_date")
    if task.status == "finished" or not (start and finish and task.begins):
        return
    if time.between(task.begins, start) > CLOCK_CHANGE:
        remarks.add("delays from earlier levelling are dropped", task.label)
        task.start, task.resumes, task.finish = (
            (task.start, start, finish) if task.status else (start, None, finish)
        )
    elif task.finish and abs(time.between(task.finish, finish)) > CLOCK_CHANGE:
        remarks.suspect("it was changed after Primavera last scheduled the project", task.label)


def _date(row: Fields, *keys: str) -> datetime | None:
    return next(filter(None, map(row.date, keys)), None)
