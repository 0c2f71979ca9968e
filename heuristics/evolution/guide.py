"""What the search knows about a problem before it starts."""

from typing import NamedTuple

import numpy as np

from heuristics.construct.first_schedule import latest_finishes
from heuristics.construct.targets import Targets
from heuristics.evolution import prices
from heuristics.evolution.portfolio import Portfolio, find_projects
from heuristics.kernels import compiler
from heuristics.kernels.tables import Floats, Tables
from heuristics.run import Run
from instances.problem import Problem
from instances.problem.objective import Cost, Hinge

STRETCHES = (0.7, 1.0, 1.2, 1.5, 2.0)
"""Good schedules leave room either on the path or in the resources; nobody knows which, so all are priced."""
ROUNDS = 400
MODES_AT_FULL_ROUNDS = 1000
SCARCITY_POWER = 4
MOST_PRICED_APART = 50
HOLD_UP = 0.5
"""By what share of its load a mode delays each later project."""
BEFORE_TIME, AFTER_TIME = 3.0, 0.05
"""On a level without time, all that modes can save counts as so many critical paths."""


class Guide(NamedTuple):
    urgency: Floats
    """[direction, activity]: the least time that must follow the activity."""
    load: Floats
    """[mode]: its work over capacity, averaged over the resources with the scarce ones weighing most."""
    price_lists: Floats
    """[stretch, mode]"""
    price: Floats
    """[mode]: the mean of those."""
    portfolio: Portfolio
    exchange: float
    """How many periods of delay are as bad as one unit of cost."""
    moment: float
    """About what load times finish adds up to."""


def survey(run: Run, tables: Tables, depth: int, *, priced: bool) -> Guide:
    problem, targets = run.problem, Targets(run.problem, depth)
    firsts = tables.first_mode[:-1].astype(np.intp)
    work = np.ascontiguousarray((tables.demand / tables.capacity * tables.duration[:, None]).T)
    least = np.minimum.reduceat(work, firsts, axis=1).sum(axis=1) + 1e-9
    scarcity = (least / least.max(initial=1e-9)) ** SCARCITY_POWER
    load = np.einsum("r,rm->m", scarcity / scarcity.sum(), work)
    portfolio = find_projects(problem, targets, np.minimum.reduceat(load, firsts), run.random)
    price_lists = np.zeros((len(STRETCHES), len(tables.duration)))
    exchange = _exchange(problem, depth)
    if priced and problem.multi_mode:
        extra = [mode.cost - min(other.cost for other in row) for row in problem.modes for mode in row]
        _price(run, tables, portfolio, work, load, exchange * np.array(extra), price_lists)
    return Guide(
        urgency=np.array([np.negative(latest_finishes(problem, targets)), problem.windows.heads], np.float64),
        load=load,
        price_lists=price_lists,
        price=price_lists.mean(axis=0),
        portfolio=portfolio,
        exchange=exchange,
        moment=float(load[firsts].sum() * max(problem.windows.earliest_finishes) + 1),
    )


def _price(
    run: Run,
    tables: Tables,
    portfolio: Portfolio,
    work: Floats,
    load: Floats,
    costs: Floats,
    price_lists: Floats,
) -> None:
    """A project by itself, but for what its load holds up the projects that come after it."""
    rounds = max(min(ROUNDS, ROUNDS * MODES_AT_FULL_ROUNDS // len(tables.duration)), ROUNDS // 10)
    apart = portfolio.places.shape[1] <= MOST_PRICED_APART
    project, places = portfolio.project * apart, portfolio.places.mean(axis=0) if apart else np.zeros(1)
    owner = np.repeat(project, np.diff(tables.first_mode))
    for number, place in enumerate(places):
        own, after = owner == number, np.count_nonzero(places > place)
        share = tables.nonrenewable[own].sum(axis=0) / np.maximum(tables.nonrenewable.sum(axis=0), 1)
        spending = (tables.nonrenewable / np.maximum(tables.budget * share, 1)).T[share > 0]
        used = work[work[:, own].any(axis=1)]
        members, needs = tables.order[project[tables.order] == number], np.vstack([used, spending])
        for stretch, price in zip(STRETCHES, price_lists, strict=True):
            base = (costs + HOLD_UP * after * load) / stretch**2
            scratch = np.zeros(len(needs) + 1), np.zeros((4, tables.size))
            arguments = (
                tables,
                members,
                np.ascontiguousarray(needs),
                len(used),
                base,
                stretch,
                rounds,
                *scratch,
                price,
            )
            with run.budget.paused():
                compiler.load(prices.estimate, *arguments)
            prices.estimate(*arguments)


def _exchange(problem: Problem, depth: int) -> float:
    timed = False
    for level in problem.objective.levels[:depth]:
        delay = level.pace + max((hinge.late for hinge in level.of(Hinge)), default=0)
        for cost in level.of(Cost):
            least, most = cost.span(problem, problem.windows, problem.objective.measure)
            if most > least and delay:
                return cost.weight / delay
            if most > least:
                all_of_it = max(problem.windows.earliest_finishes) * (AFTER_TIME if timed else BEFORE_TIME)
                return all_of_it * cost.weight / (most - least)
        timed |= delay > 0
    return 0.0
