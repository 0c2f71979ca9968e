"""The stepped resource profile: a step function for each resource, for any capacity and any horizon.

A resource's steps are the rows of `work.steps` from `first_step[resource]` up to `extent[resource]`, where
the time is `NEVER`. They are in order of time, the first at 0, and no two in a row are equal.
"""

from heuristics.kernels.compiler import inline, kernel
from heuristics.kernels.tables import AMOUNT, RESOURCE, Integers, Tables, Workspace, signed, unsigned
from instances.problem.calendar import NEVER

TIME, FREE = 0, 1


@inline
def clear(tables: Tables, work: Workspace) -> None:
    for resource in range(len(tables.capacity)):
        first = tables.first_step[resource]
        work.finger[resource], work.extent[resource] = first, first + 1
        work.steps[first, TIME], work.steps[first, FREE] = 0, tables.capacity[resource]
        work.steps[first + 1, TIME] = NEVER


@inline
def earliest_fit(tables: Tables, work: Workspace, mode: int, start: int) -> int:
    """The resources take turns to put the start off, until all agree."""
    first, last, duration = tables.first_need[mode], tables.first_need[mode + 1], tables.duration[mode]
    need, agreed = first, 0
    while agreed < last - first:
        later = first_gap(tables, work, need, start, start + duration, duration)
        agreed, start = agreed + 1 if later == start else 1, later
        need = unsigned(need + 1) if need + 1 < last else first
    return start


@inline
def first_gap(tables: Tables, work: Workspace, need: int, start: int, end: int, length: int) -> int:
    """`start` if the need is met from there to `end`; or else the first time that it is for `length`."""
    resource, amount, steps = unsigned(tables.needs[need, RESOURCE]), tables.needs[need, AMOUNT], work.steps
    found = step = _locate(tables, work, resource, start)
    while steps[unsigned(step), TIME] < end:
        if steps[unsigned(step), FREE] < amount:
            step += 1
            while steps[unsigned(step), FREE] < amount:  # at the end of time all is free
                step += 1
            found, start = step, steps[unsigned(step), TIME]
            end = start + length
        step += 1
    work.finger[resource] = found
    return start


@inline
def occupy(tables: Tables, work: Workspace, mode: int, start: int) -> None:
    for need in range(tables.first_need[mode], tables.first_need[mode + 1]):
        resource, amount = tables.needs[need, RESOURCE], tables.needs[need, AMOUNT]
        take(tables, work, resource, start, start + tables.duration[mode], amount)


@inline
def take(tables: Tables, work: Workspace, resource: int, start: int, end: int, amount: int) -> None:
    """With a negative amount, give it back."""
    resource = unsigned(resource)
    step, first = _locate(tables, work, resource, start), signed(tables.first_step[resource])
    work.extent[resource] = _take(work.steps, first, work.extent[resource], step, start, end, amount)
    work.finger[resource] = min(step, work.extent[resource] - 1)


@inline
def _locate(tables: Tables, work: Workspace, resource: int, time: int) -> int:
    """The step that has this time, which is often the one that was last looked at."""
    step = work.finger[resource]
    if work.steps[unsigned(step), TIME] <= time < work.steps[unsigned(step + 1), TIME]:
        return int(step)
    step = signed(tables.first_step[resource])
    span = work.extent[resource] - step
    while span > 1:
        half = span >> 1
        step = step + half if work.steps[unsigned(step + half), TIME] <= time else step
        span -= half
    return int(step)


@kernel
def _take(steps: Integers, first: int, extent: int, step: int, start: int, end: int, amount: int) -> int:
    """From the step that has `start`. Returns the new extent. The later steps move only once."""
    last, before = step, steps[unsigned(step), FREE]
    steps[unsigned(step), FREE] -= amount
    while steps[unsigned(last + 1), TIME] < end:
        last += 1
        steps[unsigned(last), FREE] -= amount
    after = steps[unsigned(last), FREE] + amount
    # Each end splits a step (1), or joins two (-1), or neither.
    head = 1 if steps[unsigned(step), TIME] < start else 0
    if not head and step > first and steps[unsigned(step - 1), FREE] == before - amount:
        head = -1
    tail = 1 if steps[unsigned(last + 1), TIME] > end else 0
    if not tail and steps[unsigned(last + 1), FREE] == after - amount:
        tail = -1
    if head + tail > 0:
        _move(steps, last + 1, extent + 1, head + tail)
    _move(steps, step + (head < 0), last + 1, head)
    if head + tail < 0:
        _move(steps, last + 1 + (tail < 0), extent + 1, head + tail)
    if head > 0:
        steps[unsigned(step), FREE], steps[unsigned(step + 1), TIME] = before, start
    if tail > 0:
        steps[unsigned(last + head + 1), TIME], steps[unsigned(last + head + 1), FREE] = end, after
    return extent + head + tail


@inline
def _move(steps: Integers, first: int, beyond: int, by: int) -> None:
    for offset in range(beyond - first if by else 0):
        row = beyond - 1 - offset if by > 0 else first + offset
        steps[unsigned(row + by), TIME] = steps[unsigned(row), TIME]
        steps[unsigned(row + by), FREE] = steps[unsigned(row), FREE]
