"""One HTML file that carries all that it needs. Text goes in escaped, and charts as JSON."""

import json
from collections.abc import Iterable, Sequence
from html import escape
from pathlib import Path
from string import Template
from typing import NamedTuple

from cpsolver.report import canvas, gantt
from cpsolver.report.story import GROUP, Table
from cpsolver.report.style import CONFIG, Spec, shown
from cpsolver.report.timeline import Timeline
from cpsolver.report.usage import Panel
from cpsolver.results.wording import counted
from cpsolver.version import __version__

MOST_OPEN_ROWS = 40
"""A longer table begins folded."""
MOST_OPEN_PANELS = 8
STRIP_MARGIN = 12
CELLS = {"Id": "id", "Flag": "flag"}
"""The style of a column, by its heading."""


class Card(NamedTuple):
    """A figure to take in at a glance."""

    label: str
    value: str
    note: str = ""
    alarming: bool = False


class Page:
    def __init__(self, title: str) -> None:
        self._title = title
        self._parts: list[str] = []

    def heading(self, text: str) -> None:
        self._parts.append(_element("h2", text))

    def paragraph(self, text: str) -> None:
        self._parts.append(_element("p", text))

    def warning(self, text: str) -> None:
        self._parts.append(_element("p", text, "warning"))

    def lead(self, answer: str, *notes: str) -> None:
        lines = [_element("strong", answer), *(_element("p", note) for note in notes)]
        self._parts.append(f"<header>{''.join(lines)}</header>")

    def cards(self, cards: Sequence[Card]) -> None:
        boxes = (
            f'<div class="{"alarming" * alarming}">{_element("dt", label)}{_element("dd", value)}'
            f"{_element('dd', note, 'note')}</div>"
            for label, value, note, alarming in cards
        )
        self._parts.append(f'<dl class="cards">{"".join(boxes)}</dl>')

    def table(self, caption: str, rows: Table, note: str = "", *, most_open: int = MOST_OPEN_ROWS) -> None:
        """Without the columns that are empty throughout. An id leads to its row in the timeline."""
        if not rows:
            return
        keys = [key for key in rows[0] if key != GROUP and any(row[key] for row in rows)]
        lines, group = ["".join(_element("th", key) for key in keys)], ""
        for row in rows:
            if row.get(GROUP, "") != group:
                group = row[GROUP]
                lines.append(f'<th class="group" colspan="{len(keys)}">{escape(shown(group))}</th>')
            lines.append("".join(_element("td", row[key], CELLS.get(key, "")) for key in keys))
        body = "\n".join(f"<tr>{line}</tr>" for line in lines)
        self._parts.append(
            f"<details{' open' * (len(rows) <= most_open)}>{_element('summary', caption)}"
            f"{_element('p', note, 'note') if note else ''}<div><table>{body}</table></div></details>"
        )

    def side_by_side(self, tables: Iterable[tuple[str, str, Table]]) -> None:
        """Each with its caption and note. None is folded, but a long one scrolls."""
        self._parts.append('<div class="beside">')
        for caption, note, rows in tables:
            self.table(caption, rows, note, most_open=len(rows))
        self._parts.append("</div>")

    def chart(self, spec: Spec) -> None:
        self._parts.append(f"<figure>{_data({**spec, 'config': CONFIG})}</figure>")

    def timeline(self, timeline: Timeline) -> None:
        """The Gantt chart and the resources, which zoom together. Only what is in view is drawn."""
        panels = list(map(_panel, timeline.panels))
        if others := panels[MOST_OPEN_PANELS:]:
            summary = _element("summary", counted(len(others), "more resource"))
            panels[MOST_OPEN_PANELS:] = [f"<details>{summary}{''.join(others)}</details>"]
        axis, legend = timeline.axis, gantt.legend(timeline)
        shared = {"params": [axis.span], "config": CONFIG, "datasets": axis.datasets}
        bars = gantt.chart(timeline, gantt.ROW_HEIGHT, [])
        self._parts.append(
            Template(_asset("timeline.html")).substitute(
                legend="".join(
                    f'<span><svg viewBox="-1 -1 2 2"><path d="{shape}" fill="{colour}"/></svg>'
                    f"{escape(label)}</span>"
                    for label, (colour, shape) in legend.items()
                ),
                ruler=_data(gantt.ruler(timeline)),
                bars=_data(bars),
                panels="\n".join(panels),
                shared=_data({"shared": shared, "rows": timeline.rows, "rowHeight": gantt.ROW_HEIGHT}),
            )
        )

    def html(self) -> str:
        return Template(_asset("page.html")).substitute(
            title=escape(shown(self._title)),
            body="\n".join(self._parts),
            version=__version__,
            style=_asset("page.css"),
            libraries=canvas.scripts(),
            script="\n".join(map(_asset, ("outline.js", "timeline.js", "page.js"))),
        )


def _element(tag: str, text: str, kind: str = "") -> str:
    return f"<{tag}{f' class={kind}' if kind else ''}>{escape(shown(text))}</{tag}>"


def _panel(panel: Panel) -> str:
    name = _element("button", panel.name) if panel.is_resource else _element("strong", panel.name)
    strips = (
        f'<div class="strip"><div>{name * (number == 0)}{_element("p", words)}</div>'
        f'<figure style="height:{spec["height"] + STRIP_MARGIN}px">{_data(spec)}</figure></div>'
        for number, (words, spec) in enumerate(panel.strips)
    )
    return f'<div class="panel">{"".join(strips)}</div>'


def _data(content: object) -> str:
    # Without any "<", no name can end the script.
    text = json.dumps(content, separators=(",", ":")).replace("<", "\\u003c")
    return f'<script type="application/json">{text}</script>'


def _asset(name: str) -> str:
    return (Path(__file__).parent / "assets" / name).read_text("utf-8")
