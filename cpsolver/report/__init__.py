"""A result as a page or a picture. Each chart is one Vega-Lite specification, which serves every format."""

from dataclasses import replace

from cpsolver.report import canvas, gantt, page, progress, story, timeline
from cpsolver.report.answers import Answers
from cpsolver.report.moves import Moves
from cpsolver.report.style import Spec, shown
from cpsolver.results.findings import Findings

MOST_NAMED = 300
"""Rows in a picture, which cannot scroll as a page does."""
MOST_ABOVE_CHART = 16
"""Rows. A longer table of what moved begins folded, so that the chart is near the top."""


def render(result: Findings, extension: str) -> str | bytes:
    """The content of a file with one of `export.DRAWN`."""
    result = result if result.analysed else replace(result, analysed=True)
    return _page(result) if extension == canvas.PAGE else canvas.draw(picture(result), extension)


def picture(result: Findings) -> Spec:
    """All charts of the report, one under the other."""
    moves, charts, shared = _moves(result), list[Spec](), Spec()
    answers = Answers(moves) if moves and result.changes.levelling else None
    notes = answers.summary() if answers else story.summary(result)
    if moves:
        drawn = timeline.data(moves)
        if not (named := len(drawn.rows) <= MOST_NAMED):
            notes.append("There are too many activities to name here; the HTML report names them all.")
        charts, rows = gantt.picture(drawn, named=named)
        for name, strips, _ in drawn.panels:
            for words, chart in strips:
                title = {"text": f"{shown(name)}: {words}", "fontWeight": "normal", "offset": 3}
                charts.append({**chart, "title": title})
        charts.append(drawn.axis.ruler("bottom"))
        shared = {"params": [drawn.axis.span], "datasets": {**drawn.axis.datasets, gantt.ROWS: rows}}
    if not answers and (search := progress.chart(result)) is not None:
        charts.append({**search, "title": progress.TITLE})
    return {**canvas.stack(result.instance.name, notes, charts), **shared}


def _moves(result: Findings) -> Moves | None:
    return Moves(result) if result.schedule is not None and result.instance.activities else None


def _page(result: Findings) -> str:
    report, moves = page.Page(result.instance.name), _moves(result)
    answers = Answers(moves) if moves else None
    if answers and result.changes.levelling:
        _levelling(report, answers)
    else:
        report.lead(*story.summary(result))
    if moves and answers:
        report.heading("Schedule")
        report.timeline(timeline.data(moves))
        for section in (
            () if result.changes.levelling else (answers.sections.missed, answers.sections.moved())
        ):
            report.table(section.title, section.rows, section.note)
        report.table("Who does what", story.crew_table(result))
        report.heading("Why it takes this long")
        for text in filter(None, [result.bottleneck, story.why(result)]):
            report.paragraph(text)
        report.table("The critical chain", story.chain_table(result))
        report.table("All activities and their slack", story.activity_table(result))
    if differences := story.difference_table(result):
        report.heading("Where the file has other dates")
        report.paragraph("The differences begin at these activities. Any others only follow them.")
        report.table("The file's dates and ours", differences)
    if (search := progress.chart(result)) is not None:
        report.heading(progress.TITLE)
        report.chart(search)
    return report.html()


def _levelling(report: page.Page, answers: Answers) -> None:
    report.lead(answers.headline(spelt=True), answers.resolution(), " ".join(answers.footnotes()))
    report.cards([page.Card(*card) for card in answers.figures()])
    if warning := answers.warning():
        report.warning(warning)
    report.side_by_side(answers.sections.main())
    moved = answers.sections.moved()
    report.table(moved.title, moved.rows, moved.note, most_open=MOST_ABOVE_CHART)
