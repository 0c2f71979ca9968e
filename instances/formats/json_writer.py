"""Writes our own JSON: a line for each resource, activity and mode, which is easy to edit and compare."""

import json
from collections.abc import Iterable, Mapping
from contextlib import suppress

from instances.errors import InputError
from instances.formats.json_project import BREAK_KEYS, PART_KEYS, PERIOD_KEYS, PROJECT_FORMAT
from instances.model import Activity, Calendar, Instance, Link, Mode, Resource
from instances.model.activities import TIMES, WEIGHTS
from instances.model.calendars import WEEKDAYS, spelt
from instances.model.objective import DEFAULT, names
from instances.model.values import Exact, exact_number, plain


def dump(instance: Instance) -> str:
    head = {
        "format": PROJECT_FORMAT,
        "name": instance.name,
        "start": instance.start and instance.start.isoformat(),
        "period_seconds": instance.period_seconds,
        "calendar": instance.calendar,
        "objective": None if instance.objective == DEFAULT else names(instance.objective),
        "cost_per_period": _number(instance.cost_per_period),
    }
    members = {key: json.dumps(value, ensure_ascii=False) for key, value in head.items() if value is not None}
    if instance.calendars:
        members["calendars"] = _block(map(_calendar, instance.calendars), "  ")
    members["resources"] = _block(map(_resource, instance.resources), "  ")
    members["activities"] = _block(map(_activity, instance.activities), "  ")
    return "{" + ",".join(f'\n  "{key}": {text}' for key, text in members.items()) + "\n}\n"


def _calendar(calendar: Calendar) -> str:
    week = {day: spelt(hours) for day, hours in zip(WEEKDAYS, calendar.week, strict=True) if hours}
    exceptions = {day.isoformat(): spelt(hours) for day, hours in calendar.exceptions.items()}
    return _line({"id": calendar.id, "week": week, "exceptions": exceptions or None})


def _resource(resource: Resource) -> str:
    return _line(
        {
            "id": resource.id,
            "capacity": resource.capacity,
            "total": resource.total,
            "scale": None if resource.scale == 1 else resource.scale,
            "calendar": resource.calendar,
            "periods": _spans(PERIOD_KEYS, resource.periods),
            "breaks": _spans(BREAK_KEYS, resource.breaks),
            "cost": _number(resource.cost),
            "peak_weight": _number(resource.peak_weight, 1),
            "skills": resource.skills or None,
            "soft_capacity": resource.soft_capacity,
        }
    )


def _activity(activity: Activity) -> str:
    keys = {
        "id": activity.id,
        "name": activity.name,
        "predecessors": [_link(link) for link in activity.predecessors] or None,
        **{key: getattr(activity, key) for key in (*TIMES, "status", "calendar")},
        **{key: _number(getattr(activity, key), 1) for key in WEIGHTS},
        "actual_start": activity.actual_start and activity.actual_start.isoformat(),
        "ignores_resource_breaks": activity.ignores_resource_breaks or None,
        "breaks": _spans(BREAK_KEYS, activity.breaks),
    }
    modes = list(map(_mode, activity.modes))
    if len(modes) == 1:
        return _line({**keys, **modes[0]})
    return f'{_line(keys)[:-1]}, "modes": {_block(map(_line, modes), "    ")}}}'


def _mode(mode: Mode) -> dict[str, object]:
    parts = {key: _spans(PART_KEYS, parts) for key, parts in mode.parts.items()}
    return {
        "duration": mode.duration,
        "demands": {**mode.demands, **parts} or None,
        "needs": mode.needs or None,
        "cost": _number(mode.cost),
        "range": mode.range and list(map(_exactly, mode.range)),
    }


def _number(number: Exact, default: int = 0) -> float | str | None:
    return None if number == default else _exactly(number)


def _exactly(number: Exact) -> float | str:
    with suppress(InputError):
        if exact_number(near := plain(number), "") == number:
            return near
    return str(number)


def _link(link: str | Link) -> object:
    if isinstance(link, str):
        return link
    return {key: value for key, value in vars(link).items() if value is not None or key == "lag"}


def _spans(keys: tuple[str, ...], spans: Iterable[tuple[int, ...]]) -> list[dict[str, int]] | None:
    return [dict(zip(keys, span, strict=True)) for span in spans] or None


def _line(keys: Mapping[str, object]) -> str:
    return json.dumps({key: value for key, value in keys.items() if value is not None}, ensure_ascii=False)


def _block(lines: Iterable[str], indent: str) -> str:
    inside = ",".join(f"\n{indent}  {line}" for line in lines)
    return f"[{inside}\n{indent}]" if inside else "[]"
