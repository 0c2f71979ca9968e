"""`rcpsp-cp what-if --trade-off`."""

import json
import math
import sys
from dataclasses import replace
from pathlib import Path
from typing import NoReturn

import typer

from cpsolver.cli import files, terminal
from cpsolver.cli.exit_codes import ExitCode
from cpsolver.cli.solve import EXIT_CODES, Request
from cpsolver.results import export
from cpsolver.studies import curve, curve_wording
from instances.errors import InputError
from instances.model.changes import with_reading
from instances.output import write_whole

EXTENSIONS = (".json", ".csv", *export.DRAWN)
BAR_WIDTH = 24


def show(asked: Request, points: int | None) -> NoReturn:
    if (output := asked.output) is not None:
        if Path(output).suffix.lower() not in EXTENSIONS:
            raise InputError(f"cannot write {output}: the extension must be one of {', '.join(EXTENSIONS)}")
        export.check_destination(output, project=asked.file)
    found = curve.trade_off(
        files.read_project(asked.file, asked.changes),
        points=curve.POINTS if points is None else points,
        announce=_announce if terminal.is_terminal(sys.stderr) else None,
        **asked.keywords,
    )
    base = replace(found.base, changes=with_reading(found.base.changes, **asked.changes.reading))
    found = replace(found, base=base)
    # Printed first, so that a failed write loses nothing.
    terminal.show(_json(found) if asked.as_json else "\n".join(_lines(found)))
    if output is not None:
        write_whole(output, _content(found, Path(output).suffix.lower()), keep=True)
    raise typer.Exit(ExitCode.INTERRUPTED if found.interrupted else EXIT_CODES[base.status])


def _announce(number: int, most: int) -> None:
    terminal.note(f"Solving for another point ({number} of at most {most})")


def _json(found: curve.TradeOff) -> str:
    return json.dumps(found.to_dict(), indent=2)


def _content(found: curve.TradeOff, extension: str) -> str | bytes:
    if extension == ".json":
        return _json(found) + "\n"
    if extension == ".csv":
        from cpsolver.results import spreadsheet
        from instances.formats.tables import delimited

        return delimited.write(spreadsheet.grid(found.rows(), ("makespan", "value", "lower_bound", "proved")))
    from cpsolver.report.curve import render

    return render(found, extension)


def _lines(found: curve.TradeOff) -> list[str]:
    from cpsolver.cli import columns

    lines = list(map(terminal.printable, curve_wording.summary(found)))
    if len(rows := curve_wording.table(found)) < 2:
        return lines
    table = [columns.align(key, [row[key] for row in rows], right=key != "proved") for key in rows[0]]
    block, extra = (
        "■" if terminal.can_show("■") else "#",
        [p.value - found.points[-1].value for p in found.points],
    )
    bars = [block * math.ceil(BAR_WIDTH * each / extra[0]) for each in extra]
    return [*map(str.rstrip, columns.join([*table, ["above the lowest", *bars]])), "", *lines]
