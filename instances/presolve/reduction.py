"""From a project to a smaller problem with the same optimum."""

from collections.abc import Sequence
from dataclasses import replace
from math import gcd

from instances import network
from instances.errors import ImpossibleError, InputError
from instances.model import Instance, Resource
from instances.presolve import division, pruning
from instances.presolve.cut import cut
from instances.presolve.pairs import with_implied_links
from instances.presolve.transcription import transcribe
from instances.problem import Problem
from instances.problem.calendar import CONTINUOUS
from instances.problem.constraints import Timing
from instances.problem.mode import Modes, Option
from instances.problem.propagation import propagate

__all__ = ["LARGEST_SUM", "ImpossibleError", "reduce"]

LARGEST_SUM = 2**60
"""Kernels and CP-SAT count in 64 bits, and need room to add a few such sums."""
REDUCE_LINKS_UP_TO = 2000
"""Finding implied links takes memory quadratic in the activities."""


def reduce(instance: Instance) -> Problem:
    """Drop needless modes, limits that cannot bind, time in which nobody works, and common divisors."""
    renewables = [resource for resource in instance.resources if resource.capacity is not None]
    budgets = [resource for resource in instance.resources if resource.total is not None]
    highest = [_highest(resource) for resource in renewables]
    modes = [pruning.executable(activity, renewables, highest, budgets) for activity in instance.activities]
    timing, steps = None, {resource.id: resource.steps for resource in renewables}
    if instance.beyond_classic and instance.activities:
        modes, timing = transcribe(instance, modes, renewables)
        steps = dict(zip(steps, map(list, timing.steps), strict=True))
    lowest = {key: min(capacity for _, capacity in row) for key, row in steps.items()}
    held = {lag.after for lag in timing.lags if lag.to_finish} if timing else set()
    count = None
    while count != (count := len(budgets) + len(renewables) + sum(map(len, modes))):
        modes = pruning.affordable(modes, budgets)
        modes, renewables, budgets = _binding(modes, renewables, budgets, lowest)
        modes = [pruning.efficient(row, finish_is_held=a in held) for a, row in enumerate(modes)]
    if timing is None:
        return _classic(_smallest_numbers(modes, renewables, budgets, None), instance.predecessors)
    timing = replace(timing, steps=[steps[resource.id] for resource in renewables])
    modes, timing, way_back = cut(modes, timing)
    return _general(
        replace(_smallest_numbers(modes, renewables, budgets, _in_use(modes, timing)), cut=way_back)
    )


def _highest(resource: Resource) -> int:
    return max(capacity for _, capacity in resource.steps)


def _binding(
    modes: Modes, renewables: list[Resource], budgets: list[Resource], lowest: dict[str, int]
) -> tuple[Modes, list[Resource], list[Resource]]:
    """Without the limits that hold even if all activities need their most at once."""
    demands = _most([[option.demands for option in row] for row in modes], len(renewables))
    costs = _most([[option.costs for option in row] for row in modes], len(budgets))
    tight = [index for index, resource in enumerate(renewables) if demands[index] > lowest[resource.id]]
    scarce = [index for index, resource in enumerate(budgets) if costs[index] > (resource.total or 0)]
    if len(tight) == len(renewables) and len(scarce) == len(budgets):
        return modes, renewables, budgets
    modes = [
        [
            Option(duration, tuple([demands[i] for i in tight]), tuple([costs[i] for i in scarce]), *rest)
            for duration, demands, costs, *rest in row
        ]
        for row in modes
    ]
    return modes, [renewables[i] for i in tight], [budgets[i] for i in scarce]


def _most(needs: list[list[tuple[int, ...]]], width: int) -> list[int]:
    """Of each resource, the sum over the activities of the most that one of their modes needs."""
    most = [row[0] if len(row) == 1 else tuple(map(max, *row)) for row in needs]
    return [sum(column) for column in zip((0,) * width, *most, strict=True)]


def _in_use(modes: Modes, timing: Timing) -> Timing:
    used = {mode.clock for row in modes for mode in row} | {lag.clock for lag in timing.lags}
    return replace(timing, clocks=[c if k in used else CONTINUOUS for k, c in enumerate(timing.clocks)])


def _smallest_numbers(
    modes: Modes, renewables: list[Resource], budgets: list[Resource], timing: Timing | None
) -> Problem:
    """The problem, as yet without its network."""
    every = [option for options in modes for option in options]
    period = gcd(division.common_period(timing) if timing else 0, *(option.duration for option in every)) or 1
    units = [gcd(*column) for column in zip(*(option.demands for option in every), strict=True)]
    coins = [gcd(*column) for column in zip(*(option.costs for option in every), strict=True)]

    def divided(amounts: Sequence[int], divisors: list[int]) -> tuple[int, ...]:
        return tuple([amount // divisor for amount, divisor in zip(amounts, divisors, strict=True)])

    if max([period, *units, *coins]) > 1:
        modes = [
            [
                Option(duration // period, divided(demands, units), divided(costs, coins), *rest)
                for duration, demands, costs, *rest in options
            ]
            for options in modes
        ]
    _check_size(modes, renewables + budgets)
    # A period's capacity may be of any size, but more than all activities could use is as good as that.
    ample = _most([[option.demands for option in row] for row in modes], len(renewables))
    return Problem(
        modes=modes,
        predecessors=(),
        order=(),
        capacities=tuple(map(min, divided([_highest(resource) for resource in renewables], units), ample)),
        budgets=divided([resource.total or 0 for resource in budgets], coins),
        capacity_ids=[resource.id for resource in renewables],
        budget_ids=[resource.id for resource in budgets],
        period=period,
        timing=timing and division.divided(timing, period, units, ample),
    )


def _classic(problem: Problem, predecessors: network.Neighbours) -> Problem:
    order = network.topological_order(predecessors)
    if len(order) <= REDUCE_LINKS_UP_TO:
        predecessors = network.transitive_reduction(order, predecessors)
    return replace(problem, predecessors=predecessors, order=order, timing=None)


def _general(problem: Problem) -> Problem:
    timing = problem.timing
    assert timing is not None
    links = [[lag.before for lag in row] for row in timing.incoming]
    constant = [[(0, capacity)] for capacity in problem.capacities]
    if timing.classic and timing.steps == constant and not network.find_loop(links):
        return _classic(problem, links)
    modes = [list(row) for row in problem.modes]
    timing = with_implied_links(modes, problem.capacities, timing)
    windows = propagate(modes, timing)
    return replace(
        problem, timing=timing, predecessors=windows.predecessors, order=windows.order, windows=windows
    )


def _check_size(modes: Modes, resources: list[Resource]) -> None:
    names = ["durations", *(f"demands for {resource.id!r}" for resource in resources)]
    rows = [(option.duration, *option.demands, *option.costs) for options in modes for option in options]
    for name, column in zip(names, zip(*rows, strict=True), strict=False):
        if sum(column) > LARGEST_SUM:
            raise InputError(
                f"the {name} add up to more than 2**60 times their common divisor; use a coarser unit"
            )
