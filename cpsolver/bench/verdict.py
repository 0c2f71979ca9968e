"""The tables of a validation."""

from collections.abc import Sequence
from dataclasses import replace

from cpsolver.bench.comparison import INSTANCES, METHOD, SET, contradictions
from cpsolver.bench.results import SetResults, measure
from cpsolver.bench.tables import Cell, Column, Table
from cpsolver.bench.validation import Validation, assess

WORST = 10

_DEVIATION = Column("deviation", "% above\noptimum", ".3f", ranged=True)
_OVERVIEW = [
    *(SET, METHOD, INSTANCES),
    Column("proved", "optimum\nproved"),
    Column("infeasible", "proved\ninfeasible"),
    Column("undecided", "undecided"),
    _DEVIATION,
    Column("optimal", "% of runs\noptimal", ".1f", ranged=True),
    Column("unscheduled", "runs with no\nschedule"),
]
_WORST = [
    *(SET, METHOD, Column("instance", "instance", None)),
    Column("optimum", "optimum", ".12g", ranged=True),
    _DEVIATION,
    _OVERVIEW[-1],
]


def tables(sets: Sequence[SetResults], worst: int = WORST) -> list[Table]:
    """An overview, each heuristic's `worst` instances in each set, and any contradictions."""
    validations = [validation for results in sets for validation in assess(results)]
    overview = Table("validation", "Against CP-SAT", _OVERVIEW, list(map(_overview, validations)))
    if any(each.proved < len(each.cases) for each in validations):
        note = "Where an optimum is not proved, a range covers every value that it can have."
        overview = replace(overview, notes=[note])
    cases: list[list[Cell]] = [
        [
            *(each.set, each.label, case.instance),
            case.makespan and round(case.makespan, 2),
            *(case.optimum, case.deviation, list(case.makespans).count(None)),
        ]
        for each in validations
        for case in each.worst(worst)
    ]
    columns = [*_WORST[:3], Column(measured := measure(sets), f"mean\n{measured}", ".12g"), *_WORST[3:]]
    candidates = [overview, Table("worst", "The worst instances", columns, cases), contradictions(sets)]
    return [table for table in candidates if table.rows]


def _overview(each: Validation) -> list[Cell]:
    instances = len(each.cases) + each.infeasible + each.undecided
    counts = [instances, each.proved, each.infeasible, each.undecided]
    return [each.set, each.label, *counts, each.deviation, each.optimal, each.unscheduled]
