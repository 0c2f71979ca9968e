"""Layer 1: one initial schedule, from random modes and a list biased by latest finish."""

from itertools import count

import numpy as np

from heuristics.kernels import budgets, decoding, lists
from heuristics.kernels.compiler import inline, kernel
from heuristics.kernels.randomness import pick, uniform
from heuristics.kernels.tables import BACKWARD, FORWARD, Indices, Integers, Tables, Workspace
from heuristics.published.ledp.parameters import Parameters
from heuristics.published.ledp.search import UNSOLVED, Batch, Search, Solution, affords, keep_if_shorter

ATTEMPTS = 10_000
"""Without a limit, how often to draw modes before giving up. The paper would never stop."""
ATTEMPTS_AT_ONCE = 10


def sample(search: Search, parameters: Parameters) -> None:
    """Draw modes until they can be repaired, and build a schedule with them."""
    changes = parameters.repair_changes * search.tables.size
    for _ in range(ATTEMPTS // ATTEMPTS_AT_ONCE) if search.run.budget.unlimited else count():
        if search.run.over or search.repeat(attempt, ATTEMPTS_AT_ONCE, 1, changes, parameters.sampling):
            return


@kernel
def attempt(
    tables: Tables, work: Workspace, best: Solution, trial: Solution, batch: Batch, changes: int, draw: bool
) -> None:
    """Unless it may `draw`, an attempt starts from the shortest modes and keeps the project's own order."""
    order, modes = trial.order, trial.modes
    for _ in range(batch.first, batch.last):
        if best.makespan[0] != UNSOLVED or not affords(tables, work, batch, 1):
            return
        for activity in range(tables.size):
            modes[activity] = (
                budgets.random_mode(tables, work, activity) if draw else tables.first_mode[activity]
            )
        if not repair(tables, work, modes, changes):
            work.placements[0] += tables.size  # a failed attempt counts as a schedule
            continue
        if draw:
            latest_finishes(tables, modes, trial.finish)
            regret_list(tables, work, trial.finish, order)
        else:
            lists.copy(tables.order, order)
        keep_if_shorter(best, trial, decoding.serial(tables, work, FORWARD, order, modes, trial.finish))


@kernel
def repair(tables: Tables, work: Workspace, modes: Indices, changes: int) -> bool:
    """Try random changes of mode, keep those that overspend no more, and say whether the budgets are met."""
    excess = budgets.measure_slack(tables, work, modes)
    while excess and changes:
        activity = pick(work, tables.size)
        mode = budgets.other_mode(tables, work, activity, modes[activity])
        after = budgets.excess_after(tables, work, modes[activity], mode)
        if after <= excess:
            budgets.switch(tables, work, modes, activity, mode)
            excess = after
        changes -= 1
    return excess == 0


@inline
def latest_finishes(tables: Tables, modes: Indices, latest: Integers) -> None:
    """Each activity's latest finish in these modes, for a project that ends at time 0."""
    for position in range(tables.size - 1, -1, -1):
        activity = tables.order[position]
        latest[activity] = 0
        for link in lists.links_to(tables, BACKWARD, activity):
            after = tables.links[link]
            latest[activity] = min(latest[activity], latest[after] - tables.duration[modes[after]])


@kernel
def regret_list(tables: Tables, work: Workspace, latest: Integers, order: Indices) -> None:
    """Draw each next activity in proportion to its regret: 1 + the latest eligible finish - its own."""
    eligible, waiting = work.spare[0], lists.open_list(tables, work, FORWARD)
    for position in range(tables.size):
        chosen = _draw(work, latest, eligible[:waiting])
        order[position] = eligible[chosen]
        waiting = lists.take_eligible(tables, work, FORWARD, chosen, waiting)


@inline
def _draw(work: Workspace, latest: Integers, eligible: Indices) -> int:
    last, total = np.iinfo(np.int64).min, 0.0
    for activity in eligible:
        last = max(last, latest[activity])
    for activity in eligible:
        total += last - latest[activity] + 1
    ticket = uniform(work) * total
    for index in range(len(eligible) - 1):
        ticket -= last - latest[eligible[index]] + 1
        if ticket < 0:
            return index
    return len(eligible) - 1
