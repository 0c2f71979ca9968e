"""`rcpsp-cp validate`."""

from collections.abc import Callable
from typing import Annotated, Any

import typer

from cpsolver.cli import campaigns, options
from cpsolver.cli.exit_codes import ExitCode

ProofLimit = Annotated[
    float | None,
    typer.Option(parser=options.seconds, metavar="TIME", help="For CP-SAT on each instance. Default: 10s."),
]
Worst = Annotated[int, typer.Option(metavar="N", min=0, help="How many of the worst instances to list.")]
Log = Annotated[str | None, typer.Option(metavar="FILE", help="Append each run to this, and resume from it.")]


@options.taking(chosen=campaigns.choices)
def validate(
    paths: campaigns.Paths,
    *,
    chosen: Callable[[], dict[str, Any]],
    sample: campaigns.Sample = None,
    proof_limit: ProofLimit = None,
    worst: Worst = 10,
    log: Log = None,
    style: campaigns.Format = None,
    output: campaigns.TableOutput = None,
) -> None:
    """Measure a heuristic against optima that CP-SAT proves.

    An optimum that is not proved in time is shown as a range.
    Exit code: 0 done, 1 the two sides contradict each other, 2 bad input, 130 interrupted.
    """
    from cpsolver.bench import sources, validation, verdict

    deliver = campaigns.destination(style, output, [*paths, log])
    found = sources.collect(paths, sample=sample)
    with campaigns.watching(log) as progress:
        seconds = validation.PROOF_SECONDS if proof_limit is None else proof_limit
        sets = validation.run(found, proof_limit=seconds, log=log, progress=progress, **chosen())
    deliver(verdict.tables(sets, worst))
    records = (record for results in sets for record in results.records())
    campaigns.report_failures(
        [r for r in records if r.settings.method != validation.PROVER or r.status == "failed"]
    )
    if any(results.contradictions for results in sets):
        raise typer.Exit(ExitCode.NEGATIVE)
