"""The method `hmoea`: the hybrid multi-operator evolutionary algorithm of Zaman and others."""

from dataclasses import dataclass

from heuristics.kernels.budgets import measure_slack
from heuristics.kernels.compiler import kernel
from heuristics.kernels.tables import Tables, Workspace
from heuristics.published.coa import parameters
from heuristics.published.coa.batches import Limits, Search, may_evaluate, progress
from heuristics.published.coa.offspring import Breeding, admit, conceive
from heuristics.published.coa.population import Population, child_row
from heuristics.published.hmoea.repair import NOTHING, Programme, Repairs, objective_for, reuse
from heuristics.published.hmoea.schemes import evaluate
from heuristics.run import ModeSolver, Run
from heuristics.run.parameters import require
from instances.errors import InputError

EVALUATIONS = 2500
"""The paper's 5,000 schedules, of which it counts two for each evaluation (section 3.6)."""
MOST_KEPT = 10_000


@dataclass(frozen=True)
class Parameters(parameters.Parameters):
    kept_repairs: int = 20
    """After this many solutions of equation 15, a repair takes one of them at random. 0: always solve."""

    def __post_init__(self) -> None:
        super().__post_init__()
        require(self.kept_repairs <= MOST_KEPT, "kept_repairs", f"at most {MOST_KEPT}")


def run(run: Run, parameters: Parameters, solver: ModeSolver | None) -> dict[str, int]:
    if solver is None and run.problem.budgets:
        raise InputError(
            "method 'hmoea' repairs modes with CP-SAT, which an exact limit of 0 forbids; use 'auto'"
        )
    search = Search(run, parameters, "hmoea", EVALUATIONS)
    programme = Programme(run, search, solver, parameters.kept_repairs)
    details = search.until_done(hmoea_steps, programme.repairs, between=programme.serve)
    return {**details, "programmes": programme.solved}


@kernel
def hmoea_steps(
    tables: Tables,
    work: Workspace,
    population: Population,
    breeding: Breeding,
    repairs: Repairs,
    limits: Limits,
) -> bool:
    """One batch of Algorithm 1, whose steps the comments number. Returns whether there is more to do."""
    for _ in range(limits.steps):
        if not may_evaluate(tables, work, population, limits):
            return False
        modes = population.modes[child_row(population)]
        if repairs.wanted[0] == NOTHING:
            conceive(tables, work, population, breeding, progress(work, population, limits))  # 9
            objective = objective_for(population, breeding)
            if measure_slack(tables, work, modes) and not reuse(work, repairs, objective, modes):  # 3
                repairs.wanted[0] = objective
                return True
        repairs.wanted[0] = NOTHING
        population.evaluations[0] += 1
        if measure_slack(tables, work, modes) == 0:
            evaluate(tables, work, population, limits)  # 4 to 6
        else:
            work.placements[0] += tables.size  # a failed attempt counts as a schedule
        admit(work, population, breeding)  # 8
    return True
