"""`rcpsp-cp what-if`."""

import json
import sys
from dataclasses import replace
from typing import TYPE_CHECKING, Annotated, Any

import typer

from cpsolver.cli import curve, files, options, solve, terminal
from cpsolver.cli.exit_codes import ExitCode
from cpsolver.results import wording
from cpsolver.studies import additions
from instances.errors import InputError
from instances.model import Instance
from instances.model.changes import Changes, with_reading
from instances.model.objective import DEFAULT
from instances.presolve.calendars import Calendars

if TYPE_CHECKING:
    from cpsolver.studies.additions import Addition, WhatIf

TimeLimit = Annotated[
    float | None, typer.Option(parser=options.seconds, metavar="TIME", help="For each solve. Default: 10s.")
]
Resources = Annotated[
    list[str] | None, typer.Option("--resource", metavar="NAME", help="Try only this one. Repeatable.")
]
Skills = Annotated[
    list[str] | None, typer.Option("--skill", metavar="NAME", help="Try only hiring this one. Repeatable.")
]
TradeOff = Annotated[
    bool,
    typer.Option(
        "--trade-off", help="Instead, show cost or peak against the finish; --objective says which."
    ),
]
Points = Annotated[int | None, typer.Option(metavar="N", help="The most solves for --trade-off. Default: 8.")]
Output = Annotated[
    str | None,
    typer.Option(
        "--output", "-o", metavar="FILE", help=f"Save the trade-off as {', '.join(curve.EXTENSIONS)}."
    ),
]
Units = Annotated[int, typer.Option(metavar="N", help="How many to add.")]


@options.taking(changes=options.reading)
def what_if(
    file: options.ProjectOrSample = None,
    resources: Resources = None,
    skills: Skills = None,
    units: Units = 1,
    trade_off: TradeOff = False,
    points: Points = None,
    time_limit: TimeLimit = None,
    exact_limit: options.ExactLimit = None,
    schedules: options.Schedules = None,
    method: options.Method = "auto",
    workers: options.Workers = None,
    seed: options.Seed = 1,
    start_from: solve.StartFrom = None,
    now: options.Now = None,
    *,
    changes: Changes,
    as_json: options.Json = False,
    output: Output = None,
) -> None:
    """Show what one more unit of each resource or skill would save, or what finishing sooner costs.

    The exit code is that of solve for the project as it is.
    """
    if trade_off and (resources or skills or units != 1):
        raise InputError(
            "--trade-off adds nothing to the project, so it takes no --resource, --skill or --units"
        )
    if not trade_off and (points is not None or output is not None):
        raise InputError(f"{'--points' if output is None else '--output'} is only for --trade-off")
    keywords: dict[str, Any] = {
        **{"time_limit": time_limit, "exact_limit": exact_limit, "schedules": schedules},
        **{"method": method, "workers": workers, "seed": seed},
        **replace(changes, now=now).keywords,
        "start_from": None if start_from is None else files.read_result(start_from, file),
    }
    if trade_off:
        curve.show(solve.Request(file, keywords, changes, as_json, output), points)
    found = additions.what_if(
        files.read_project(file, changes),
        resources=resources or None,
        skills=skills or None,
        units=units,
        announce=_announce if terminal.is_terminal(sys.stderr) else None,
        **keywords,
    )
    base = replace(found.base, changes=with_reading(found.base.changes, **changes.reading))
    found = replace(found, base=base)
    terminal.show(json.dumps(found.to_dict(), indent=2) if as_json else "\n".join(_lines(found)))
    raise typer.Exit(ExitCode.INTERRUPTED if found.interrupted else solve.EXIT_CODES[base.status])


def _announce(resource: str, number: int, count: int) -> None:
    terminal.note(f"Solving with more of {resource} ({number} of {count})")


def _lines(found: "WhatIf") -> list[str]:
    from cpsolver.cli import columns

    instance, additions = found.base.instance, found.additions
    lines = [terminal.printable(wording.verdict(found.base)[0])]
    if additions:
        ends = ["none" if each.makespan is None else instance.when(each.makespan) for each in additions]
        savings, proofs = zip(*(_saving(found, each) for each in additions), strict=True)
        table = [
            columns.align("resource", [each.resource for each in additions]),
            columns.align("with", [_raised(instance, each, found.units) for each in additions]),
            *(
                columns.align(
                    name, [_value(instance, name, each.objective[k].value) for each in additions], right=True
                )
                for k, (name, _, _) in enumerate(found.base.objective)
                if name != "makespan"
            ),
            columns.align("makespan" if instance.start is None else "finish", ends, right=True),
            columns.align("saves", savings, right=True),
            columns.align("proved", proofs),
        ]
        lines += ["", *map(str.rstrip, columns.join(table))]
    if found.interrupted:
        lines.append("Interrupted, so not everything was tried in full.")
    elif not additions and found.base.status == "infeasible":
        lines.append("More of the resources in question would not change that.")
    elif not additions:
        lines.append("There is enough of each resource in question for all activities at once.")
    return lines


def _raised(instance: Instance, addition: "Addition", units: int) -> str:
    if addition.skill is not None:
        return f"{units} hired"
    resource = next(each for each in instance.resources if each.id == addition.resource)
    return f"{addition.limit} {resource.units(getattr(resource, addition.limit) + units * resource.scale)}"


def _value(instance: Instance, name: str, amount: float | None) -> str:
    return "" if amount is None else wording.value(instance, name, amount)


def _saving(found: "WhatIf", addition: "Addition") -> tuple[str, str]:
    """The saving, and whether it is proved or else its range."""
    base, amounts = found.base, [addition.saved, addition.at_least, addition.at_most]
    if addition.saved is None:
        return "", "yes" if addition.proved else "no"
    if base.instance.objective == DEFAULT:  # those are elapsed periods
        worked = Calendars(base.instance).usual.worked
        ends = [(addition.makespan, base.makespan), (addition.makespan, base.lower_bound)]
        ends.append((addition.lower_bound, base.makespan))
        amounts = [max(worked(later or 0) - worked(sooner or 0), 0) for sooner, later in ends]
    saved, least, most = (_value(base.instance, addition.level, amount) for amount in amounts)
    named = f"{addition.level} " * (len(base.objective) > 1 and not (addition.proved and not addition.saved))
    return named + saved, "yes" if addition.proved else f"no: {least} to {most}"
