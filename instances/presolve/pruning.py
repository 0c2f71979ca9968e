"""Modes that no best schedule needs (Sprecher, Hartmann and Drexl, 1997), and limits that cannot bind."""

from collections.abc import Sequence
from dataclasses import replace
from operator import le
from typing import TypeVar

from instances.errors import ImpossibleError
from instances.model import Instance, Resource
from instances.presolve.shortage import overspent
from instances.problem import Mode, Problem
from instances.problem.mode import Modes
from instances.problem.objective import Hinge, Peak, Term

Item = TypeVar("Item")


def pruned(problem: Problem, instance: Instance) -> Problem:
    resources = {resource.id: resource for resource in instance.resources}
    held = {lag.after for lag in problem.lags if lag.to_finish}
    held |= {hinge.activity for hinge in problem.objective.terms(Hinge) if hinge.finish and hinge.early}
    count = None
    while count != (count := len(problem.budgets) + len(problem.capacities) + sum(map(len, problem.modes))):
        modes = _affordable(problem.modes, [resources[key] for key in problem.budget_ids])
        problem = _binding(replace(problem, modes=modes))
        modes = [_efficient(row, finish_is_held=a in held) for a, row in enumerate(problem.modes)]
        problem = replace(problem, modes=modes)
    return problem


def most(needs: list[list[tuple[int, ...]]], width: int) -> list[int]:
    """Of each resource, the sum over the activities of the most that one of their modes needs."""
    highest = [row[0] if len(row) == 1 else tuple(map(max, *row)) for row in needs]
    return [sum(column) for column in zip((0,) * width, *highest, strict=True)]


def _affordable(modes: Modes, budgets: list[Resource]) -> Modes:
    """Without the modes that overspend even if every other activity takes its cheapest."""
    for index, budget in enumerate(budgets):
        least = [min(mode.nonrenewable[index] for mode in row) for row in modes]
        spare = (budget.total or 0) - sum(least)
        if spare < 0:
            each = [map(min, zip(*(mode.nonrenewable for mode in row), strict=True)) for row in modes]
            raise ImpossibleError(overspent(budgets, list(map(sum, zip(*each, strict=True)))))
        modes = [
            [mode for mode in row if mode.nonrenewable[index] - cheapest <= spare]
            for row, cheapest in zip(modes, least, strict=True)
        ]
    return modes


def _binding(problem: Problem) -> Problem:
    """Without the limits that hold even if all activities need their most at once, and whose peak is free.

    Those of pools stay.
    """
    demands = most([[mode.peaks for mode in row] for row in problem.modes], len(problem.capacities))
    spent = most([[mode.nonrenewable for mode in row] for row in problem.modes], len(problem.budgets))

    pooled, paid = {pool.resource for pool in problem.pools}, {pool.budget for pool in problem.pools}

    def matters(term: Term) -> bool:
        if not isinstance(term, Peak) or term.resource in pooled:
            return True
        return demands[term.resource] > max(term.allowance - max(load for _, load in term.base), 0)

    counted = {peak.resource for peak in problem.objective.terms(Peak) if matters(peak)}
    lowest = [min(there for _, there in steps) for steps in problem.steps]
    tight = [k for k, demand in enumerate(demands) if demand > lowest[k] or k in counted or k in pooled]
    scarce = [k for k, total in enumerate(problem.budgets) if spent[k] > total or k in paid]
    if len(tight) == len(demands) and len(scarce) == len(spent):
        return problem

    def only(kept: list[int], row: Sequence[Item]) -> tuple[Item, ...]:
        return tuple([row[k] for k in kept])

    def narrower(mode: Mode) -> Mode:
        parts = tuple(p._replace(resource=tight.index(p.resource)) for p in mode.parts if p.resource in tight)
        demands, spent = only(tight, mode.demands), only(scarce, mode.nonrenewable)
        return mode._replace(demands=demands, nonrenewable=spent, parts=parts)

    def renumbered(term: Term) -> Term | None:
        if not isinstance(term, Peak):
            return term
        return term._replace(resource=tight.index(term.resource)) if matters(term) else None

    return replace(
        problem,
        objective=problem.objective.mapped(renumbered),
        modes=[list(map(narrower, row)) for row in problem.modes],
        pools=[
            pool._replace(
                resource=tight.index(pool.resource), budget=scarce.index(pool.budget) if pool.spend else -1
            )
            for pool in problem.pools
        ],
        capacities=only(tight, problem.capacities),
        steps=only(tight, problem.steps),
        capacity_ids=only(tight, problem.capacity_ids),
        budgets=only(scarce, problem.budgets),
        budget_ids=only(scarce, problem.budget_ids),
    )


def _efficient(modes: Sequence[Mode], *, finish_is_held: bool) -> list[Mode]:
    """Shortest first, and without those that another equals or beats in every respect.

    Where a lag or a term holds the finish back, a longer mode may start sooner, and so is not beaten.
    """

    def beats(other: Mode, mode: Mode) -> bool:
        if other.calendar != mode.calendar or (finish_is_held and other.duration < mode.duration):
            return False
        if (other.skills, other.elastic, other.usual) != (mode.skills, mode.elastic, mode.usual):
            return False
        uses_less = all(map(le, other.peaks + other.nonrenewable, mode.demands + mode.nonrenewable))
        return uses_less and other.cost <= mode.cost

    kept: list[Mode] = []
    for mode in sorted(
        modes, key=lambda mode: (mode[:3], mode.cost, mode.original)
    ):  # a mode sorts after any that beats it
        if not any(beats(other, mode) for other in kept):
            kept.append(mode)
    return kept
