"""A population whose rows a test fills in itself."""

import numpy as np

from heuristics.published.coa.batches import Search
from heuristics.published.coa.parameters import Parameters
from heuristics.run import Run
from heuristics.run.budget import Budget
from heuristics.run.incumbent import Incumbent
from instances.model import Activity, Instance, Mode
from instances.presolve.reduction import reduce


def start(instance, seed=1, **parameters):
    """A run and its search, before the first child."""
    problem = reduce(instance)
    run = Run(problem, Budget(problem.size), Incumbent(instance, problem), np.random.default_rng(seed))
    return run, Search(run, Parameters(**parameters), "test", 100)


def unlinked(size):
    return Instance([Activity(str(index), 1) for index in range(size)])


def three_modes(size, resources):
    """Modes that all survive the reduction: the shorter, the more of each resource."""
    modes = [Mode(duration, {each.id: 4 - duration for each in resources}) for duration in (1, 2, 3)]
    return Instance([Activity(str(index), modes=modes) for index in range(size)], resources)


def indices(*values):
    return np.array(values, np.uint32)


def respects(order, predecessors):
    place = {activity: position for position, activity in enumerate(order.tolist())}
    ordered = all(place[before] < place[after] for after in place for before in predecessors[after])
    return ordered and sorted(place) == list(range(len(predecessors)))
