"""From a project to sheets. What would not read back as the same project is refused."""

import logging
import shlex
from collections.abc import Mapping, Sequence
from fractions import Fraction

from instances.errors import InputError
from instances.formats.source import Source
from instances.formats.tables import reader
from instances.formats.tables.settings import OFFICE_HOURS, TABLE_FORMAT
from instances.formats.tables.sheets import Cell, Grid, Row, Sheet, Value, visible
from instances.formats.tables.spelling import Spelling
from instances.model import Activity, Instance, Mode, Resource
from instances.model.spans import Part
from instances.model.values import plain

log = logging.getLogger("cpsolver")

ALWAYS_WRITTEN = ("ID", "Name", "Duration", "Predecessors", "Resources")


def grids(instance: Instance) -> dict[str, Grid]:
    """The sheets of a workbook, by their names."""
    try:
        found = _grids(instance)
        _check_reading(instance, found)
    except InputError as error:
        raise InputError(f"{error}, which a table cannot hold; write .json") from None
    return found


def tasks_alone(instance: Instance) -> Grid:
    """For a CSV file. A warning gives the flags that bring back what the other sheets would hold."""
    found, settings = grids(instance), Spelling(instance).settings()
    try:
        for resource in (resource for resource in instance.resources if resource.total is not None):
            raise InputError(f"resource {resource.id!r} has a total")
        if settings and settings["Working hours"] != [OFFICE_HOURS]:
            raise InputError(f"the working hours are {settings['Working hours'][0]}")
        _check_reading(instance, {**found, "Resources": []})
    except InputError as error:
        raise InputError(f"{error}, which a CSV file cannot hold; write .xlsx or .json") from None
    used = {key for activity in instance.activities for mode in activity.modes for key in mode.demands}
    flags = [("--capacity", f"{r.id}={r.units(r.capacity or 0)}") for r in instance.resources if r.id in used]
    lost = ["the capacities"] * bool(instance.resources) + ["the start date and calendar"] * bool(settings)
    for flag, key in {
        "--start-date": "Start date",
        "--workdays": "Working days",
        "--holidays": "Holidays",
    }.items():
        if settings.get(key):
            flags.append((flag, ",".join(map(str, settings[key]))))
    if lost:
        again = f"; read it with {shlex.join(part for flag in flags for part in flag)}" * bool(flags)
        log.warning("a CSV file loses %s, which .xlsx would keep%s", " and ".join(lost), again)
    return [*(["Status date", time] for time in settings.get("Status date", ())), *found["Tasks"]]


def _grids(instance: Instance) -> dict[str, Grid]:
    if not instance.activities:
        raise InputError("the project has no activities")
    for resource in (resource for resource in instance.resources if resource.periods or resource.breaks):
        raise InputError(
            f"resource {resource.id!r} has {'breaks' if resource.breaks else 'a varying capacity'}"
        )
    for activity in instance.activities:
        if activity.breaks or activity.status == "started":
            state = "has breaks" if activity.breaks else "is under way at a fixed start"
            raise InputError(f"activity {activity.id!r} {state}")
        if activity.status and activity.modes[0].demands:
            raise InputError(f"activity {activity.id!r} is finished but holds resources")
    spelling = Spelling(instance)
    settings: list[list[Value]] = [["Setting", "Value"], ["Project name", instance.name]]
    for label, values in spelling.settings().items():
        settings += [[label if index == 0 else None, value] for index, value in enumerate(values)]
    settings.append(["rcpsp-cp format", TABLE_FORMAT])
    return {
        "Tasks": _tasks(instance, spelling),
        "Resources": _resources(instance, spelling),
        "Settings": settings,
    }


def _tasks(instance: Instance, spelling: Spelling) -> Grid:
    resources = {resource.id: resource for resource in instance.resources}
    # Ids such as 1 and 1.1 would otherwise be taken for an outline.
    looks_nested = any(id.rpartition(".")[0] in instance.position for id in instance.position)
    rows: list[dict[str, Value]] = [
        {
            "ID": activity.id,
            "Name": " ".join(visible(activity.name or "").split()) or None,
            "Mode": number if len(activity.modes) > 1 else None,
            f"Duration ({spelling.unit})": None if activity.status else spelling.duration(activity, mode),
            "Predecessors": ", ".join(map(spelling.link, activity.links)) or None,
            "Resources": _demands(activity, mode, resources, spelling),
            "Release": spelling.time(activity.release),
            "Deadline": spelling.time(activity.deadline),
            "Pinned start": None if activity.status else spelling.time(activity.start),
            **_actual(activity, spelling),
            "Outline level": 1 if looks_nested else None,
        }
        for activity in instance.activities
        for number, mode in enumerate(activity.modes, 1)
    ]
    header = [
        key for key in rows[0] if key.startswith(ALWAYS_WRITTEN) or any(row[key] is not None for row in rows)
    ]
    return [header, *([row[key] for key in header] for row in rows)]


def _actual(activity: Activity, spelling: Spelling) -> dict[str, Value]:
    if activity.status and activity.start is not None:
        first, last = (
            spelling.time(activity.start),
            spelling.time(activity.start + activity.modes[0].duration),
        )
    else:
        first, last = activity.actual_start and spelling.moment(activity.actual_start), None
    return {"Actual start": first, "Actual finish": last}


def _demands(
    activity: Activity, mode: Mode, resources: Mapping[str, Resource], spelling: Spelling
) -> str | None:
    def spelt(key: str, part: Part) -> str:
        units = Fraction(part.units, resources[key].scale)
        when = spelling.part(activity, mode, part) if key in mode.parts else ""
        if units == 1 and key.isidentifier() and not when:
            return key
        return f"{key}[{units if units.denominator == 1 else f'{float(100 * units):.12g}%'}{when}]"

    parts = [spelt(key, part) for key in mode.demands for part in mode.parts_of(key)]
    return (
        "".join(f"{part}; " for part in parts).strip() if "," in "".join(parts) else ", ".join(parts) or None
    )


def _resources(instance: Instance, spelling: Spelling) -> Grid:
    rows: list[list[Value]] = [["Resource", "Capacity", "Total"]]
    for resource in instance.resources:
        per = resource.scale * (1 if resource.capacity is None else Fraction(*spelling.periods_per_unit))
        capacity = None if resource.capacity is None else resource.units(resource.capacity)
        total = None if resource.total is None else plain(round(Fraction(resource.total) / per, 6))
        if resource.total is not None and Fraction(str(total)) * per != resource.total:
            raise InputError(f"the total of resource {resource.id!r} has too many decimals")
        rows.append([resource.id, capacity, total])
    return rows


def _check_reading(instance: Instance, written: Mapping[str, Grid]) -> None:
    """An id may hold a comma, or be spelt like a link: only the reader can tell that all is well."""
    sheets = [Sheet(name, [_row(values) for values in grid]) for name, grid in written.items()]
    try:
        project = reader.project(sheets, Source(b"", "project"))
        again = _grids(project)
    except InputError as error:
        raise InputError(f"an id or a number would be misread ({error})") from None
    if list(map(_outline, project.activities)) != list(map(_outline, instance.activities)):
        raise InputError("an id would be misread as a heading, a list or a link")
    for name in ("Tasks", "Resources"):
        for row, other in zip(written[name], again[name], strict=False):
            if row != other:
                raise InputError(f"the row of {row[0]!r} has an id or a number that would be misread")


def _outline(activity: Activity) -> object:
    return activity.id, [mode.demands.keys() for mode in activity.modes], {x.id for x in activity.links}


def _row(values: Sequence[Value]) -> Row:
    place = f"the row of {values[0]!r}"
    cells = {
        column: Cell(visible(str(value)), place) for column, value in enumerate(values) if value is not None
    }
    return Row(place, cells)
