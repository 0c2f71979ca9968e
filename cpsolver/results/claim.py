"""Reads a result's JSON, ours or anyone's, as what it claims. Whether that is true is for `check`."""

import math
from collections.abc import Mapping
from numbers import Real
from types import MappingProxyType, UnionType
from typing import Any, NamedTuple

from cpsolver.results.findings import RESULT_FORMAT
from heuristics.run.progress import Level
from instances.errors import InputError, located, suggestion
from instances.formats.strict_json import kind
from instances.model import identifier
from instances.model.changes import Changes, with_reading
from instances.model.changes.replanning import Planned
from instances.model.levelling import Levelling
from instances.model.schedule import Assignment, Crew

Types = dict[str, tuple[type | UnionType, str]]
_FLAG, _TEXT = (bool, "true or false"), (str | None, "text")
_LIST = (list | tuple, "a list")
CHANGES: Types = {
    **dict.fromkeys(("singular", "unlimited"), _FLAG),
    **dict.fromkeys(("capacity", "levelling"), (Mapping, "an object")),
    **dict.fromkeys(("objective", "baseline"), _LIST),
    **dict.fromkeys(("deadline", "now"), (int | str, "a period or a date")),
}
READING: Types = {
    **dict.fromkeys(("start_date", "workdays", "encoding"), _TEXT),
    **dict.fromkeys(("holidays", "project", "column"), _LIST),
    "roles": _FLAG,
}


class Row(NamedTuple):
    id: str
    start: float
    mode: float | None
    """Counted from 1."""
    finish: float | None
    stated: Mapping[str, Any] = MappingProxyType({})
    """The row as it stands, with its name and dates if it has them."""

    @property
    def crew(self) -> Crew:
        """Read only for a project with needs, since another program may mean something else by the key."""
        with located(f"the row of {self.id!r}"):
            listed = self.stated.get("assignments") or ()
            if not isinstance(listed, list | tuple):
                raise InputError(f"assignments: must be a list, not {kind(listed)}")
            return tuple(_assignment(each, f"assignments[{index}]") for index, each in enumerate(listed))

    def planned(self, *, with_crew: bool) -> Planned:
        crew = self.crew if with_crew else ()
        return Planned(self.id, max(int(self.start), 0), int(self.mode or 1), crew)


class Claim(NamedTuple):
    rows: list[Row]
    makespan: float | None
    lower_bound: float | None
    changes: Changes
    objective: tuple[Level, ...] = ()


def read_claim(result: object) -> Claim:
    """Only `schedule` is required, and in its rows `id` and `start`. Keys of other programs are ignored."""
    if isinstance(result, list):
        result = {"schedule": result}
    if not isinstance(result, Mapping) or "schedule" not in result:
        is_project = isinstance(result, Mapping) and "activities" in result
        cause = "this is a project, not a result" if is_project else "a result needs the key 'schedule'"
        raise InputError(cause)
    if (version := result.get("format")) not in (None, RESULT_FORMAT):
        raise InputError(
            f"format: this version of rcpsp-cp reads format {RESULT_FORMAT}, not {kind(version)}"
        )
    if (rows := result["schedule"]) is None:
        raise InputError(f"the result holds no schedule; its status is {kind(result.get('status'))}")
    if not isinstance(rows, list | tuple):
        raise InputError(f"schedule: must be a list, not {kind(rows)}")
    return Claim(
        [_row(row, f"schedule[{index}]") for index, row in enumerate(rows)],
        _number(result.get("makespan"), "makespan"),
        _number(result.get("lower_bound"), "lower_bound"),
        _changes(result.get("changes")),
        read_levels(result.get("objective")),
    )


def _row(row: object, place: str) -> Row:
    if not isinstance(row, Mapping):
        raise InputError(f"{place}: must be an object with 'id' and 'start', not {kind(row)}")
    start, mode, finish = (_number(row.get(key), f"{place}.{key}") for key in ("start", "mode", "finish"))
    if row.get("id") is None or start is None:
        raise InputError(f"{place}: a row needs the key {'id' if row.get('id') is None else 'start'!r}")
    return Row(identifier(row["id"], f"{place}: the id"), start, mode, finish, row)


def _assignment(given: object, place: str) -> Assignment:
    if not isinstance(given, Mapping) or given.get("resource") is None or given.get("skill") is None:
        raise InputError(f"{place}: must be an object with 'resource' and 'skill', not {kind(given)}")
    resource, skill = (identifier(given[key], f"{place}: the {key}") for key in ("resource", "skill"))
    units: Any = _number(given.get("units"), f"{place}.units")  # a fraction is a fault of the schedule
    return Assignment(resource, skill, 1 if units is None else units)


def read_levels(stated: object) -> tuple[Level, ...]:
    """Another program's objective, in any other form, is ignored."""
    return tuple(
        Level(
            each["name"], *(_number(each.get(key), f"objective[{index}].{key}") for key in Level._fields[1:])
        )
        for index, each in enumerate(stated if isinstance(stated, list | tuple) else ())
        if isinstance(each, Mapping) and isinstance(each.get("name"), str)
    )


def _number(value: Any, place: str) -> float | None:
    """An `int` if it is whole. A fraction is no error here: it is a fault of the schedule."""
    if value is None:
        return None
    is_number = isinstance(value, Real) and not isinstance(value, bool)
    if not (is_number and abs(value) < math.inf):
        raise InputError(f"{place}: must be a number, not {kind(value)}")
    return int(value) if value % 1 == 0 else float(value)


def _changes(recorded: object) -> Changes:
    if recorded is None:
        return Changes()
    if not isinstance(recorded, Mapping):
        raise InputError(f"changes: must be an object, not {kind(recorded)}")
    types = CHANGES | READING
    for key, value in recorded.items():
        if key not in types:
            raise InputError(f"changes: unknown key {key!r}{suggestion(str(key), types)}")
        if not isinstance(value, types[key][0]):
            raise InputError(f"changes.{key}: must be {types[key][1]}, not {kind(value)}")
    applied = {key: value for key, value in recorded.items() if key in CHANGES}
    rows = (_row(row, f"changes.baseline[{index}]") for index, row in enumerate(applied.get("baseline", ())))
    applied["baseline"] = [row.planned(with_crew=True) for row in rows]
    if "levelling" in applied:
        applied["levelling"] = Levelling.from_dict(applied["levelling"])
    changes = Changes(**applied)
    return with_reading(changes, **{key: value for key, value in recorded.items() if key in READING})
