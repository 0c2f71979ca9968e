"""A result as a file. Adding a format takes a function and a row in `WRITERS`."""

import json
import logging
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path

from cpsolver.results.result import Result
from instances import extras
from instances.errors import InputError, located
from instances.model import Instance
from instances.output import StrPath, check_writable, write_whole

log = logging.getLogger("cpsolver")


def to_json(result: Result) -> str:
    """A line for each key and each row, in ASCII, which every terminal and pipe leaves intact."""

    def spelt(value: object) -> str:
        if isinstance(value, list) and value:
            return "[" + ",".join(f"\n    {json.dumps(row)}" for row in value) + "\n  ]"
        return json.dumps(value)

    return "{" + ",".join(f'\n  "{key}": {spelt(value)}' for key, value in result.to_dict().items()) + "\n}"


def _to_csv(result: Result) -> bytes:
    from cpsolver.results import spreadsheet

    return spreadsheet.to_csv(result)


def _to_workbook(result: Result) -> bytes:
    from cpsolver.results import spreadsheet

    return spreadsheet.to_workbook(result)


def _to_ms_project(result: Result) -> str:
    from instances.formats.ms_project import writer

    assert result.schedule is not None
    # Limits that were lifted to answer a question must not replace those of the planner's file.
    return writer.dump_schedule(result.instance, result.schedule, capacities=not result.changes.unlimited)


def _draw(extension: str, result: Result) -> str | bytes:
    from cpsolver import report

    return report.render(result, extension)


DRAWN = (".html", ".png", ".svg", ".pdf")
WRITERS: dict[str, Callable[[Result], str | bytes]] = {
    ".json": lambda result: to_json(result) + "\n",
    ".csv": _to_csv,
    ".xlsx": _to_workbook,
    ".xml": _to_ms_project,
    **{extension: partial(_draw, extension) for extension in DRAWN},
}


def check_destination(path: StrPath, project: StrPath | None = None) -> None:
    """Raise before a solve what `save` would raise after it, and keep the project's own file safe."""
    if _writer(path) is _to_workbook:
        extras.require_excel()
    if Path(path).suffix.lower() in DRAWN:
        from cpsolver.report import canvas

        canvas.library()
    check_writable(path)
    with suppress(OSError):
        if project is not None and Path(path).samefile(project):
            raise InputError(f"cannot write {path}: the result would replace the project itself")


def check_project(path: StrPath, instance: Instance) -> None:
    """Raise before a solve if the format could hold no schedule of this project."""
    if _writer(path) is _to_ms_project:
        from instances.formats.ms_project import writer

        with located(f"cannot write {path}"):
            writer.check(instance)


def save(result: Result, path: StrPath) -> None:
    """Write the format of the extension, whole or not at all."""
    writer = _writer(path)
    if writer is _to_ms_project and result.schedule is None:
        log.warning("%s is not written, since there is no schedule", path)
        return
    with located(f"cannot write {path}"):
        content = writer(result)
    write_whole(path, content)


def _writer(path: StrPath) -> Callable[[Result], str | bytes]:
    if (extension := Path(path).suffix.lower()) not in WRITERS:
        raise InputError(f"cannot write {path}: a result's extension must be one of {', '.join(WRITERS)}")
    return WRITERS[extension]
