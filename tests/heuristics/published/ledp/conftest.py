import numpy as np
import pytest

from heuristics.construct.serial import serial
from heuristics.published.ledp.search import Search
from heuristics.run import Run
from heuristics.run.budget import Budget
from heuristics.run.incumbent import Incumbent
from instances.presolve.reduction import reduce


@pytest.fixture
def begin():
    """Makes a search, which starts from the given list and modes if there are any."""

    def search_for(instance, order=None, modes=None, *, seconds=None, exact_limit=None):
        problem = reduce(instance)
        budget, random = Budget(problem.size, seconds), np.random.default_rng(1)
        search = Search(Run(problem, budget, Incumbent(instance, problem), random, exact_limit=exact_limit))
        if order is not None:
            search.adopt(serial(problem, order, modes or [0] * problem.size))
            search.best.order[:] = order
        return search

    return search_for
