"""Which resources cost the delay: their limits are lifted one after another, the worst first.

Lifting each alone would not do, since a resource gains nothing while another is nearly as short.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace

from cpsolver.results.delay import Delay
from heuristics.construct.first_schedule import latest_finishes
from heuristics.construct.serial import serial
from instances.analysis.layout import Layout
from instances.analysis.waits import Waits
from instances.model import Instance, Resource
from instances.model.schedule import Schedule

MOST_RESOURCES = 8
MOST_CANDIDATES = 4
"""Of the resources that the critical chain waits for, those with the longest waits are tried."""
PLACEMENTS = 5_000
"""For the candidates of one step. So in a large plan only the first is tried."""


def delays(
    instance: Instance, layout: Layout, schedule: Schedule, peaks: Mapping[str, int], over: Callable[[], bool]
) -> list[Delay]:
    """`peaks` are the amounts in use before levelling. Once the time is `over`, no further step begins."""
    limits = {resource.id: resource for resource in instance.resources}
    free, best = layout.unlimited, Schedule(layout.modes, schedule.starts)
    shortest, longest = free.makespan(layout.early), free.makespan(best)
    by_rule = free.by_priority(latest_finishes(free))
    found: list[Delay] = []

    def trials(key: str) -> Iterator[tuple[int, str, Schedule]]:
        problem = layout.limited(_eased(limits, key, peaks).values())
        yield free.makespan(best), key, best
        for order in (free.by_priority(best.starts), by_rule):
            if (other := serial(problem, order, layout.modes)) is not None:
                yield free.makespan(other), key, other

    while len(found) < MOST_RESOURCES and free.makespan(best) > shortest and not (found and over()):
        waited: Counter[str] = Counter()
        for wait, time in Waits(layout.limited(limits.values()), best).chain():
            if wait.resource is not None and all(wait.resource != each.resource for each in found):
                waited[wait.resource] += time
        if not (keys := waited.most_common(min(PLACEMENTS // (2 * free.size) or 1, MOST_CANDIDATES))):
            break
        makespan, key, best = min((trial for key, _ in keys for trial in trials(key)), key=lambda t: t[0])
        found.append(Delay(key, _enough(limits[key], peaks), makespan))
        limits = _eased(limits, key, peaks)
    while found and found[-1].makespan == (found[-2].makespan if found[1:] else longest):
        found.pop()
    return found


def _enough(resource: Resource, peaks: Mapping[str, int]) -> int | None:
    """In whole units: what the plan asked for, and more than there is. `--capacity` leaves periods alone."""
    if resource.periods:
        return None
    return -(-max(peaks.get(resource.id, 0), (resource.capacity or 0) + 1) // resource.scale)


def _eased(limits: dict[str, Resource], key: str, peaks: Mapping[str, int]) -> dict[str, Resource]:
    if (units := _enough(resource := limits[key], peaks)) is None:
        return {other: each for other, each in limits.items() if other != key}
    return limits | {key: replace(resource, capacity=units * resource.scale)}
