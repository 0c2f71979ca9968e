"""The histogram of the finish with its S-curve, and the ranked chart of what drives it."""

import math

import numpy as np

from cpsolver.report import axis, style
from cpsolver.report.moves import named
from cpsolver.report.risk.outlook import Outlook, share
from cpsolver.report.style import Spec, layer, shown
from cpsolver.results.forecast import Floats
from instances.model.calendars import DAY

HEIGHT, BAR_HEIGHT, LABEL_HEIGHT = 300, 20, 14
MOST_BINS, MOST_DRIVERS, CURVE_POINTS = 45, 20, 200
DATED_BINS = (60, 300, 900, 3600, 4 * 3600, DAY, 7 * DAY, 14 * DAY, 28 * DAY)
"""In seconds. Days and whole weeks, so that no pattern comes of time off falling unevenly."""
NAME_LIMIT = 320
FAR = 3
"""Widths of the histogram. A date further off would squeeze it."""


def distribution(outlook: Outlook) -> Spec | None:
    forecast, finishes = outlook.forecast, outlook.forecast.finishes
    if math.isclose(finishes.times[0], finishes.times[-1]):
        return None
    instance, dated = forecast.instance, forecast.instance.start is not None
    origin, scale = axis.coordinate(instance, 0), 1000 * (instance.period_seconds or 0) if dated else 1
    places = origin + scale * finishes.times
    edges = _edges(places, dated=dated)
    # A bin includes its end, as a date that is met does.
    below = np.searchsorted(places, edges, side="right") / len(places)
    bars = []
    for left, right, before, after in zip(edges, edges[1:], below, below[1:], strict=False):
        end = (right - origin) / scale
        when = outlook.limit(math.ceil(end)) if dated else f"{end:,.6g}"
        tip = {"title": f"By {when}", "Chance": share(after), "In this bar": f"{after - before:.1%}"}
        bars.append({"time": left, "end": right, "share": after - before, "zero": 0, "tip": tip})
    steps = np.linspace(0, 1, CURVE_POINTS + 1).tolist()
    curve = [{"time": origin + scale * finishes.percentile(100 * step), "chance": step} for step in steps]

    reach = FAR * (edges[-1] - edges[0])
    goals = {"fixed schedule": outlook.fixed, "asked for": forecast.by}
    marks = [
        {"time": origin + scale * time, "chance": forecast.chance(time), "line": line}
        | {"label": f"{label}: {share(forecast.chance(time))}"}
        for line, (label, time) in enumerate(goals.items())
        if time is not None and edges[0] - reach <= origin + scale * time <= edges[-1] + reach
    ]
    points = [
        {
            "time": origin + scale * time,
            "chance": percent / 100,
            "label": f"P{percent:g}: {outlook.time(time)}",
        }
        for percent, time in forecast.percentiles.items()
    ]

    ticks = {"tickCount": 7, "grid": False, "labelOverlap": "parity", "tickMinStep": 0, "format": ",~f"}
    x = axis.encoding(
        instance, "time", {"nice": False, "padding": 20}, {"tickCount": 7, "grid": False} if dated else ticks
    )
    left_axis = {"format": ".0%", "grid": False, "tickCount": 5}
    height = style.number("share", "share of the scenarios", axis=left_axis)
    right_axis = {"format": ".0%", "orient": "right", "tickCount": 5}
    chance = style.number("chance", "chance of finishing by then", scale={"domain": [0, 1]}, axis=right_axis)
    bar = {"type": "rect", "color": style.SKY, "opacity": 0.6, "stroke": "white", **style.TOOLTIP}
    rule = {"type": "rule", "color": style.GREEN, "strokeWidth": 1.3, "strokeDash": [5, 3]}
    above = {"value": {"expr": f"-8 - datum.line * {LABEL_HEIGHT}"}}
    label = {"field": "label"}
    beside = {"type": "text", "align": "left", "dx": 9, "dy": 5, "fontWeight": "bold"}
    cumulative = [
        layer(curve, {"type": "line", "color": style.BLUE, "order": False}, x=x, y=chance),
        layer(marks, rule, x=x),
        layer(marks, {"type": "text", "color": style.GREEN}, x=x, y=above, text=label),
        layer(points, {"type": "point", "filled": True, "opacity": 1, "color": style.INK}, x=x, y=chance),
        layer(points, beside, x=x, y=chance, text=label),
    ]
    return {
        "layer": [
            layer(bars, bar, x=x, x2={"field": "end"}, y=height, y2={"field": "zero"}),
            {"layer": cumulative},
        ],
        "resolve": {"scale": {"y": "independent"}},
        "width": style.WIDTH,
        "height": HEIGHT,
    }


def _edges(places: Floats, *, dated: bool) -> list[float]:
    """Round ones, the first below all places and the last at or above them."""
    first, last = float(places[0]), float(places[-1])
    least = (last - first) / MOST_BINS
    if dated:
        widths = [1000 * seconds for seconds in DATED_BINS]
        width = next((each for each in widths if each >= least), math.ceil(least / widths[-1]) * widths[-1])
    else:
        power = 10 ** math.floor(math.log10(least))
        width = next(each * power for each in (1, 2, 5, 10) if each * power >= least)
    return [width * n for n in range(math.ceil(first / width) - 1, math.ceil(last / width) + 1)]


def drivers(outlook: Outlook) -> Spec | None:
    """A tornado chart."""
    tasks, activities = outlook.forecast.tasks, outlook.forecast.instance.activities
    rows = []
    for rank, position in enumerate(outlook.drivers()[:MOST_DRIVERS]):
        name, correlation = shown(named(activities[position])), float(tasks.correlation[position])
        critical = share(tasks.criticality[position])
        rows.append(
            {
                **{"rank": rank, "name": name, "correlation": correlation, "end": max(correlation, 0)},
                "note": f"{correlation:.2f}, critical in {critical}",
                "tip": {"title": name, "Correlation": f"{correlation:.2f}", "Critical in": critical},
            }
        )
    if not rows:
        return None
    title = "correlation of the task's duration with the project's finish"
    x = style.number("correlation", title, axis={"tickCount": 6})
    y = {"field": "rank", "type": "ordinal", "axis": None}
    names = {"type": "text", "align": "right", "x": -8, "limit": NAME_LIMIT, "aria": False}
    notes = {"type": "text", "align": "left", "dx": 6, "color": style.GREY, "aria": False}
    return {
        "layer": [
            layer(rows, {"type": "bar", "color": style.VERMILION, **style.TOOLTIP}, x=x, y=y),
            layer(rows, names, y=y, text={"field": "name"}),
            layer(rows, notes, x=x | {"field": "end"}, y=y, text={"field": "note"}),
        ],
        "width": style.WIDTH - NAME_LIMIT,
        "height": BAR_HEIGHT * len(rows),
    }
