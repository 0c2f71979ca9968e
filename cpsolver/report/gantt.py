"""The Gantt chart. A picture gives it all rows at once, and a page those that are in view."""

from rich.cells import cell_len

from cpsolver.report import style
from cpsolver.report.axis import TimeAxis
from cpsolver.report.style import Spec, layer, shown
from cpsolver.report.timeline import CHAIN, CRITICAL, DONE, FREE, Timeline

COLOURS = {CHAIN: style.VERMILION, CRITICAL: style.ORANGE, FREE: style.BLUE, DONE: style.GREY}
BOX, STRIPE, THREAD = "M-1,-.7H1V.7H-1Z", "M-1,-.3H1V.3H-1Z", "M-1,-.15H1V.15H-1Z"
POINTER = "M-.9,-.8H.9L0,.8Z"

ROWS = "rows"
"""The dataset of the chart. Each has its place as `row`, and that of the next in the chain as `next_row`."""
OVERVIEW_HEIGHT = 1000
ROW_HEIGHT, DENSE_ROW_HEIGHT, DENSE_FROM = 22, 14, 60
RULER_HEIGHT = 14
NAME_LIMIT, INDENT, PIXELS_PER_CELL = 760, 10, 6
"""In pixels."""


def legend(timeline: Timeline) -> dict[str, tuple[str, str]]:
    """The colour and the shape of each thing that the chart has."""
    rows = timeline.rows
    kinds, keys = {row.get("kind") for row in rows}, {key for row in rows for key in row}
    kinds |= {DONE} if "begun" in keys else set()
    more = {
        "latest": ("slack", style.SILVER, THREAD),
        "old_start": ("before", style.PEWTER, STRIPE),
        "low": (shown(timeline.range_label), style.PURPLE, STRIPE),
        "due": ("date to meet", style.INK, POINTER),
    }
    found = {kind: (colour, BOX) for kind, colour in COLOURS.items() if kind in kinds}
    found |= {label: (colour, shape) for key, (label, colour, shape) in more.items() if key in keys}
    return found | ({"missed": (style.RED, POINTER)} if any(row.get("late") for row in rows) else {})


def ruler(timeline: Timeline) -> Spec:
    """The times, and the labels of the marks."""
    axis, marks = timeline.axis, sorted(timeline.marks)
    rows = [
        {"time": axis.at(time), "label": shown(label), "line": n % 2} for n, (time, label) in enumerate(marks)
    ]
    # A label stands on the side of its line that has more room, and neighbours stand on different lines.
    left = "datum.time < (span[0] + span[1]) / 2"
    text: Spec = {"type": "text", "baseline": "top", "color": style.GREEN, **style.DECORATION}
    text |= {"align": {"expr": f"{left} ? 'left' : 'right'"}, "dx": {"expr": f"{left} ? 4 : -4"}}
    y = {"value": {"expr": f"2 + datum.line * {RULER_HEIGHT - 2}"}}
    x = {"x": axis.x("time") | {"axis": axis.ruler("top")["encoding"]["x"]["axis"]}}
    layers = [layer(rows, text, **x, y=y, text={"field": "label"}), _lines(timeline)]
    layers[1]["encoding"] = x
    return {"layer": layers, "width": style.WIDTH, "height": RULER_HEIGHT * min(len(rows), 2) or 1}


def picture(timeline: Timeline, *, named: bool) -> tuple[list[Spec], list[Spec]]:
    """The legend, the ruler and the chart, and their rows. Without names those are squeezed together."""
    looks = legend(timeline)
    key = {"orient": "top", "symbolOpacity": 1, "symbolSize": 130, "offset": 0}
    colour = style.category("label", [*looks], [colour for colour, _ in looks.values()]) | {"legend": key}
    shape = style.category("label", [*looks], [shape for _, shape in looks.values()]) | {"legend": key}
    keys = {**layer([], {"type": "point", "filled": True}, color=colour, shape=shape), "width": style.WIDTH}
    places = {row["key"]: place for place, row in enumerate(timeline.rows) if "key" in row}
    rows = [row | {"row": n, "next_row": places.get(row.get("next"))} for n, row in enumerate(timeline.rows)]
    step = (
        (ROW_HEIGHT if len(rows) < DENSE_FROM else DENSE_ROW_HEIGHT) if named else OVERVIEW_HEIGHT / len(rows)
    )
    bars = chart(timeline, step, _labels(step, rows) if named else [])
    return [keys | {"height": 1}, ruler(timeline), bars | {"height": step * len(rows)}], rows


def chart(timeline: Timeline, step: float, labels: list[Spec]) -> Spec:
    """Each row is `step` pixels high."""
    rows = {"data": {"name": ROWS}, "layer": _shapes(timeline.axis, step) + labels}
    return {"layer": [timeline.axis.time_off(), _lines(timeline), rows], "width": style.WIDTH}


def _lines(timeline: Timeline) -> Spec:
    rows = [{"time": timeline.axis.at(time)} for time, _ in timeline.marks]
    mark = {
        "type": "rule",
        "color": style.GREEN,
        "strokeWidth": 1.3,
        "strokeDash": [5, 3],
        **style.DECORATION,
    }
    return layer(rows, mark, x=timeline.axis.x("time"))


def _shapes(axis: TimeAxis, step: float) -> list[Spec]:
    def band(start: str, end: str, top: float, bottom: float) -> Spec:
        return {"x": axis.x(start), "x2": {"field": end}, "y": _y(step, top), "y2": _y(step, bottom)}

    def plain(colour: str, **more: object) -> Spec:
        """The outline keeps a bar in sight that is shorter than a pixel."""
        return {
            "type": "rect",
            "color": colour,
            "stroke": colour,
            "strokeWidth": 0.6,
            **style.DECORATION,
            **more,
        }

    def point(field: str, height: float) -> Spec:
        return {"x": axis.x(field), "y": _y(step, height)}

    colour = style.category("kind", [*COLOURS], [*COLOURS.values()]) | {"legend": None}
    known = {"color": colour, "description": {"field": "name"}}
    bar = {"type": "rect", "strokeWidth": 0.6, "cornerRadius": 1.5, "clip": True, **style.TOOLTIP}
    diamond = style.POINT | {"shape": "diamond", "size": max(0.6 * step, 3) ** 2, "clip": True}
    old = diamond | {"size": max(0.4 * step, 2) ** 2, "color": style.PEWTER, "aria": False}
    pointer = diamond | {"shape": POINTER, "size": max(0.45 * step, 2) ** 2, "aria": False}
    missed = {"color": {"condition": {"test": "datum.late", "value": style.RED}, "value": style.INK}}
    joint = {"type": "rule", "color": style.VERMILION, "opacity": 0.6, **style.DECORATION}
    dashes = {"condition": {"test": "datum.waits", "value": [3, 2]}, "value": [1, 0]}
    onward = band("joint", "next_start", 0.43, 0) | {"y2": _y(step, 0.43, "next_row"), "strokeDash": dashes}
    task, instant = "!datum.heading", "datum.start == datum.finish"
    return [
        _part("slack", "isValid(datum.latest)", plain(style.SILVER), band("finish", "latest", 0.39, 0.47)),
        _part(
            "before",
            "datum.old_finish > datum.old_start",
            plain(style.PEWTER, **style.TOOLTIP),
            band("old_start", "old_finish", 0.74, 0.9),
        ),
        _part(
            "instants_before",
            "isValid(datum.old_start) && datum.old_finish == datum.old_start",
            old,
            point("old_start", 0.62),
        ),
        _part(
            "ranges",
            "isValid(datum.low)",
            plain(style.PURPLE, **style.TOOLTIP),
            band("low", "high", 0.74, 0.9),
        ),
        _part("done", "isValid(datum.begun)", plain(style.GREY), band("begun", "paused", 0.3, 0.56)),
        _part("chain", "isValid(datum.next_row)", joint, onward),
        _part(
            "headings",
            "datum.heading",
            plain(style.INK, **style.TOOLTIP),
            band("start", "finish", 0.34, 0.56),
        ),
        _part(
            "bars",
            f"{task} && !({instant})",
            bar,
            band("start", "finish", 0.18, 0.68) | known | {"stroke": colour},
        ),
        _part("milestones", f"{task} && {instant}", diamond, point("start", 0.43) | known),
        _part("dates", "isValid(datum.due)", pointer, point("due", 0.24) | missed),
    ]


def _labels(step: float, rows: list[Spec]) -> list[Spec]:
    """Under headings, names are set from the left with their ids, so that the indents show."""
    name: Spec = {"type": "text", "align": "right", "x": -8, "limit": NAME_LIMIT, "aria": False}
    text = "datum.name"
    if any("heading" in row for row in rows):
        text = "datum.heading || datum.id == datum.name ? datum.name : datum.id + '  ' + datum.name"
        widths = (
            INDENT * row["depth"] + PIXELS_PER_CELL * cell_len(f"{row['id']} {row['name']}") for row in rows
        )
        width = min(max(widths), NAME_LIMIT)
        name |= {"align": "left", "x": -width - 8, "dx": {"expr": f"datum.depth * {INDENT}"}}
        name |= {"limit": {"expr": f"{width} - datum.depth * {INDENT}"}}
        name |= {"fontWeight": {"expr": "datum.heading ? 'bold' : 'normal'"}}
    aside = {"type": "text", "align": "left", "x": "width", "dx": 6, "color": style.GREY, "aria": False}
    notes = "trim(datum.cells[2] + ' ' + (datum.mode || ''))"
    return [
        _part("names", "true", name, {"y": _y(step, 0.5), "text": {"value": {"expr": text}}}),
        _part("notes", notes, aside, {"y": _y(step, 0.5), "text": {"value": {"expr": notes}}}),
    ]


def _y(step: float, share: float, field: str = "row") -> Spec:
    return {"value": {"expr": f"(datum.{field} + {share}) * {step}"}}


def _part(name: str, condition: str, mark: Spec, encoding: Spec) -> Spec:
    return {"name": name, "transform": [{"filter": condition}], "mark": mark, "encoding": encoding}
