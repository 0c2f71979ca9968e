"""The times that flags name: a period, or in a dated plan a date."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date, datetime, timedelta

from instances.errors import InputError
from instances.model import Activity, Instance
from instances.model.calendars import moment
from instances.model.values import whole_number

Time = int | str | date


def checked(time: object, flag: str) -> int | str | None:
    """A period, or a date in ISO form, with a time of day only if it was given one."""
    if not isinstance(time, str | date):
        return None if time is None else whole_number(time, flag)
    text = time.strip() if isinstance(time, str) else time.isoformat()
    if re.fullmatch(r"[0-9]{1,100}", text):
        return int(text)
    with suppress(ValueError):
        return date.fromisoformat(text).isoformat()
    try:
        return moment(text, flag).isoformat()
    except InputError:
        forms = "a period such as 12, or a local date such as 2026-03-02 or 2026-03-02T14:00"
        raise InputError(f"{flag} takes {forms}, not {text!r}") from None


def first_period(instance: Instance, time: Time, flag: str) -> int:
    """The first that begins at this time or later."""
    if isinstance(time, int):
        return time
    return max(-(-_since_start(instance, time, flag) // _period(instance)), 0)


def last_period(instance: Instance, time: Time, flag: str) -> int:
    """The last finish that keeps this time. A date alone means the end of that day."""
    if isinstance(time, int):
        return time
    passed = _since_start(instance, time, flag) + timedelta(days="T" not in str(time))
    if passed < timedelta():
        raise InputError(f"{flag} {time} lies before the plan's start, {instance.when(0)}")
    return passed // _period(instance)


def ending_by(activities: Sequence[Activity], deadline: int) -> list[Activity]:
    """Whatever another activity must follow needs no deadline of its own."""
    followed = {key for a in activities if not a.status for key in a.predecessors if isinstance(key, str)}
    return [
        a
        if a.id in followed or (a.deadline is not None and a.deadline <= deadline)
        else replace(a, deadline=deadline)
        for a in activities
    ]


def _since_start(instance: Instance, time: Time, flag: str) -> timedelta:
    if instance.start is None:
        raise InputError(f"{flag} {time} is a date, but the project has none; give a period such as 12")
    return datetime.fromisoformat(str(time)) - instance.start


def _period(instance: Instance) -> timedelta:
    return instance.date_of(1) - instance.date_of(0)
