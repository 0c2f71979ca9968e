"""Between the pools and skills of a problem and the project's own resources and names."""

import heapq
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from instances.model.schedule import Assignment
from instances.problem.objective import Runs
from instances.problem.pool import Crew


@dataclass(frozen=True)
class Roster:
    members: Sequence[Mapping[str, int]]
    """Of each pool, the units of each resource."""
    skills: Sequence[str]
    given: Mapping[tuple[int, int], tuple[Assignment, ...]]
    """By activity and original mode, the crews that are no matter for the solvers."""
    packed: bool
    """Whether to use as few members as possible, as a peak wants. Otherwise they share the work."""

    @cached_property
    def _pools(self) -> dict[str, int]:
        return {key: pool for pool, members in enumerate(self.members) for key in members}

    def carried(self, assignments: Iterable[Assignment]) -> Crew | None:
        """None if it names a resource or a skill that plays no part."""
        units = Counter[tuple[int, int]]()
        for key, skill, count in assignments:
            if key not in self._pools or skill not in self.skills:
                return None
            units[self._pools[key], self.skills.index(skill)] += count
        return tuple((*key, count) for key, count in sorted(units.items()))

    def assignments(self, runs: Runs) -> tuple[tuple[Assignment, ...], ...]:
        """Colours the intervals in order of their starts, so a pool with room has members who are free."""
        found = [list(self.given.get((a, mode.original), ())) for a, mode in enumerate(runs.modes)]
        spare = {key: units for members in self.members for key, units in members.items()}
        busy: list[tuple[int, str, int]] = []
        worked = Counter[str]()
        for activity in sorted(range(len(runs.crews)), key=runs.starts.__getitem__):
            while busy and busy[0][0] <= runs.starts[activity]:
                _, key, units = heapq.heappop(busy)
                spare[key] += units
            for pool, skill, left in runs.crews[activity]:
                keys = list(self.members[pool])
                keys = keys if self.packed else sorted(keys, key=worked.__getitem__)
                for key in keys:
                    # The last takes all that is left, so that the verifier names an overload as one.
                    if units := left if key == keys[-1] else max(min(left, spare[key]), 0):
                        found[activity].append(Assignment(key, self.skills[skill], units))
                        heapq.heappush(busy, (runs.finishes[activity], key, units))
                        worked[key] += units * runs.modes[activity].duration
                        spare[key] -= units
                        left -= units
        return tuple(map(tuple, found))
