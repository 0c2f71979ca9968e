"""`rcpsp-cp check`."""

import json
from typing import Annotated

import typer

from cpsolver.cli import files, options, terminal
from cpsolver.cli.exit_codes import ExitCode
from cpsolver.results import checker, wording
from cpsolver.results.claim import read_claim
from instances.model.changes import Changes


@options.taking(given=options.reading)
def check(
    file: options.Project,
    result: Annotated[
        str, typer.Argument(metavar="RESULT", help="A result's JSON, or - for standard input.")
    ],
    *,
    given: Changes,
    as_json: options.Json = False,
) -> None:
    """Verify a schedule, ours or anyone's, against its project.

    Exit code: 0 valid, 1 invalid, 2 bad input.
    """
    claim = read_claim(files.read_result(result, file))
    changes = claim.changes.overlaid(given)
    instance = files.read_project(file, changes)
    if claim.changes.typed():
        terminal.note(f"The result was made with {claim.changes.typed()}, and is checked so.")
    found = checker.examine(instance, claim, changes)
    faults, makespan = found.faults, found.makespan

    if as_json:
        answer: dict[str, object] = {"valid": not faults, "makespan": None if faults else makespan}
        if instance.start is not None:
            answer["finish_date"] = None if faults else instance.date_of(makespan).isoformat()
        answer["objective"] = None if faults else [{"name": k, "value": v} for k, v in found.values.items()]
        terminal.show(json.dumps({"format": 1, **answer, "violations": faults}, indent=2))
    elif faults:
        lines = [f"Invalid: {wording.counted(len(faults), 'violation')}.", *(f"- {f}" for f in faults)]
        terminal.show("\n".join(map(terminal.printable, lines)))
    else:
        terminal.show(f"Valid: {wording.attained(found.instance, makespan, found.values)}.")
    raise typer.Exit(ExitCode.NEGATIVE if faults else ExitCode.SUCCESS)
