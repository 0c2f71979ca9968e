"""GanttProject's one calendar, and its people's days off. It counts in whole days."""

from collections.abc import Iterable
from datetime import date, timedelta

from instances.errors import InputError
from instances.formats.gantt_project.elements import Attributes
from instances.formats.plan import Rule, Week, Workdays
from instances.formats.plan.working_time import OFFICE_WEEK
from instances.model.calendars import WEEKDAYS

STANDARD = "Standard"
OFFICE_DAY = OFFICE_WEEK[0]
"""The hours that stand for one of its days."""
WORKED: Week = dict.fromkeys(range(7), OFFICE_DAY)
FREE: Week = dict.fromkeys(range(7), ())
KINDS = ("HOLIDAY", "WORKING_DAY", "NEUTRAL")
LEAP_YEAR = 2000


def standard(project: Attributes) -> Workdays:
    week = dict(enumerate(OFFICE_WEEK))
    for days in project.all("calendars//default-week"):
        week = {
            n: () if days.flag(day, default=not week[n]) else OFFICE_DAY for n, day in enumerate(WEEKDAYS)
        }
    if any(option.flag("value") for option in project.all("calendars//only-show-weekends")):
        week = dict(WORKED)
    yearly, once = set(), []
    for event in project.all("calendars//date"):
        if (kind := event.text("type").upper() or "HOLIDAY") not in KINDS:
            raise event.error("type", f"one of {', '.join(KINDS)}")
        day = _day(event)
        if event.text("year") and kind != "NEUTRAL":
            once.append(Rule(day, day, FREE if kind == "HOLIDAY" else WORKED))
        elif kind == "HOLIDAY":  # a yearly working day does not open a weekend
            yearly.add((day.month, day.day))
    every_year = Rule(date.min, date.max, FREE, lambda day: (day.month, day.day) in yearly)
    return Workdays(STANDARD, week, exceptions=[*[every_year] * bool(yearly), *once])


def days_off(name: str, vacations: Iterable[Attributes]) -> Workdays:
    rules = []
    for vacation in vacations:
        first, back = vacation.morning("start"), vacation.morning("end")
        if back < first:
            raise vacation.error("end", "no earlier than its start")
        # The end is the first day back, but old versions give a single day as both.
        rules.append(Rule(first.date(), (first + max(back - first - timedelta(1), timedelta())).date(), FREE))
    return Workdays(name, {}, STANDARD, exceptions=rules)


def _day(event: Attributes) -> date:
    numbers = event.whole("year", LEAP_YEAR), event.whole("month"), event.whole("date")
    try:
        return date(*numbers)
    except (ValueError, OverflowError):
        given = ", ".join(f"{key} {event.text(key)[:20]!r}" for key in ("year", "month", "date"))
        raise InputError(f"{event.place}: there is no day with {given}") from None
