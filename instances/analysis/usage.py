"""How much of a renewable resource a schedule uses, over time."""

from collections import defaultdict
from collections.abc import Iterable

from instances.model import Activity, Resource
from instances.model.load import Use, changing, sweep
from instances.verify import Hold, Placed


def loads(resource: Resource, held: Iterable[Use], first: int, last: int) -> list[tuple[int, int, int]]:
    """The time, the load and the capacity at `first`, at each change, and at `last`."""
    rows = [(t, load, capacity) for t, capacity, load in sweep(resource.steps, [*held, (first, first, 0)])]
    steps = changing(row for row in rows if first <= row[0] < last)
    return [*steps, (last, *(steps[-1][1:] if steps else (0, 0)))]


def held_by(placed: Iterable[Placed]) -> defaultdict[str, list[tuple[Activity, Hold]]]:
    """For each resource, who holds how much of it when."""
    found: defaultdict[str, list[tuple[Activity, Hold]]] = defaultdict(list)
    for row in placed:
        for key in row.mode.demands:
            found[key] += ((row.activity, hold) for hold in row.holds(key))
    return found


def highest_uses(placed: Iterable[Placed]) -> dict[str, int]:
    """Of each resource, the greatest amount that unfinished work holds at once."""
    holds = held_by(row for row in placed if row.activity.status != "finished")
    return {
        key: max(load for _, _, load in sweep([(0, 0)], (hold for _, hold in users)))
        for key, users in holds.items()
    }
