"""Where children come from: sampling at first, and then selection, crossover and mutation."""

import numpy as np

from heuristics.evolution import modes as mode_operators
from heuristics.evolution import portfolio, timing
from heuristics.evolution.guide import Guide
from heuristics.evolution.parameters import Tuning
from heuristics.evolution.population import COUNT, NONE, Candidate, Population
from heuristics.kernels import lists
from heuristics.kernels.compiler import inline, kernel
from heuristics.kernels.crews import crew_of
from heuristics.kernels.randomness import pick, uniform
from heuristics.kernels.staff import Staff
from heuristics.kernels.tables import Tables, Workspace, signed
from heuristics.kernels.terms import Terms, ahead, hold

SUITORS = 10


@inline
def sample(
    tables: Tables,
    work: Workspace,
    guide: Guide,
    tuning: Tuning,
    child: Candidate,
    direction: int,
    bound: int,
) -> bool:
    """A list biased to urgent activities, and modes that are cheap by one of the price lists."""
    lists.sample(tables, work, direction, guide.urgency[direction], tuning.rivals, child.order)
    for member in child.crews:
        member["units"] = 0
    price = guide.price_lists[pick(work, len(guide.price_lists))]
    noise = tuning.noise * uniform(work) * (bound + 1) / tables.size
    mode_operators.draw(tables, work, price, noise, child.modes)
    return mode_operators.repair(tables, work, price, 2 * tuning.repair_rivals, signed(-1), child.modes)


@inline
def tournament(work: Workspace, population: Population, entrants: int) -> int:
    winner = pick(work, population.state[COUNT])
    for _ in range(entrants - 1):
        entrant = pick(work, population.state[COUNT])
        winner = entrant if ahead(population.fitness[entrant], population.fitness[winner]) else winner
    return winner


@inline
def crossover(
    tables: Tables,
    staff: Staff | None,
    work: Workspace,
    guide: Guide,
    tuning: Tuning,
    population: Population,
    child: Candidate,
    mother: int,
    direction: int,
) -> bool:
    """Crossover and mutation. Modes and crews go with their activities. False if over a budget for good."""
    for _ in range(SUITORS):
        father = pick(work, population.state[COUNT])
        if father != mother and population.direction[father] == population.direction[mother]:
            break
    else:
        father = mother
    first, last = _peak(tables, work, tuning, population, mother, father)
    lists.two_point(work, population.order[mother], population.order[father], first, last, child.order)
    multi_mode = len(tables.duration) > tables.size
    if multi_mode:
        lists.copy(population.modes[mother], child.modes)
        for position in range(first, last):
            child.modes[child.order[position]] = population.modes[father, child.order[position]]
    if staff is not None:
        lists.copy(population.crews[mother], child.crews)
        for activity in child.order[first:last]:
            lists.copy(
                crew_of(staff, population.crews[father], activity), crew_of(staff, child.crews, activity)
            )
        for _ in range(_around(work, tuning.crew_changes)):
            crew_of(staff, child.crews, pick(work, tables.size))[0]["units"] = 0
    for _ in range(_around(work, tuning.shifts)):
        reach = _either_way(work, tuning.reach * tables.size)
        lists.shift(tables, work, direction, child.order, pick(work, tables.size), reach)
    for _ in range(_around(work, tuning.drags)):
        reach = _either_way(work, tuning.drag_reach * tables.size)
        lists.drag(tables, work, direction, child.order, pick(work, tables.size), reach)
    if not multi_mode:
        return True
    changed = -1
    for _ in range(_around(work, tuning.mode_changes)):
        changed = mode_operators.mutate(tables, work, guide.price, child.modes)
    return mode_operators.repair(tables, work, guide.price, tuning.repair_rivals, changed, child.modes)


@kernel
def steer(
    tables: Tables,
    terms: Terms,
    work: Workspace,
    guide: Guide,
    tuning: Tuning,
    population: Population,
    child: Candidate,
    best: Candidate,
    direction: int,
    mother: int,
    founder: bool,
    given: bool,
) -> None:
    """What other objectives than the makespan add: the order of projects, the holds and the limits."""
    if given:
        for activity in range(tables.size):
            work.hold[activity] = child.times[0, activity] * (terms.waits or terms.limited > 0)
        for peak in range(tables.peaks):
            work.withheld[peak] = 0
        return
    if guide.portfolio.places.shape[1] > 1 and uniform(work) < tuning.arranged[signed(founder)]:
        portfolio.arrange(tables, work, guide.portfolio, direction, founder, child.finish, child.order)
    if founder:  # each activity as near to its ideal as it can be
        for activity in range(tables.size):
            child.times[direction, activity] = 0 if direction else tables.horizon
        for peak in range(tables.peaks):
            child.highest[peak] = best.highest[peak] if best.values[-1] < NONE else terms.peaks[peak]["most"]
    else:
        timing.inherit(population, child, mother)
    hold(work, terms, direction, child.modes, child.times)
    timing.vary(tables, work, terms, child, founder)


@inline
def _peak(
    tables: Tables, work: Workspace, tuning: Tuning, population: Population, mother: int, father: int
) -> tuple[int, int]:
    """Of a few random stretches of the list, the one in which the father's resource use most exceeds hers."""
    best_first, best_last, most = 0, 0, -np.inf
    for _ in range(tuning.peaks):
        share = tuning.shortest_stretch + (tuning.longest_stretch - tuning.shortest_stretch) * uniform(work)
        length = int(share * tables.size) + 1
        # It may overhang, so that the ends of the list get their turn.
        first = pick(work, tables.size + length // 2) - 3 * length // 4
        first, last = max(first, 0), min(first + length, tables.size)
        gain = _use(population, father, first, last) - _use(population, mother, first, last)
        if gain > most:
            best_first, best_last, most = first, last, gain
    return best_first, best_last


@inline
def _use(population: Population, member: int, first: int, last: int) -> float:
    load, time = population.load[member], population.time[member]
    return float((load[last] - load[first]) / (time[last] - time[first] + 1))


@inline
def _either_way(work: Workspace, most: float) -> int:
    return (1 + pick(work, int(most) + 1)) * (2 * pick(work, 2) - 1)


@inline
def _around(work: Workspace, mean: float) -> int:
    """A random count with this mean."""
    return int(2 * mean * uniform(work) + uniform(work))
