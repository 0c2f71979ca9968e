"""CP-SAT's guess at the rules that clash: each hangs on an assumption, and the proof says which it used.

The model is of the project as it was stated, as the reduction would hide the rules that it has applied.
"""

from collections.abc import Sequence
from itertools import pairwise

from ortools.sat.python import cp_model

from cpsolver.exact import engine
from cpsolver.exact.choice import Amount
from heuristics.run import Run
from instances.analysis.rules import DATES, LAGS, LIMITS, Rule
from instances.model import Instance, Resource

LARGEST_NUMBER = 2**40
MOST_RULES = 10_000


def core(run: Run, instance: Instance, rules: Sequence[Rule], share: float) -> set[Rule]:
    """Empty if there is no guess. Breaks and work that has begun are left out, so a guess needs a proof."""
    if len(rules) > MOST_RULES or instance.calendars or max(_numbers(instance)) > LARGEST_NUMBER:
        return set()
    guarded = _Guarded(instance)
    guards = {guarded.add(rule): rule for rule in rules}
    answer = engine.call(run, guarded.model, share * run.budget.seconds_left, engine.LEAN)
    return {guards[index] for index in answer.core}


def _numbers(instance: Instance) -> list[int]:
    numbers = [_horizon(instance), *(capacity for r in instance.resources for _, capacity in r.steps)]
    numbers += [r.total or 0 for r in instance.resources]
    for activity in instance.activities:
        numbers += [n * max(mode.duration, 1) for mode in activity.modes for n in mode.demands.values()]
    return numbers


def _horizon(instance: Instance) -> int:
    dates = [getattr(activity, key) or 0 for activity in instance.activities for key in DATES]
    lengths = [
        max(mode.duration for mode in activity.modes)
        + sum(abs(x.lag or 0) + abs(x.max_lag or 0) for x in activity.links)
        for activity in instance.activities
    ]
    return max([*dates, *(resource.steps[-1][0] for resource in instance.resources)]) + sum(lengths)


class _Guarded:
    def __init__(self, instance: Instance) -> None:
        self.model = model = cp_model.CpModel()
        self._instance, self._horizon = instance, _horizon(instance)
        self._starts: Sequence[Amount] = [
            model.new_int_var(0, self._horizon, "") for _ in instance.activities
        ]
        self._finishes: list[Amount] = []
        self._modes = []
        for activity, start in zip(instance.activities, self._starts, strict=True):
            modes = [(mode, model.new_bool_var("")) for mode in activity.modes]
            model.add_exactly_one(chosen for _, chosen in modes)
            self._finishes.append(start + sum(mode.duration * chosen for mode, chosen in modes))
            self._modes += [(mode, chosen, start) for mode, chosen in modes]

    def add(self, rule: Rule) -> int:
        """Returns the index of its assumption."""
        guard = self.model.new_bool_var("")
        self.model.add_assumption(guard)
        if rule.key == "capacity":
            self._add_capacity(self._instance.resources[rule.owner], guard)
        else:
            self.model.add(self._inequality(rule)).only_enforce_if(guard)
        return int(guard.index)

    def _inequality(self, rule: Rule) -> cp_model.BoundedLinearExpression | bool:
        key, owner, index = rule
        if key in LIMITS:
            resource = self._instance.resources[owner]
            return sum(mode.spends(resource) * chosen for mode, chosen, _ in self._modes) <= (
                resource.total or 0
            )
        activity, ends = self._instance.activities[owner], {"S": self._starts, "F": self._finishes}
        if key in LAGS:
            link = activity.links[index]
            value = ends[link.type[1]][owner] - ends[link.type[0]][self._instance.position[link.id]]
            limit: int = getattr(link, key)
        else:
            value, limit = ends["F" if key == "deadline" else "S"][owner], getattr(activity, key)
        return (
            value == limit
            if key == "start"
            else value >= limit
            if key in ("lag", "release")
            else value <= limit
        )

    def _add_capacity(self, resource: Resource, guard: cp_model.IntVar) -> None:
        model, highest = self.model, max(capacity for _, capacity in resource.steps)
        uses = [
            (
                model.new_optional_fixed_size_interval_var(start, mode.duration, chosen, ""),
                mode.uses(resource),
            )
            for mode, chosen, start in self._modes
            if mode.uses(resource)
        ]
        for (start, capacity), (end, _) in pairwise([*resource.steps, (2 * self._horizon, 0)]):
            if capacity < highest:
                uses.append((model.new_fixed_size_interval_var(start, end - start, ""), highest - capacity))
        demands = [demand for _, demand in uses]
        model.add_cumulative(
            [interval for interval, _ in uses], demands, highest + sum(demands) * (1 - guard)
        )
