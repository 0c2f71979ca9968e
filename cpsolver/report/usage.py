"""Each resource over time: its use against its capacity, and what is spent of its total."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import pairwise

from cpsolver.report import style
from cpsolver.report.axis import TimeAxis
from cpsolver.report.style import Spec, layer, shown
from cpsolver.results.findings import Findings
from instances.analysis.usage import Use, loads
from instances.model import Mode, Resource
from instances.verify import Verifier

HEIGHT = 48
MOST_TOOLTIPS = 400
"""A chart with more steps than this has about one to a pixel."""


def panels(result: Findings, axis: TimeAxis, *, tooltips: bool = False) -> list[Spec]:
    """The capacities and then the totals, of the resources that the schedule uses."""
    uses: defaultdict[str, list[Use]] = defaultdict(list)
    for row in Verifier(result.instance).place(result.schedule) if result.schedule else ():
        for key in row.mode.demands:
            for (start, end, units), part in zip(row.holds(key), row.mode.parts_of(key), strict=True):
                uses[key].append(Use(start, end, Mode(part.end - part.start, {key: units})))
    capacities, totals = [], []
    for resource in (resource for resource in result.instance.resources if resource.id in uses):
        if resource.capacity is not None:
            capacities.append(_capacity(result, axis, resource, uses[resource.id], tooltips))
        if resource.total is not None:
            totals.append(_total(result, axis, resource, uses[resource.id]))
    return capacities + totals


def spending(resource: Resource, uses: Sequence[Use], first: int, last: int) -> list[tuple[int, float]]:
    """The corners of the line of what is spent, if each activity spends evenly from start to finish."""
    rates: defaultdict[int, float] = defaultdict(float)
    at_once: Counter[int] = Counter()
    for start, finish, mode in uses:
        if start == finish:
            at_once[start] += mode.spends(resource)
        else:
            rates[start] += mode.spends(resource) / (finish - start)
            rates[finish] -= mode.spends(resource) / (finish - start)
    corners, spent, rate = [], 0.0, 0.0
    for before, time in pairwise([first, *sorted({first, last, *rates, *at_once})]):
        spent += rate * (time - before)
        corners.append((time, spent))
        if at_once[time]:
            corners.append((time, spent := spent + at_once[time]))
        rate += rates[time]
    return corners


def _capacity(result: Findings, axis: TimeAxis, resource: Resource, uses: list[Use], tooltips: bool) -> Spec:
    steps, units = loads(resource, uses, axis.first, axis.last), resource.units
    rows: list[Spec] = [{"time": axis.at(time), "use": units(load)} for time, load, _ in steps]
    words = f"at most {max(row['use'] for row in rows):,} in use"
    if not result.changes.unlimited:
        limits = [units(capacity) for _, _, capacity in steps]
        rows = [{**row, "limit": limit} for row, limit in zip(rows, limits, strict=True)]
        words += ", of a capacity of " + " to ".join(f"{end:,}" for end in sorted({min(limits), max(limits)}))
    panel = _panel(axis, resource, words, rows, style.SKY, "step-after")
    if tooltips and len(steps) <= MOST_TOOLTIPS:
        spans = []
        for (start, load, _), (end, _, _) in pairwise(steps):
            times = {"From": result.instance.when(start), "To": result.instance.when(end)}
            tip = {"title": shown(resource.id), "In use": f"{units(load):,}", **times}
            spans.append({"time": axis.at(start), "end": axis.at(end), "tip": tip})
        mark = {"type": "rect", "opacity": 0, **style.DECORATION, **style.TOOLTIP}
        panel["layer"].append(layer(spans, mark, x=axis.x("time"), x2={"field": "end"}))
    return panel


def _total(result: Findings, axis: TimeAxis, resource: Resource, uses: list[Use]) -> Spec:
    corners = spending(resource, uses, axis.first, axis.last)
    rows = [{"time": axis.at(time), "use": round(spent / resource.scale, 6)} for time, spent in corners]
    words = f"{resource.units(sum(use.mode.spends(resource) for use in uses)):,} spent"
    if not result.changes.unlimited:
        limit = resource.units(resource.total or 0)
        rows, words = [{**row, "limit": limit} for row in rows], f"{words}, of a total of {limit:,}"
    return _panel(axis, resource, words, rows, style.GREEN, "linear")


def _panel(axis: TimeAxis, resource: Resource, words: str, rows: list[Spec], colour: str, shape: str) -> Spec:
    top = max(max(row["use"], row.get("limit", 0)) for row in rows) or 1
    ticks = {"values": [0, top], "format": ",.9~r" if top < 1e6 else ".4~s", "grid": False}

    def part(field: str, **mark: object) -> Spec:
        y = style.number(field, scale={"domain": [0, top * 1.04], "nice": False}, axis=ticks, stack=None)
        drawn = {"interpolate": shape, **style.DECORATION, "order": False, **mark}
        return {"mark": drawn, "encoding": {"x": axis.x("time"), "y": y}}

    parts = [part("use", type="area", color=colour, opacity=0.75)]
    if "limit" in rows[0]:
        parts.append(part("limit", type="line", color=style.INK, strokeWidth=1.2, strokeDash=[5, 3]))
    return {
        "title": {"text": f"{shown(resource.id)}: {words}", "fontWeight": "normal", "offset": 3},
        "layer": [
            axis.time_off(resource.calendar, resource.breaks),
            {"data": {"values": rows}, "layer": parts},
        ],
        "width": style.WIDTH,
        "height": HEIGHT,
    }
