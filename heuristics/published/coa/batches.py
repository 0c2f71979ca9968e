"""Runs a method's kernel in short batches, within the limits, and offers what it finds."""

from collections.abc import Callable
from typing import NamedTuple

from heuristics.kernels import compiler
from heuristics.kernels.compiler import inline
from heuristics.kernels.tables import Tables, Workspace, tabulate, to_schedule, workspace
from heuristics.published.coa.offspring import first_breeding
from heuristics.published.coa.parameters import Parameters
from heuristics.published.coa.population import Population, empty_population
from heuristics.run import Run

ENDLESS = 1 << 62
FIRST_STEPS, GROWTH = 10, 4
"""Batches start short, so that the trace shows the early gains."""
PACKED_BATCH, STEPPED_BATCH = 60_000, 3_000
"""Steps times activities in a full batch: a few milliseconds with either resource profile."""
LARGE = 500
"""Beyond so many activities, each placement takes longer in proportion."""
MOST_PASSES = 6
"""No step counts as more schedules: H-MOEA's three passes try two modes each."""


class Limits(NamedTuple):
    """What a kernel may do in one batch. A step makes one child, or tries one swap."""

    steps: int
    reserved: int
    """`work.placements` must not pass this."""
    bound: int
    """No schedule is shorter."""
    evaluations: int
    """In the whole run."""
    placements: int
    """In the whole run."""
    clock: float
    """The share of the time limit that is gone."""


@inline
def has_room(tables: Tables, work: Workspace, limits: Limits, schedules: int) -> bool:
    return bool(work.placements[0] + schedules * tables.size <= limits.reserved)


@inline
def may_evaluate(tables: Tables, work: Workspace, population: Population, limits: Limits) -> bool:
    wanted = population.evaluations[0] < limits.evaluations and population.best[0] > limits.bound
    return bool(wanted and has_room(tables, work, limits, 1))


@inline
def progress(work: Workspace, population: Population, limits: Limits) -> float:
    """The share that is gone of whichever limit is nearest."""
    counted = max(population.evaluations[0] / limits.evaluations, work.placements[0] / limits.placements)
    return float(max(counted, limits.clock))


class Search:
    """One run of COA or of a method built on it: its arrays, and the loop round its kernel."""

    def __init__(self, run: Run, parameters: Parameters, source: str, usual_evaluations: int) -> None:
        self.tables = tabulate(run.problem)
        self.work = workspace(self.tables, run.random)
        self.population = empty_population(self.tables, parameters.population)
        self.breeding = first_breeding(self.tables, self.population, parameters)
        self._run, self._source = run, source
        self._evaluations = parameters.evaluations or (usual_evaluations if run.budget.unlimited else ENDLESS)

    def until_done(
        self, kernel: Callable[..., bool], *state: object, between: Callable[[], None] = lambda: None
    ) -> dict[str, int]:
        """Call the kernel until the run is over or it returns False, and return the result's details."""
        run, budget, tables, work = self._run, self._run.budget, self.tables, self.work
        arguments = (tables, work, self.population, self.breeding, *state)
        placements = min((budget.schedule_limit or ENDLESS) * tables.size, ENDLESS)
        limits = Limits(0, 0, run.incumbent.lower_bound, self._evaluations, placements, 0.0)
        with budget.paused():
            compiler.load(kernel, *arguments, limits)
        effort = tables.size * max(tables.size // LARGE, 1)
        full = max((PACKED_BATCH if tables.periods else STEPPED_BATCH) // effort, 1)
        steps, going = min(FIRST_STEPS, full), True
        while going:
            before, reserved = int(work.placements[0]), budget.reserve(steps * MOST_PASSES * tables.size)
            clock = 0.0 if run.repeatable else min(budget.seconds / budget.time_limit, 1.0)
            going = kernel(*arguments, limits._replace(steps=steps, reserved=before + reserved, clock=clock))
            budget.settle(reserved, int(work.placements[0]) - before)
            self._offer()
            between()
            steps, going = min(steps * GROWTH, full), going and not run.over
        return {"evaluations": int(self.population.evaluations[0])}

    def _offer(self) -> None:
        population, incumbent = self.population, self._run.incumbent
        if population.best[0] < incumbent.value:
            row = population.makespan.argmin()
            schedule = to_schedule(
                self._run.problem, self.tables, population.modes[row], population.finish[row]
            )
            incumbent.offer(schedule, self._source)
