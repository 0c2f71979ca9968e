"""A problem in the longest periods and the largest units that lose nothing."""

from collections.abc import Sequence
from dataclasses import replace
from math import gcd
from operator import floordiv

from instances.errors import InputError
from instances.model.load import changing
from instances.presolve.pruning import most
from instances.problem import Mode, Problem
from instances.problem.calendar import NEVER, Calendar
from instances.problem.mode import Need
from instances.problem.objective import Cost, Hinge, Objective, Peak, Term

LARGEST_SUM = 2**60
"""Kernels and CP-SAT count in 64 bits, and need room to add a few such sums."""


def divided(problem: Problem) -> Problem:
    modes, every = problem.modes, [mode for row in problem.modes for mode in row]
    parts = [part for mode in every for part in mode.parts]
    edges = [edge for part in parts for edge in (part.start, part.end)]
    period = gcd(_common_period(problem), *(mode.duration for mode in every), *edges) or 1
    units = [gcd(*column) for column in zip(*(mode.demands for mode in every), strict=True)]
    for part in parts:
        units[part.resource] = gcd(units[part.resource], part.amount)
    for peak in problem.objective.terms(Peak):
        units[peak.resource] = gcd(units[peak.resource], peak.allowance, *(load for _, load in peak.base))
    coins = [gcd(*column) for column in zip(*(mode.nonrenewable for mode in every), strict=True)]
    for pool in problem.pools:
        units[pool.resource] = gcd(units[pool.resource], pool.amount)
        if pool.spend:
            coins[pool.budget] = gcd(coins[pool.budget], pool.spend * period)
    pools = [
        pool._replace(
            amount=pool.amount // units[pool.resource],
            spend=pool.spend and pool.spend * period // coins[pool.budget],
            cost=pool.cost * period,
        )
        for pool in problem.pools
    ]

    def times(row: Sequence[int]) -> list[int]:
        return [time if time == NEVER else time // period for time in row]

    def smaller(mode: Mode) -> Mode:
        return mode._replace(
            duration=mode.duration // period,
            demands=tuple(map(floordiv, mode.demands, units)),
            nonrenewable=tuple(map(floordiv, mode.nonrenewable, coins)),
            parts=tuple(Need(k, n // units[k], a // period, b // period) for k, n, a, b in mode.parts),
        )

    if max([period, *units, *coins]) > 1:
        modes = [list(map(smaller, row)) for row in modes]
    # A capacity may be of any size, but more than all activities could use is as good as that.
    ample = most([[mode.peaks for mode in row] for row in modes], len(units))
    needed = sum(max(mode.headcount for mode in row) for row in modes) if pools else 0
    work = sum(mode.headcount * mode.duration for row in modes for mode in row) if pools else 0
    budgets = list(map(floordiv, problem.budgets, coins))
    for pool in pools:
        ample[pool.resource] += max(needed, 1) * pool.amount
        if pool.spend:
            spent = sum(mode.nonrenewable[pool.budget] for row in modes for mode in row) + work * pool.spend
            budgets[pool.budget] = min(budgets[pool.budget], spent)
    problem = replace(
        problem,
        modes=modes,
        objective=_in_larger_units(problem.objective, period, units),
        lags=[lag._replace(least=lag.least // period) if lag.least else lag for lag in problem.lags],
        releases=times(problem.releases),
        last_starts=times(problem.last_starts),
        deadlines=times(problem.deadlines),
        calendars=[_coarser(calendar, period) for calendar in problem.calendars],
        capacities=tuple(map(min, map(floordiv, problem.capacities, units), ample)),
        steps=[
            changing((time // period, min(capacity // unit, enough)) for time, capacity in row)
            for row, unit, enough in zip(problem.steps, units, ample, strict=True)
        ],
        budgets=tuple(budgets),
        pools=pools,
        period=period,
    )
    _check_size(problem)
    return problem if problem.objective.plain else _with_least_weights(problem)


def _in_larger_units(objective: Objective, period: int, units: Sequence[int]) -> Objective:
    def larger(term: Term) -> Term:
        if isinstance(term, Peak):
            unit = units[term.resource]
            base = [(time // period, load // unit) for time, load in term.base]
            return Peak(term.resource, term.weight * unit, term.allowance // unit, base)
        if isinstance(term, Hinge):
            term = term._replace(target=term.target // period)
        return term if isinstance(term, Cost) else term.reweighted(lambda weight: weight * period)

    return objective.mapped(larger, _coarser(objective.measure, period))


def _with_least_weights(problem: Problem) -> Problem:
    """What an activity costs in any mode is no matter for the solvers."""
    least = [min(mode.cost for mode in row) for row in problem.modes]
    rows = list(zip(problem.modes, least, strict=True))
    coin = gcd(*(mode.cost - cost for row, cost in rows for mode in row), *(p.cost for p in problem.pools))
    pools = [pool._replace(cost=pool.cost // (coin or 1)) for pool in problem.pools]
    modes = problem.modes
    if coin or any(least):
        modes = [
            [mode._replace(cost=(mode.cost - cost) // (coin or 1)) for mode in row] for row, cost in rows
        ]
    levels = []
    for level in problem.objective.levels:
        offset = level.offset + level.unit * sum(least) * sum(cost.weight for cost in level.of(Cost))
        terms = [Cost(term.weight * coin) if isinstance(term, Cost) else term for term in level.terms]
        terms = [term for term in terms if any(term.weights)]
        levels.append(replace(level, terms=tuple(terms), offset=offset).simplest())
    return replace(
        problem, modes=modes, pools=pools, objective=replace(problem.objective, levels=tuple(levels))
    )


def check_values(problem: Problem) -> None:
    """A kernel may score a schedule that ends long after the horizon, so there is room to spare."""
    for level, (_, ceiling) in zip(problem.objective.levels, problem.spans, strict=True):
        weights = sum(sum(term.weights) for term in level.terms if isinstance(term, Hinge)) + level.pace
        if not problem.objective.plain and ceiling + weights * problem.horizon > LARGEST_SUM:
            raise InputError(
                f"the objective's {level.name!r} could add up to more than 2**60 times its smallest step; "
                "use weights and costs with fewer digits, or a coarser unit of time"
            )


def _common_period(problem: Problem) -> int:
    """What divides every time that an activity could be made to wait for; 0 if there is none."""
    objective = problem.objective
    stopping = [calendar for calendar in (*problem.calendars, objective.measure) if not calendar.continuous]
    waits = any(hinge.early for hinge in objective.terms(Hinge))
    if stopping and (waits or any(lag.to_finish for lag in problem.lags)):
        return 1  # a finish that is pushed into a break comes to lie one period after it
    times = [*problem.releases, *(lag.least for lag in problem.lags)]
    times += [hinge.target for hinge in objective.terms(Hinge)]
    times += [time for peak in objective.terms(Peak) for time, _ in peak.base]
    times += [time for time in (*problem.last_starts, *problem.deadlines) if waits and time < NEVER]
    period = gcd(*times, *(time for row in problem.steps for time, _ in row))
    for calendar in stopping:
        if period != 1:
            starts, ends = calendar.spans(until := calendar.settled + 2 * calendar.cycle)
            cycle = calendar.cycle if 0 < calendar.per_cycle < calendar.cycle else 0
            period = gcd(period, cycle, *starts.tolist(), *ends[ends < until].tolist())
    return period


def _coarser(calendar: Calendar, period: int) -> Calendar:
    if calendar.continuous or period == 1:
        return calendar
    settled, cycle = -(-calendar.settled // period), -(-calendar.cycle // period)
    starts, ends = calendar.spans((settled + cycle) * period)
    return Calendar(starts // period, ends // period, settled, cycle, calendar.sources)


def _check_size(problem: Problem) -> None:
    for pool in problem.pools:
        if max(
            problem.capacities[pool.resource], problem.budgets[pool.budget] if pool.spend else 0
        ) > LARGEST_SUM // len(problem.pools):
            key = problem.capacity_ids[pool.resource]
            raise InputError(f"the needs that {key!r} could meet add up to too much; use a coarser unit")
    names = ["durations", *(f"demands for {key!r}" for key in (*problem.capacity_ids, *problem.budget_ids))]
    rows = [(mode.duration, *mode.peaks, *mode.nonrenewable) for row in problem.modes for mode in row]
    for name, column in zip(names, zip(*rows, strict=True), strict=False):
        if sum(column) > LARGEST_SUM:
            raise InputError(
                f"the {name} add up to more than 2**60 times their common divisor; use a coarser unit"
            )
