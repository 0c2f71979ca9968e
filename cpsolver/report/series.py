"""The numbers behind the figures that compare methods."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from statistics import fmean, quantiles
from typing import Literal, NamedTuple

from cpsolver.bench import log
from cpsolver.bench.record import Identity, Record
from cpsolver.bench.results import SetResults
from cpsolver.bench.settings import LIMITS
from heuristics.run.progress import Progress
from instances.output import StrPath

Effort = Literal["schedules", "seconds"]
Traces = Mapping[Identity, Sequence[Progress]]

CURVE_POINTS = 80
LEAST_EFFORT = {"schedules": 1, "seconds": 1e-4}
WHISKER = 1.5
"""Tukey's: times the height of the box."""


class Scored(NamedTuple):
    """A run that found a schedule, and the value that it is measured against."""

    run: Record
    base: float

    def above(self, value: float | None = None) -> float:
        return 100 * (((self.run.value or 0) if value is None else value) - self.base) / self.base


class Box(NamedTuple):
    low: float
    lower_quartile: float
    median: float
    upper_quartile: float
    high: float
    outliers: list[float]


def read_traces(paths: Iterable[StrPath]) -> Traces:
    """Each run's better values, which `loading.load` leaves out. Of a repeated run the later counts."""
    return {
        run.identity: list({v: s for s in reversed(run.trace) if (v := _value(s)) is not None}.values())[::-1]
        for path in paths
        if log.recognise(path)
        for run in log.read(path)
        if run.status != "failed"
    }


def _value(step: Progress) -> float | None:
    """As `Record.value` counts it: the makespan in elapsed periods."""
    return step.makespan if step.first_level.name == "makespan" else step.first_level.value


def referenced(results: SetResults) -> bool:
    """Whether each instance that was scheduled has a best known makespan."""
    return all(each.best_known for each in results.baselines.values() if each.best_found)


def scored(results: SetResults) -> dict[str, list[Scored]]:
    """By method. One with no schedule at all is left out."""
    known = referenced(results)
    bases = {key: each.best_known if known else each.best_found for key, each in results.baselines.items()}
    found = {
        label: [
            Scored(run, base)
            for key, runs in by.items()
            for run in runs
            if run.value is not None and (base := bases[key])
        ]
        for label, by in results.runs.items()
    }
    return {label: runs for label, runs in found.items() if runs}


def convergence(runs: Sequence[Scored], traces: Traces, effort: Effort) -> list[tuple[float, float]]:
    """The mean deviation against the effort, from when every run has a schedule until the last one ends."""
    traced = [(each, trace) for each in runs if (trace := traces.get(each.run.identity))]
    if not traced or not (last := max(getattr(each.run, effort) or 0 for each, _ in traced)):
        return []
    first = max(LEAST_EFFORT[effort], *(getattr(trace[0], effort) for _, trace in traced))
    last = max(first, last, *(getattr(trace[-1], effort) for _, trace in traced))
    grid = [first * (last / first) ** (index / CURVE_POINTS) for index in range(CURVE_POINTS)] + [last]
    sums = [0.0] * len(grid)
    for each, trace in traced:
        efforts, values = [getattr(s, effort) for s in trace], [each.above(_value(s)) for s in trace]
        sums = [total + values[bisect_right(efforts, at) - 1] for total, at in zip(sums, grid, strict=True)]
    return [(at, total / len(traced)) for at, total in zip(grid, sums, strict=True)]


def box(values: Sequence[float]) -> Box:
    lower, median, upper = quantiles(values, method="inclusive") if len(values) > 1 else [values[0]] * 3
    reach = WHISKER * (upper - lower)
    within = [value for value in values if lower - reach <= value <= upper + reach] or [median]
    low, high = min(lower, *within), max(upper, *within)
    return Box(
        low, lower, median, upper, high, sorted({value for value in values if not low <= value <= high})
    )


def times(sets: Sequence[SetResults]) -> dict[str, list[tuple[float, float]]]:
    """For each method, the mean seconds at each number of activities."""
    found: defaultdict[str, defaultdict[int, list[float]]] = defaultdict(lambda: defaultdict(list))
    for label, by_instance in (each for results in sets for each in results.runs.items()):
        for run in (run for runs in by_instance.values() for run in runs):
            if run.activities and run.seconds:
                found[label][run.activities].append(run.seconds)
    return {label: [(size, fmean(by[size])) for size in sorted(by)] for label, by in found.items()}


def effects(runs: Sequence[Scored]) -> Iterator[tuple[str, str, dict[object, float]]]:
    """Each method and parameter with several values, and the mean deviation of the runs with each value."""
    found: defaultdict[tuple[str, str], defaultdict[object, list[float]]] = defaultdict(
        lambda: defaultdict(list)
    )
    for each in runs:
        settings = each.run.settings
        for name, value in {**{limit: getattr(settings, limit) for limit in LIMITS}, **settings.set}.items():
            if value is not None:
                key = value if isinstance(value, int | float) and not isinstance(value, bool) else str(value)
                found[settings.method, name][key].append(each.above())
    for (method, name), by_value in found.items():
        if len(by_value) > 1:
            yield method, name, {value: fmean(deviations) for value, deviations in by_value.items()}
