"""From a project to sheets. What would not read back as the same project is refused."""

import logging
import shlex
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction

from instances.errors import InputError
from instances.formats.source import Source
from instances.formats.tables import reader
from instances.formats.tables.settings import OFFICE_HOURS, TABLE_FORMAT
from instances.formats.tables.sheets import Cell, Grid, Row, Sheet, Value, visible
from instances.formats.tables.spelling import Spelling
from instances.model import Activity, Instance, Mode, Resource
from instances.model.activities import WEIGHTS
from instances.model.objective import DEFAULT, names
from instances.model.spans import Part
from instances.model.values import Exact, plain

log = logging.getLogger("cpsolver")

LIMITS = ("Resource", "Capacity", "Total")
ALWAYS_WRITTEN = ("ID", "Name", "Duration", "Predecessors", "Resources", *LIMITS)


def grids(instance: Instance) -> dict[str, Grid]:
    """The sheets of a workbook, by their names."""
    try:
        found = _grids(instance)
        _check_reading(instance, found)
    except InputError as error:
        raise InputError(f"{error}, which a table cannot hold; write .json") from None
    return found


def tasks_alone(instance: Instance) -> Grid:
    """For a CSV file. A warning gives the flags that bring back what the other sheets would hold.

    Resources that have more than limits are listed below the tasks, since no flag gives a rate or a skill.
    """
    found, settings = grids(instance), (spelling := Spelling(instance)).settings()
    listed = found["Resources"] if len(found["Resources"][0]) > len(LIMITS) else []
    try:
        for resource in (resource for resource in instance.resources if resource.total is not None):
            raise InputError(f"resource {resource.id!r} has a total")
        if settings and settings["Working hours"] != [OFFICE_HOURS]:
            raise InputError(f"the working hours are {settings['Working hours'][0]}")
        _check_reading(instance, {**found, "Resources": listed})
    except InputError as error:
        raise InputError(f"{error}, which a CSV file cannot hold; write .xlsx or .json") from None
    used = {key for activity in instance.activities for mode in activity.modes for key in mode.demands}
    flags = [
        ("--capacity", f"{r.id}={r.units(r.capacity or 0)}")
        for r in instance.resources
        if r.id in used and not listed
    ]
    lost = ["the capacities"] * bool(instance.resources and not listed) + [
        "the start date and calendar"
    ] * bool(settings)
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
    above = [*(["Status date", time] for time in settings.get("Status date", ())), *_aims(instance, spelling)]
    return [*above, *found["Tasks"], *([[], *listed] if listed else [])]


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
        if activity.status and (activity.modes[0].demands or activity.modes[0].needs):
            raise InputError(f"activity {activity.id!r} is finished but holds resources")
        if activity.status and activity.modes[0].range:
            raise InputError(f"activity {activity.id!r} is finished but has a range")
    for aim in (aim for aim in instance.aims() if aim.key.startswith("soft_")):
        raise InputError(str(aim))
    if instance.has_needs and not instance.skilled:
        raise InputError("there are needs, but no resource has a skill")
    spelling = Spelling(instance)
    settings: list[list[Value]] = [["Setting", "Value"], ["Project name", instance.name]]
    for label, values in spelling.settings().items():
        settings += [[label if index == 0 else None, value] for index, value in enumerate(values)]
    settings += [*_aims(instance, spelling)]
    settings.append(["rcpsp-cp format", TABLE_FORMAT])
    return {
        "Tasks": _tasks(instance, spelling),
        "Resources": _resources(instance, spelling),
        "Settings": settings,
    }


def _aims(instance: Instance, spelling: Spelling) -> Iterator[list[Value]]:
    if instance.objective != DEFAULT:
        yield ["Objective", ",".join(names(instance.objective))]
    if instance.cost_per_period:
        yield [
            "Cost per day" if instance.start else "Cost per period",
            spelling.rate(instance.cost_per_period),
        ]


def _tasks(instance: Instance, spelling: Spelling) -> Grid:
    resources = {resource.id: resource for resource in instance.resources}
    # Ids such as 1 and 1.1 would otherwise be taken for an outline.
    looks_nested = any(id.rpartition(".")[0] in instance.position for id in instance.position)
    ends = [f"{end} ({spelling.unit})" for end in ("Optimistic", "Pessimistic")]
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
            "Needs": _list([_need(*each) for each in mode.needs.items()]),
            "Fixed cost": plain(mode.cost) or None,
            **dict(zip(ends, spelling.range(activity, mode), strict=True)),
            "Target": spelling.time(activity.due),
            "Previous start": spelling.time(activity.baseline_start),
            **{key.replace("_", " ").capitalize(): _weight(getattr(activity, key)) for key in WEIGHTS},
            "Outline level": 1 if looks_nested else None,
        }
        for activity in instance.activities
        for number, mode in enumerate(activity.modes, 1)
    ]
    return _grid(rows)


def _grid(rows: list[dict[str, Value]]) -> Grid:
    header = [
        key for key in rows[0] if key.startswith(ALWAYS_WRITTEN) or any(row[key] is not None for row in rows)
    ]
    return [header, *([row[key] for key in header] for row in rows)]


def _weight(weight: Exact) -> float | None:
    return None if weight == 1 else plain(weight)


def _need(skill: str, units: int) -> str:
    return skill if units == 1 and skill.isidentifier() else f"{skill}[{units}]"


def _list(parts: Sequence[str]) -> str | None:
    return (
        "".join(f"{part}; " for part in parts).strip() if "," in "".join(parts) else ", ".join(parts) or None
    )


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

    return _list([spelt(key, part) for key in mode.demands for part in mode.parts_of(key)])


def _resources(instance: Instance, spelling: Spelling) -> Grid:
    rows: list[dict[str, Value]] = []
    for resource in instance.resources:
        per = resource.scale * (1 if resource.capacity is None else Fraction(*spelling.periods_per_unit))
        capacity = None if resource.capacity is None else resource.units(resource.capacity)
        total = None if resource.total is None else plain(round(Fraction(resource.total) / per, 6))
        if resource.total is not None and Fraction(str(total)) * per != resource.total:
            raise InputError(f"the total of resource {resource.id!r} has too many decimals")
        rows.append(
            {
                **dict(zip(LIMITS, (resource.id, capacity, total), strict=True)),
                "Cost": (plain(resource.cost) or None) if capacity is None else spelling.rate(resource.cost),
                "Peak weight": _weight(resource.peak_weight),
                "Skills": _list(resource.skills),
            }
        )
    return _grid(rows) if rows else [LIMITS]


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
    if project.objective != instance.objective:
        raise InputError("the objective would be misread")
    units = [
        {term if term in ("cost", "peak", "overload") else "" for term in level}
        for level in project.objective
    ]
    if (
        instance.start
        and project.period_seconds != instance.period_seconds
        and any("" in u and len(u) > 1 for u in units)
    ):
        raise InputError(f"the objective weighs periods of {instance.period_seconds} s against other things")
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
