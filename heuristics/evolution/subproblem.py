"""The search on a subproblem, within the limits of the run that it is part of."""

from heuristics.evolution.island import Search
from heuristics.kernels import form
from heuristics.run import Run
from heuristics.run.budget import Budget
from heuristics.run.incumbent import Incumbent
from instances.model.schedule import Schedule
from instances.presolve.bounds import critical_path_bound
from instances.problem import Subproblem


def search_subproblem(search: Search, part: Subproblem, schedules: int, *, afresh: bool) -> Schedule | None:
    """The best of so many schedules, if it beats the part as it stands; or, made `afresh`, ties with it."""
    whole, problem = search.run, part.problem
    reserved = whole.budget.reserve(max(schedules * problem.size, whole.problem.size))
    budget, used = Budget(problem.size, schedules=reserved // problem.size), 0
    record = Incumbent(whole.incumbent.instance, problem, verifies=False)
    record.raise_bound(problem.bound(critical_path_bound(problem)), "bounds")
    if not afresh:
        record.offer(part.schedule, "whole")
    run = Run(problem, budget, record, whole.random.spawn(1)[0])
    if not run.over:
        depth = min(search.stage.terms.depth, len(problem.objective.levels))
        # With the whole's decoder, as the other may not be compiled.
        [island] = Search(run, search.parameters, form(whole.problem), depth=depth).islands
        while not (run.over or whole.over):
            used += island.step()
    # A part that needs no search counts as a schedule too, so that a limit on them is reached.
    whole.budget.settle(reserved, max(used, min(whole.problem.size, reserved)))
    return record.schedule if record.value < problem.value(part.schedule) + afresh else None
