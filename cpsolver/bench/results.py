"""Runs arranged by set, method and instance, beside what is known of each instance."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from cpsolver.bench.contradictions import contradictions
from cpsolver.bench.record import Record
from cpsolver.bench.reference import Known, Reference
from cpsolver.bench.settings import labels


class Baseline(NamedTuple):
    """What an instance's values can be measured against."""

    optimum: float | None
    """Proved, by the reference or by a run of this program."""
    best_known: int | None
    """From the reference alone."""
    best_found: float | None
    """By any of the runs compared."""
    critical_path: int | None


@dataclass
class SetResults:
    """All runs on one set. A set whose projects were changed is a set of its own: `sm-j30 (singular)`."""

    name: str
    runs: dict[str, dict[str, list[Record]]] = field(default_factory=dict)
    """By the method's label, such as `sga population=20`, and then by instance."""
    baselines: dict[str, Baseline] = field(default_factory=dict)
    contradictions: list[str] = field(default_factory=list)
    """Where the runs and the reference cannot all be right."""
    notes: list[str] = field(default_factory=list)

    def records(self) -> Iterator[Record]:
        return (record for runs in self.runs.values() for each in runs.values() for record in each)


def measure(sets: Iterable[SetResults]) -> str:
    """What tables call the figure that they compare."""
    names = {record.first_level.name for results in sets for record in results.records()}
    return "value" if names - {"makespan"} else "makespan"


def by_set(records: Iterable[Record], reference: Reference | None = None) -> list[SetResults]:
    """Sets and methods come in the order in which the records first name them."""
    groups: defaultdict[str, list[Record]] = defaultdict(list)
    for record in records:
        groups[record.group].append(record)
    label = labels(record.settings for members in groups.values() for record in members)
    sets = []
    for name, members in groups.items():
        results = SetResults(name)
        remarks: defaultdict[str, list[str]] = defaultdict(list)
        for instance, runs in _by_instance(members):
            for run in runs:
                results.runs.setdefault(label[run.settings], {}).setdefault(instance, []).append(run)
            known, remark = _look_up(reference, runs)
            if instance != runs[0].instance:
                remarks["the runs are of different files with one name, and are kept apart"].append(instance)
            if remark:
                remarks[remark].append(instance)
            results.baselines[instance] = _baseline(runs, known)
            results.contradictions += [f"{instance}: {each}" for each in contradictions(runs, known, label)]
        results.runs = {text: results.runs[text] for text in label.values() if text in results.runs}
        results.notes = [f"{remark}: {_some(instances)}" for remark, instances in remarks.items()]
        sets.append(results)
    return sets


def _by_instance(records: Sequence[Record]) -> Iterator[tuple[str, list[Record]]]:
    named: defaultdict[str, list[Record]] = defaultdict(list)
    for record in records:
        named[record.instance].append(record)
    for name, runs in named.items():
        digests = list(dict.fromkeys(run.digest for run in runs))
        if len(set(digests) - {None}) <= 1:
            yield name, runs
            continue
        for digest in digests:
            yield f"{name}#{(digest or 'other')[:6]}", [run for run in runs if run.digest == digest]


def _look_up(reference: Reference | None, runs: Sequence[Record]) -> tuple[Known, str | None]:
    """The reference's values for the instance of these runs, and a remark if there is a doubt."""
    if reference is None:
        return Known(), None
    first = runs[0]
    changed = first.group != first.set
    places = reference.find(first.group, first.instance, changed=changed)
    if not places:
        return (
            Known(),
            "the reference does not apply to changed projects" if changed else "not in the reference",
        )
    if len(places) > 1:
        sets = ", ".join(sorted({repr(name) for name, _ in places}))
        return Known(), f"the reference has the name more than once (in {sets}), so it is not applied"
    known, source = reference.known[places[0]], places[0][0]
    if (ours := _critical_path(runs)) is not None and known.critical_path is not None:
        if ours != known.critical_path:
            return Known(), "the reference has another critical path, so it is not applied"
    elif source and source.casefold() != first.group.casefold():
        return known, f"taken by file name alone from the reference's set {source!r}"
    return known, None


def _baseline(runs: Sequence[Record], known: Known) -> Baseline:
    values = [run.value for run in runs if run.value is not None]
    verified = [
        (run.value, run.status != "optimal" and run.value != run.bound)
        for run in runs
        if run.digest and run.value is not None
    ]
    best, unproved = min(verified, default=(None, True))
    proved = None if unproved else best
    critical_path = _critical_path(runs)
    return Baseline(
        optimum=proved if known.optimum is None else known.optimum,
        best_known=known.best,
        best_found=min(values, default=None),
        critical_path=known.critical_path if critical_path is None else critical_path,
    )


def _critical_path(runs: Sequence[Record]) -> int | None:
    return next((run.critical_path for run in runs if run.critical_path is not None), None)


def _some(names: Sequence[str]) -> str:
    return names[0] if len(names) == 1 else f"{names[0]} and {len(names) - 1} more"
