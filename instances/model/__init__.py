"""A project as its user states it. Each class checks itself, so a project that exists is well formed."""

from instances.model.activities import Activity, Link, Mode
from instances.model.calendars import Calendar
from instances.model.project import Instance, Origin
from instances.model.resources import Resource
from instances.model.spans import Part
from instances.model.values import identifier, whole_number

__all__ = [
    "Activity",
    "Calendar",
    "Instance",
    "Link",
    "Mode",
    "Origin",
    "Part",
    "Resource",
    "identifier",
    "whole_number",
]
