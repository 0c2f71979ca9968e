"""The tables that compare methods, with a row for each set and method."""

from collections.abc import Sequence

from cpsolver.bench import significance
from cpsolver.bench.results import SetResults, measure
from cpsolver.bench.summary import Base, Of, Summary, summarise
from cpsolver.bench.tables import Cell, Column, Table
from instances.errors import InputError, suggestion

SET, METHOD = Column("set", "set", None), Column("method", "method", None)
INSTANCES = Column("instances", "instances")

BASES: dict[Base, str] = {
    "optimum": "the optimum, where one is proved",
    "best_known": "the best known {}",
    "best_found": "the best {} of all these runs",
    "critical_path": "the critical path",
}


def descriptive(sets: Sequence[SetResults]) -> list[Table]:
    """What became of the runs, their deviation from each base that is known, and any contradictions."""
    summaries = [(results.name, summary) for results in sets for summary in summarise(results)]
    notes = [f"{results.name}: {note}." for results in sets for note in results.notes]
    deviations = {base: _deviations(summaries, base, measure(sets)) for base in BASES}
    # The best of these runs stands in for a missing reference, and says nothing about a lone method.
    unreferenced = (r for r in sets if all(b.best_known is None for b in r.baselines.values()))
    if not any(len(results.runs) > 1 for results in unreferenced):
        del deviations["best_found"]
    tables = [_runs(summaries, notes), *deviations.values(), contradictions(sets)]
    return [table for table in tables if table.rows]


def inferential(sets: Sequence[SetResults], of: Of = "mean", control: str | None = None) -> list[Table]:
    """Friedman's ranks and Wilcoxon's tests in each set with several methods. Needs SciPy."""
    everyone = list(dict.fromkeys(label for results in sets for label in results.runs))
    if control is not None and control not in everyone:
        hint = suggestion(control, everyone) or f"; there are {', '.join(map(repr, everyone))}"
        raise InputError(f"the results have no method {control!r}{hint}")
    ranks: list[list[Cell]] = []
    pairs: list[list[Cell]] = []
    notes = []
    for results in (results for results in sets if len(results.runs) > 1):
        columns = significance.scores(results, of)
        size = len(next(iter(columns.values())))
        if left_out := len(results.baselines) - size:
            cause = "which some method did not run or none scheduled"
            notes.append(
                f"{results.name}: without {left_out} of {len(results.baselines)} instances, {cause}."
            )
        if not size:
            continue
        test = significance.friedman(columns)
        for label in sorted(columns, key=test.ranks.__getitem__):
            ranks.append([results.name, label, size, test.ranks[label], test.statistic, test.p])
        if control is None or control in columns:
            pairs += [[results.name, *pair] for pair in significance.wilcoxon(columns, control)]
    if any(_unscheduled(results) for results in sets if len(results.runs) > 1):
        times = significance.NO_SCHEDULE
        worst = "longest makespan" if measure(sets) == "makespan" else "highest value"
        notes.append(f"A run with no schedule counts as {times} times the {worst} on its instance.")
    basis = f"by the {of} of each instance's runs"
    tables = [
        Table("friedman", f"Friedman ranks, {basis}", _FRIEDMAN, ranks, notes),
        Table("wilcoxon", f"Wilcoxon signed-rank tests, {basis}", _WILCOXON, pairs),
    ]
    return [table for table in tables if table.rows or table.notes]


def contradictions(sets: Sequence[SetResults]) -> Table:
    rows = [[results.name, text] for results in sets for text in results.contradictions]
    columns = [SET, Column("contradiction", "contradiction", None)]
    return Table("contradictions", "CONTRADICTIONS: these cannot all be right", columns, rows)


_RUNS = [
    *(SET, METHOD, INSTANCES),
    Column("runs", "runs"),
    Column("optimal", "proved\noptimal"),
    Column("infeasible", "proved\ninfeasible"),
    Column("unknown", "no\nanswer"),
    Column("failed", "failed"),
    Column("stdev", "SD of\nruns", ".3f"),
    Column("seconds", "mean\nseconds", ".3f"),
    Column("schedules", "mean\nschedules", ".0f"),
]
_DEVIATIONS = [
    *(SET, METHOD, INSTANCES),
    Column("mean_mean_of_ratios", "mean run,\nmean of\nratios", ".3f"),
    Column("mean_ratio_of_sums", "mean run,\nratio of\nsums", ".3f"),
    Column("best_mean_of_ratios", "best run,\nmean of\nratios", ".3f"),
    Column("best_ratio_of_sums", "best run,\nratio of\nsums", ".3f"),
    Column("stdev", "SD of\nratios", ".3f"),
    Column("reached", "reached"),
]
_FRIEDMAN = [
    *(SET, METHOD, INSTANCES),
    Column("rank", "mean\nrank", ".3f"),
    Column("chi_squared", "chi-\nsquared", ".2f"),
    Column("p", "p", ".3g"),
]
_WILCOXON = [
    *(SET, METHOD, Column("against", "against", None)),
    *(Column(key, key) for key in ("better", "similar", "worse")),
    Column("p", "p", ".3g"),
    Column("holm_p", "Holm's p", ".3g"),
]


def _runs(summaries: Sequence[tuple[str, Summary]], notes: Sequence[str]) -> Table:
    rows = [
        [name, summary.label, *(getattr(summary, column.key) for column in _RUNS[2:])]
        for name, summary in summaries
    ]
    if any(summary.unknown or summary.failed for _, summary in summaries):
        notes = [*notes, "Deviations are over the runs that have a schedule."]
    return Table("runs", "Runs", _RUNS, rows, notes)


def _deviations(summaries: Sequence[tuple[str, Summary]], base: Base, measured: str) -> Table:
    rows: list[list[Cell]] = []
    for name, summary in summaries:
        mean, best = summary.deviation(base, "mean"), summary.deviation(base, "best")
        if mean and best:
            figures = [mean.mean_of_ratios, mean.ratio_of_sums, best.mean_of_ratios, best.ratio_of_sums]
            rows.append([name, summary.label, mean.instances, *figures, mean.stdev, best.reached])
        elif any(getattr(baseline, base) for baseline in summary.baselines.values()):
            rows.append([name, summary.label, 0, None, None, None, None, None, 0])
    return Table(base, f"% above {BASES[base].format(measured)}", _DEVIATIONS, rows)


def _unscheduled(results: SetResults) -> bool:
    """Whether a run has no schedule for an instance that has one."""
    return any(
        run.makespan is None and results.baselines[instance].best_found is not None
        for runs in results.runs.values()
        for instance, each in runs.items()
        for run in each
    )
