"""What `risk` has found, as data. Times are in periods, and need not be whole."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import timedelta
from statistics import NormalDist
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cpsolver.results.findings import RESULT_FORMAT
from cpsolver.results.result import Result
from cpsolver.version import __version__
from instances.analysis.concessions import raised_limits
from instances.model import Instance

Floats = NDArray[np.float64]

PERCENTILES = (10, 50, 80, 90)
CONFIDENCE = 0.95
ERRORS = NormalDist().inv_cdf((1 + CONFIDENCE) / 2)
"""Standard errors on either side of an estimate, for that confidence."""
KINDS = ("due", "deadline", "start")
DECIMALS = 4


class Finishes:
    """The project's, in each scenario."""

    def __init__(self, times: Floats) -> None:
        self.times = np.sort(times)
        self.mean = float(times.mean())
        self.standard_error = float(times.std(ddof=1)) / math.sqrt(len(times))

    def percentile(self, percent: float) -> float:
        """The first finish that this share of the scenarios keep. So it never falls in a break."""
        place = math.ceil(round(percent * len(self.times) / 100, 6)) - 1
        return float(self.times[min(max(place, 0), len(self.times) - 1)])

    def interval(self, percent: float) -> tuple[float, float]:
        """Where the true percentile lies, with `CONFIDENCE`."""
        margin = ERRORS * math.sqrt(percent * (100 - percent) / len(self.times))
        return self.percentile(percent - margin), self.percentile(percent + margin)

    def chance(self, time: float) -> float:
        """Of finishing by then."""
        return int(np.searchsorted(self.times, time, side="right")) / len(self.times)


class Target(NamedTuple):
    """A date that some activities should finish by or, if its kind is `start`, start by."""

    kind: str
    time: int
    chances: Mapping[int, float]
    """By the position of each activity."""
    chance: float
    """That they all keep it."""


class Tasks(NamedTuple):
    """Each array has an entry for each activity."""

    criticality: Floats
    correlation: Floats
    """Of its duration with the project's finish."""
    starts: Floats
    finishes: Floats
    """[one of `PERCENTILES`, activity]"""


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Forecast:
    """The policy that was found, and how likely each finish is under it. `to_dict` gives the JSON."""

    fixed: Result
    """The best schedule found for the most likely durations."""
    planned: Result
    """What the policy makes of those durations."""
    policy: Mapping[str, Any]
    """As the JSON has it."""
    distribution: str
    spread: tuple[float, float] | None
    percentile: float | None
    """The one that was minimised, if not the mean."""
    by: int | None
    uncertain: int
    """How many activities vary."""
    finishes: Finishes
    rules: Mapping[str, Finishes]
    """In the same scenarios, with no search: by the `fixed_order` on each resource, and `latest_finish`."""
    tasks: Tasks
    targets: Sequence[Target]
    overstays: Mapping[str, float]
    """By resource, the share of scenarios in which it had to stay beyond its last period."""
    lost_leads: int
    """How many leads count as no lag, since they run from a time that nobody knows beforehand."""
    seconds: float
    schedules: int
    interrupted: bool = False

    def __repr__(self) -> str:
        percentiles = {percent: round(time, 1) for percent, time in self.percentiles.items()}
        return f"Forecast(mean={self.mean:.1f}, {percentiles=}, scenarios={self.scenarios})"

    @property
    def instance(self) -> Instance:
        return self.fixed.instance

    @property
    def mean(self) -> float:
        return self.finishes.mean

    @property
    def standard_error(self) -> float:
        return self.finishes.standard_error

    @property
    def scenarios(self) -> int:
        return len(self.finishes.times)

    @property
    def statistic(self) -> str:
        return "mean" if self.percentile is None else f"p{self.percentile:g}"

    @property
    def percentiles(self) -> dict[float, float]:
        """The usual ones, and that which was minimised."""
        percents = sorted({*PERCENTILES, self.percentile or PERCENTILES[0]})
        return {percent: self.finishes.percentile(percent) for percent in percents}

    @property
    def criticality(self) -> dict[str, float]:
        """By id, the share of scenarios in which it is on the chain of links and waits that ends last."""
        return dict(zip(self._ids, self.tasks.criticality.tolist(), strict=True))

    def chance(self, period: float) -> float:
        """Of finishing by then."""
        return self.finishes.chance(period)

    def to_dict(self) -> dict[str, Any]:
        fixed, ids = self.fixed, self._ids
        chances: dict[str, dict[str, float]] = {kind: {} for kind in KINDS}
        for target in self.targets:
            chances[target.kind] |= {ids[position]: chance for position, chance in target.chances.items()}
        return {
            "format": RESULT_FORMAT,
            "version": __version__,
            "instance": self.instance.name,
            "seed": fixed.seed,
            "distribution": self.distribution,
            "spread": self.spread and list(self.spread),
            "statistic": self.statistic,
            "scenarios": self.scenarios,
            **self._summary(self.finishes),
            "intervals": {f"{p:g}": _rounded(self.finishes.interval(p)) for p in self.percentiles},
            "fixed": self._goal(fixed.makespan or 0) | {"status": fixed.status},
            "by": None if self.by is None else self._goal(self.by),
            "chances": chances,
            "rules": {name: self._summary(finishes) for name, finishes in self.rules.items()},
            "seconds": round(self.seconds, 6),
            "schedules": self.schedules,
            "interrupted": self.interrupted,
            "changes": fixed.changes.to_dict(),
            "concessions": list(map(dict, raised_limits(fixed.concessions))),
            "overstays": dict(self.overstays),
            "lost_leads": self.lost_leads,
            **({"own_dates": self.instance.comparison.to_dict()} if self.instance.comparison else {}),
            "criticality": self.criticality,
            "policy": dict(self.policy),
            "timings": self.rows(),
        }

    def rows(self) -> list[dict[str, Any]]:
        """A row for each activity, with the percentiles of its start and finish."""
        tasks = self.tasks
        columns: dict[str, Sequence[object]] = {"id": self._ids}
        columns["name"] = [activity.name or activity.id for activity in self.instance.activities]
        columns |= {"criticality": tasks.criticality.tolist(), "correlation": _rounded(tasks.correlation)}
        for end, times in {"start": tasks.starts, "finish": tasks.finishes}.items():
            for percent, row in zip(PERCENTILES, times.tolist(), strict=True):
                columns[f"{end}_p{percent}"] = _rounded(row)
                if self.instance.start is not None:
                    columns[f"{end}_date_p{percent}"] = list(map(self._date, row))
        return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]

    @property
    def _ids(self) -> list[str]:
        return [activity.id for activity in self.instance.activities]

    def _summary(self, finishes: Finishes) -> dict[str, Any]:
        times = {f"{percent:g}": finishes.percentile(percent) for percent in self.percentiles}
        found = {"mean": round(finishes.mean, DECIMALS), "standard_error": round(finishes.standard_error, 6)}
        dates = {} if self.instance.start is None else {"mean": finishes.mean, **times}
        return {
            **found,
            "percentiles": dict(zip(times, _rounded(list(times.values())), strict=True)),
            **({"dates": {key: self._date(time) for key, time in dates.items()}} if dates else {}),
        }

    def _goal(self, time: int) -> dict[str, Any]:
        dated = {} if self.instance.start is None else {"finish_date": self._date(time)}
        return {"makespan": time, **dated, "chance": self.chance(time)}

    def _date(self, time: float) -> str:
        seconds = math.ceil(time % 1 * (self.instance.period_seconds or 0))
        return (self.instance.date_of(math.floor(time)) + timedelta(seconds=seconds)).isoformat()


def _rounded(values: Sequence[float] | Floats) -> list[float]:
    return [round(float(value), DECIMALS) for value in values]
