"""What the search knows about a problem before it starts."""

from typing import NamedTuple

import numpy as np

from heuristics.construct.first_schedule import latest_finishes
from heuristics.evolution import prices
from heuristics.kernels import compiler
from heuristics.kernels.tables import Floats, Tables
from heuristics.run.budget import Budget
from instances.problem import Problem

STRETCHES = (0.7, 1.0, 1.2, 1.5, 2.0)
"""Good schedules leave room either on the path or in the resources; nobody knows which, so all are priced."""
ROUNDS = 400
MODES_AT_FULL_ROUNDS = 1000
SCARCITY_POWER = 4


class Guide(NamedTuple):
    urgency: Floats
    """[direction, activity]: the least time that must follow the activity."""
    load: Floats
    """[mode]: its work over capacity, averaged over the resources with the scarce ones weighing most."""
    price_lists: Floats
    """[stretch, mode]"""
    price: Floats
    """[mode]: the mean of those."""


def survey(problem: Problem, tables: Tables, budget: Budget, *, priced: bool) -> Guide:
    work = np.ascontiguousarray((tables.demand / tables.capacity * tables.duration[:, None]).T)
    least = np.minimum.reduceat(work, tables.first_mode[:-1].astype(np.intp), axis=1).sum(axis=1) + 1e-9
    scarcity = (least / least.max(initial=1e-9)) ** SCARCITY_POWER
    price_lists = np.zeros((len(STRETCHES), len(tables.duration)))
    if priced and problem.multi_mode:
        needs = np.ascontiguousarray(
            np.vstack([work, (tables.nonrenewable / np.maximum(tables.budget, 1)).T])
        )
        rounds = max(min(ROUNDS, ROUNDS * MODES_AT_FULL_ROUNDS // len(tables.duration)), ROUNDS // 10)
        for stretch, price in zip(STRETCHES, price_lists, strict=True):
            scratch = np.zeros(len(needs) + 1), np.zeros((4, tables.size))
            arguments = tables, needs, stretch, rounds, *scratch, price
            with budget.paused():
                compiler.load(prices.estimate, *arguments)
            prices.estimate(*arguments)
    return Guide(
        urgency=np.array([np.negative(latest_finishes(problem)), problem.windows.heads], np.float64),
        load=np.einsum("r,rm->m", scarcity / scarcity.sum(), work),
        price_lists=price_lists,
        price=price_lists.mean(axis=0),
    )
