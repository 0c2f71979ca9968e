"""Some of a project's activities, between their heads and latest finishes. If they do not fit, nor do all."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from cpsolver.exact import engine
from cpsolver.exact.intervals import IntervalModel
from cpsolver.exact.scope import Scope
from cpsolver.exact.stretches import affordable
from heuristics.run import Run
from instances import network
from instances.errors import ClashError, InputError
from instances.presolve.concurrency import follows
from instances.problem import Problem
from instances.problem.calendar import Integers
from instances.problem.constraints import Lag
from instances.problem.objective import MAKESPAN

SECONDS_PER_ACTIVITY = 2e-4
"""To build the model."""


def tightest(problem: Problem, latest: Sequence[int], count: int) -> list[int]:
    """The activities with the least slack."""
    return _least(problem, np.array(latest) - problem.windows.earliest_finishes, count)


def last(problem: Problem, latest: Sequence[int], count: int) -> list[int]:
    """The activities that are ready last, and so are nearest to the end."""
    return _least(problem, -np.array(problem.windows.earliest_finishes), count)


def _least(problem: Problem, keys: Integers, count: int) -> list[int]:
    order = np.argsort(keys, kind="stable")[: count + len(problem.placed)].tolist()
    return [activity for activity in order if activity not in problem.placed][:count]


def relaxed(problem: Problem, kept: Sequence[int], latest: Sequence[int]) -> Problem:
    """The others are gone, but for the order that they imply and the least that they spend."""
    place = {activity: place for place, activity in enumerate(kept)}
    lags = [
        lag._replace(before=place[lag.before], after=place[lag.after])
        for activity in kept
        for lag in problem.incoming[activity]
        if lag.before in place
    ]
    earlier = [np.flatnonzero(row).tolist() for row in follows(problem, kept)]
    direct = network.transitive_reduction(network.topological_order(earlier), earlier)
    lags += [Lag(before, after) for after, row in enumerate(direct) for before in row]
    others = [row for activity, row in enumerate(problem.modes) if problem.budgets and activity not in place]
    spent = [sum(min(m.nonrenewable[k] for m in row) for row in others) for k in range(len(problem.budgets))]
    return replace(
        problem,
        modes=[problem.modes[activity] for activity in kept],
        lags=list(dict.fromkeys(lags)),
        releases=[problem.windows.heads[activity] for activity in kept],
        last_starts=[problem.last_starts[activity] for activity in kept],
        deadlines=[latest[activity] for activity in kept],
        budgets=[total - least for total, least in zip(problem.budgets, spent, strict=True)],
        placed=frozenset(place[activity] for activity in problem.placed & place.keys()),
        objective=MAKESPAN,
        cut=None,
    )


def attempt(run: Run, part: Problem, seconds: float) -> engine.Answer:
    """Complete, and without values, if the part has no schedule."""
    try:
        longest = part.horizon
    except ClashError:
        return engine.Answer(complete=True)
    except InputError:  # its heads are releases, and times beside those must be smaller
        return engine.Answer(refused=True)
    if not affordable(part, longest):
        return engine.Answer(refused=True)
    model = IntervalModel(part, Scope(0, longest)).model
    model.proto.clear_objective()
    answer = engine.call(run, model, seconds, engine.for_proofs(part))
    return answer._replace(seconds=answer.seconds + part.size * SECONDS_PER_ACTIVITY)
