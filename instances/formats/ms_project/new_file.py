"""MS Project XML for a project from any other source.

A project that the format cannot hold is refused. A schedule may lose what it already keeps to, with a remark.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import datetime
from fractions import Fraction
from typing import Any
from xml.etree.ElementTree import Element

from instances import network
from instances.errors import InputError
from instances.formats.ms_project import codes, custom_fields, new_outline, resources
from instances.formats.ms_project.document import NAMESPACE, TICK
from instances.formats.ms_project.editing import element
from instances.formats.ms_project.new_calendars import NewCalendars, clock
from instances.formats.ms_project.new_tasks import Dates, NewTasks
from instances.formats.plan.bookings import HOUR
from instances.formats.plan.levelling import dates_of
from instances.formats.plan.translation import priority_of, weight_of
from instances.formats.plan.working_time import OFFICE_WEEK
from instances.formats.remarks import Remarks
from instances.model import Instance
from instances.model.schedule import Schedule
from instances.model.values import plain

SAVE_VERSION = 14
"""That of MS Project 2010, which later versions write too."""
HELD = ("cost", "due", "shift_weight", "range")
"""Of the keys that bind nothing."""


def check(instance: Instance) -> None:
    """Refuse what not even a schedule can do without."""
    for activity in instance.activities:
        for link in (link for link in activity.links if link.lag is None or link.max_lag is not None):
            what = "has no minimum" if link.max_lag is None else "has a maximal lag"
            raise InputError(
                f"the link from {link.id!r} to {activity.id!r} {what}, which MS Project cannot hold"
            )
    if loop := network.find_loop([[instance.position[x.id] for x in a.links] for a in instance.activities]):
        members = " -> ".join(repr(instance.activities[member].id) for member in [*loop, loop[0]])
        raise InputError(f"MS Project cannot hold links that form a loop: {members}")
    lengths = [mode.duration for a in instance.activities if a.status is None for mode in a.modes]
    lengths += [link.lag or 0 for activity in instance.activities for link in activity.links]
    if any(length * (instance.period_seconds or TICK) % TICK for length in lengths):
        raise InputError(f"MS Project holds durations and lags only in steps of {TICK} s")


def for_project(instance: Instance, remarks: Remarks) -> Element:
    def refuse(cause: str, key: str) -> None:
        raise InputError(f"{cause}, and so cannot hold {key!r}")

    for activity in (activity for activity in instance.activities if len(activity.modes) > 1):
        refuse("MS Project has no choice of modes", activity.id)
    for activity in (activity for activity in instance.activities if activity.modes[0].needs):
        refuse("MS Project has no needs for skills", activity.id)
    for activity in instance.activities:
        if (mode := activity.modes[0]).range and (activity.status == "finished" or not mode.duration):
            refuse("MS Project's ranges are read only for work that remains", activity.id)
        if weight_of(priority_of(activity.shift_weight)) != activity.shift_weight:
            refuse("MS Project's priorities stand for shift weights from 0.1 to 2 in tenths", activity.id)
    for aim in (aim for aim in instance.aims() if aim.key not in HELD):
        raise InputError(f"{aim}, which MS Project cannot hold; write .json or .xlsx")
    planned = dict(instance.origin.dates) if instance.origin else {}
    for activity in instance.activities:
        # The reader would take an earlier start as leave to go before the status date.
        if activity.id in planned and planned[activity.id][0] < instance.date_of(activity.release or 0):
            del planned[activity.id]
    return _project(instance, [0] * len(instance.activities), planned | _facts(instance), refuse, remarks)


def for_schedule(instance: Instance, modes: Sequence[int], dates: Dates, remarks: Remarks) -> Element:
    """Without dates, it is only a trial."""
    return _project(
        instance, modes, dates or _facts(instance), lambda cause, key: remarks.add(cause, repr(key)), remarks
    )


def _facts(instance: Instance) -> dict[str, tuple[datetime, datetime]]:
    """The dates of the work that cannot move."""
    begun = tuple(replace(activity, predecessors=()) for activity in instance.activities if activity.status)
    schedule = Schedule((0,) * len(begun), tuple(activity.start or 0 for activity in begun))
    return dates_of(replace(instance, activities=begun), schedule)


def _project(
    instance: Instance, modes: Sequence[int], dates: Dates, lose: Callable[[str, str], None], remarks: Remarks
) -> Element:
    for resource in (resource for resource in instance.resources if resource.total is not None):
        lose("MS Project has no limit on a resource's total", resource.id)
    for activity in instance.activities:
        if len({link.id for link in activity.links}) < len(activity.links):
            remarks.add("MS Project may keep only one of several links between two tasks", repr(activity.id))
    calendars = NewCalendars(instance)
    new = NewTasks(instance, calendars, dates, lose, remarks)
    tasks = [new.task(a, a.modes[mode]) for a, mode in zip(instance.activities, modes, strict=True)]
    people = []
    for uid, resource in enumerate(new.resources.values(), 1):
        fields: dict[str, Any] = {
            "UID": uid,
            "ID": uid,
            "Name": resource.id,
            "Type": codes.WORK,
            "IsNull": 0,
            "CanLevel": 1,
        }
        fields["StandardRate"] = plain(Fraction(resource.cost * HOUR, instance.period_seconds or 1)) or None
        people.append(element("Resource", **fields, CalendarUID=calendars.personal(resource)))
        resources.set_availability(people[-1], resource, instance)
    has_ranges = any(a.modes[mode].range for a, mode in zip(instance.activities, modes, strict=True))
    week = calendars.standard.calendar.week
    hours, start = next(filter(None, week), OFFICE_WEEK[0]), instance.date_of(new.resumes)
    root = element(
        "Project",
        SaveVersion=SAVE_VERSION,
        Title=instance.name,
        ScheduleFromStart=1,
        StartDate=start,
        FinishDate=max((finish for _, finish in dates.values()), default=start),
        CalendarUID=calendars.uid(calendars.standard),
        DefaultStartTime=clock(hours[0][0]),
        DefaultFinishTime=clock(hours[-1][1]),
        MinutesPerDay=new.day // 60 or None,
        MinutesPerWeek=sum(end - begin for day in week for begin, end in day) // 60 or None,
        HonorConstraints=1,
        StatusDate=start
        if any(activity.status or activity.actual_start for activity in instance.activities)
        else None,
        NewTasksAreManual=0,
        ExtendedAttributes=[
            custom_fields.definition(1, custom_fields.ID_TITLE),
            *custom_fields.point_definitions() * has_ranges,
        ],
        Calendars=calendars.elements,
        Tasks=new_outline.nested(instance, tasks, calendars.standard),
        Resources=people,
        Assignments=new.assignments,
    )
    root.set("xmlns", NAMESPACE)
    return root
