"""A heuristic against the optima that CP-SAT proves. An optimum that is not proved stays a range."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import Any, NamedTuple

from cpsolver.bench import campaign
from cpsolver.bench.results import SetResults, by_set
from cpsolver.bench.settings import Settings, changing
from cpsolver.bench.sources import Source
from cpsolver.bench.task import Task
from instances.errors import InputError

PROVER = "cpsat"
PROOF_SECONDS = 10.0


class Range(NamedTuple):
    """The true value is within these. They are equal if it is proved."""

    low: float
    high: float


@dataclass(frozen=True)
class Case:
    """One instance that has a schedule."""

    instance: str
    optimum: Range
    """From CP-SAT's lower bound to the best schedule of either side."""
    makespans: Sequence[float | None]
    """Of the heuristic's runs. Under another objective, the values of its first level."""

    @property
    def makespan(self) -> float | None:
        """The mean of the runs that have a schedule."""
        found = [makespan for makespan in self.makespans if makespan is not None]
        return fmean(found) if found else None

    @property
    def deviation(self) -> Range | None:
        """Per cent above the optimum."""
        if (makespan := self.makespan) is None:
            return None
        return Range(*(100 * (makespan - end) / (end or 1) for end in reversed(self.optimum)))


@dataclass(frozen=True)
class Validation:
    """One heuristic on one set."""

    set: str
    label: str
    cases: Sequence[Case]
    infeasible: int
    """Instances that CP-SAT proved infeasible."""
    undecided: int
    """Instances with neither a schedule nor such a proof."""

    @property
    def proved(self) -> int:
        return sum(case.optimum.low == case.optimum.high for case in self.cases)

    @property
    def unscheduled(self) -> int:
        """The heuristic's runs that found no schedule where there is one."""
        return sum(makespan is None for case in self.cases for makespan in case.makespans)

    @property
    def deviation(self) -> Range | None:
        """The mean over the instances that the heuristic scheduled."""
        ranges = [case.deviation for case in self.cases if case.deviation is not None]
        return Range(*map(fmean, zip(*ranges, strict=True))) if ranges else None

    @property
    def optimal(self) -> Range | None:
        """Per cent of the runs that surely reached the optimum, to those that may have."""
        reached = [[m == end for end in case.optimum] for case in self.cases for m in case.makespans]
        return Range(*(100 * fmean(column) for column in zip(*reached, strict=True))) if reached else None

    def worst(self, count: int) -> list[Case]:
        """The cases that are or may be above the optimum: those with a run that found nothing come first."""

        def badness(case: Case) -> tuple[int, Range]:
            return list(case.makespans).count(None), case.deviation or Range(0, 0)

        missed = [case for case in self.cases if badness(case) > (0, Range(0, 0))]
        return sorted(missed, key=badness, reverse=True)[:count]


def run(
    sources: Iterable[Source],
    variants: Iterable[Settings],
    *,
    seeds: Iterable[int] = (1,),
    proof_limit: float = PROOF_SECONDS,
    **options: Any,
) -> list[SetResults]:
    """Run the heuristics, and CP-SAT once on each instance. `options` are those of `campaign.complete`.

    CP-SAT is told nothing of the heuristics' answers, so that a fault in one cannot hide in the other.
    """
    if not proof_limit > 0:
        raise InputError("the proof limit must be more than 0")
    tasks = []
    for task in campaign.plan(sources, variants, seeds):
        chosen = task.settings
        if chosen.method == PROVER:
            raise InputError(f"method {PROVER!r} gives the proofs; choose another to validate")
        prover = Settings(PROVER, time_limit=proof_limit, workers=chosen.workers, **changing(chosen.changes))
        tasks += [task, Task(task.source, prover, 1)]
    return by_set(campaign.complete(tasks, **options))


def assess(results: SetResults) -> list[Validation]:
    """A validation for each heuristic in what `run` gave for one set."""
    proofs = {instance: runs[0] for instance, runs in results.runs[PROVER].items()}
    validations = []
    for label, runs in results.runs.items():
        if label == PROVER:
            continue
        cases, infeasible = [], 0
        for instance, each in runs.items():
            proof, baseline = proofs[instance], results.baselines[instance]
            if (upper := baseline.best_found) is None:
                infeasible += proof.status == "infeasible"
                continue
            # A bound above a verified schedule is no proof. It is reported as a contradiction.
            lower = max(b for b in (proof.bound or 0, baseline.critical_path or 0, 0) if b <= upper)
            cases.append(Case(instance, Range(lower, upper), [record.value for record in each]))
        undecided = len(runs) - len(cases) - infeasible
        validations.append(Validation(results.name, label, cases, infeasible, undecided))
    return validations
