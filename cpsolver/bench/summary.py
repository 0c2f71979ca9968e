"""The figures that papers give for one method on one set."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from statistics import fmean
from typing import Literal, NamedTuple

from cpsolver.bench.record import Record
from cpsolver.bench.results import Baseline, SetResults

Base = Literal["optimum", "best_known", "best_found", "critical_path"]
Of = Literal["mean", "best"]
"""How an instance's runs become one makespan."""


class Deviation(NamedTuple):
    """Per cent above a base, over the `instances` that have both a schedule and a base above 0."""

    instances: int
    mean_of_ratios: float
    """The mean of (makespan - base) / base."""
    ratio_of_sums: float
    """(The sum of makespans - the sum of bases) / the sum of bases."""
    stdev: float | None
    """Of the instances' ratios."""
    reached: int
    """Instances whose makespan is no longer than the base."""


@dataclass(frozen=True)
class Summary:
    """One method on one set. `optimal`, `infeasible`, `unknown` and `failed` count runs by their status."""

    label: str
    instances: int
    runs: int
    optimal: int
    infeasible: int
    unknown: int
    failed: int
    seconds: float | None
    """The mean per run, as is `schedules`."""
    schedules: float | None
    stdev: float | None
    """The sample standard deviation of an instance's makespans over its runs; the mean over instances."""
    makespans: Mapping[str, Sequence[float]] = field(repr=False)
    """Of each instance's runs that found a schedule, if any did. Under another objective, its first level."""
    baselines: Mapping[str, Baseline] = field(repr=False)

    def deviation(self, base: Base, of: Of = "mean") -> Deviation | None:
        """How far the mean or the best of each instance's runs is above `base`. None if there is none."""
        pairs = [
            (fmean(found) if of == "mean" else min(found), value)
            for instance, found in self.makespans.items()
            if (value := getattr(self.baselines[instance], base))
        ]
        if not pairs:
            return None
        ratios = [100 * (makespan - value) / value for makespan, value in pairs]
        return Deviation(
            instances=len(pairs),
            mean_of_ratios=fmean(ratios),
            ratio_of_sums=100 * math.fsum(m - value for m, value in pairs) / sum(value for _, value in pairs),
            stdev=_stdev(ratios),
            reached=sum(makespan <= value for makespan, value in pairs),
        )


def summarise(results: SetResults) -> list[Summary]:
    """A summary for each method."""
    return [_summary(label, runs, results.baselines) for label, runs in results.runs.items()]


def mean(values: Iterable[float | None]) -> float | None:
    """Of those that are given."""
    given = [value for value in values if value is not None]
    return fmean(given) if given else None


def _summary(label: str, runs: Mapping[str, Sequence[Record]], baselines: Mapping[str, Baseline]) -> Summary:
    records = [record for each in runs.values() for record in each]
    statuses = Counter(record.status for record in records)
    makespans = {
        instance: found
        for instance, each in runs.items()
        if (found := [record.value for record in each if record.value is not None])
    }
    return Summary(
        label=label,
        instances=len(runs),
        runs=len(records),
        optimal=statuses["optimal"],
        infeasible=statuses["infeasible"],
        unknown=statuses["unknown"],
        failed=statuses["failed"],
        seconds=mean(record.seconds for record in records),
        schedules=mean(record.schedules for record in records),
        stdev=mean(map(_stdev, makespans.values())),
        makespans=makespans,
        baselines=baselines,
    )


def _stdev(values: Sequence[float]) -> float | None:
    """`statistics.stdev` works in exact fractions, which is slow for a large campaign."""
    if len(values) < 2:
        return None
    centre = fmean(values)
    return math.sqrt(math.fsum((value - centre) ** 2 for value in values) / (len(values) - 1))
