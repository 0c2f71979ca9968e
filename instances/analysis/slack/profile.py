"""How much of a renewable resource a schedule uses, over time."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from instances.model import Mode, Resource


class Use(NamedTuple):
    start: int
    finish: int
    mode: Mode


def loads(resource: Resource, uses: Iterable[Use], first: int, last: int) -> list[tuple[int, int, int]]:
    """The time, the load and the capacity at `first`, at each change, and at `last`."""
    change: defaultdict[int, int] = defaultdict(int)
    for start, finish, mode in uses:
        if demand := mode.uses(resource):
            change[start] += demand
            change[finish] -= demand
    stated, load, capacity = dict(resource.steps), 0, 0
    steps: list[tuple[int, int, int]] = []
    for time in sorted(time for time in {first, *change, *stated} if time < last):
        load, capacity = load + change[time], stated.get(time, capacity)
        if time >= first and (not steps or steps[-1][1:] != (load, capacity)):
            steps.append((time, load, capacity))
    return [*steps, (last, load, capacity)]
