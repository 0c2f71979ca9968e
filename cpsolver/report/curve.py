"""The chart of a trade-off: the least value for each finish."""

from cpsolver.report import axis, canvas, page, style
from cpsolver.report.style import Spec, layer
from cpsolver.studies import curve_wording
from cpsolver.studies.curve import TradeOff

HEIGHT = 300
MOST_TICKS = 7
KINDS = ["proved", "best found", "lower bound"]


def render(found: TradeOff, extension: str) -> str | bytes:
    """The content of a file with one of `export.DRAWN`."""
    title, notes = (
        f"{found.base.instance.name}: {found.level} against the finish",
        curve_wording.summary(found),
    )
    charts = [chart(found)] if found.points else []
    if extension != canvas.PAGE:
        return canvas.draw(canvas.stack(title, notes, charts), extension)
    report = page.Page(title)
    report.lead(*notes)
    for each in charts:
        report.chart(each)
    report.table("The points", curve_wording.table(found))
    return report.html()


def chart(found: TradeOff) -> Spec:
    """Steps, since a point's schedule also keeps any later date, and nothing lies on a line between two."""
    instance, rows, bounds = found.base.instance, [], []
    for point, cells in zip(found.points, curve_wording.table(found), strict=True):
        tip = {key: text for key, text in cells.items() if text}
        row = {"finish": axis.coordinate(instance, point.makespan), "value": point.value, "tip": tip}
        rows.append(row | {"kind": KINDS[not point.proved]})
        if point.lower_bound is not None and point.lower_bound < point.value:
            bounds.append(row | {"kind": KINDS[2], "value": point.lower_bound})
    # With more ticks than periods, labels would repeat.
    ticks = min(max(found.points[-1].makespan - found.points[0].makespan, 1), MOST_TICKS)
    x = axis.encoding(instance, "finish", {"padding": 20, "nice": False}, {"tickCount": ticks})
    x["title"] = "makespan" if instance.start is None else "finish"
    y = style.number("value", found.level, scale={"zero": False, "padding": 12})
    present = [index for index, kind in enumerate(KINDS) if any(r["kind"] == kind for r in rows + bounds)]
    looks = {
        "color": (style.BLUE, style.VERMILION, style.GREY),
        "shape": ("circle", "diamond", "triangle-up"),
    }
    marks = {
        key: style.category("kind", [KINDS[k] for k in present], [each[k] for k in present])
        | {"legend": {"orient": "bottom"}}
        for key, each in looks.items()
    }
    line = {"type": "line", "interpolate": "step-after", "color": style.SILVER}
    return {
        "layer": [layer(rows, line, x=x, y=y), layer(rows + bounds, style.POINT, x=x, y=y, **marks)],
        "width": style.WIDTH,
        "height": HEIGHT,
    }
