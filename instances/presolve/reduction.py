"""From a project to a smaller problem with the same optimum."""

from dataclasses import replace

from instances.errors import ImpossibleError
from instances.model import Instance
from instances.presolve.division import check_values, divided
from instances.presolve.gaps import without_gaps
from instances.presolve.implied import with_implied_resources
from instances.presolve.links import with_implied_links, without_needless_links
from instances.presolve.pruning import pruned
from instances.presolve.transcription import transcribe
from instances.problem import Problem
from instances.problem.calendar import CONTINUOUS

__all__ = ["ImpossibleError", "reduce"]


def reduce(instance: Instance, *, merge: bool = True) -> Problem:
    """Drop needless modes, limits that cannot bind, time in which nobody works, and common divisors.

    With `merge`, people whom nothing tells apart become one pool.
    """
    problem = without_gaps(pruned(transcribe(instance, merge=merge), instance))
    in_use = [each if problem.calendar_users[k] else CONTINUOUS for k, each in enumerate(problem.calendars)]
    problem = with_implied_resources(divided(replace(problem, calendars=in_use)))
    problem = with_implied_links(without_needless_links(problem))
    _ = problem.windows  # so that a clash among links and dates shows now
    check_values(problem)
    return problem
