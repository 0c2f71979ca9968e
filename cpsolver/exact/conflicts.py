"""Why nothing fits: a small set of the user's own constraints that clash."""

from dataclasses import replace
from typing import NamedTuple

from cpsolver.exact import engine
from cpsolver.exact.intervals import IntervalModel
from cpsolver.exact.scope import Scope
from cpsolver.exact.stretches import affordable
from heuristics.construct import first_schedule
from heuristics.run import Run
from instances.analysis.rules import WORK, Relaxer, Rule, all_rules, describe
from instances.errors import ImpossibleError
from instances.model import Instance
from instances.model.objective import DEFAULT
from instances.model.schedule import Schedule
from instances.presolve import bounds
from instances.presolve.reduction import reduce

SHARE_OF_A_TRY = 0.25
"""Of the time that is left, so that one hard question does not use it all."""


class Attempt(NamedTuple):
    schedule: Schedule | None = None
    """Any one, in the project's own modes and periods."""
    impossible: bool = False


def attempt(run: Run, instance: Instance, seconds: float) -> Attempt:
    """Whether a project, which need not be the run's, has a schedule at all."""
    try:
        problem = reduce(instance if instance.objective == DEFAULT else replace(instance, objective=DEFAULT))
    except ImpossibleError:
        return Attempt(impossible=True)
    if bounds.lower_bound(problem) > problem.horizon:
        return Attempt(impossible=True)
    if (schedule := first_schedule.build(problem)) is not None:
        return Attempt(problem.restore(schedule))
    if run.exact_limit == 0 or not affordable(problem, problem.ceiling):
        return Attempt()
    intervals = IntervalModel(problem, Scope(0, problem.ceiling))
    intervals.model.proto.clear_objective()
    answer = engine.call(run, intervals.model, seconds, engine.for_proofs(problem))
    if answer.values is None:
        return Attempt(impossible=answer.complete)
    return Attempt(problem.restore(intervals.read(answer.values)))


def explain(run: Run, instance: Instance) -> str:
    """Of a project with no schedule. A rule is dropped only after a proof that the rest still clash."""
    relaxer = Relaxer(instance)
    needed: set[Rule] = set()

    def shrunk(rules: list[Rule], without: set[Rule]) -> list[Rule]:
        relaxed, fewer = relaxer.keeping([rule for rule in rules if rule not in without])
        found = attempt(run, relaxed, SHARE_OF_A_TRY * run.budget.seconds_left)
        if found.schedule is not None and len(without) == 1:
            needed.update(without)
        return fewer if found.impossible else rules

    rules = relaxer.keeping(all_rules(instance))[1]
    for of_work in (False, True):  # last, since an activity that another rule names needs no mention
        size = max(len(rules) // 2, 1)
        while size:
            doubted = [rule for rule in rules if (rule.key == WORK) == of_work]
            for first in range(0, len(doubted), size):
                group = set(doubted[first : first + size]).intersection(rules) - needed
                if group and run.budget.seconds_left:
                    rules = shrunk(rules, group)
            size = min(size // 2, max(len(rules) // 2, 1))
    return describe(instance, rules, minimal=needed.issuperset(rules))
