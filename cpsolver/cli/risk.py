"""`rcpsp-cp risk`."""

from dataclasses import replace
from typing import TYPE_CHECKING, Annotated

import typer

from cpsolver.cli import level, live, options, sections, solve, terminal
from cpsolver.cli.exit_codes import ExitCode
from cpsolver.results import export
from cpsolver.solving import interrupts
from instances.model.changes import with_reading

if TYPE_CHECKING:
    from cpsolver.results.forecast import Forecast

SAMPLE = "sample:clinic"
"""The usual one has no ranges."""
MOST_ROWS = 10
"""Of a table. The page has them all."""

Distribution = Annotated[
    str,
    typer.Option(
        metavar="NAME", help="Over the ranges: pert, triangular. For benchmarks: u1, u2, exp, b1, b2."
    ),
]
Spread = Annotated[
    str | None, typer.Option(metavar="LOW,HIGH", help="The range of each activity that has none: -10%,+50%.")
]
Statistic = Annotated[
    str, typer.Option(metavar="NAME", help="What to minimise: mean, or a percentile such as p80.")
]
Scenarios = Annotated[int, typer.Option(metavar="N", help="For the final estimate.")]
By = Annotated[str | None, typer.Option(metavar="TIME", help="Also give the chance of finishing by then.")]


@options.taking(asked=solve.request)
@interrupts.watch()
def risk(
    *,
    distribution: Distribution = "pert",
    spread: Spread = None,
    statistic: Statistic = "mean",
    scenarios: Scenarios = 2000,
    by: By = None,
    asked: solve.Request,
    only: level.Only = None,
    except_: level.Except = None,
) -> None:
    """Say how likely each finish is, and find the order of work that holds up best.

    To see it work: rcpsp-cp risk sample:clinic

    Exit code: 0 a forecast, 1 infeasible, 2 bad input, 3 no answer in the time, 130 interrupted.
    """
    from cpsolver.studies import risk as study

    if asked.file is None:
        terminal.note(f"No file was given, so this is the bundled project {SAMPLE}.")
    instance = replace(asked, file=asked.file or SAMPLE).read()
    try:
        with live.status(instance) as progress:
            found = study.risk(
                instance,
                distribution=distribution,
                spread=spread,
                statistic=statistic,
                scenarios=scenarios,
                by=by,
                only=only or (),
                except_=except_ or (),
                **asked.keywords,
                progress=progress,
            )
    except study.NoScheduleError as error:
        replace(asked, output=None).deliver(error.result)
    fixed = replace(found.fixed, changes=with_reading(found.fixed.changes, **asked.changes.reading))
    found = replace(found, fixed=fixed)
    try:
        if asked.output is not None:
            export.save(found, asked.output)
    finally:
        terminal.show(export.to_json(found) if asked.as_json else text(found))
    raise typer.Exit(ExitCode.INTERRUPTED if found.interrupted else ExitCode.SUCCESS)


def text(forecast: "Forecast") -> str:
    from cpsolver.report.risk.outlook import Outlook

    outlook = Outlook(forecast)
    tables = [outlook.finishes(), outlook.dates(MOST_ROWS), outlook.critical(MOST_ROWS), outlook.raised()]
    blocks = [
        sections.wrapped(outlook.headline(), *outlook.chances(), *outlook.warnings()),
        *(sections.table(each) for each in tables if each.rows),
        sections.wrapped(f"{outlook.policy()} -o FILE.html lists it.", *outlook.footnotes()),
    ]
    return "\n\n".join(map("\n".join, blocks))
