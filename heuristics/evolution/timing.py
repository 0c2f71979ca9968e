"""For terms that are not regular: when a child's activities may start, and how high its loads may rise."""

from heuristics.evolution.population import Candidate, Population
from heuristics.kernels.compiler import inline, kernel
from heuristics.kernels.lists import copy
from heuristics.kernels.randomness import pick, uniform
from heuristics.kernels.tables import Tables, Workspace
from heuristics.kernels.terms import HURRY, Terms


@inline
def inherit(population: Population, child: Candidate, mother: int) -> None:
    """The mother's finishes and loads. She was decoded forward, so her children begin backward."""
    for position in range(len(child.order)):
        time = population.makespan[mother] - int(population.time[mother, position])
        child.times[1, population.order[mother, position]] = time
    copy(population.highest[mother], child.highest)


@kernel
def vary(tables: Tables, work: Workspace, terms: Terms, child: Candidate, founder: bool) -> None:
    """Change the holds and the limits that the child has inherited, or draw a founder's."""
    size = tables.size
    if terms.waits and not founder:
        for _ in range(pick(work, 3)):
            activity = terms.hinges[pick(work, len(terms.hinges))]["activity"]
            mode = child.modes[activity]
            if pick(work, 2):
                work.hold[activity] = max(work.mirror[0] - terms.ideal[HURRY, mode], 0)
            else:
                step = _step(work, work.mirror[0] // 4) * (2 * pick(work, 2) - 1)
                work.hold[activity] = min(max(work.hold[activity] + step, 0), tables.horizon)
    if terms.waits and pick(work, 8) == 0:
        for activity in range(pick(work, size), size):
            work.hold[child.order[activity]] = 0
    share = uniform(work)
    for number in range(terms.limited):
        peak, limit = terms.peaks[number], child.highest[number]
        if founder:
            limit = peak["least"] + int((share + uniform(work)) / 2 * (limit - peak["least"] + 1))
        elif pick(work, 2 * terms.limited) == 0:
            limit += _step(work, limit - peak["least"]) * (-1 if pick(work, 3) else 1)
        work.withheld[number] = peak["most"] - min(max(limit, peak["least"]), peak["most"])


@inline
def _step(work: Workspace, most: int) -> int:
    """From 1 up to about so much, with each order of magnitude as likely as another."""
    return int((max(most, 1) + 1) ** uniform(work))
