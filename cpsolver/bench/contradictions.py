"""Claims about one instance that cannot all be true."""

import math
from collections.abc import Iterator, Mapping, Sequence

from cpsolver.bench.record import Record
from cpsolver.bench.reference import Known
from cpsolver.bench.settings import Settings


def contradictions(runs: Sequence[Record], known: Known, label: Mapping[Settings, str]) -> Iterator[str]:
    """Each source whose lower bound, or claim of infeasibility, is refuted by the best value."""
    values = [(run.value, label[run.settings]) for run in runs if run.value is not None]
    if known.best is not None:
        values.append((known.best, "the reference"))
    if not values:
        return
    best, finder = min(values)
    name = next((run.first_level.name for run in runs if run.objective), "makespan")
    bounds = {"the reference": math.inf if known.infeasible else known.lower or 0}
    bounds["the critical path"] = max(run.critical_path or known.critical_path or 0 for run in runs)
    for run in runs:
        claim = math.inf if run.status == "infeasible" else run.bound or 0
        bounds[label[run.settings]] = max(claim, bounds.get(label[run.settings], 0))
    for claimant, bound in bounds.items():
        if bound > best:
            said = "calls it infeasible" if bound == math.inf else f"gives a lower bound of {bound}"
            yield f"{finder} has {'an' if name[0] in 'eo' else 'a'} {name} of {best}, but {claimant} {said}"
