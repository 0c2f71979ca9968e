"""What a resource costs a levelled project, as its result's `details` record it."""

from collections.abc import Mapping
from typing import Any, NamedTuple


class Delay(NamedTuple):
    resource: str
    capacity: int | None
    """What `--capacity` should give it, or None for `--except`."""
    makespan: int
    """Of a schedule that was built with that, and with the same for each resource before it."""


def recorded(details: Mapping[str, Any]) -> list[Delay]:
    """None at all if any is malformed, since a stored result may have anything there."""
    rows = details.get("delays")
    if not (isinstance(rows, list) and all(isinstance(row, dict) for row in rows)):
        return []
    found = [Delay(*map(row.get, Delay._fields)) for row in rows]
    kinds = {(str, int, int), (str, type(None), int)}
    return found if all(tuple(map(type, each)) in kinds for each in found) else []
