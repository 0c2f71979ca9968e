"""A result as a table, in CSV or Excel. Its columns are the keys of `Result.rows`."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Any

from cpsolver.results import wording
from cpsolver.results.result import Result
from instances.formats.tables import delimited, workbook
from instances.formats.tables.sheets import Grid, Value
from instances.model.objective import DEFAULT

WITHOUT_SCHEDULE = ("id", "name", "mode", "start", "finish")


def to_csv(result: Result) -> bytes:
    return delimited.write(grid(result.rows()))


def to_workbook(result: Result) -> bytes:
    """A second sheet has the status, the makespan, and the other single values of the result's JSON."""
    figures = _cells({key: v for key, v in result.without_rows().items() if isinstance(v, str | int | float)})
    if result.instance.objective != DEFAULT:
        for name, value, bound in result.objective:
            figures |= {f"objective.{name}": value, f"objective.{name}.lower_bound": bound}
    flags = {key: v for key, v in vars(result.changes).items() if v and key not in ("baseline", "levelling")}
    changes = {f"changes.{key}": ",".join(v) if key == "objective" else str(v) for key, v in flags.items()}
    return workbook.write(
        {"Schedule": grid(result.rows()), "Result": [("key", "value"), *figures.items(), *changes.items()]}
    )


def grid(rows: Sequence[Mapping[str, Any]], otherwise: Sequence[str] = WITHOUT_SCHEDULE) -> Grid:
    """Under their keys, or if there are no rows, only that other heading."""
    return [list(rows[0] if rows else otherwise), *(list(_cells(row).values()) for row in rows)]


def _cells(values: Mapping[str, Any]) -> dict[str, Value]:
    cells = {
        key: datetime.fromisoformat(v) if v and key.endswith("_date") else v for key, v in values.items()
    }
    return cells | ({"assignments": wording.crew(values["assignments"])} if "assignments" in values else {})
