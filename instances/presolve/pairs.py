"""Links that the resources imply: two activities that cannot overlap, and have only one order left."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from instances.errors import ClashError
from instances.problem.calendar import NEVER
from instances.problem.constraints import Lag, Timing
from instances.problem.mode import Modes

MOST_ACTIVITIES = 320
"""The distances between all pairs take cubic time."""
LARGEST_TIME = 2**40
"""Distances are floats, for their infinity, and must stay exact."""

Distances = NDArray[np.float64]


def with_implied_links(modes: Modes, capacities: Sequence[int], timing: Timing) -> Timing:
    """After De Reyck and Herroelen (1998). Only among activities with one mode and no breaks."""
    limits = [time for time in (*timing.deadlines, *timing.last_starts) if time < NEVER]
    if len(modes) > MOST_ACTIVITIES or not (
        limits or any(lag.least < 0 or lag.to_finish for lag in timing.lags)
    ):
        return timing
    rigid = np.array([len(row) == 1 and not row[0].clock for row in modes])
    durations = np.array([row[0].duration for row in modes], np.float64)
    if max(*limits, *timing.releases, *durations, *(abs(lag.least) for lag in timing.lags)) > LARGEST_TIME:
        return timing
    apart = np.zeros((len(modes), len(modes)), bool)
    for resource, capacity in enumerate(capacities):
        demands = np.array([row[0].demands[resource] for row in modes]) * rigid
        apart |= demands[:, None] + demands > capacity
    np.fill_diagonal(apart, False)

    distances, implied = _direct_distances(timing, durations, rigid), np.zeros_like(apart)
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
    return replace(
        timing, lags=[*timing.lags, *(Lag(before, after, True, False, 0) for before, after in tight)]
    )


def _direct_distances(timing: Timing, durations: Distances, rigid: NDArray[np.bool_]) -> Distances:
    """[one, other]: the least time from one's start to the other's. The last row and column are time 0."""
    distances = np.full((len(durations) + 1,) * 2, -np.inf)
    np.fill_diagonal(distances, 0)
    distances[-1, :-1] = timing.releases
    last_starts = np.minimum(timing.last_starts, np.array(timing.deadlines) - durations)
    distances[:-1, -1] = np.where(last_starts <= LARGEST_TIME, -last_starts, -np.inf)
    for before, after, from_finish, to_finish, least, clock in timing.lags:
        if (not clock or least > 0) and (rigid[after] or not to_finish):
            distance = least + durations[before] * from_finish - durations[after] * to_finish
            distances[before, after] = max(distances[before, after], distance)
    return distances


def _close(distances: Distances) -> None:
    """Floyd and Warshall's longest paths."""
    for middle in range(len(distances)):
        if distances[middle, middle] > 0:
            raise ClashError("the lags and dates leave activities no order in which they fit the resources")
        np.maximum(distances, distances[:, middle, None] + distances[middle], out=distances)
