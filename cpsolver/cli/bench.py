"""`rcpsp-cp bench`."""

from typing import Annotated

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


def bench(
    paths: campaigns.Paths,
    method: campaigns.Methods = None,
    sweeps: campaigns.Sweeps = None,
    runs: campaigns.Runs = 1,
    seed: campaigns.Seed = 1,
    sample: campaigns.Sample = None,
    log: Log = "bench.jsonl",
    retry: campaigns.Retry = False,
    reference: campaigns.Reference = None,
    jobs: campaigns.Jobs = None,
    cluster: campaigns.Cluster = None,
    workers: campaigns.Workers = 1,
    time_limit: options.TimeLimit = None,
    exact_limit: options.ExactLimit = None,
    schedules: options.Schedules = None,
    gap: options.Gap = None,
    singular: options.Singular = False,
    capacity: options.Capacity = None,
    unlimited: options.Unlimited = False,
    style: campaigns.Format = None,
) -> None:
    """Run methods on sets of instances, and log each run.

    The same command resumes a campaign that was cut short. The limits are for each run.
    """
    from cpsolver.bench import campaign, comparison, results, settings, sources
    from cpsolver.bench import reference as references

    if log.lower().endswith((".csv", ".md", ".tex")):
        raise InputError(f"cannot write {log}: the log is JSON Lines; `compare -o` makes tables from it")
    deliver = campaigns.destination(style, None)
    variants = settings.grid(
        campaigns.methods(method),
        campaigns.sweeps(sweeps),
        time_limit=time_limit,
        exact_limit=exact_limit,
        schedules=schedules,
        gap=gap or 0.0,
        workers=workers,
        **vars(options.changes(singular, capacity, unlimited)),
    )
    known = None if reference is None else references.read(reference)
    found = sources.collect(paths, sample=sample)
    with campaigns.watching(log) as progress:
        records = campaign.run(
            found,
            variants,
            seeds=range(seed, seed + runs),
            log=log,
            jobs=campaigns.jobs(jobs, workers, cluster),
            retry=retry,
            progress=progress,
        )
    deliver(comparison.descriptive(results.by_set(records, known)))
    campaigns.report_failures(records)
    terminal.note(f"Logged {wording.counted(len(records), 'run')} in {log}.")
