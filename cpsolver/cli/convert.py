"""`rcpsp-cp convert`."""

from typing import Annotated

import typer

from cpsolver.cli import files, options
from instances.errors import InputError
from instances.model.changes import Changes
from instances.output import is_input


@options.taking(changes=options.reading)
def convert(
    file: options.Project,
    target: Annotated[str | None, typer.Argument(metavar="OUTPUT", help="The same as --output.")] = None,
    output: options.ProjectOutput = None,
    *,
    changes: Changes,
) -> None:
    """Write a project in another format.

    A format that cannot hold the project is refused.
    """
    if target is not None and output is not None:
        raise InputError(f"give one output file, not both {target} and {output}")
    output = output if target is None else target
    # Only JSON is sure to hold all that was in the file.
    if output is not None and not output.lower().endswith(".json") and is_input(output, file):
        raise InputError(f"cannot write {output}: it would replace the project's own file")
    instance = changes.apply(files.read_project(file, changes))
    files.write_project(instance, output)
