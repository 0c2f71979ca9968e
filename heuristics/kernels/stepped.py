"""The stepped resource profile: a step function for each resource, for any capacity and any horizon.

A resource's steps begin at `first_step[resource]`, and `extent[resource]` of them are in use. They are in
order of time, the first at 0, and are followed by the time `NEVER`.
"""

from heuristics.kernels.compiler import inline, kernel
from heuristics.kernels.tables import Integers, Tables, Workspace, signed, unsigned
from instances.problem.calendar import NEVER


@inline
def clear(tables: Tables, work: Workspace) -> None:
    for resource in range(len(tables.capacity)):
        first = tables.first_step[resource]
        work.extent[resource], work.step_free[first] = 1, tables.capacity[resource]
        work.step_time[first], work.step_time[first + 1] = 0, NEVER


@inline
def earliest_fit(tables: Tables, work: Workspace, mode: int, start: int) -> int:
    """The resources take turns to put the start off, until all agree."""
    width, duration, slot, agreed = tables.needed.shape[1], tables.duration[mode], 0, 0
    while agreed < width:
        later, resource, amount = start, tables.needed[mode, slot], tables.amount[mode, slot]
        if amount:
            times, free = _steps(tables, work, resource)
            later = _first_gap(times, free, work.extent[resource], amount, start, duration)
        agreed, start = agreed + 1 if later == start else 1, later
        slot = slot + 1 if slot + 1 < width else 0
    return start


@inline
def blocked_until(tables: Tables, work: Workspace, mode: int, start: int, finish: int) -> int:
    """`start` if the mode fits from there to `finish`; otherwise a time before which it cannot start."""
    until = start
    for slot in range(tables.needed.shape[1]):
        resource, amount = tables.needed[mode, slot], tables.amount[mode, slot]
        if amount:
            times, free = _steps(tables, work, resource)
            step = last_at_most(times, work.extent[resource], start)
            while times[step] < finish:
                until = max(until, times[step + 1]) if free[step] < amount else until
                step += 1
    return until


@inline
def occupy(tables: Tables, work: Workspace, mode: int, start: int, finish: int, sign: int) -> None:
    """With a sign of -1, give it back."""
    for slot in range(tables.needed.shape[1]):
        resource, amount = tables.needed[mode, slot], tables.amount[mode, slot]
        if amount:
            take(tables, work, resource, start, finish, sign * amount)


@inline
def take(tables: Tables, work: Workspace, resource: int, start: int, end: int, amount: int) -> None:
    times, free = _steps(tables, work, resource)
    work.extent[resource] = _take(times, free, work.extent[resource], amount, start, end)


@inline
def _steps(tables: Tables, work: Workspace, resource: int) -> tuple[Integers, Integers]:
    first, last = tables.first_step[resource], tables.first_step[resource + 1]
    return work.step_time[first:last], work.step_free[first:last]


@kernel
def _first_gap(times: Integers, free: Integers, steps: int, amount: int, start: int, duration: int) -> int:
    step = last_at_most(times, steps, start)
    while times[unsigned(step)] < min(start + duration, NEVER):
        start = times[unsigned(step + 1)] if free[unsigned(step)] < amount else start
        step += 1
    return start


@kernel
def _take(times: Integers, free: Integers, steps: int, amount: int, start: int, finish: int) -> int:
    """Returns the new number of steps. An end that changes nothing makes no step, or leaves none."""
    step = last_at_most(times, steps, start)
    for time in (start, finish):
        while times[unsigned(step)] < time:
            if times[unsigned(step + 1)] > time:
                for later in range(steps, step, -1):
                    times[unsigned(later + 1)] = times[unsigned(later)]
                    free[unsigned(later)] = free[unsigned(later - 1)]
                times[unsigned(step + 1)] = time
                steps += 1
            free[unsigned(step)] -= amount if time == finish else 0
            step += 1
    for time in (finish, start):
        while times[unsigned(step)] > time:
            step -= 1
        if step and free[unsigned(step)] == free[unsigned(step - 1)]:
            steps -= 1
            for later in range(step, steps + 1):
                times[unsigned(later)] = times[unsigned(later + 1)]
                free[unsigned(later)] = free[unsigned(later + 1)]
    return steps


@inline
def last_at_most(values: Integers, count: int, limit: int) -> int:
    """Of the first `count` values, which are in order, where the last stands that is at most the limit."""
    position, span = signed(0), count
    while span > 1:
        half = span >> 1
        position = position + half if values[unsigned(position + half)] <= limit else position
        span -= half
    return position
