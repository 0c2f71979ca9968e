"""Layer 3: solve windows of the schedule exactly, with the modes fixed (figure 7)."""

import math

from heuristics.published.ledp.parameters import Parameters
from heuristics.published.ledp.search import Search
from heuristics.run import Run, WindowSolver
from instances.model.schedule import Schedule
from instances.problem import Problem

WINDOW_SECONDS = 0.5
"""Section 4.1. The run's exact limit takes its place."""
TIME_SHARE = 0.5
"""Of a time limit. The rest is kept for the genetic algorithm."""


def decompose(search: Search, parameters: Parameters, solver: WindowSolver) -> None:
    """Sweep a window over the schedule while that gains. A proof lengthens it, and a time-out shortens it."""
    run = search.run
    length, timeouts, repeat = search.makespan, 0, True
    while repeat:
        start, repeat = 0, False
        while start < search.makespan:
            if run.over or timeouts == parameters.timeouts or (seconds := _seconds(run)) <= 0:
                return
            schedule, end = search.schedule, start + length
            if window := subproject(run.problem, schedule, start, end):
                schedule, proved = solver(schedule, window, seconds)
                if not proved:
                    length, timeouts = max(math.floor(length * parameters.shrink), 1), timeouts + 1
                    continue
                repeat |= search.adopt(schedule)
                if len(window) == run.problem.size:
                    return  # the best for these modes, which does not make it optimal
            if end >= search.makespan:
                break
            start += math.ceil(length * parameters.advance)
            length = min(math.ceil(length * parameters.growth), search.makespan)


def subproject(problem: Problem, schedule: Schedule, start: int, end: int) -> list[int]:
    """The activities that lie wholly between the two times."""
    spans = zip(schedule.starts, problem.finishes(schedule), strict=True)
    return [activity for activity, (begins, ends) in enumerate(spans) if start <= begins and ends <= end]


def _seconds(run: Run) -> float:
    seconds = WINDOW_SECONDS if run.exact_limit is None else run.exact_limit
    if run.repeatable:
        return seconds
    return min(seconds, TIME_SHARE * run.budget.time_limit - run.budget.seconds)
