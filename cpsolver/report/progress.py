"""The search's progress: the objective and its bound over time, marked by the part that found each."""

from cpsolver.report import axis, style
from cpsolver.report.style import Spec, layer, shown
from cpsolver.results import wording
from cpsolver.results.findings import Findings
from heuristics.run.progress import Level
from instances.model import Instance

TITLE = "How the search went"
MAKESPAN, BOUND = "makespan", "lower bound"
HEIGHT = 170
FIRST_SECONDS = 1e-4
"""Anything sooner is drawn here, since the axis is logarithmic."""


def improvements(result: Findings) -> list[Spec]:
    """A row each time that one of the two lines moves."""
    instance, name = result.instance, subject(result)
    rows, last = [], dict[str, float | None]()
    for step in result.trace:
        ends = Level(MAKESPAN, step.makespan, step.lower_bound)
        level = next((each for each in step.objective if each.name == name != MAKESPAN), ends)
        lines = {name: level.value, BOUND: level.lower_bound or None} if level.name == name else {}
        for line, value in lines.items():
            if value is not None and value != last.get(line):
                last[line], source = value, shown(step.source)
                if name == MAKESPAN:
                    spelt, value = instance.when(int(value)), axis.coordinate(instance, int(value))
                else:
                    spelt, value = wording.value(instance, name, value), value * (_hours(instance, name) or 1)
                tip = {"title": f"{line} {spelt}", "Found by": source}
                tip |= {"After": f"{step.seconds:.3g} s", "Schedules": f"{step.schedules:,}"}
                seconds = max(step.seconds, FIRST_SECONDS)
                rows.append({"line": line, "seconds": seconds, "value": value, "source": source, "tip": tip})
    return rows


def subject(result: Findings) -> str:
    """The first level that is not 0 throughout."""
    busy = {level.name for step in result.trace for level in step.objective if level.value}
    return next((level.name for level in result.objective if level.name in busy), MAKESPAN)


def _hours(instance: Instance, name: str) -> float | None:
    """Those of a period, if this level is a time in a dated plan."""
    is_time = instance.start is not None and wording.TIME_TERMS.issuperset(name.split("+"))
    return (instance.period_seconds or 1) / 3600 if is_time else None


def chart(result: Findings) -> Spec | None:
    if not (rows := improvements(result)):
        return None
    end = max(result.seconds, rows[-1]["seconds"])
    ends = {row["line"]: {**row, "seconds": end} for row in rows}
    sources = list(dict.fromkeys(row["source"] for row in rows))
    x = style.logarithmic("seconds", "seconds")
    name, scale, ticks = subject(result), {"padding": 10, "nice": False}, {"tickCount": 5}
    y = axis.encoding(result.instance, "value", scale, ticks)
    if name != MAKESPAN:
        hours = " in hours" * bool(_hours(result.instance, name))
        y = style.number("value", name + hours, scale=scale | {"zero": False}, axis=ticks)
    line = {"type": "line", "interpolate": "step-after", "color": style.GREY, "order": False}
    dashes = style.category("line", [name, BOUND], style.DASHES)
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
