"""The time axis that the Gantt chart and the resources' charts share."""

from collections.abc import Collection
from datetime import datetime, timedelta

from cpsolver.report.style import DECORATION, MIST, WIDTH, Spec, layer
from instances.model import Instance
from instances.model.calendars import merged
from instances.model.spans import Breaks

EPOCH = datetime(1970, 1, 1)
MARGIN = 0.01
"""Of the whole span, on either side, so that a milestone at an end is seen whole."""
MOST_SHADED_DAYS = 15_000
LEAST_SHADE = 4
"""Pixels. Narrower time off would only stripe the chart."""
DATE_LABEL = (
    "utcFormat(datum.value, utchours(datum.value) + utcminutes(datum.value) ? '%-d %b %H:%M' : '%-d %b %Y')"
)


def coordinate(instance: Instance, period: int) -> int:
    """The period itself, or its date in milliseconds. Dates pass as UTC, so no reader's zone shifts them."""
    return period if instance.start is None else _milliseconds(instance.date_of(period))


def encoding(instance: Instance, field: str, scale: Spec, axis: Spec) -> Spec:
    """Of a field that holds coordinates."""
    if instance.start is None:
        kind, scale, axis = (
            "quantitative",
            {"zero": False, **scale},
            {"tickMinStep": 1, "format": ",d", "labelExpr": "datum.value % 1 ? '' : datum.label", **axis},
        )
    else:
        kind, scale, axis = "temporal", {"type": "utc", **scale}, {"labelExpr": DATE_LABEL, **axis}
    return {"field": field, "type": kind, "title": None, "scale": scale, "axis": axis}


class TimeAxis:
    def __init__(self, instance: Instance, times: Collection[int]) -> None:
        """It covers these periods."""
        self._instance = instance
        self.first = 0 if instance.start is None else min(times)
        self.last = max(*times, self.first + 1)
        begin, end = self.at(self.first), self.at(self.last)
        margin = (end - begin) * MARGIN
        self.span: Spec = {"name": "span", "value": [begin - margin, end + margin]}
        """The parameter that a page changes to zoom."""
        self.datasets: dict[str, list[Spec]] = {}
        """What several charts share, by the names under which they ask for it."""
        self._names: dict[object, str] = {}

    def at(self, period: int) -> int:
        return coordinate(self._instance, period)

    def spelt(self, expression: str) -> str:
        """Vega's expression for the text of a coordinate."""
        if self._instance.start is None:
            return f"format({expression}, ',d')"
        return f"utcFormat({expression}, '%Y-%m-%d %H:%M')"

    def x(self, field: str, **axis: object) -> Spec:
        """Only grid lines, unless `axis` asks for more."""
        ticks = {"tickCount": {"expr": f"ceil(width / {80 if self._instance.start is None else 120})"}}
        quiet = {"labels": False, "ticks": False, "domain": False, "grid": True}
        scale = {"domain": {"expr": "span"}, "nice": False}
        return encoding(self._instance, field, scale, {**ticks, **quiet, **axis})

    def ruler(self, side: str) -> Spec:
        """The labels alone."""
        shown = {"labels": True, "ticks": True, "domain": True, "grid": False, "labelFlush": False}
        x = self.x("time", orient=side, labelOverlap="parity", labelSeparation=12, **shown)
        return {**layer([], {"type": "point"}, x=x), "width": WIDTH, "height": 1}

    def time_off(self, calendar: str | None = None, breaks: Breaks = ()) -> Spec:
        """Shades these breaks, and the whole days that this calendar, or else the plan's, has free."""
        key = calendar or self._instance.calendar
        if (
            name := self._names.setdefault((key, breaks), f"time_off_{len(self._names)}")
        ) not in self.datasets:
            spans = [(self.at(a), self.at(min(b, self.last))) for a, b in breaks if a < self.last]
            self.datasets[name] = [{"from": a, "to": b} for a, b in merged(spans + self._free_days(key))]
        in_sight = "datum.to > span[0] && datum.from < span[1]"
        wide = f"(datum.to - datum.from) * width >= {LEAST_SHADE} * (span[1] - span[0])"
        return {
            "data": {"name": name},
            "transform": [{"filter": f"{in_sight} && {wide}"}],
            "mark": {"type": "rect", "color": MIST, **DECORATION},
            "encoding": {"x": self.x("from"), "x2": {"field": "to"}},
        }

    def _free_days(self, key: str | None) -> list[tuple[int, int]]:
        if not (calendars := [each for each in self._instance.calendars if key in (None, each.id)]):
            return []
        first, last = (self._instance.date_of(time).toordinal() for time in (self.first, self.last))
        days = map(datetime.fromordinal, range(first, last) if last - first <= MOST_SHADED_DAYS else ())
        return [
            (_milliseconds(day), _milliseconds(day + timedelta(1)))
            for day in days
            if not any(calendar.hours(day.date()) for calendar in calendars)
        ]


def _milliseconds(moment: datetime) -> int:
    return (moment - EPOCH) // timedelta(milliseconds=1)
