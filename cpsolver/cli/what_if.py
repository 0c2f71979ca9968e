"""`rcpsp-cp what-if`."""

import json
import sys
from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, Annotated

import typer

from cpsolver.cli import files, options, solve, terminal
from cpsolver.cli.exit_codes import ExitCode
from cpsolver.results import wording
from cpsolver.studies import additions
from instances.model import Instance
from instances.model.changes import Changes

if TYPE_CHECKING:
    from cpsolver.studies.additions import Addition, WhatIf

TimeLimit = Annotated[
    float | None, typer.Option(parser=options.seconds, metavar="TIME", help="For each solve. Default: 10s.")
]
Resources = Annotated[
    list[str] | None, typer.Option("--resource", metavar="NAME", help="Try only this one. Repeatable.")
]
Units = Annotated[int, typer.Option(metavar="N", help="How many to add.")]


@options.taking(changes=options.reading)
def what_if(
    file: options.ProjectOrSample = None,
    resources: Resources = None,
    units: Units = 1,
    time_limit: TimeLimit = None,
    exact_limit: options.ExactLimit = None,
    schedules: options.Schedules = None,
    method: options.Method = "auto",
    workers: options.Workers = None,
    seed: options.Seed = 1,
    start_from: solve.StartFrom = None,
    *,
    changes: Changes,
    as_json: options.Json = False,
) -> None:
    """Show what one more unit of each resource would save.

    The exit code is that of solve for the project as it is.
    """
    earlier = None if start_from is None else files.read_result(start_from, file)
    found = additions.what_if(
        files.read_project(file, changes),
        resources=resources or None,
        units=units,
        announce=_announce if terminal.is_terminal(sys.stderr) else None,
        time_limit=time_limit,
        exact_limit=exact_limit,
        schedules=schedules,
        method=method,
        workers=workers,
        seed=seed,
        start_from=earlier,
        **changes.keywords,
    )
    found = replace(found, base=replace(found.base, changes=changes))
    terminal.show(json.dumps(found.to_dict(), indent=2) if as_json else "\n".join(_lines(found)))
    raise typer.Exit(ExitCode.INTERRUPTED if found.interrupted else solve.EXIT_CODES[found.base.status])


def _announce(resource: str, number: int, count: int) -> None:
    terminal.note(f"Solving with more of {resource} ({number} of {count})")


def _lines(found: "WhatIf") -> list[str]:
    from cpsolver.cli import columns

    base, additions = found.base, found.additions
    lines = [terminal.printable(wording.verdict(base)[0])]
    if additions:
        instance, between = base.instance, _measure(base.instance)
        ends = ["none" if each.makespan is None else instance.when(each.makespan) for each in additions]
        savings = [between(each.makespan, base.makespan) for each in additions]
        table = [
            columns.align("resource", [each.resource for each in additions]),
            columns.align("with", [_raised(instance, each, found.units) for each in additions]),
            columns.align("makespan" if instance.start is None else "finish", ends, right=True),
            columns.align("saves", savings, right=True),
            columns.align("proved", [_certainty(found, each, between) for each in additions]),
        ]
        lines += ["", *map(str.rstrip, columns.join(table))]
    if found.interrupted:
        lines.append("Interrupted, so not everything was tried in full.")
    elif not additions:
        lines.append("There is enough of each resource in question for all activities at once.")
    return lines


def _raised(instance: Instance, addition: "Addition", units: int) -> str:
    resource = next(each for each in instance.resources if each.id == addition.resource)
    return f"{addition.limit} {resource.units(getattr(resource, addition.limit) + units * resource.scale)}"


def _measure(instance: Instance) -> Callable[[int | None, int | None], str]:
    """Spells the time from one period to a later one: as working hours, if the plan has dates."""
    from cpsolver.report.story import length
    from instances.presolve.calendars import Calendars

    worked = Calendars(instance).usual.worked
    return lambda a, b: "" if a is None or b is None else length(instance, max(worked(b) - worked(a), 0))


def _certainty(
    found: "WhatIf", addition: "Addition", between: Callable[[int | None, int | None], str]
) -> str:
    if addition.proved or addition.saved is None:
        return "yes" if addition.proved else "no"
    least = between(addition.makespan, found.base.lower_bound)
    return f"no: {least} to {between(addition.lower_bound, found.base.makespan)}"
