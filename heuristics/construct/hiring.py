"""A crew for one activity, in plain Python: the first that is free, of the people whom others need least."""

from collections import Counter
from collections.abc import Sequence

from heuristics.construct.profile import Profile
from instances.matching import Matching
from instances.problem import Mode, Problem
from instances.problem.calendar import NEVER, Calendar
from instances.problem.mode import Need
from instances.problem.pool import Crew

MOST_ROUNDS = 1000


def scarcities(problem: Problem) -> list[float]:
    """For each pool, from 0 to 1: how much of the work that its skills are wanted for falls on each unit."""
    work = Counter[int]()
    for row in problem.modes:
        for mode in row:
            for skill, units in mode.skills:
                work[skill] += units * mode.duration // len(row)
    sizes = [problem.capacities[pool.resource] // pool.amount for pool in problem.pools]
    pressure = {skill: work[skill] / max(sum(sizes[k] for k in problem.able[skill]), 1) for skill in work}
    totals = [sum(pressure.get(skill, 0) for skill in sorted(pool.skills)) for pool in problem.pools]
    return [total / (max(totals) or 1) for total in totals]


class Hirer:
    def __init__(self, problem: Problem, profile: Profile) -> None:
        self._problem, self._profile = problem, profile
        self._reluctance = list(zip((pool.cost for pool in problem.pools), scarcities(problem), strict=True))
        self._calendars: dict[tuple[int, int, int], Calendar] = {}

    def hire(self, mode: Mode, time: int, slack: Sequence[int]) -> Crew:
        """The first crew whose members are each free, within the `slack` of the budgets. Empty if none is."""
        problem = self._problem
        most = {pool: self._most(mode, pool, slack) for pool in problem.candidates(mode)}
        runs = {pool: (-1, -1) for pool in most if most[pool]}
        able = {skill: [pool for pool in problem.able[skill] if pool in runs] for skill, _ in mode.skills}
        for _ in range(MOST_ROUNDS):
            time = self._profile.earliest_fit(mode, time)[0]
            runs |= {
                pool: self._run(mode, pool, 1, time) for pool, (start, _) in runs.items() if start < time
            }
            later = max(
                _enough(units, [(runs[k][0], most[k]) for k in able[skill]]) for skill, units in mode.skills
            )
            if later == time < NEVER:
                room = {k: self._free(mode, k, most[k], *run) for k, run in runs.items() if run[0] == time}
                if crew := self._match(mode, able, dict(room), runs):
                    return crew
                more = [
                    self._run(mode, k, units + 1, time)[0] for k, units in room.items() if units < most[k]
                ]
                later = min([NEVER, *more, *(start for start, _ in runs.values() if start > time)])
            if (time := later) >= NEVER:
                break
        return ()

    def _match(
        self, mode: Mode, able: dict[int, list[int]], room: dict[int, int], runs: dict[int, tuple[int, int]]
    ) -> Crew:
        def reluctance(pool: int) -> tuple[float, ...]:
            return runs[pool][1], *self._reluctance[pool]

        matching = Matching(
            {skill: sorted(room.keys() & able[skill], key=reluctance) for skill in able}, room
        )
        if any(matching.cover(skill, units) for skill, units in mode.skills):
            return ()
        given = matching.given
        return tuple(
            sorted((pool, skill, units) for pool in given for skill, units in (+given[pool]).items())
        )

    def _most(self, mode: Mode, number: int, slack: Sequence[int]) -> int:
        pool = self._problem.pools[number]
        units = (self._problem.capacities[pool.resource] - mode.demands[pool.resource]) // pool.amount
        if pool.budget >= 0 and pool.spend:
            units = min(units, slack[pool.budget] // (pool.spend * mode.duration))
        return max(min(units, mode.headcount), 0)

    def _free(self, mode: Mode, number: int, most: int, start: int, finish: int) -> int:
        pool = self._problem.pools[number]
        free = self._profile.least_free(pool.resource, start, finish) - mode.demands[pool.resource]
        return min(free // pool.amount, most)

    def _run(self, mode: Mode, number: int, units: int, time: int) -> tuple[int, int]:
        """The first in which so many of a pool are free, if they were the whole crew."""
        problem, pool = self._problem, self._problem.pools[number]
        if (key := (mode.calendar, mode.usual if mode.elastic else -1, number)) not in self._calendars:
            self._calendars[key] = problem.calendars[problem.staffed(mode, ((number, 0, 1),)).calendar]
        need = Need(pool.resource, mode.demands[pool.resource] + units * pool.amount, 0, mode.duration)
        start, finish = self._profile.fit(self._calendars[key], [need], mode.duration, time)
        return (start, finish) if finish < NEVER else (NEVER, NEVER)


def _enough(units: int, offers: list[tuple[int, int]]) -> int:
    """When so many units could have come, out of offers of a time and units."""
    for time, more in sorted(offers):
        if (units := units - more) <= 0:
            return time
    return NEVER
