"""`rcpsp-cp bench`."""

from collections.abc import Callable
from typing import Annotated, Any

import typer

from cpsolver.cli import campaigns, options, terminal
from cpsolver.results import wording
from instances.errors import InputError

Log = Annotated[
    str,
    typer.Option(
        "--log", "--output", "-o", metavar="FILE", help="Append each run to this, and resume from it."
    ),
]


@options.taking(chosen=campaigns.choices)
def bench(
    paths: campaigns.Paths,
    *,
    chosen: Callable[[], dict[str, Any]],
    sample: campaigns.Sample = None,
    log: Log = "bench.jsonl",
    reference: campaigns.Reference = None,
    style: campaigns.Format = None,
) -> None:
    """Run methods on sets of instances, and log each run.

    The same command resumes a campaign that was cut short. The limits are for each run.
    """
    from cpsolver.bench import campaign, comparison, results, sources
    from cpsolver.bench import reference as references

    if log.lower().endswith((".csv", ".md", ".tex")):
        raise InputError(f"cannot write {log}: the log is JSON Lines; `compare -o` makes tables from it")
    deliver = campaigns.destination(style, None)
    known = None if reference is None else references.read(reference)
    found = sources.collect(paths, sample=sample)
    with campaigns.watching(log) as progress:
        records = campaign.run(found, log=log, progress=progress, **chosen())
    deliver(comparison.descriptive(results.by_set(records, known)))
    campaigns.report_failures(records)
    terminal.note(f"Logged {wording.counted(len(records), 'run')} in {log}.")
