"""Random projects that always have a schedule, in time linear in their size."""

import math
from collections import Counter
from collections.abc import Sequence
from itertools import accumulate
from numbers import Real
from random import Random

from instances import limits, network
from instances.errors import InputError
from instances.model import Activity, Instance, Mode, Resource, whole_number

AMOUNTS = range(1, 11)
"""Durations and demands, as in PSPLIB."""
RESOURCE_FACTOR = 0.6
"""The chance that an activity needs a given renewable resource."""


def generate(
    activities: int = 30,
    *,
    modes: int = 1,
    resources: int = 4,
    budgets: int | None = None,
    density: float = 1.5,
    tightness: float = 0.7,
    seed: int = 1,
) -> Instance:
    """A random project. The same arguments give the same project.

    `resources` are renewable and `budgets` non-renewable: by default 2 if there is a choice of modes.
    `density` is links per activity, none implied by the others. `tightness` runs from 0, where no limit
    delays anything, to 1, where each limit is as low as keeps every mode usable and one choice affordable.
    """
    size = whole_number(activities, "the number of activities")
    if (modes := whole_number(modes, "the number of modes")) == 0:
        raise InputError("the number of modes must be at least 1")
    resources = whole_number(resources, "the number of resources")
    budgets = whole_number(2 * (modes > 1) if budgets is None else budgets, "the number of budgets")
    if not (isinstance(density, Real) and 0 <= density < math.inf):
        raise InputError(f"the density must be a finite number of at least 0, not {density!r}")
    if not (isinstance(tightness, Real) and 0 <= tightness <= 1):
        raise InputError(f"the tightness must be from 0 to 1, not {tightness!r}")
    density = min(density, size)
    _check_size(size, modes, resources + budgets, density)

    random = Random(seed := whole_number(seed, "the seed"))
    renewable = [f"R{number + 1}" for number in range(resources)]
    spent = [f"N{number + 1}" for number in range(budgets)]
    predecessors = _network(size, density, random)
    choices = [_modes(modes, renewable, spent, random) for _ in range(size)]
    starts = network.earliest_starts(range(size), predecessors, [row[0].duration for row in choices])
    return Instance(
        [
            Activity(str(a + 1), modes=choices[a], predecessors=[str(p + 1) for p in predecessors[a]])
            for a in range(size)
        ],
        [Resource(key, capacity=_capacity(key, choices, starts, tightness)) for key in renewable]
        + [Resource(key, total=_total(key, choices, tightness)) for key in spent],
        name=f"generated-{size}-{seed}",
    )


def _check_size(size: int, modes: int, resources: int, density: float) -> None:
    limits.ACTIVITIES.check(size)
    limits.MODES.check(modes)
    limits.ALL_MODES.check(size * modes)
    limits.RESOURCES.check(resources)
    limits.LINKS.check(links := min(round(size * density), size * size // 4))
    limits.GENERATED.check(size * modes * (1 + resources) + links)


def _network(size: int, density: float, random: Random) -> list[list[int]]:
    """Layers with links only from each to the next, so that no link is implied by a longer path."""
    width = max(min(max(math.isqrt(size), math.ceil(2 * density)), size // 2), 1)
    followers = range(width, size)
    each, spare = divmod(min(round(density * size), width * len(followers)), len(followers) or 1)
    with_one_more = set(random.sample(followers, spare))
    predecessors: list[list[int]] = [[] for _ in range(size)]
    for activity in followers:
        layer_start = activity - activity % width
        count = each + (activity in with_one_more)
        predecessors[activity] = sorted(random.sample(range(layer_start - width, layer_start), count))
    return predecessors


def _modes(count: int, renewable: Sequence[str], spent: Sequence[str], random: Random) -> list[Mode]:
    """Shortest first. A longer mode demands no more of anything, so the last is the cheapest."""
    needed = [key for key in renewable if random.random() < RESOURCE_FACTOR]
    if renewable and not needed:
        needed = [random.choice(renewable)]
    durations = sorted(random.sample(range(1, max(AMOUNTS.stop, count + 1)), count))
    demands = {key: sorted(random.choices(AMOUNTS, k=count), reverse=True) for key in [*needed, *spent]}
    return [Mode(durations[m], {key: row[m] for key, row in demands.items()}) for m in range(count)]


def _capacity(key: str, choices: Sequence[Sequence[Mode]], starts: Sequence[int], tightness: float) -> int:
    """Between the peak of the earliest schedule and the highest single demand."""
    change: Counter[int] = Counter()
    for (fastest, *_), start in zip(choices, starts, strict=True):
        change[start] += fastest.demands.get(key, 0)
        change[start + fastest.duration] -= fastest.demands.get(key, 0)
    peak = max(accumulate(change[time] for time in sorted(change)), default=0)
    highest = max((row[0].demands.get(key, 0) for row in choices), default=0)
    return round(peak - tightness * (peak - highest))


def _total(key: str, choices: Sequence[Sequence[Mode]], tightness: float) -> int:
    """Between what the fastest modes spend and what the cheapest do."""
    most, least = (sum(row[end].demands[key] for row in choices) for end in (0, -1))
    return round(most - tightness * (most - least))
