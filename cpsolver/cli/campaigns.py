"""What `bench`, `validate` and `compare` share: options, the progress bar, and where the tables go."""

import re
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from cpsolver.cli import options, terminal
from cpsolver.results import wording
from cpsolver.solving.methods import METHODS
from cpsolver.solving.solver import cores
from instances.errors import InputError
from instances.model.changes import Changes
from instances.output import check_writable, write_whole

if TYPE_CHECKING:
    from cpsolver.bench.campaign import Tally
    from cpsolver.bench.record import Record
    from cpsolver.bench.tables import Table
    from cpsolver.bench.task import Executor

MOST_SEEDS = 100_000
FAILURES_SHOWN = 5

Paths = Annotated[
    list[str], Argument(metavar="PATHS...", help="Instance files, folders, and zip or tar archives.")
]
Methods = Annotated[
    list[str] | None,
    Option("--method", metavar="NAME,...", help=f"Any of {', '.join(METHODS)}. Default: auto."),
]
Sweeps = Annotated[
    list[str] | None,
    Option(
        "--set", metavar="NAME=A,B,...", help="Values of a parameter, for the methods with it. Repeatable."
    ),
]
Runs = Annotated[int, Option(metavar="N", min=1, max=MOST_SEEDS, help="For each instance and method.")]
Seed = Annotated[int, Option(metavar="N", help="Of the first run; the others count on from it.")]
Sample = Annotated[int | None, Option(metavar="N", help="Take a fixed sample of N instances from each set.")]
Jobs = Annotated[
    int | None, Option("--jobs", "-j", metavar="N", help="Runs at once. Default: as many as fill the cores.")
]
Cluster = Annotated[
    str | None, Option(metavar="ADDRESS", help="Run on the workers of this Dask scheduler: tcp://HOST:PORT.")
]
Workers = Annotated[int, Option(metavar="N", help="Threads for each run.")]
Retry = Annotated[bool, Option("--retry", help="Do the runs that the log has as failed again.")]
Reference = Annotated[str | None, Option(metavar="CSV", help="Best known values: instance,best.")]
Format = Annotated[
    str | None, Option("--format", metavar="NAME", help="Of the tables: text, csv, markdown or latex.")
]
TableOutput = Annotated[
    str | None, Option("--output", "-o", metavar="FILE", help="Save the tables as .txt, .csv, .md or .tex.")
]


@options.taking(limits=options.limits, changes=options.changes)
def choices(
    method: Methods = None,
    sweep: Sweeps = None,
    runs: Runs = 1,
    seed: Seed = 1,
    retry: Retry = False,
    jobs: Jobs = None,
    cluster: Cluster = None,
    workers: Workers = 1,
    *,
    limits: dict[str, Any],
    changes: Changes,
) -> Callable[[], dict[str, Any]]:
    """The flags that say what to run and where. They are turned into keywords once all else is checked."""
    from cpsolver.bench.settings import changing, grid

    variants = grid(_methods(method), _sweeps(sweep), workers=workers, **limits, **changing(changes))
    fixed = {"variants": variants, "seeds": range(seed, seed + runs), "retry": retry}
    return lambda: fixed | {"jobs": _jobs(jobs, workers, cluster)}


def _methods(given: Iterable[str] | None) -> list[str]:
    return [name for names in given or ["auto"] for name in _listed(names)]


def _sweeps(pairs: Iterable[str] | None) -> dict[str, list[str]]:
    """The values of each parameter. Naming one twice adds to them."""
    values: dict[str, list[str]] = {}
    for pair in pairs or ():
        ((name, text),) = options.settings([pair]).items()
        values.setdefault(name.replace("-", "_"), []).extend(_listed(text))
    return values


def _jobs(asked: int | None, workers: int, cluster: str | None) -> "int | Executor":
    if cluster is not None:
        from cpsolver.bench.cluster import DaskCluster

        return DaskCluster(cluster, asked)
    return max(cores() // max(workers, 1), 1) if asked is None else asked


@contextmanager
def watching(log: str | None) -> Iterator[Callable[["Tally"], None]]:
    """Gives a campaign's `progress`: a bar on a terminal, and a word on what a log had and has."""
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn, TimeRemainingColumn

    bar = Progress(
        *(BarColumn(), MofNCompleteColumn(), "runs{task.description}", TimeElapsedColumn()),
        *("elapsed,", TimeRemainingColumn(), "left"),
        console=Console(stderr=True),
        disable=not terminal.is_terminal(sys.stderr),
        refresh_per_second=4,
        speed_estimate_period=3600,
        transient=True,
        redirect_stdout=False,
    )
    last: Tally | None = None

    def progress(tally: "Tally") -> None:
        nonlocal last
        if last is None:
            if tally.resumed:
                terminal.note(
                    f"{tally.resumed:,} of {wording.counted(tally.total, 'run')} are in {log} already."
                )
            bar.add_task("", total=tally.total, completed=tally.done)
        last = tally
        bar.update(
            bar.task_ids[0], completed=tally.done, description=f", {tally.failed} failed" * bool(tally.failed)
        )

    try:
        with bar:
            yield progress
    except (KeyboardInterrupt, InputError) as error:
        interrupted = isinstance(error, KeyboardInterrupt)
        if last is not None and log is not None and (interrupted or last.done):
            how_far = f"{'Interrupted' if interrupted else 'Stopped'} at {last.done:,} of {last.total:,} runs"
            terminal.note(f"{how_far}. The same command resumes from {log}.")
        raise
    except ChildProcessError as error:
        raise InputError(str(error)) from None


def report_failures(records: Sequence["Record"]) -> None:
    """A line for each of the first few causes, and an error if there is nothing but failures."""
    failed = [record for record in records if record.status == "failed"]
    causes = {record.reason: record for record in reversed(failed)}
    if failed:
        terminal.note(f"warning: {wording.counted(len(failed), 'run')} failed:")
    for reason, record in list(causes.items())[::-1][:FAILURES_SHOWN]:
        terminal.note(f"  {record.settings.method} on {record.set}/{record.instance}: {reason}")
    if len(causes) > FAILURES_SHOWN:
        terminal.note(f"  and {wording.counted(len(causes) - FAILURES_SHOWN, 'other cause')}")
    if len(failed) == len(records):
        raise InputError("every run failed")


def destination(
    style: str | None, output: str | None, inputs: Iterable[str | None] = ()
) -> Callable[[Sequence["Table"]], None]:
    """Check now where the tables are to go, and give the function that sends them there."""
    from cpsolver.bench.tables import EXTENSIONS, FORMATS

    name = style or ("text" if output is None else EXTENSIONS.get(Path(output).suffix.lower()))
    if name is None:
        raise InputError(f"cannot write {output}: the extension must be one of {', '.join(EXTENSIONS)}")
    if name not in FORMATS:
        raise InputError(f"there is no format {name!r}; choose from {', '.join(FORMATS)}")
    if output is not None:
        check_writable(output)
        for path in filter(None, inputs):
            with suppress(OSError):
                if Path(output).resolve() == Path(path).resolve() or Path(output).samefile(path):
                    raise InputError(f"cannot write {output}: the tables would replace an input")

    def deliver(tables: Sequence["Table"]) -> None:
        if output is None:
            terminal.show(FORMATS[name](tables))
        else:
            write_whole(output, FORMATS[name](tables) + "\n")
        # CSV has no place for notes, and a contradiction must be seen even if the tables are not.
        for table in tables:
            for note in table.notes if name == "csv" else ():
                terminal.note(note)
            if table.key == "contradictions":
                terminal.note(f"warning: the tables list {wording.counted(len(table.rows), 'contradiction')}")

    return deliver


def _listed(text: str) -> list[str]:
    return re.split(r"\s*,\s*", text.strip())
