"""Whether methods differ: Friedman's ranks, and Wilcoxon's test for each pair with Holm's correction.

The tests take a column of scores for each method, a row per instance, and lower is better. `scores` makes
such columns from runs, but published figures will do as well.
"""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import combinations
from types import ModuleType
from typing import NamedTuple

from cpsolver.bench.results import SetResults
from cpsolver.bench.summary import Of
from instances import extras

Scores = Mapping[str, Sequence[float | Fraction]]

NO_SCHEDULE = 2
"""A run without a schedule counts as this many times the worst value of any run on its instance."""


class Friedman(NamedTuple):
    ranks: dict[str, float]
    """Each method's mean rank, 1 being the best. Ties share their ranks."""
    statistic: float | None
    """Chi-squared, corrected for ties. None, as is `p`, with fewer than three methods or two instances."""
    p: float | None


class Pair(NamedTuple):
    """On how many instances `first` is better than `second`, equal, and worse."""

    first: str
    second: str
    better: int
    similar: int
    worse: int
    p: float
    """Two-sided, from the signed ranks of the differences that are not 0."""
    holm_p: float
    """Corrected for the number of pairs tested together."""


def scores(results: SetResults, of: Of = "mean") -> dict[str, list[Fraction]]:
    """Each method's mean or best value over the best found, exact so that a tie is a tie.

    The rows are the instances that every method ran and at least one scheduled.
    """
    columns: dict[str, list[Fraction]] = {label: [] for label in results.runs}
    for instance, baseline in results.baselines.items():
        if baseline.best_found is None or not all(instance in runs for runs in results.runs.values()):
            continue
        found = {label: [run.value for run in runs[instance]] for label, runs in results.runs.items()}
        penalty = NO_SCHEDULE * max(value or 1 for each in found.values() for value in each)
        for label, each in found.items():
            values = [Fraction(str(penalty if value is None else value)) for value in each]
            score = sum(values, Fraction()) / len(values) if of == "mean" else min(values)
            columns[label].append(score / Fraction(str(baseline.best_found or 1)))
    return columns


def friedman(columns: Scores) -> Friedman:
    stats = scipy_stats()
    rows = [list(map(float, row)) for row in zip(*columns.values(), strict=True)]
    means = stats.rankdata(rows, axis=1).mean(axis=0)
    ranks = dict(zip(columns, map(float, means), strict=True))
    if len(columns) < 3 or len(rows) < 2:
        return Friedman(ranks, None, None)
    if all(min(row) == max(row) for row in rows):
        return Friedman(ranks, 0.0, 1.0)
    test = stats.friedmanchisquare(*zip(*rows, strict=True))
    return Friedman(ranks, float(test.statistic), float(test.pvalue))


def wilcoxon(columns: Scores, control: str | None = None) -> list[Pair]:
    """Every pair of methods, or only `control` against each of the others."""
    if control is None:
        pairs = list(combinations(columns, 2))
    else:
        pairs = [(control, other) for other in columns if other != control]
    tested = [_pair(columns, first, second) for first, second in pairs]
    corrected = holm([pair.p for pair in tested])
    return [pair._replace(holm_p=p) for pair, p in zip(tested, corrected, strict=True)]


def holm(p_values: Sequence[float]) -> list[float]:
    """Holm's step-down adjustment, in the order given."""
    adjusted, floor = list(p_values), 0.0
    for step, index in enumerate(sorted(range(len(p_values)), key=p_values.__getitem__)):
        floor = adjusted[index] = min(1.0, max(floor, (len(p_values) - step) * p_values[index]))
    return adjusted


def _pair(columns: Scores, first: str, second: str) -> Pair:
    # As decimals, 0.3 - 0.2 and 0.2 - 0.1 tie; as floats they would not.
    ours, theirs = ([Fraction(str(score)) for score in columns[label]] for label in (first, second))
    differences = [float(a - b) for a, b in zip(ours, theirs, strict=True) if a != b]
    better = sum(difference < 0 for difference in differences)
    p = float(scipy_stats().wilcoxon(differences).pvalue) if differences else 1.0
    return Pair(first, second, better, len(ours) - len(differences), len(differences) - better, p, p)


def scipy_stats() -> ModuleType:
    """The module, or an error that says how to install it."""
    return extras.require("scipy.stats", extra="stats", purpose="ranking methods")
