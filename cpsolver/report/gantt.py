"""The Gantt chart: a bar for each activity, its slack behind it, and the critical chain through them."""

from itertools import pairwise

from rich.cells import cell_len

from cpsolver.report import story, style
from cpsolver.report.axis import TimeAxis
from cpsolver.report.style import Spec, shown
from cpsolver.results.findings import Findings
from instances.analysis.slack import analyse

CHAIN, CRITICAL, FREE, DONE, SLACK = "critical chain", "also critical", "has slack", "finished", "slack"
COLOURS = {CHAIN: style.VERMILION, CRITICAL: style.ORANGE, FREE: style.BLUE, DONE: style.GREY}
ONLY_CRITICAL: Spec = {"name": "only_critical", "value": False}

OVERVIEW_HEIGHT = 1000
ROW_HEIGHT, DENSE_ROW_HEIGHT, DENSE_FROM = 20, 14, 40
PIXELS_PER_CELL = 8


def heading(result: Findings, axis: TimeAxis) -> Spec:
    """The legend and the times, apart from the bars so that a page can keep them in view."""
    used = set(_kinds(result))
    colours = {kind: colour for kind, colour in COLOURS.items() if kind in used}
    if any(row["slack"] for row in result.rows()):
        colours[SLACK] = style.SILVER
    ruler = axis.ruler("top")
    legend = {"orient": "top", "symbolType": "square", "symbolOpacity": 1, "offset": 8}
    ruler["encoding"]["color"] = style.category("kind", [*colours], [*colours.values()]) | {"legend": legend}
    return {**ruler, "mark": {"type": "square"}}


def name_width(result: Findings) -> int:
    """About how many pixels the longest name needs, if it is in capitals."""
    return PIXELS_PER_CELL * max(cell_len(shown(row["name"])) + 1 for row in result.rows())


def chart(result: Findings, axis: TimeAxis, name_limit: int | None) -> Spec:
    """Names are cut at `name_limit` pixels. With None there are none, and the rows are squeezed together."""
    rows = _rows(result, axis)
    if name_limit is None:
        height: int | Spec = OVERVIEW_HEIGHT
        layers = _shapes(axis, OVERVIEW_HEIGHT / len(rows))
    else:
        step = ROW_HEIGHT if len(rows) < DENSE_FROM else DENSE_ROW_HEIGHT
        height, layers = {"step": step}, _shapes(axis, step) + _labels(name_limit)
    chosen = [{"filter": "datum.urgent || !only_critical"}]
    activities = {"data": {"values": rows}, "transform": chosen, "layer": layers}
    return {"layer": [axis.time_off(), activities], "width": style.WIDTH, "height": height}


def _shapes(axis: TimeAxis, step: float) -> list[Spec]:
    def span(start: str, end: str) -> Spec:
        return {"x": axis.x(start), "x2": {"field": end}}

    colour = style.category("kind", [*COLOURS], [*COLOURS.values()]) | {"legend": None}
    known = {"color": colour, "description": {"field": "name"}}
    # The outline keeps a bar in sight that is shorter than a pixel.
    bar = {"type": "bar", "height": 0.6 * step, "strokeWidth": 0.6, "clip": True, **style.TOOLTIP}
    trail = {"type": "bar", "height": max(0.2 * step, 0.5), "color": style.SILVER, **style.DECORATION}
    diamond = {"type": "point", "shape": "diamond", "size": max(0.65 * step, 3) ** 2, "clip": True}
    joint = {"type": "rule", "color": style.VERMILION, **style.DECORATION}
    dashes = {"condition": {"test": "datum.waits", "value": [3, 2]}, "value": [1, 0]}
    onward = {**span("joint", "next_start"), "y2": {"field": "next_row"}, "strokeDash": dashes}
    return [
        _part("slack", "datum.latest > datum.finish", trail, span("finish", "latest")),
        _part("chain", "isValid(datum.next_row)", joint, onward),
        _part("bars", "!datum.milestone", bar, {**span("start", "finish"), **known, "stroke": colour}),
        _part("milestones", "datum.milestone", style.POINT | diamond, {"x": axis.x("start"), **known}),
    ]


def _labels(name_limit: int) -> list[Spec]:
    name = {"type": "text", "align": "right", "x": -8, "limit": name_limit, "aria": False, **style.TOOLTIP}
    mode = {"type": "text", "align": "left", "x": "width", "dx": 6, "color": style.GREY, "aria": False}
    return [
        _part("names", "true", name, {"text": {"field": "name"}}),
        _part("modes", "datum.mode", mode, {"text": {"field": "mode"}}),
    ]


def _part(name: str, condition: str, mark: Spec, encoding: Spec) -> Spec:
    y = {"field": "row", "type": "ordinal", "axis": None, "scale": {"type": "point", "padding": 0.5}}
    return {
        "name": name,
        "transform": [{"filter": condition}],
        "mark": mark,
        "encoding": {"y": y, **encoding},
    }


def _kinds(result: Findings) -> list[str]:
    chain = {step["id"] for step in result.critical_chain or ()}
    done = {activity.id for activity in result.instance.activities if activity.status == "finished"}
    return [
        CHAIN if row["id"] in chain else CRITICAL if row["critical"] else DONE if row["id"] in done else FREE
        for row in result.rows()
    ]


def _rows(result: Findings, axis: TimeAxis) -> list[Spec]:
    assert result.schedule is not None
    found, activities = analyse(result.instance, result.schedule), result.instance.activities
    rows = [
        {
            "name": shown(row["name"]),
            "mode": f"mode {row['mode']}" if len(activity.modes) > 1 else "",
            "start": axis.at(row["start"]),
            "finish": axis.at(row["finish"]),
            "latest": axis.at(latest if row["slack"] else row["finish"]),
            "milestone": row["start"] == row["finish"],
            "kind": kind,
            "urgent": kind in (CHAIN, CRITICAL),
            "tip": {"title": shown(row["name"]), **{key: shown(text) for key, text in facts.items() if text}},
        }
        for activity, row, kind, latest, facts in zip(
            activities, result.rows(), _kinds(result), found.latest_finishes, story.facts(result), strict=True
        )
    ]
    ordered = sorted(rows, key=lambda row: (row["start"], row["finish"]))
    for place, row in enumerate(ordered):
        row["row"] = place
    for before, after in pairwise(found.chain):
        one, other = rows[before.activity], rows[after.activity]
        one |= {"next_row": other["row"], "next_start": other["start"], "waits": bool(after.resource)}
        one["joint"] = min(one["finish"], other["start"])
    return ordered
