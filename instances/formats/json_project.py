"""Our own JSON, which holds every project without loss. An error gives the path of its key."""

from collections.abc import Callable, Collection, Mapping
from functools import partial
from typing import Any, TypeVar

from instances import limits
from instances.errors import ActivityError, InputError, suggestion
from instances.formats import strict_json
from instances.formats.source import Source
from instances.model import Activity, Calendar, Instance, Link, Mode, Resource
from instances.model.activities import TIMES, WEIGHTS

PROJECT_FORMAT = 1

PROJECT_KEYS = (
    *("activities", "format", "name", "resources"),
    *("start", "period_seconds", "calendar", "calendars"),
    *("objective", "cost_per_period"),
)
RESOURCE_KEYS = (
    *("id", "capacity", "total", "scale", "calendar", "periods", "breaks"),
    *("cost", "peak_weight", "skills", "soft_capacity"),
)
MODE_KEYS = ("duration", "demands", "needs", "cost", "range")
ACTIVITY_KEYS = (
    *("id", "name", "predecessors", *MODE_KEYS, "modes"),
    *(*TIMES, *WEIGHTS, "status", "actual_start"),
    *("calendar", "ignores_resource_breaks", "breaks"),
)
LINK_KEYS = ("id", "type", "lag", "max_lag", "calendar")
BREAK_KEYS, PERIOD_KEYS, PART_KEYS = ("from", "to"), ("from", "to", "capacity"), ("from", "to", "units")
COUNTED = {"calendars": limits.CALENDARS, "resources": limits.RESOURCES, "activities": limits.ACTIVITIES}

OBJECT = (dict, Mapping)
"""The test for a `Mapping` alone is slow."""

T = TypeVar("T")


class _PlacedError(InputError):
    def __init__(self, place: str, cause: str) -> None:
        super().__init__(f"{place}: {cause}")
        self.place, self.cause = place, cause


def recognise(source: Source) -> bool:
    return source.text.lstrip().startswith(("{", "["))


def parse(source: Source) -> Instance:
    return from_dict(strict_json.load(source.text), name=source.stem)


def from_dict(project: Mapping[str, Any], *, name: str = "project") -> Instance:
    """The project that this JSON, already loaded, describes. `name` serves if it has none."""
    if isinstance(project, Mapping):
        if "schedule" in project and "activities" not in project:
            raise InputError("this is a result, not a project")
        if project.get("format") not in (None, PROJECT_FORMAT):
            found = strict_json.kind(project["format"])
            raise InputError(f"format: this version of rcpsp-cp reads format {PROJECT_FORMAT}, not {found}")
    keys = _keys(project, "a project", PROJECT_KEYS, "activities")
    if not isinstance(name := keys.get("name", name), str):
        raise InputError(f"name: must be text, not {strict_json.kind(name)}")
    keys.pop("format", None)
    for key, limit in COUNTED.items():
        limit.check(len(keys[key]) if isinstance(keys.get(key), list | tuple) else 0, key)
    keys["calendars"] = _each(keys, "calendars", _Calendars())
    keys["resources"] = _each(keys, "resources", _resource)
    keys["activities"] = _each(keys, "activities", _activity)
    try:
        return Instance(**{**keys, "name": name})
    except ActivityError as error:
        raise InputError(f"activities[{error.position}]: {error}") from None


class _Calendars:
    """Counts their days as it builds them, since a few bytes can stand for a century."""

    days = 0

    def __call__(self, value: object) -> Calendar:
        calendar = Calendar(**_keys(value, "a calendar", ("id", "week", "exceptions"), "id", "week"))
        self.days += len(calendar.exceptions)
        limits.CALENDAR_DAYS.check(self.days)
        return calendar


def _resource(value: object) -> Resource:
    keys = _keys(value, "a resource", RESOURCE_KEYS, "id")
    return Resource(
        **{**keys, "periods": _each(keys, "periods", _period), "breaks": _each(keys, "breaks", _break)}
    )


def _span(what: str, keys: tuple[str, ...], value: object) -> tuple[Any, ...]:
    return tuple(map(_keys(value, what, keys, *keys).get, keys))


_period = partial(_span, "a period", PERIOD_KEYS)
_break = partial(_span, "a break", BREAK_KEYS)
_part = partial(_span, "a part", PART_KEYS)


def _with_parts(keys: dict[str, Any]) -> dict[str, Any]:
    """The keys of a mode or an activity, with each demand that is a list as `Mode` takes it."""
    if isinstance(demands := keys.get("demands"), OBJECT) and (
        listed := [key for key, demand in demands.items() if isinstance(demand, (list, tuple))]
    ):
        try:
            keys["demands"] = {**demands, **{key: _each(demands, key, _part) for key in listed}}
        except _PlacedError as error:
            raise _PlacedError(f"demands.{error.place}", error.cause) from None
    return keys


def _activity(value: object) -> Activity:
    try:
        keys = _with_parts(_keys(value, "an activity", ACTIVITY_KEYS, "id"))
        for key, build in (("modes", _mode), ("predecessors", _predecessor), ("breaks", _break)):
            if key in keys:
                keys[key] = _each(keys, key, build)
    except InputError as error:
        if not isinstance(value, Mapping) or not isinstance(value.get("id"), str | int):
            raise
        if isinstance(error, _PlacedError):
            raise _PlacedError(error.place, f"activity {str(value['id'])!r}: {error.cause}") from None
        raise InputError(f"activity {str(value['id'])!r}: {error}") from None
    return Activity(**keys)


def _mode(value: object) -> Mode:
    return Mode(**_with_parts(_keys(value, "a mode", MODE_KEYS, "duration")))


def _predecessor(value: Any) -> Any:
    if isinstance(value, str) or not isinstance(value, Mapping):
        return value
    keys = _keys(value, "a link", LINK_KEYS, "id")
    return Link(**{**keys, "lag": value.get("lag", 0)})  # here null has a meaning: no minimum


def _keys(value: object, what: str, known: Collection[str], *required: str) -> dict[str, Any]:
    """The object's keys. One that is null counts as left out."""
    if not isinstance(value, OBJECT):
        found = strict_json.kind(value)
        raise InputError(f"{what} must be an object with the key {required[0]!r}, not {found}")
    for key in value:
        if key not in known:
            hint = suggestion(str(key).lower(), known) or f"; {what} has the keys {', '.join(known)}"
            raise InputError(f"unknown key {key!r}{hint}")
    for key in required:
        if value.get(key) is None:
            raise InputError(f"{what} needs the key {key!r}")
    return {key: member for key, member in value.items() if member is not None}


def _each(keys: Mapping[str, Any], key: str, build: Callable[[Any], T]) -> list[T]:
    members = keys.get(key, ())
    if not isinstance(members, (list, tuple)):
        raise _PlacedError(key, f"must be a list, not {strict_json.kind(members)}")
    built: list[T] = []
    try:
        for member in members:
            built.append(build(member))
    except _PlacedError as error:
        raise _PlacedError(f"{key}[{len(built)}].{error.place}", error.cause) from None
    except InputError as error:
        raise _PlacedError(f"{key}[{len(built)}]", str(error)) from None
    return built
