"""`rcpsp-cp report`."""

from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

from cpsolver.cli import files, options, terminal
from cpsolver.cli.exit_codes import ExitCode
from cpsolver.results import export, stored, wording
from cpsolver.results.claim import read_claim
from instances.errors import InputError
from instances.model.changes import Changes

Stored = Annotated[str, typer.Argument(metavar="RESULT", help="A result's JSON, or - for standard input.")]
Output = Annotated[
    str | None,
    typer.Option(
        "--output", "-o", metavar="FILE", help=f"As {', '.join(export.WRITERS)}. Default: RESULT with .html."
    ),
]


@options.taking(given=options.reading)
def report(
    file: options.Project,
    result: Stored,
    output: Output = None,
    *,
    given: Changes,
) -> None:
    """Verify an earlier result, and save it as a page or a chart.

    Exit code: 0 saved, 1 the schedule is invalid, 2 bad input.
    """
    content = files.read_result(result, file)
    if output is None:
        output = "report.html" if result == files.STANDARD else str(Path(result).with_suffix(".html"))
    export.check_destination(output, project=file)
    with suppress(OSError):
        if Path(output).samefile(result):
            raise InputError(f"cannot write {output}: the report would replace the result itself")
    instance = files.read_project(file, read_claim(content).changes.overlaid(given))
    try:
        restored = stored.with_changes(instance, content, given)
    except stored.InvalidScheduleError as invalid:
        terminal.note(
            f"error: the schedule is invalid, with {wording.counted(len(invalid.violations), 'violation')}:"
        )
        for violation in invalid.violations:
            terminal.note(f"- {violation}")
        raise typer.Exit(ExitCode.NEGATIVE) from None
    export.save(restored, output)
    terminal.show(terminal.printable(f"Saved {output}."))
