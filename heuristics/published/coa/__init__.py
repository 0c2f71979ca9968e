"""The method `coa`: the consolidated optimisation algorithm of Elsayed, Sarker, Ray and Coello (2017).

A reconstruction from what the papers on S-GA and H-MOEA say of it. Both methods are built from its parts.
"""

from heuristics.kernels.compiler import kernel
from heuristics.kernels.tables import Tables, Workspace
from heuristics.published.coa.batches import Limits, Search, may_evaluate, progress
from heuristics.published.coa.evaluation import evaluate, improve
from heuristics.published.coa.offspring import Breeding, admit, conceive
from heuristics.published.coa.parameters import Parameters
from heuristics.published.coa.population import Population
from heuristics.run import Run
from instances.errors import InputError

EVALUATIONS = 5000


def run(run: Run, parameters: Parameters) -> dict[str, int]:
    if run.problem.multi_mode:
        raise InputError("method 'coa' cannot choose among an activity's modes; use 'hmoea' or 'auto'")
    return Search(run, parameters, "coa", EVALUATIONS).until_done(coa_steps)


@kernel
def coa_steps(
    tables: Tables, work: Workspace, population: Population, breeding: Breeding, limits: Limits
) -> bool:
    """One batch. Returns whether there is more to do."""
    for _ in range(limits.steps):
        if not may_evaluate(tables, work, population, limits):
            return False
        conceive(tables, work, population, breeding, progress(work, population, limits))
        evaluate(tables, work, population)
        improve(tables, work, population, limits)
        admit(work, population, breeding)
    return True
