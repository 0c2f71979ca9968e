"""The method `sga`: the genetic algorithm for singular projects of Mahmud and others (IEEE Access, 2021)."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from heuristics.kernels.compiler import kernel
from heuristics.kernels.tables import Tables, Workspace
from heuristics.published.coa import genetic, parameters
from heuristics.published.coa.batches import Limits, Search, may_evaluate, progress
from heuristics.published.coa.evaluation import evaluate, improve
from heuristics.published.coa.offspring import Breeding, admit, mutation_rate, randomise
from heuristics.published.coa.population import Population, is_redundant
from heuristics.published.sga.swapping import Sweep, first_sweep, swap_next
from heuristics.run import Run
from heuristics.run.parameters import require
from instances.errors import InputError

EVALUATIONS = 5000


@dataclass(frozen=True)
class Parameters(parameters.Parameters):
    variant: Literal[1, 2, 3, 4, 5] = 5
    """Which parts run (section V): see `Parts`."""
    swapping: float = 0.2
    """Swapping ends once this share of the budget is gone. The published times suggest a fifth."""

    def __post_init__(self) -> None:
        super().__post_init__()
        require(self.swapping <= 1, "swapping", "at most 1")


class Parts(NamedTuple):
    swapping: float
    """Variants 2, 4 and 5: the share of the budget up to which it runs."""
    genetic: bool
    """Variants 3, 4 and 5."""
    improvement: bool
    """Variant 5."""


def run(run: Run, parameters: Parameters) -> dict[str, int]:
    if run.problem.multi_mode:
        raise InputError("method 'sga' cannot choose among an activity's modes; use 'hmoea' or 'auto'")
    if any(sum(map(bool, mode.demands)) > 1 for (mode,) in run.problem.modes):
        raise InputError(
            "method 'sga' is for projects whose activities use one resource each; "
            "use 'coa' or 'auto', or keep only each activity's highest demand with --singular"
        )
    variant = parameters.variant
    parts = Parts(float(parameters.swapping if variant in (2, 4, 5) else 0), variant >= 3, variant == 5)
    search = Search(run, parameters, "sga", EVALUATIONS)
    return search.until_done(sga_steps, first_sweep(search.tables), parts)


@kernel
def sga_steps(
    tables: Tables,
    work: Workspace,
    population: Population,
    breeding: Breeding,
    sweep: Sweep,
    parts: Parts,
    limits: Limits,
) -> bool:
    """One batch of Algorithm 1, whose steps the comments number. Returns whether there is more to do."""
    for _ in range(limits.steps):
        if not may_evaluate(tables, work, population, limits):
            return False
        gone = progress(work, population, limits)
        if population.generation[0] == 0:  # 4 to 6
            randomise(tables, work, population, breeding.keys)
            evaluate(tables, work, population)
            admit(work, population, breeding)
        elif sweep.member[0] < population.size and gone < parts.swapping:  # 7
            swap_next(tables, work, population, sweep, breeding.keys)
        elif parts.genetic:
            member, rate = population.born[0], mutation_rate(breeding, gone)
            genetic.breed(tables, work, population, breeding.shares, breeding.parents, member, rate)  # 9
            evaluate(tables, work, population)  # 10
            if is_redundant(population) and may_evaluate(tables, work, population, limits):  # 11
                randomise(tables, work, population, breeding.keys)
                evaluate(tables, work, population)
            if parts.improvement:  # 12
                improve(tables, work, population, limits)
            admit(work, population, breeding)
        else:
            return False
    return True
