"""`rcpsp-cp convert`."""

from typing import Annotated

import typer

from cpsolver.cli import files, options
from instances.errors import InputError
from instances.model.changes import dated


def convert(
    file: options.Project,
    target: Annotated[str | None, typer.Argument(metavar="OUTPUT", help="The same as --output.")] = None,
    output: options.ProjectOutput = None,
    singular: options.Singular = False,
    capacity: options.Capacity = None,
    unlimited: options.Unlimited = False,
    start_date: options.StartDate = None,
    workdays: options.Workdays = None,
    holidays: options.Holidays = None,
) -> None:
    """Write a project in another format.

    A format that cannot hold the project is refused.
    """
    if target is not None and output is not None:
        raise InputError(f"give one output file, not both {target} and {output}")
    changes = dated(options.changes(singular, capacity, unlimited), start_date, workdays, holidays)
    instance = changes.apply(files.read_project(file, changes))
    files.write_project(instance, output if target is None else target)
