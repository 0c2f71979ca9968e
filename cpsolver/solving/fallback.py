"""What a solve does about an exact solver that fails, or that proves something false."""

import logging
from dataclasses import replace
from random import Random

from cpsolver.solving import methods
from heuristics.construct import first_schedule
from heuristics.construct.serial import serial
from heuristics.run import Run
from instances.model.schedule import Schedule
from instances.problem import Problem

log = logging.getLogger("cpsolver")

PLACEMENTS = 200
"""For random tries at a project that is said to have no schedule: a few milliseconds."""


def cross_examine(run: Run) -> None:
    """A proof that there is no schedule ends the solve before a search could contradict it. So try a few."""
    problem, incumbent, random = run.problem, run.incumbent, Random(0)
    for attempt in range(1 + PLACEMENTS // problem.size):
        if incumbent.schedule is not None or incumbent.lower_bound <= problem.ceiling:
            return
        if schedule := _at_random(problem, random) if attempt else first_schedule.build(problem):
            incumbent.offer(schedule, "priority rule")


def search(run: Run, parameters: object) -> None:
    """Spend what is left of the limits on the default search, without the exact side."""
    log.warning("the solve goes on with the search alone")
    auto = methods.find("auto")
    own = parameters if isinstance(parameters, auto.parameters) else auto.parameters()
    auto.run(replace(run, exact_limit=0), own)


def _at_random(problem: Problem, random: Random) -> Schedule | None:
    modes = [random.randrange(len(row)) for row in problem.modes]
    if not first_schedule.repair(problem, modes):
        return None
    order = problem.by_priority([random.random() for _ in modes])
    return serial(problem, order, modes)
