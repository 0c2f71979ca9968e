"""A result as a page or a picture. Each chart is one Vega-Lite specification, which serves every format."""

from cpsolver.report import canvas, gantt, page, progress, story, usage
from cpsolver.report.axis import TimeAxis
from cpsolver.report.style import Spec
from cpsolver.results.findings import Findings

MOST_NAMED = 300
"""Activities in a picture, which cannot scroll as a page does."""
PAGE_NAME_LIMIT, PICTURE_NAME_LIMIT = 380, 760
"""In pixels."""


def render(result: Findings, extension: str) -> str | bytes:
    """The content of a file with one of `export.DRAWN`."""
    return _page(result) if extension == canvas.PAGE else canvas.draw(picture(result), extension)


def picture(result: Findings) -> Spec:
    """All charts of the report, one under the other."""
    title, notes, charts, parameters = result.instance.name, story.summary(result), [], []
    if result.schedule is not None and result.instance.activities:
        axis, named = TimeAxis(result), len(result.instance.activities) <= MOST_NAMED
        if not named:
            notes.append("There are too many activities to name here; the HTML report names them all.")
        charts += [
            gantt.heading(result, axis),
            gantt.chart(result, axis, PICTURE_NAME_LIMIT if named else None),
        ]
        charts += [*usage.panels(result, axis), axis.ruler("bottom")]
        parameters = [axis.span, gantt.ONLY_CRITICAL]
    if (search := progress.chart(result)) is not None:
        charts.append({**search, "title": progress.TITLE})
    return {**canvas.stack(title, notes, charts), "params": parameters}


def _page(result: Findings) -> str:
    report = page.Page(result.instance.name)
    report.lead(*story.summary(result))
    if result.schedule is not None and result.instance.activities:
        axis, names = TimeAxis(result), min(gantt.name_width(result), PAGE_NAME_LIMIT)
        report.heading("Schedule")
        report.timeline(
            gantt.heading(result, axis),
            gantt.chart(result, axis, names),
            usage.panels(result, axis, tooltips=True),
            parameters=[axis.span, gantt.ONLY_CRITICAL],
            names=names,
        )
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
