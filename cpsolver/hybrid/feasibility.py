"""The subsolvers that look for a first schedule, where budgets or dates defeat the priority rule."""

from functools import cached_property

from cpsolver.exact import conflicts, engine, modes
from cpsolver.hybrid.subsolver import Subsolver
from cpsolver.results.claim import Row
from cpsolver.solving import warm_start
from heuristics.construct import first_schedule
from instances.analysis.rules import Relaxer, all_rules
from instances.model import Instance


class FeasibleModes(Subsolver):
    """Finds modes that keep the budgets, or proves that none do."""

    name, share, seconds = "modes", 0.5, 0.05
    GROWTH = 2

    def claim(self) -> float:
        return self.share if self.run.problem.budgets and self.run.incumbent.schedule is None else 0.0

    def step(self, allowance: float) -> float:
        run, seconds = self.run, self.seconds
        if (chosen := modes.Solver(run)([[0] * len(row) for row in run.problem.modes], seconds)) is not None:
            self.share = 0.0
            if schedule := first_schedule.build(run.problem, chosen):
                run.incumbent.offer(schedule, self.name)
        self.seconds *= self.GROWTH
        return min(seconds, run.exact_limit or seconds)


def core(instance: Instance) -> Instance:
    """Without the activities that could simply come last."""
    return Relaxer(instance).keeping(all_rules(instance))[0]


class FeasibilitySubproblem(Subsolver):
    """CP-SAT schedules only the core, which in a large plan is small."""

    name, share, seconds = "deadlines", 0.5, 0.2
    GROWTH = 4

    @cached_property
    def _core(self) -> Instance:
        return core(self.run.incumbent.instance)

    def claim(self) -> float:
        return self.share if self.run.incumbent.schedule is None else 0.0

    def step(self, allowance: float) -> float:
        run, seconds, instance = self.run, self.seconds, self.run.incumbent.instance
        schedule, impossible = conflicts.attempt(run, self._core, seconds)
        if impossible:
            run.incumbent.raise_bound(run.problem.ceiling + 1, engine.SOURCE)
        elif schedule is not None:
            placed = zip(self._core.activities, schedule.starts, schedule.modes, strict=True)
            rows = {activity.id: Row(activity.id, start, mode + 1, None) for activity, start, mode in placed}
            warm_start.offer([rows.get(activity.id) for activity in instance.activities], run, self.name)
        if schedule is not None or seconds > min(allowance, run.exact_limit or allowance):
            self.share = 0.0
        self.seconds *= self.GROWTH
        return min(seconds, run.exact_limit or seconds)
