"""An activity where a schedule has it, and what it holds there."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from itertools import accumulate
from types import MappingProxyType
from typing import NamedTuple

from instances.model import Activity, Mode, Resource


class Hold(NamedTuple):
    """So many units of a resource, from one time of the project to another."""

    start: int
    end: int
    units: int


class Placed(NamedTuple):
    activity: Activity
    mode: Mode
    """Its crew is among the demands."""
    start: int
    finish: int
    fault: str | None = None
    """With its breaks."""
    parts: Mapping[str, list[Hold]] = MappingProxyType({})
    """When each of the mode's parts falls."""

    def holds(self, key: str) -> list[Hold]:
        return (
            self.parts[key] if key in self.parts else [Hold(self.start, self.finish, self.mode.demands[key])]
        )

    def consumed(self, key: str, *, per_period: bool) -> int:
        """Of a demanded resource: the demand, or its sum over the periods that the activity works."""
        if not per_period:
            return self.mode.demands[key]
        parts = self.mode.parts.get(key) or [(0, self.mode.duration, self.mode.demands[key])]
        return sum(units * (last - first) for first, last, units in parts)


def profile(resource: Resource, holds: Iterable[Hold]) -> tuple[list[int], list[int], list[int]]:
    """Each time at which a hold or a period begins or ends, and the load and the capacity from then on."""
    change: defaultdict[int, int] = defaultdict(int)
    for start, end, units in holds:
        change[start] += units
        change[end] -= units
    times = sorted({*change, *(edge for period in resource.periods for edge in period[:2])})
    capacities = [resource.capacity or 0] * len(times)
    place = {time: index for index, time in enumerate(times)} if resource.periods else {}
    for start, end, other in resource.periods:
        capacities[place[start] : place[end]] = [other] * (place[end] - place[start])
    return times, list(accumulate(map(change.__getitem__, times))), capacities
