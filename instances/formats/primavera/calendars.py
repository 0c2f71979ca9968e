"""Primavera's calendars, whose hours XER nests like `(0||2()((0||0(s|08:00|f|12:00)())))`."""

import re
from collections.abc import Iterable
from datetime import date, timedelta
from typing import NamedTuple

from instances.errors import InputError
from instances.formats.ms_project.document import Record
from instances.formats.plan import Rule, Workdays
from instances.formats.plan.fields import Fields
from instances.formats.plan.working_time import shifts
from instances.formats.remarks import Remarks
from instances.model.calendars import DAY, WEEKDAYS, Hours

DAY_ZERO = date(1899, 12, 30)

_TOKEN = re.compile(r"\([0-9]*\|\|([^()]*)\(([^()]*)\)[\s\x7f]*\(|\)[\s\x7f]*\)")
"""A node's name and values up to the bracket before its children, or the two brackets that close it."""
_TWELVE_HOURS = re.compile(r"([0-9]{1,2})(:[0-9]{2}) ?([AP])M", re.IGNORECASE)


class _Node(NamedTuple):
    name: str
    values: Fields
    children: list["_Node"]


def read(rows: Iterable[Fields], remarks: Remarks) -> dict[str, Workdays]:
    found = {}
    for row in rows:
        parts = {node.name: node.children for top in _nodes(row) for node in top.children}
        days = [day for day in parts.get("DaysOfWeek", []) if day.name in list("1234567")]
        week = {(int(day.name) - 2) % 7: _hours(day) for day in days}
        exceptions = list(map(_exception, parts.get("Exceptions", [])))
        own = Workdays(row.text("clndr_name"), week, row.text("base_clndr_id"), exceptions=exceptions)
        found[row.required("clndr_id")] = own
    return _completed(found, remarks)


def read_xml(records: Iterable[Record], remarks: Remarks) -> dict[str, Workdays]:
    found = {}
    for record in records:
        week = {}
        for day in record.records("StandardWorkWeek/StandardWorkHours"):
            if (name := day.text("DayOfWeek").lower()[:3]) not in WEEKDAYS:
                raise day.error("DayOfWeek", "a day such as Monday")
            week[WEEKDAYS.index(name)] = _work_times(day)
        own = Workdays(record.text("Name"), week, record.text("BaseCalendarObjectId"))
        for each in record.records("HolidayOrExceptions/HolidayOrException"):
            if when := each.date("Date"):
                own.exceptions.append(Rule(when.date(), when.date(), {when.weekday(): _work_times(each)}))
        found[record.required("ObjectId")] = own
    return _completed(found, remarks)


def _completed(calendars: dict[str, Workdays], remarks: Remarks) -> dict[str, Workdays]:
    for key, own in calendars.items():
        own.name = own.name or f"Calendar {key}"
        own.base = own.base if own.base in calendars and own.base != key else None
        if own.week:
            own.week = {day: own.week.get(day, ()) for day in range(7)}
        elif own.base is None:
            remarks.add("a calendar without hours is Monday to Friday, 8 to 12 and 13 to 17", repr(own.name))
    return calendars


def _work_times(day: Record) -> Hours:
    """Primavera's XML names the last minute that is worked, as in 11:59. Other programs write 12:00."""
    spans = [
        (each.clock("Start"), each.clock("Finish")) for each in day.records("WorkTime") if each.text("Start")
    ]
    return shifts((start, end + 60 * (end // 60 % 5 == 4)) for start, end in spans)


def _nodes(row: Fields) -> list[_Node]:
    unclosed: list[list[_Node]] = [[]]
    for match in _TOKEN.finditer(row.text("clndr_data")):
        if match[1] is not None:
            parts = [_TWELVE_HOURS.sub(_twenty_four_hours, part) for part in match[2].split("|")]
            values = Fields(dict(zip(parts[::2], parts[1::2], strict=False)), f"{row.place}, clndr_data")
            unclosed[-1].append(node := _Node(match[1].strip(), values, []))
            unclosed.append(node.children)
        elif len(unclosed) > 1:
            unclosed.pop()
    if len(unclosed) > 1:
        raise InputError(f"{row.place}: the brackets of clndr_data do not match")
    return unclosed[0]


def _twenty_four_hours(match: re.Match[str]) -> str:
    return f"{int(match[1]) % 12 + 12 * (match[3].upper() == 'P')}{match[2]}"


def _hours(day: _Node) -> Hours:
    spans = [
        (shift.values.clock("s"), shift.values.clock("f")) for shift in day.children if shift.values.text("s")
    ]
    return shifts((start, DAY if end == DAY - 60 else end) for start, end in spans)


def _exception(node: _Node) -> Rule:
    if not 0 <= (days := node.values.whole("d")) <= (date.max - DAY_ZERO).days:
        raise node.values.error("d", f"a number of days since {DAY_ZERO}")
    day = DAY_ZERO + timedelta(days)
    return Rule(day, day, {day.weekday(): _hours(node)})
