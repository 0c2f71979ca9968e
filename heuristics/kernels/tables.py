"""A problem as flat arrays, and the memory in which one thread decodes it.

Activities and modes are unsigned in every array, which spares each look-up numba's test for a negative index.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from heuristics.kernels import FAST, form
from heuristics.kernels.vectors import LANES, Cell
from instances.model.schedule import Schedule
from instances.problem import Mode, Problem
from instances.problem.calendar import NEVER
from instances.problem.objective import Peak
from instances.problem.pool import Crew

Index = np.uint32
Indices = NDArray[np.uint32]
Integers = NDArray[np.int64]
Floats = NDArray[np.float64]

# For scalars in kernels. Each type of argument, literals included, costs one more compilation of the callee.
unsigned = cast(Callable[[float], int], np.uint32)
signed = cast(Callable[[float], int], np.int64)

FORWARD, BACKWARD = 0, 1
"""Backward, links are reversed and time runs from `Workspace.mirror` down, so one decoder serves both."""

# Rows of a fixed size are found without a multiplication.
Records = NDArray[np.void]
Record = np.void
NEED = np.dtype(
    [("resource", Index), ("whole", np.bool_), ("amount", np.int64), ("start", np.int64), ("end", np.int64)],
    align=True,
)
"""As in `Need`. It is whole if it lasts from the mode's start to its finish."""
STEP = np.dtype([("time", np.int64), ("free", np.int64)])
PLACE = np.dtype([("first", np.int64), ("end", np.int64), ("finger", np.int64)])

LONGEST_PACKED = 48
"""A longer activity leaves too few starts to try in one look at `LANES` periods."""
MOST_CELLS = 1 << 22
RADIX_BITS = 11
SPARE_STEPS = 6
"""For the two ends of time, and for steps that are split before others are joined."""


class Tables(NamedTuple):
    """Read only, and shared by all threads. A *mode* here is a row number, unique across activities."""

    size: int
    order: Indices
    """The activities, each after its predecessors."""
    first_link: Indices
    """[direction, activity + 1]: where in `links` those begin that come directly before the activity."""
    links: Indices
    first_mode: Indices
    """[activity + 1]: an activity's modes are the rows from its entry up to the next."""
    duration: Integers
    """[mode]"""
    held: Integers
    """[mode]: for how long it holds resources: its duration, or 0 if it needs none."""
    demand: Integers
    """[mode, resource]. Each peak of the objective is measured on a copy of its resource; those come last."""
    nonrenewable: Integers
    """[mode, budget]"""
    capacity: Integers
    peaks: int
    budget: Integers
    spending: Indices
    """[activity, 2]: from which budget up to which it spends anything, in any mode."""
    spenders: Indices
    """[budget, 2]: the same the other way round. In a portfolio each project has budgets of its own."""
    first_need: Indices
    """[mode + 1]: where in `needs` its own begin, those of the scarcest resource first."""
    needs: Records
    needed: Indices
    """[mode, slot]: for the packed profile, its resources, padded with resource 0 to a common width."""
    amount: Integers
    """[mode, slot]: how much of each; 0 in the padding."""
    dates: Integers
    """[5, activity]: the head, the tail, the latest finish, the last start, and the deadline or horizon."""
    dated: bool
    """Whether a schedule can be late, or an activity be held back."""
    shortages: Integers
    """[shortage, 4]: a resource, from and until when some of its capacity is not there, and how much."""
    horizon: int
    first_step: Indices
    """[resource + 1]: where its steps begin in the stepped profile."""
    periods: int
    """The length of a resource's row in the packed profile, or 0 if the problem needs the stepped one."""
    doublings: int
    """How often 1 must double to reach the longest duration."""


class Workspace(NamedTuple):
    """What one thread's kernels write to."""

    cells: NDArray[Cell]
    """The packed profile: what is free, at `resource * periods + period`."""
    steps: Records
    """The stepped profile: what is free of a resource from each time on."""
    places: Records
    """[resource]: where its steps begin and end, and which was last looked at."""
    extent: Integers
    """One number: the periods of `cells` in use."""
    mirror: Integers
    """One number: the time that is 0 backward. Only dates, shortages and calendars make it matter."""
    hold: Integers
    """[activity]: for the objective's sake it starts no earlier than this, in the direction's own time."""
    withheld: Integers
    """[peak]: how much of its resource is not to be used before the horizon."""
    counts: Indices
    spare: Indices
    """[3, activity]: scratch, which no kernel expects to survive a call to another."""
    slack: Integers
    """[budget]: what is left of each budget under the modes last given to `measure_slack`."""
    random: NDArray[np.uint64]
    placements: Integers
    """One number: how many activities the decoders have placed, or tried a mode for."""


def tabulate(problem: Problem, *, packed: bool = True) -> Tables:
    """The problem's tables, with the packed profile if it is wanted and the numbers allow it."""
    modes, windows = [mode for row in problem.modes for mode in row], problem.windows
    duration = np.array([mode.duration for mode in modes], np.int64)
    demand = np.array([mode.demands for mode in modes], np.int64).reshape(len(modes), -1)
    peaks, held = problem.objective.terms(Peak), duration * demand.any(axis=1)
    copied = [peak.resource for peak in peaks]
    demand = np.ascontiguousarray(np.hstack([demand, demand[:, copied]]))
    capacities = [*problem.capacities, *(peak.most(problem) for peak in peaks)]
    steps = [
        *problem.steps,
        *([(time, peak.most(problem) - load) for time, load in peak.base] for peak in peaks),
    ]
    owner, needs = _needs(modes, duration, demand, capacities, copied)
    dated = bool(problem.features or problem.leads) or not problem.objective.plain
    # A late schedule may pass the horizon by all of its work.
    overrun = sum(row[-1].duration for row in problem.modes) if dated else 0
    periods, longest = problem.horizon + overrun + 2 * LANES, int(held.max())
    packed &= longest <= LONGEST_PACKED and periods * len(capacities) <= MOST_CELLS and not peaks
    packed &= max(capacities, default=0) <= np.iinfo(Cell).max and form(problem) == FAST
    width = int(np.count_nonzero(demand, axis=1).max()) * packed
    needed = np.argsort(demand[:, : None if packed else 0] == 0, axis=1, kind="stable")[:, :width]
    users = np.bincount(needs["resource"], minlength=len(capacities))
    wanted = Counter(skill for row in problem.modes for skill in {s for mode in row for s, _ in mode.skills})
    for pool in problem.pools:
        users[pool.resource] += sum(wanted[skill] for skill in pool.skills)
    users[len(problem.capacities) :] = users[copied]
    room = [
        0 if packed else len(row) + 2 * count + SPARE_STEPS for row, count in zip(steps, users, strict=True)
    ]
    shortages = [
        (resource, start, min(end, problem.horizon), capacity - there)
        for resource, capacity in enumerate(capacities)
        for (start, there), (end, _) in pairwise([*steps[resource], (NEVER, 0)])
        if there != capacity and start < problem.horizon
    ]
    deadlines = np.minimum(problem.deadlines, problem.horizon)
    dates = [windows.heads, windows.tails, windows.latest_finishes, problem.last_starts, deadlines]
    neighbours = [*windows.predecessors, *problem.successors]
    first_link, first_mode = offsets(neighbours), offsets(problem.modes)
    nonrenewable = np.array([mode.nonrenewable for mode in modes], np.int64).reshape(len(modes), -1)
    spends = np.logical_or.reduceat(nonrenewable != 0, first_mode[:-1].astype(np.intp))
    return Tables(
        size=problem.size,
        order=np.array(windows.order, Index),
        first_link=np.stack([first_link[: problem.size + 1], first_link[problem.size :]]),
        links=np.array([other for row in neighbours for other in row], Index),
        first_mode=first_mode,
        duration=duration,
        held=held,
        demand=demand,
        nonrenewable=nonrenewable,
        capacity=np.array(capacities, np.int64),
        peaks=len(peaks),
        budget=np.array(problem.budgets, np.int64),
        spending=_extents(spends),
        spenders=_extents(spends.T),
        first_need=np.searchsorted(owner, np.arange(len(modes) + 1)).astype(Index),
        needs=needs,
        needed=np.ascontiguousarray(needed, Index),
        amount=np.ascontiguousarray(np.take_along_axis(demand, needed, axis=1)),
        dates=np.array(dates, np.int64),
        dated=dated,
        shortages=np.array(shortages, np.int64).reshape(-1, 4),
        horizon=problem.horizon,
        first_step=np.array([0, *accumulate(room)], Index),
        periods=periods if packed else 0,
        doublings=max(longest - 1, 0).bit_length(),
    )


def _needs(
    modes: Sequence[Mode], duration: Integers, demand: Integers, capacities: Sequence[int], copied: list[int]
) -> tuple[Integers, Records]:
    """The mode that has each need, and the needs."""
    owner, resource = np.nonzero(demand)
    even = np.stack([owner, resource, demand[owner, resource], 0 * owner, duration[owner]], axis=1)
    parts = np.array([(row, *part) for row, mode in enumerate(modes) for part in mode.parts], np.int64)
    blocks = [even, parts := parts.reshape(-1, 5)]
    for copy, original in enumerate(copied, len(capacities) - len(copied)):
        blocks.append(parts[parts[:, 1] == original] + [0, copy - original, 0, 0, 0])
    rows = np.concatenate(blocks)
    owner, resource, amount, since, end = rows.T
    load = np.bincount(resource, amount / np.array(capacities)[resource] * (end - since))
    order = np.lexsort((-load[resource], owner))
    return owner[order], records(NEED, resource, end - since == duration[owner], amount, since, end)[order]


def _extents(flags: NDArray[np.bool_]) -> Indices:
    """For each row, from which column up to which its flags stand."""
    columns = np.arange(flags.shape[1])
    ends = np.where(flags, columns + 1, 0).max(axis=1, initial=0)
    firsts = np.where(flags, columns, len(columns)).min(axis=1, initial=len(columns))
    return np.ascontiguousarray(np.stack([np.minimum(firsts, ends), ends], axis=1), Index)


def records(kind: np.dtype[np.void], *columns: ArrayLike) -> Records:
    return np.asarray(np.rec.fromarrays(list(map(np.asarray, columns)), kind)).view(kind)


def offsets(rows: Sequence[Sequence[object]]) -> Indices:
    return np.array([0, *accumulate(map(len, rows))], Index)


def workspace(tables: Tables, random: np.random.Generator) -> Workspace:
    return Workspace(
        cells=np.repeat(tables.capacity.astype(Cell), tables.periods),
        steps=np.zeros(tables.first_step[-1], STEP),
        places=records(PLACE, *[np.pad(tables.first_step, 4)] * 3)[4:-4],
        extent=_unshared(1, np.int64),
        mirror=_unshared(1, np.int64),
        hold=np.zeros(tables.size, np.int64),
        withheld=_unshared(tables.peaks, np.int64),
        counts=np.zeros((1 << RADIX_BITS) + 1, Index),
        spare=np.zeros((3, tables.size), Index),
        slack=_unshared(len(tables.budget), np.int64),
        random=_unshared(1, np.uint64, int(random.integers(2**63))),
        placements=_unshared(1, np.int64),
    )


def _unshared(length: int, dtype: type[np.generic], value: int = 0) -> np.ndarray:
    """A short array on cache lines of its own, lest two threads slow each other down."""
    return np.full(length + 32, value, dtype)[16:-16]


def to_schedule(
    problem: Problem, tables: Tables, modes: Indices, finish: Integers, crews: Sequence[Crew] = ()
) -> Schedule:
    """The schedule that a forward pass left in `finish`."""
    return problem.finishing_at((modes - tables.first_mode[:-1]).tolist(), finish.tolist(), crews)


def to_list(tables: Tables, schedule: Schedule) -> tuple[Indices, Indices]:
    """An activity list and modes that decode, forward, to the schedule or a better one."""
    starts = np.array(schedule.starts, np.int64)
    order = tables.order[np.argsort(starts[tables.order], kind="stable")]
    return order, tables.first_mode[:-1] + np.array(schedule.modes, Index)
