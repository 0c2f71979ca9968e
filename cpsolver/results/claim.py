"""Reads a result's JSON, ours or anyone's, as what it claims. Whether that is true is for `check`."""

import math
from collections.abc import Mapping
from numbers import Real
from types import MappingProxyType, UnionType
from typing import Any, NamedTuple

from cpsolver.results.findings import RESULT_FORMAT
from instances.errors import InputError, suggestion
from instances.formats.strict_json import kind
from instances.model import identifier
from instances.model.changes import Changes, with_reading

Types = dict[str, tuple[type | UnionType, str]]
_FLAG, _TEXT = (bool, "true or false"), (str | None, "text")
CHANGES: Types = {"singular": _FLAG, "capacity": (Mapping, "an object"), "unlimited": _FLAG}
READING: Types = {
    **dict.fromkeys(("start_date", "workdays", "encoding"), _TEXT),
    **dict.fromkeys(("holidays", "project", "column"), (list | tuple, "a list")),
}


class Row(NamedTuple):
    id: str
    start: float
    mode: float | None
    """Counted from 1."""
    finish: float | None
    stated: Mapping[str, Any] = MappingProxyType({})
    """The row as it stands, with its name and dates if it has them."""


class Claim(NamedTuple):
    rows: list[Row]
    makespan: float | None
    lower_bound: float | None
    changes: Changes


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
    )


def _row(row: object, place: str) -> Row:
    if not isinstance(row, Mapping):
        raise InputError(f"{place}: must be an object with 'id' and 'start', not {kind(row)}")
    start, mode, finish = (_number(row.get(key), f"{place}.{key}") for key in ("start", "mode", "finish"))
    if row.get("id") is None or start is None:
        raise InputError(f"{place}: a row needs the key {'id' if row.get('id') is None else 'start'!r}")
    return Row(identifier(row["id"], f"{place}: the id"), start, mode, finish, row)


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
    changes = Changes(**{key: value for key, value in recorded.items() if key in CHANGES})
    return with_reading(changes, **{key: value for key, value in recorded.items() if key in READING})
