"""Links that say nothing new, and links that the resources imply."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from instances import network
from instances.errors import ClashError
from instances.problem import Feature, Problem
from instances.problem.calendar import NEVER
from instances.problem.constraints import Lag

REDUCE_UP_TO = 2000
"""Activities. Finding the links that others imply takes quadratic memory."""
MOST_ACTIVITIES = 320
"""The distances between all pairs take cubic time."""
LARGEST_TIME = 2**40
"""Distances are floats, for their infinity, and must stay exact."""

Distances = NDArray[np.float64]


def without_needless_links(problem: Problem) -> Problem:
    if problem.size > REDUCE_UP_TO or Feature.LAGS in problem.features:
        return problem
    links = [[lag.before for lag in row] for row in problem.incoming]
    links = network.transitive_reduction((activity for [activity] in problem.groups), links)
    return replace(problem, lags=[Lag(before, after) for after, row in enumerate(links) for before in row])


def with_implied_links(problem: Problem) -> Problem:
    """Between activities that cannot overlap and have one order left (De Reyck and Herroelen, 1998).

    Only among those with one mode and no breaks.
    """
    modes = problem.modes
    limits = [time for time in (*problem.deadlines, *problem.last_starts) if time < NEVER]
    if len(modes) > MOST_ACTIVITIES or not (
        limits or any(lag.least < 0 or lag.to_finish for lag in problem.lags)
    ):
        return problem
    rigid = np.array([len(row) == 1 and not row[0].stops for row in modes])
    durations = np.array([row[0].duration for row in modes], np.float64)
    if max(*limits, *problem.releases, *durations, *(abs(lag.least) for lag in problem.lags)) > LARGEST_TIME:
        return problem
    apart = np.zeros((len(modes), len(modes)), bool)
    for resource, capacity in enumerate(problem.capacities):
        demands = np.array([row[0].demands[resource] for row in modes]) * rigid
        apart |= demands[:, None] + demands > capacity
    np.fill_diagonal(apart, False)

    distances, implied = _direct_distances(problem, durations, rigid), np.zeros_like(apart)
    between = distances[:-1, :-1]
    while True:
        _close(distances)
        # The second cannot finish before the first starts, so it starts after the first finishes.
        forced = apart & (between > -durations) & (between < durations[:, None])
        if not forced.any():
            break
        implied |= forced
        np.copyto(between, durations[:, None], where=forced)
    tight = np.argwhere(implied & (between == durations[:, None])).tolist()
    return replace(problem, lags=[*problem.lags, *(Lag(before, after) for before, after in tight)])


def _direct_distances(problem: Problem, durations: Distances, rigid: NDArray[np.bool_]) -> Distances:
    """[one, other]: the least time from one's start to the other's. The last row and column are time 0."""
    distances = np.full((len(durations) + 1,) * 2, -np.inf)
    np.fill_diagonal(distances, 0)
    distances[-1, :-1] = problem.releases
    last_starts = np.minimum(problem.last_starts, np.array(problem.deadlines) - durations)
    distances[:-1, -1] = np.where(last_starts <= LARGEST_TIME, -last_starts, -np.inf)
    for before, after, from_finish, to_finish, least, calendar in problem.lags:
        if (not calendar or least > 0) and (rigid[after] or not to_finish):
            distance = least + durations[before] * from_finish - durations[after] * to_finish
            distances[before, after] = max(distances[before, after], distance)
    return distances


def _close(distances: Distances) -> None:
    """Floyd and Warshall's longest paths."""
    for middle in range(len(distances)):
        if distances[middle, middle] > 0:
            raise ClashError("the lags and dates leave activities no order in which they fit the resources")
        np.maximum(distances, distances[:, middle, None] + distances[middle], out=distances)
