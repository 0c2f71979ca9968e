"""Which subsolver takes part in which solve."""

from cpsolver.hybrid.parameters import Parameters
from cpsolver.hybrid.subsolver import SMALL, WHOLE_MODEL_UP_TO, Subsolver
from heuristics.run import Run
from instances.problem import Problem
from instances.problem.objective import Hinge


def subsolvers(run: Run, parameters: Parameters) -> tuple[list[Subsolver], list[Subsolver]]:
    """The exact ones and the searches, each in order of precedence. The searches support every problem."""
    with run.budget.paused():
        from cpsolver.hybrid import decomposition
        from cpsolver.hybrid.search import Evolution
        from heuristics.evolution.island import Search
        from heuristics.evolution.standing import Standing
    decomposed = parameters.decomposition and decomposition.pays(run.problem)
    search = Search(run, parameters, until=decomposition.FROM if decomposed else 1.0)
    standing, exact, windows = Standing(search), [], None
    if run.exact_limit != 0:
        from cpsolver.hybrid.neighbourhood import NeighbourhoodSearch

        exact = _exact(run, parameters)
        windows = (
            NeighbourhoodSearch(run, standing) if parameters.windows and run.problem.size > SMALL else None
        )
    if decomposed:
        return exact, [
            decomposition.Decomposition(search, standing, windows.improve if windows else None),
            Evolution(run, search),
        ]
    return exact + ([windows] if windows and windows_pay(run.problem) else []), [Evolution(run, search)]


def windows_pay(problem: Problem) -> bool:
    """Beside a search of whole schedules, they do only where maximal lags or waiting hamper its decoder."""
    return problem.looped or any(hinge.early for hinge in problem.objective.terms(Hinge))


def _exact(run: Run, parameters: Parameters) -> list[Subsolver]:
    from cpsolver.exact.stretches import affordable
    from cpsolver.hybrid.bounds import CoreBound, DestructiveBound, ModeRelaxation, PartialBound, TimingBound
    from cpsolver.hybrid.feasibility import FeasibilitySubproblem, FeasibleModes, core
    from cpsolver.hybrid.feasible_sets import FeasibleSets
    from cpsolver.hybrid.proof import Proof

    problem = run.problem
    fits = problem.size <= WHOLE_MODEL_UP_TO
    stuck = bool(problem.features) and run.incumbent.schedule is None
    if stuck and parameters.proof and fits and affordable(problem, problem.ceiling):
        stuck = len(core(run.incumbent.instance).activities) < problem.size  # or else the proof does the same
    paced = problem.objective.levels[0].pace > 0  # or else bounds on the makespan are worth little
    limited = paced and bool(problem.capacities)
    wanted: dict[type[Subsolver], bool] = {
        FeasibleModes: True,
        FeasibilitySubproblem: stuck,
        TimingBound: parameters.relaxation
        and not problem.objective.regular
        and problem.size <= TimingBound.UP_TO,
        FeasibleSets: parameters.sets and limited and problem.size <= FeasibleSets.UP_TO,
        Proof: parameters.proof and fits,
        ModeRelaxation: parameters.relaxation and paced and fits and problem.multi_mode,
        DestructiveBound: parameters.ladder and fits,
        CoreBound: parameters.ladder and fits and any(level.summed for level in problem.objective.levels),
        PartialBound: parameters.bottleneck and limited and problem.size > SMALL,
    }
    return [kind(run) for kind in wanted if wanted[kind]]
