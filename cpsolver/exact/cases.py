"""Splitting a proof that does not fit one call into cases that together cover it."""

from dataclasses import replace

from cpsolver.exact.scope import Scope
from instances.problem import Problem


def split(problem: Problem, scope: Scope, at_least: int) -> list[Scope]:
    """About `at_least` scopes that share out this one's schedules; fewer if it runs out of choices."""
    cases = [scope]
    while len(cases) < at_least:
        finer = [
            part for case in cases for part in _by_mode(problem, case) or _by_start(problem, case) or [case]
        ]
        if len(finer) == len(cases):
            break
        cases = finer
    return cases


def _weight(problem: Problem, activity: int) -> float:
    """Deciding about an activity that blocks much, for long, decides the most."""
    return sum(
        mode.duration
        * (1 + sum(need / have for need, have in zip(mode.demands, problem.capacities, strict=True)))
        for mode in problem.modes[activity]
    ) / len(problem.modes[activity])


def _by_mode(problem: Problem, scope: Scope) -> list[Scope]:
    undecided = [a for a, modes in enumerate(problem.modes) if len(modes) > 1 and a not in scope.modes]
    if not undecided:
        return []
    activity = max(undecided, key=lambda a: _weight(problem, a))
    return [
        replace(scope, modes={**scope.modes, activity: [mode]})
        for mode in range(len(problem.modes[activity]))
    ]


def _by_start(problem: Problem, scope: Scope) -> list[Scope]:
    _, longest = problem.makespans(scope.lowest, scope.highest)
    ranges = [
        scope.ranges.get(
            a, (problem.windows.heads[a], longest - problem.windows.tails[a] - modes[0].duration)
        )
        for a, modes in enumerate(problem.modes)
    ]
    activity = max(range(problem.size), key=lambda a: _weight(problem, a) * (ranges[a][1] - ranges[a][0]))
    first, last = ranges[activity]
    if first >= last:
        return []
    middle = (first + last) // 2
    return [
        replace(scope, ranges={**scope.ranges, activity: half})
        for half in ((first, middle), (middle + 1, last))
    ]
