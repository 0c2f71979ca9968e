"""`rcpsp-cp compare`."""

from pathlib import Path
from typing import Annotated

import typer

from cpsolver.cli import campaigns, terminal
from cpsolver.results import export
from instances.errors import InputError
from instances.output import write_whole

Results = Annotated[
    list[str], typer.Argument(metavar="RESULTS...", help="Logs of bench, and other solvers' results as CSV.")
]
Best = Annotated[bool, typer.Option("--best", help="Rank by each instance's best run, not the mean of runs.")]
Control = Annotated[
    str | None, typer.Option(metavar="METHOD", help="Test only this one against the others, not every pair.")
]
Output = Annotated[
    str | None,
    typer.Option(
        "--output",
        "-o",
        metavar="FILE",
        help=f"Save the tables as .txt, .csv, .md or .tex, or draw figures as {', '.join(export.DRAWN)}.",
    ),
]


def compare(
    files: Results,
    reference: campaigns.Reference = None,
    best: Best = False,
    control: Control = None,
    style: campaigns.Format = None,
    output: Output = None,
) -> None:
    """Compare methods: deviations, ranks and tests, set by set. It also draws the usual figures."""
    from cpsolver.bench import comparison, loading, results, significance
    from cpsolver.bench import reference as references

    drawing = output if output is not None and Path(output).suffix.lower() in export.DRAWN else None
    if drawing is not None:
        for source in filter(None, [*files, reference]):
            export.check_destination(drawing, project=source)
    deliver = campaigns.destination(style, None if drawing else output, [*files, reference])
    known = None if reference is None else references.read(reference)
    sets = results.by_set(loading.load(files), known)
    tables = comparison.descriptive(sets)
    try:
        if any(len(each.runs) > 1 for each in sets):
            significance.scipy_stats()
    except InputError as missing:
        terminal.note(f"warning: {missing}")
    else:
        tables += comparison.inferential(sets, "best" if best else "mean", control)
    deliver(tables)
    if drawing is not None:
        from cpsolver.report import figures, series

        write_whole(drawing, figures.render(sets, series.read_traces(files), Path(drawing).suffix.lower()))
