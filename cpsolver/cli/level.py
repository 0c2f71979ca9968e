"""`rcpsp-cp level`."""

from dataclasses import replace
from typing import Annotated

import typer

from cpsolver.cli import files, live, options, sections, solve
from cpsolver.results.result import Result
from cpsolver.solving import interrupts
from instances import formats
from instances.model import Instance
from instances.model.changes import with_reading

SAMPLE = "sample:clinic"
MOST_MOVED = 20
"""Rows. The page has them all."""
SCREEN = 40
"""Lines. After more than these the answer is repeated, since it has scrolled away."""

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

    asked, instance = _read(asked)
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


def _read(asked: solve.Request) -> tuple[solve.Request, Instance]:
    """Primavera's open roles are filled unasked. The result records that only if there are any."""
    source, changes = files.open_project(asked.file, SAMPLE), asked.changes
    if formats.heeds(replace(source, changes=changes), "roles"):
        changes = with_reading(changes, **{**changes.reading, "roles": True})
    filled = replace(asked, changes=changes)
    instance = filled.read(source)
    return filled if instance.has_needs else asked, instance


def text(result: Result, with_schedule: bool) -> str:
    if result.schedule is None or not result.instance.activities:
        return solve.summary(result, with_schedule)
    from cpsolver.cli import gantt
    from cpsolver.report.answers import Answers
    from cpsolver.report.moves import Moves

    answers = Answers(moves := Moves(result))
    warning = answers.warning() and f"Warning: {answers.warning()}"
    head = sections.wrapped(answers.headline(), answers.resolution(), warning)
    moved = answers.sections.moved(MOST_MOVED)
    if len(moved.rows) < len(moves.by):
        moved = moved._replace(
            note=f"{moved.note} These moved furthest; -o FILE.html lists them all.".strip()
        )
    blocks = [head, *(list(sections.table(each)) for each in (*answers.sections.main(), moved))]
    blocks.append(sections.wrapped(*answers.footnotes()))
    if sum(len(block) + 1 for block in blocks) > SCREEN:
        blocks.append(head)
    # A plan with dates of its own is told by what moved. Any other has no schedule to compare with.
    chart = with_schedule and not (result.instance.origin and result.instance.origin.dates)
    return "\n\n".join([*([gantt.chart(result)] if chart else ()), *map("\n".join, blocks)])
