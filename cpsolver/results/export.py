"""A result as a file. Adding a format takes a function and a row in `WRITERS`."""

import json
import logging
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from pathlib import Path

from cpsolver.results.forecast import Forecast
from cpsolver.results.result import Result
from instances import extras
from instances.errors import InputError, located
from instances.model import Instance
from instances.output import StrPath, check_writable, is_in_use, is_input, write_whole

log = logging.getLogger("cpsolver")


def to_json(result: Result | Forecast) -> str:
    """A line for each key and each row, in ASCII, which every terminal and pipe leaves intact."""

    def lines(rows: Iterable[str]) -> str:
        listed = ",\n    ".join(rows)
        return f"[\n    {listed}\n  ]" if listed else "[]"

    content = result.to_dict() if isinstance(result, Forecast) else result.without_rows()
    values = {
        key: lines(map(json.dumps, value)) if isinstance(value, list) else json.dumps(value)
        for key, value in content.items()
    }
    if not isinstance(result, Forecast) and (table := result.table()):
        # By columns, since it must be quick enough to follow Ctrl-C in the largest project.
        row = "{" + ", ".join(f'"{key}": %s' for key in table) + "}"
        values["schedule"] = lines(map(row.__mod__, zip(*map(_encoded, table.values()), strict=True)))
    return "{" + ",".join(f'\n  "{key}": {text}' for key, text in values.items()) + "\n}"


def _encoded(column: Sequence[object]) -> Iterable[str]:
    if not column or isinstance(column[0], list):
        return map(json.dumps, column)
    return json.dumps(column, separators=("\n", ""))[1:-1].split("\n")


def _to_csv(result: Result) -> bytes:
    from cpsolver.results import spreadsheet

    return spreadsheet.to_csv(result)


def _to_workbook(result: Result) -> bytes:
    from cpsolver.results import spreadsheet

    return spreadsheet.to_workbook(result)


def _to_plan(extension: str, result: Result) -> str | bytes:
    from instances.formats import exports

    schedule = result.original_schedule
    assert schedule is not None
    # Limits that were lifted to answer a question must not replace those of the planner's file.
    capacities = not result.changes.unlimited
    return exports.dump(
        extension, result.changes.limits.apply(result.original), schedule, capacities=capacities
    )


def _draw(extension: str, result: Result) -> str | bytes:
    from cpsolver import report

    return report.render(result, extension)


PLANS = (".xml", ".xer", ".p6.xml", ".pmxml", ".gan")
DRAWN = (".html", ".png", ".svg", ".pdf")
WRITERS: dict[str, Callable[[Result], str | bytes]] = {
    ".json": lambda result: to_json(result) + "\n",
    ".csv": _to_csv,
    ".xlsx": _to_workbook,
    **{extension: partial(_to_plan, extension) for extension in PLANS},
    **{extension: partial(_draw, extension) for extension in DRAWN},
}


def check_destination(path: StrPath, project: StrPath | None = None) -> None:
    """Raise before a solve what `save` would raise after it, and keep the project's own file safe."""
    if (extension := _extension(path)) == ".xlsx":
        extras.require_excel()
    if extension in DRAWN:
        from cpsolver.report import canvas

        canvas.library()
    if project is not None and is_input(path, project):
        raise InputError(f"cannot write {path}: the result would replace the project itself")
    check_writable(path)
    if is_in_use(path):
        log.warning(
            "%s is open in another program. Close it, or the result is saved under another name", path
        )


def is_table(path: StrPath) -> bool:
    """Whether the file would hold the result's rows and nothing that is made from them."""
    return _extension(path) not in (*PLANS, *DRAWN)


def check_project(path: StrPath, instance: Instance) -> None:
    """Raise before a solve if the format could hold no schedule of this project."""
    if (extension := _extension(path)) in PLANS:
        from instances.formats import exports

        with located(f"cannot write {path}"):
            exports.check(extension, instance)


def save(result: Result | Forecast, path: StrPath) -> None:
    """Write the format of the extension, whole or not at all."""
    extension = _extension(path)
    if extension in PLANS and not isinstance(result, Forecast) and result.schedule is None:
        log.warning("%s is not written, since there is no schedule", path)
        return
    with located(f"cannot write {path}"):
        content = (
            _of_forecast(extension, result) if isinstance(result, Forecast) else WRITERS[extension](result)
        )
    write_whole(path, content, keep=True)


def _of_forecast(extension: str, forecast: Forecast) -> str | bytes:
    """A table or a plan gets the schedule that follows its policy."""
    if extension in DRAWN:
        from cpsolver.report import risk

        return risk.render(forecast, extension)
    return to_json(forecast) + "\n" if extension == ".json" else WRITERS[extension](forecast.planned)


def _extension(path: StrPath) -> str:
    if not (fitting := [each for each in WRITERS if Path(path).name.lower()[1:].endswith(each)]):
        raise InputError(f"cannot write {path}: a result's extension must be one of {', '.join(WRITERS)}")
    return max(fitting, key=len)
