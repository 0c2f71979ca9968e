"""Which subsolver takes part in which solve."""

from cpsolver.hybrid.parameters import Parameters
from cpsolver.hybrid.subsolver import SMALL, WHOLE_MODEL_UP_TO, Subsolver
from heuristics.run import Run
from instances.problem import Feature


def subsolvers(run: Run, parameters: Parameters) -> list[Subsolver]:
    """In order of precedence. The search supports every problem, and comes last."""
    with run.budget.paused():
        from cpsolver.hybrid.decomposition import Decomposition
        from cpsolver.hybrid.search import Evolution
        from heuristics.evolution.island import Search
    search = Search(run, parameters)
    return [
        *(_exact(run, parameters) if run.exact_limit != 0 else ()),
        *([Decomposition(run, search)] if parameters.decomposition and run.problem.size > 400 else []),
        Evolution(run, search),
    ]


def _exact(run: Run, parameters: Parameters) -> list[Subsolver]:
    from cpsolver.exact.stretches import affordable
    from cpsolver.hybrid.bounds import DestructiveBound, ModeRelaxation
    from cpsolver.hybrid.feasibility import FeasibilitySubproblem, FeasibleModes, core
    from cpsolver.hybrid.neighbourhood import NeighbourhoodSearch
    from cpsolver.hybrid.proof import Proof

    problem = run.problem
    fits = problem.size <= WHOLE_MODEL_UP_TO
    stuck = bool(problem.features) and run.incumbent.schedule is None
    if stuck and parameters.proof and fits and affordable(problem, problem.ceiling):
        stuck = len(core(run.incumbent.instance).activities) < problem.size  # or else the proof does the same
    wanted: dict[type[Subsolver], bool] = {
        FeasibleModes: True,
        FeasibilitySubproblem: stuck,
        Proof: parameters.proof and fits,
        ModeRelaxation: parameters.relaxation and fits and problem.multi_mode,
        DestructiveBound: parameters.ladder and fits,
        NeighbourhoodSearch: (
            parameters.windows and fits and problem.size > SMALL and Feature.CALENDARS not in problem.features
        ),
    }
    return [kind(run) for kind in wanted if wanted[kind]]
