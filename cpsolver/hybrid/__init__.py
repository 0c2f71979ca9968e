"""The method `auto`: the evolutionary search and CP-SAT, sharing one incumbent and the workers' time."""

from cpsolver.hybrid.parameters import Parameters
from cpsolver.hybrid.portfolio import Portfolio
from cpsolver.hybrid.probe import probe
from cpsolver.hybrid.roster import subsolvers
from heuristics.construct import first_schedule
from heuristics.run import Run
from instances.presolve import overdue
from instances.presolve.energy import Energy

__all__ = ["Parameters", "run"]


def run(run: Run, parameters: Parameters) -> dict[str, object]:
    """Each stage loads more than the last, and is reached only if that left a gap."""
    problem, incumbent = run.problem, run.incumbent
    placements = run.budget.reserve(problem.size)
    if schedule := first_schedule.build(problem):
        incumbent.offer(schedule, "priority rule", justified=not problem.looped)
    run.budget.settle(placements, placements)
    if run.exact_limit != 0 and not incumbent.done:
        probe(run, parameters)
    if parameters.energy and not incumbent.done:
        energy = Energy(problem, problem.makespans(0, incumbent.value)[1])
        incumbent.blame(energy.bound(over=lambda: run.budget.seconds_left == 0), "energy")
        if problem.objective.levels[0].summed and run.budget.seconds_left:
            incumbent.raise_bound(overdue.bound(energy, incumbent.shortest), "overdue")
    if run.over:
        return {}
    seconds = Portfolio(run, *subsolvers(run, parameters)).work()
    return {"seconds": {name: round(spent, 3) for name, spent in seconds.items()}}
