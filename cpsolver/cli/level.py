"""`rcpsp-cp level`."""

import shutil
import textwrap
from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated

import typer

from cpsolver.cli import live, options, solve, terminal
from cpsolver.results.result import Result
from cpsolver.solving import interrupts

if TYPE_CHECKING:
    from cpsolver.report.answers import Section

MOST_MOVED = 20
"""Rows. The page has them all."""
SCREEN = 40
"""Lines. After more than these the answer is repeated, since it has scrolled away."""
SHORTENED, LEAST_WIDTH = ("Task", "Waits for", "Forced by", "Largest task at the peak"), 24
"""The columns that are cut to fit the terminal, but to no fewer characters."""

Only = Annotated[
    list[str] | None,
    typer.Option(metavar="NAME", help="Level only this resource; * is a wildcard. Repeatable."),
]
Except = Annotated[
    list[str] | None, typer.Option("--except", metavar="NAME", help="Do not level this resource. Repeatable.")
]
KeepFinish = Annotated[
    bool, typer.Option("--keep-finish", help="Finish no later than now, with overloads as low as possible.")
]


@options.taking(asked=solve.request)
@interrupts.watch()
def level(
    asked: solve.Request, only: Only = None, except_: Except = None, keep_finish: KeepFinish = False
) -> None:
    """Resolve a plan's overloads, and say what had to give. To see it work: rcpsp-cp level sample:clinic

    Exit code: 0 a schedule, 1 infeasible, 2 bad input, 3 no answer in the time, 130 interrupted.
    """
    from cpsolver.studies import level as study

    instance = asked.read()
    with live.status(instance) as progress:
        result = study.level(
            instance,
            only=only or (),
            except_=except_ or (),
            keep_finish=keep_finish,
            **asked.keywords,
            progress=progress,
        )
    asked.deliver(result, text)


def text(result: Result, with_schedule: bool) -> str:
    if result.schedule is None or not result.instance.activities:
        return solve.summary(result, with_schedule)
    from cpsolver.cli import gantt
    from cpsolver.report.answers import Answers
    from cpsolver.report.moves import Moves

    answers, width = Answers(moves := Moves(result)), shutil.get_terminal_size((120, 24)).columns
    warning = answers.warning() and f"Warning: {answers.warning()}"
    head = _wrapped(width, answers.headline(), answers.resolution(), warning)
    moved = answers.moved(MOST_MOVED)
    if len(moved.rows) < len(moves.by):
        moved = moved._replace(
            note=f"{moved.note} These moved furthest; -o FILE.html lists them all.".strip()
        )
    blocks = [head, *(list(_section(each, width)) for each in (*answers.sections(), moved))]
    blocks.append(_wrapped(width, *answers.footnotes()))
    if sum(len(block) + 1 for block in blocks) > SCREEN:
        blocks.append(head)
    # A plan with dates of its own is told by what moved. Any other has no schedule to compare with.
    chart = with_schedule and not (result.instance.origin and result.instance.origin.dates)
    return "\n\n".join([*([gantt.chart(result)] if chart else ()), *map("\n".join, blocks)])


def _wrapped(width: int, *sentences: str) -> list[str]:
    return [line for each in sentences for line in textwrap.wrap(terminal.printable(each), width - 1)]


def _section(section: "Section", width: int) -> Iterator[str]:
    from cpsolver.cli import columns
    from cpsolver.report.story import GROUP

    rows = section.rows
    yield from _wrapped(width, f"{section.title}. {section.note}")
    if not rows:
        return
    keys = [key for key in rows[0] if key != GROUP and any(row[key] for row in rows)]
    table = {key: columns.align(key.lower(), [row[key] for row in rows]) for key in keys}
    cut = [key for key in keys if key in SHORTENED]
    room = width - 1 - sum(len(table[key][0]) * (key not in cut) + len(columns.GAP) for key in keys)
    for done, key in enumerate(sorted(cut, key=lambda key: len(table[key][0]))):
        limit = max(room // (len(cut) - done), LEAST_WIDTH)
        table[key] = columns.align(key.lower(), [row[key] for row in rows], limit)
        room -= len(table[key][0])
    heading, *lines = (columns.GAP + line.rstrip() for line in columns.join(list(table.values())))
    yield heading
    group = ""
    for row, line in zip(rows, lines, strict=True):
        if row.get(GROUP, "") != group:
            yield f"[{terminal.printable((group := row[GROUP]) or 'outside the WBS')}]"
        yield line
