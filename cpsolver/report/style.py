"""What all charts look like."""

import re
from collections.abc import Sequence
from itertools import cycle, islice
from typing import Any

Spec = dict[str, Any]
"""A Vega-Lite specification, or a part of one. Users' text goes into data and titles, never into code."""

# Okabe and Ito's colours, which stay apart under each kind of colour blindness. Their yellow is too pale.
BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY = "#0072B2", "#D55E00", "#009E73", "#E69F00", "#CC79A7", "#56B4E9"
INK, GREY, SILVER, MIST = "#222222", "#666666", "#B8BEC4", "#EFF1F3"
PEWTER, RED = "#9AA3AB", "#B00020"
COLOURS = (BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY, INK)
SHAPES = ("circle", "square", "triangle-up", "diamond", "cross", "triangle-down")
DASHES = ([1, 0], [6, 3], [2, 2], [8, 3, 2, 3])

WIDTH = 760
FONT_SIZE = 11

CONFIG: Spec = {
    "font": "Helvetica, Arial, Liberation Sans, sans-serif",
    "background": "white",
    "view": {"stroke": None},
    "axis": {
        **{"gridColor": "#E2E5E8", "domainColor": SILVER, "tickColor": SILVER, "labelColor": GREY},
        **{"labelFontSize": FONT_SIZE, "titleColor": GREY, "titleFontWeight": "normal", "labelLimit": 0},
    },
    "legend": {"labelFontSize": FONT_SIZE, "labelLimit": 0, "titleColor": GREY, "titleFontWeight": "normal"},
    "title": {"anchor": "start", "frame": "group", "color": INK, "fontSize": 12, "subtitleColor": GREY},
    "text": {"fontSize": FONT_SIZE, "color": INK},
}

TOOLTIP: Spec = {"tooltip": {"expr": "datum.tip"}}
"""For a mark whose rows have a `tip`: its `title` is the heading, and each other key a line."""
POINT: Spec = {"type": "point", "filled": True, "size": 55, "opacity": 1, **TOOLTIP}
DECORATION: Spec = {"clip": True, "aria": False}
"""For a mark that stays within the chart, and that a screen reader passes over."""

_UNSHOWABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def shown(text: str) -> str:
    """A user's text, with escapes for what XML cannot hold or what would reorder its neighbours."""
    return _UNSHOWABLE.sub(lambda found: ascii(found[0])[1:-1], text)


def layer(rows: Sequence[Spec], mark: Spec, **encoding: Spec) -> Spec:
    return {"data": {"values": rows}, "mark": mark, "encoding": encoding}


def number(field: str, title: str | None = None, **keys: Any) -> Spec:
    return {"field": field, "type": "quantitative", "title": title, **keys}


def category(field: str, names: Sequence[str], looks: Sequence[object], title: str | None = None) -> Spec:
    """Gives each name one of the looks. These repeat, so use two kinds together: colours and shapes, say."""
    scale = {"domain": list(names), "range": list(islice(cycle(looks), len(names)))}
    return {"field": field, "type": "nominal", "title": title, "scale": scale}


def logarithmic(field: str, title: str) -> Spec:
    ticks = {"format": ",.6~r", "labelOverlap": "greedy", "labelSeparation": 12, "tickCount": 6}
    return number(field, title, scale={"type": "log", "nice": False, "padding": 10}, axis=ticks)
