"""A forecast as a page or a picture."""

import math
from collections import defaultdict

from cpsolver.report import canvas, page, timeline
from cpsolver.report.moves import Moves
from cpsolver.report.risk import charts
from cpsolver.report.risk.outlook import Outlook, share
from cpsolver.report.story import Table
from cpsolver.report.style import Spec
from cpsolver.results import wording
from cpsolver.results.forecast import PERCENTILES, Forecast

FINISH, DRIVERS = "How likely each finish is", "Which durations drive the finish"


def render(forecast: Forecast, extension: str) -> str | bytes:
    """The content of a file with one of `export.DRAWN`."""
    outlook = Outlook(forecast)
    return _page(outlook) if extension == canvas.PAGE else canvas.draw(_picture(outlook), extension)


def _picture(outlook: Outlook) -> Spec:
    notes = [outlook.headline(), *outlook.chances(), *outlook.warnings(), *outlook.footnotes()]
    drawn = {FINISH: charts.distribution(outlook), DRIVERS: charts.drivers(outlook)}
    titled = [chart | {"title": title} for title, chart in drawn.items() if chart]
    return canvas.stack(outlook.forecast.instance.name, notes, titled)


def _page(outlook: Outlook) -> str:
    report = page.Page(outlook.forecast.instance.name)
    report.lead(outlook.headline(), " ".join(outlook.chances()), " ".join(outlook.footnotes()))
    report.cards([page.Card(*card) for card in outlook.figures()])
    if warnings := outlook.warnings():
        report.warning(" ".join(warnings))
    report.heading(FINISH)
    _chart(report, charts.distribution(outlook), "All scenarios finish at the same time.")
    for section in (outlook.finishes(), outlook.dates(), outlook.raised()):
        report.table(section.title, section.rows, section.note)

    report.heading(DRIVERS)
    _chart(report, charts.drivers(outlook), "No single duration stands out from chance in these scenarios.")
    critical = outlook.critical()
    report.table(critical.title, critical.rows, critical.note)

    report.heading("When each task runs")
    report.paragraph(
        "The bars are a schedule for the most likely durations that follows the policy. "
        "The stripe below each runs from its P10 start to its P90 finish."
    )
    report.timeline(_timeline(outlook))
    report.heading("The policy")
    report.paragraph(outlook.policy())
    report.table(
        "The order of the tasks", _order(outlook), "It decides only among tasks that could start at once."
    )
    return report.html()


def _chart(report: page.Page, chart: Spec | None, otherwise: str) -> None:
    if chart is None:
        report.paragraph(otherwise)
    else:
        report.chart(chart)


def _timeline(outlook: Outlook) -> timeline.Timeline:
    forecast, moves = outlook.forecast, Moves(outlook.forecast.planned)
    moves.before = {}  # the ranges take the place of the dates before
    tasks, ranges, facts = forecast.tasks, list[tuple[int, int] | None](), []
    for position, activity in enumerate(forecast.instance.activities):
        starts, finishes = tasks.starts[:, position], tasks.finishes[:, position]
        over = activity.status == "finished"
        ranges.append(None if over else (math.floor(starts[0]), math.ceil(finishes[-1])))
        told = {
            f"P{percent} finish": outlook.time(time)
            for percent, time in zip(PERCENTILES, finishes, strict=True)
        }
        facts.append({} if over else told | {"Critical in": share(tasks.criticality[position])})
    finish = math.ceil(forecast.finishes.percentile(outlook.percent))
    marks = [(outlook.fixed, "fixed schedule"), (finish, f"P{outlook.percent:g}")]
    return timeline.data(
        moves, ranges=ranges, range_label="P10 start to P90 finish", facts=facts, marks=marks
    )


def _order(outlook: Outlook) -> Table:
    forecast, policy, instance = outlook.forecast, outlook.forecast.policy, outlook.forecast.instance
    waits = defaultdict(list)
    for link in policy["links"]:
        waits[link["to"]].append(link["from"])
    positions = (instance.position[key] for key in policy["order"])
    left = [(at, instance.activities[at]) for at in positions if instance.activities[at].status is None]
    return [
        {
            "Rank": str(rank),
            "Id": activity.id,
            "Task": activity.name or "",
            "Mode": str(policy["modes"][activity.id]) * (len(activity.modes) > 1),
            "Crew": wording.crew(policy.get("assignments", {}).get(activity.id, ())),
            "Waits for the start of": ", ".join(waits[activity.id]),
            "P50 start": outlook.time(forecast.tasks.starts[PERCENTILES.index(50), position]),
            "P80 finish": outlook.time(forecast.tasks.finishes[PERCENTILES.index(80), position]),
        }
        for rank, (position, activity) in enumerate(left, 1)
    ]
