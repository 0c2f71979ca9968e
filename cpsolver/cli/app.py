"""The list of commands. Importing one must stay cheap, since every run imports them all."""

from typing import Annotated

import typer

from cpsolver.cli import (
    bench,
    check,
    compare,
    convert,
    generate,
    info,
    level,
    report,
    risk,
    solve,
    terminal,
    validate,
    what_if,
)
from cpsolver.version import __version__

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)
app.command()(solve.solve)
app.command()(level.level)
app.command()(risk.risk)
app.command()(check.check)
app.command()(report.report)
app.command()(what_if.what_if)
app.command()(info.info)
app.command()(convert.convert)
app.command()(generate.generate)
app.command()(validate.validate)
app.command()(bench.bench)
app.command()(compare.compare)


def _show_version(asked: bool) -> None:
    if asked:
        terminal.show(f"rcpsp-cp {__version__}")
        raise typer.Exit


@app.callback()
def _program(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Find the shortest schedule for a project with limited resources.

    To see it work on a bundled project: rcpsp-cp solve

    To level a planner's file: rcpsp-cp level PLAN
    """
