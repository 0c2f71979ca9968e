"""A trade-off in words and as a table, for the terminal and the page alike."""

from itertools import pairwise

from cpsolver.results import columns, wording
from cpsolver.studies.curve import Point, TradeOff


def summary(found: TradeOff) -> list[str]:
    instance, level, points = found.base.instance, found.level, found.points
    if not points:
        return wording.verdict(found.base)[:1]
    ends = [
        f"{wording.value(instance, level, p.value)} with {wording.ending(instance, p.makespan)}"
        for p in points
    ]
    if len(points) > 1:
        lines = [f"{wording.capital(level)} runs from {ends[0]} down to {ends[-1]}."]
    else:
        lowers = "lowers" if found.complete else "was found to lower"
        lines = [f"{wording.capital(level)} {ends[0]}; no later finish {lowers} it."]
    if found.interrupted:
        return [*lines, "Interrupted, so not everything was tried in full."]
    if not all(point.proved for point in points):
        return [*lines, "Where a point is not proved, more time may find a better one."]
    return lines + ["There may be further points; --points allows more solves."] * (not found.complete)


def table(found: TradeOff) -> list[dict[str, str]]:
    """With what each period gained over the next point adds; in a dated plan, each working hour."""
    instance, level, worked = found.base.instance, found.level, columns.clock(found.base.instance)
    unit, per_unit = (
        ("period", 1.0) if instance.start is None else ("hour", 3600 / (instance.period_seconds or 1))
    )
    prices = [
        wording.number((a.value - b.value) * per_unit / (worked(b.makespan) - worked(a.makespan)), 2)
        for a, b in pairwise(found.points)
    ]

    def certainty(point: Point) -> str:
        if point.proved or point.lower_bound is None or point.lower_bound >= point.value:
            return "yes" if point.proved else "no"
        return f"no: at least {wording.value(instance, level, point.lower_bound)}"

    return [
        {
            "makespan" if instance.start is None else "finish": instance.when(point.makespan),
            level: wording.value(instance, level, point.value),
            f"per {unit} gained": price,
            "proved": certainty(point),
        }
        for point, price in zip(found.points, [*prices, ""], strict=False)
    ]
