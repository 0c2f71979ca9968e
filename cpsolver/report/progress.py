"""The search's progress: the makespan and the bound over time, marked by the part that found each."""

from cpsolver.report import axis, style
from cpsolver.report.style import Spec, layer, shown
from cpsolver.results.findings import Findings

TITLE = "How the search went"
MAKESPAN, BOUND = "makespan", "lower bound"
HEIGHT = 170
FIRST_SECONDS = 1e-4
"""Anything sooner is drawn here, since the axis is logarithmic."""


def improvements(result: Findings) -> list[Spec]:
    """A row each time that one of the two lines moves."""
    rows, last = [], dict[str, int | None]()
    for step in result.trace:
        for line, value in {MAKESPAN: step.makespan, BOUND: step.lower_bound or None}.items():
            if value is not None and value != last.get(line):
                last[line], source = value, shown(step.source)
                tip = {"title": f"{line} {result.instance.when(value)}", "Found by": source}
                rows.append(
                    {
                        "line": line,
                        "seconds": max(step.seconds, FIRST_SECONDS),
                        "value": axis.coordinate(result.instance, value),
                        "source": source,
                        "tip": tip | {"After": f"{step.seconds:.3g} s", "Schedules": f"{step.schedules:,}"},
                    }
                )
    return rows


def chart(result: Findings) -> Spec | None:
    if not (rows := improvements(result)):
        return None
    end = max(result.seconds, rows[-1]["seconds"])
    ends = {row["line"]: {**row, "seconds": end} for row in rows}
    sources = list(dict.fromkeys(row["source"] for row in rows))
    x = style.logarithmic("seconds", "seconds")
    y = axis.encoding(result.instance, "value", {"padding": 10, "nice": False}, {"tickCount": 5})
    line = {"type": "line", "interpolate": "step-after", "color": style.GREY, "order": False}
    dashes = style.category("line", [MAKESPAN, BOUND], style.DASHES)
    marks = {
        "color": style.category("source", sources, style.COLOURS, "found by:"),
        "shape": style.category("source", sources, style.SHAPES, "found by:"),
    }
    below = {"orient": "bottom", "columns": 5, "titleOrient": "left", "symbolStrokeColor": style.GREY}
    for encoding in (dashes, *marks.values()):
        encoding["legend"] = below
    return {
        "layer": [
            layer([*rows, *ends.values()], line, x=x, y=y, strokeDash=dashes),
            layer(rows, style.POINT, x=x, y=y, **marks),
        ],
        "width": style.WIDTH,
        "height": HEIGHT,
    }
