"""The resources that needs imply: for any set of skills, no more is needed at once than all can give who
have one of them (Hall's condition). They do not ensure that the same units stay throughout."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import combinations

from instances.problem import Mode, Problem
from instances.problem.pool import Pool, pooled

MOST = 16
"""The busiest are kept. Each costs the bounds and CP-SAT as much as a real resource."""
ALL_SETS_UP_TO = 10
"""Skills."""


def with_implied_resources(problem: Problem) -> Problem:
    if not problem.pools or problem.roster is None:
        return problem
    work = [0.0] * len(problem.roster.skills)
    for row in problem.modes:
        for mode in row:
            for skill, count in mode.skills:
                work[skill] += count * mode.duration / len(row)

    def units(skills: frozenset[int]) -> int:
        return sum(problem.capacities[pool.resource] // pool.amount for pool in able[skills])

    def load(skills: frozenset[int]) -> float:
        return sum(work[skill] for skill in skills) / units(skills)

    able = _essential(problem, [skill for skill, amount in enumerate(work) if amount])
    sets = sorted(able, key=load, reverse=True)[:MOST]
    steps = [pooled(able[skills], problem.steps) for skills in sets]

    def demand(mode: Mode, skills: frozenset[int]) -> int:
        own = sum(mode.demands[pool.resource] // pool.amount for pool in able[skills] if pool in demanded)
        return own + sum(count for skill, count in mode.skills if skill in skills)

    used = [any(column) for column in zip(*(m.demands for row in problem.modes for m in row), strict=True)]
    demanded = {pool for pool in problem.pools if used[pool.resource]}
    names = [" or ".join(problem.roster.skills[skill] for skill in sorted(skills)) for skills in sets]
    return replace(
        problem,
        modes=[
            [mode._replace(demands=(*mode.demands, *(demand(mode, each) for each in sets))) for mode in row]
            for row in problem.modes
        ],
        capacities=(*problem.capacities, *map(units, sets)),
        steps=[*problem.steps, *steps],
        capacity_ids=(*problem.capacity_ids, *names),
        implied=sets,
    )


def _essential(problem: Problem, needed: Sequence[int]) -> dict[frozenset[int], list[Pool]]:
    """With their pools, the sets that take in every skill that brings no more, and do not fall apart."""
    able = {skill: frozenset(problem.able[skill]) for skill in needed}
    sizes = range(1, len(needed) + 1) if len(needed) <= ALL_SETS_UP_TO else (1, len(needed) - 1, len(needed))
    found = {}
    for skills in (each for size in sizes for each in combinations(needed, size)):
        pools = frozenset[int]().union(*map(able.__getitem__, skills))
        if pools not in found and _joined(map(able.__getitem__, skills)):
            found[pools] = frozenset(skill for skill in needed if able[skill] <= pools)
    return {skills: [problem.pools[pool] for pool in sorted(pools)] for pools, skills in found.items()}


def _joined(groups: Iterable[frozenset[int]]) -> bool:
    reached, *rest = groups
    while touching := [group for group in rest if group & reached]:
        reached, rest = reached.union(*touching), [group for group in rest if not group & reached]
    return not rest
