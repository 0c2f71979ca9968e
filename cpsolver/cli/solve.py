"""`rcpsp-cp solve`, and the flags and output that other commands share with it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Annotated, Any, NoReturn

import typer

from cpsolver.cli import files, live, options, terminal
from cpsolver.cli.exit_codes import ExitCode
from cpsolver.results import deviations, export, wording
from cpsolver.results.result import Result
from cpsolver.solving import interrupts, solver
from instances import formats
from instances.formats.source import Source
from instances.model import Instance
from instances.model.changes import Changes, with_reading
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


Text = Callable[[Result, bool], str]
"""What is printed of a result. It is told whether there is room for the schedule, which no file took."""


def summary(result: Result, with_schedule: bool) -> str:
    found, *more = wording.verdict(result)
    verdict = "\n".join(map(terminal.printable, [found, *deviations.lines(result), *more]))
    if not (with_schedule and result.schedule and result.instance.activities):
        return verdict
    from cpsolver.cli import gantt

    return f"{gantt.chart(result)}\n\n{verdict}"


@dataclass(frozen=True)
class Request:
    file: str | None
    keywords: dict[str, Any]
    """For `solve`."""
    changes: Changes
    as_json: bool
    output: str | None

    def read(self, source: Source | None = None) -> Instance:
        """The project, if its result could be saved as asked."""
        source = source or files.open_project(self.file)
        instance = formats.parse(source.data, source.name, self.changes)
        if self.output is not None:
            export.check_project(self.output, instance)
        return instance

    def deliver(self, result: Result, text: Text = summary) -> NoReturn:
        """Save and print the result, and leave with its exit code."""
        result = replace(result, changes=with_reading(result.changes, **self.changes.reading))
        if result.schedule is not None and (self.output is None or export.is_table(self.output)):
            result = _analysed(result)
        if self.output is not None:
            try:
                export.save(result, self.output)
            except InUseError:
                self._show(result, text)
                raise
            except Exception:
                # The solve may have taken hours, so a full disk must not lose it.
                terminal.show(export.to_json(result))
                raise
        self._show(result, text)
        raise typer.Exit(ExitCode.INTERRUPTED if result.interrupted else EXIT_CODES[result.status])

    def _show(self, result: Result, text: Text) -> None:
        shown = None
        if not self.as_json and self.output is not None:
            shown = text(result, False)
        elif not self.as_json:
            shown = interrupts.unless_hurried(lambda: text(result, True), _size(result))
        terminal.show(export.to_json(result) if shown is None else shown)


def _analysed(result: Result) -> Result:
    if interrupts.unless_hurried(lambda: result.critical_chain, _size(result)) is not None:
        return result
    terminal.note("Interrupted, so the result has no slack. `rcpsp-cp report` can add it to the JSON.")
    return replace(result, analysed=False)


def _size(result: Result) -> int:
    return 0 if result.schedule is None else len(result.schedule.starts)


@options.taking(limits=options.limits, changes=options.reading)
def request(
    file: options.ProjectOrSample = None,
    *,
    limits: dict[str, Any],
    method: options.Method = "auto",
    workers: options.Workers = None,
    seed: options.Seed = 1,
    settings: options.Set = None,
    start_from: StartFrom = None,
    now: options.Now = None,
    changes: Changes,
    as_json: options.Json = False,
    output: Output = None,
) -> Request:
    if output is not None:
        export.check_destination(output, project=file)
    keywords = {
        **limits,
        "method": method,
        "workers": workers,
        "seed": seed,
        **replace(changes, now=now).keywords,
        "set": options.settings(settings),
        "start_from": None if start_from is None else files.read_result(start_from, file),
    }
    return Request(file, keywords, changes, as_json, output)


@options.taking(asked=request)
@interrupts.watch()  # so that what the solve holds back stays held until the result is out
def solve(asked: Request) -> None:
    """Find the best schedule for a project: by default, the shortest.

    Exit code: 0 a schedule, 1 infeasible, 2 bad input, 3 no answer in the time, 130 interrupted.
    """
    instance = asked.read()
    with live.status(instance) as progress:
        result = solver.solve(instance, **asked.keywords, progress=progress)
    asked.deliver(result)
