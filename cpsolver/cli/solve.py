"""`rcpsp-cp solve`."""

from dataclasses import replace
from typing import Annotated, Any

import typer

from cpsolver.cli import files, live, options, terminal
from cpsolver.cli.exit_codes import ExitCode
from cpsolver.results import export, wording
from cpsolver.results.result import Result
from cpsolver.solving import interrupts, solver
from instances.model.changes import Changes
from instances.output import InUseError

EXIT_CODES = {
    "optimal": ExitCode.SUCCESS,
    "feasible": ExitCode.SUCCESS,
    "infeasible": ExitCode.NEGATIVE,
    "unknown": ExitCode.NO_ANSWER,
}

StartFrom = Annotated[
    str | None, typer.Option(metavar="RESULT", help="Begin with the schedule in this result's JSON.")
]
Output = Annotated[
    str | None,
    typer.Option("--output", "-o", metavar="FILE", help=f"Save the result as {', '.join(export.WRITERS)}."),
]


@options.taking(limits=options.limits, changes=options.reading)
@interrupts.watch()  # so that what the solve holds back stays held until the result is out
def solve(
    file: options.ProjectOrSample = None,
    *,
    limits: dict[str, Any],
    method: options.Method = "auto",
    workers: options.Workers = None,
    seed: options.Seed = 1,
    settings: options.Set = None,
    start_from: StartFrom = None,
    changes: Changes,
    as_json: options.Json = False,
    output: Output = None,
) -> None:
    """Find the shortest schedule for a project.

    Exit code: 0 a schedule, 1 infeasible, 2 bad input, 3 no answer in the time, 130 interrupted.
    """
    if output is not None:
        export.check_destination(output, project=file)
    earlier = None if start_from is None else files.read_result(start_from, file)
    instance = files.read_project(file, changes)
    if output is not None:
        export.check_project(output, instance)
    with live.status() as progress:
        result = solver.solve(
            instance,
            **limits,
            method=method,
            workers=workers,
            seed=seed,
            singular=changes.singular,
            capacity=changes.capacity,
            unlimited=changes.unlimited,
            set=options.settings(settings),
            start_from=earlier,
            progress=progress,
        )
    _deliver(replace(result, changes=changes), as_json, output)
    raise typer.Exit(ExitCode.INTERRUPTED if result.interrupted else EXIT_CODES[result.status])


def _deliver(result: Result, as_json: bool, output: str | None, *, chart: bool = True) -> None:
    if output is not None:
        try:
            export.save(result, output)
        except InUseError:
            _deliver(result, as_json, None, chart=False)
            raise
        except Exception:
            # The solve may have taken hours, so a full disk must not lose it.
            terminal.show(export.to_json(result))
            raise
    if as_json:
        terminal.show(export.to_json(result))
        return
    if chart and output is None and result.rows():
        from cpsolver.cli import gantt

        terminal.show(gantt.chart(result) + "\n")
    terminal.show("\n".join(map(terminal.printable, wording.verdict(result))))
