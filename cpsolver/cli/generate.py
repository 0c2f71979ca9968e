"""`rcpsp-cp generate`."""

from typing import Annotated

from typer import Option

from cpsolver.cli import files, options
from instances.samples import generator


def generate(
    activities: Annotated[int, Option("--activities", "-n", metavar="N", help="The project's size.")] = 30,
    modes: Annotated[int, Option(metavar="N", help="Of each activity.")] = 1,
    resources: Annotated[int, Option(metavar="N", help="Renewable resources.")] = 4,
    budgets: Annotated[
        int | None,
        Option(metavar="N", help="Non-renewable resources. Default: 2 with several modes, else 0."),
    ] = None,
    density: Annotated[float, Option(metavar="X", help="Links per activity.")] = 1.5,
    tightness: Annotated[float, Option(metavar="X", help="Of the resources: 0 ample, 1 scarcest.")] = 0.7,
    seed: options.Seed = 1,
    output: options.ProjectOutput = None,
) -> None:
    """Make a random project that is sure to have a schedule."""
    instance = generator.generate(
        activities,
        modes=modes,
        resources=resources,
        budgets=budgets,
        density=density,
        tightness=tightness,
        seed=seed,
    )
    files.write_project(instance, output)
