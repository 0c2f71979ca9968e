"""The stepped resource profile: a step function for each resource, for any capacity and any horizon.

A resource's steps are the rows of `work.steps` from its place's `first` up to its `end`, where
the time is `NEVER`. They are in order of time, the first at 0, and no two in a row are equal.
"""

from heuristics.kernels.compiler import inline, kernel
from heuristics.kernels.tables import Record, Records, Tables, Workspace, signed, unsigned
from instances.problem.calendar import NEVER


@inline
def clear(tables: Tables, work: Workspace) -> None:
    for resource in range(len(tables.capacity)):
        place = work.places[resource]
        first = place["first"]
        place["finger"], place["end"] = first, first + 1
        work.steps[first]["time"], work.steps[first]["free"] = 0, tables.capacity[resource]
        work.steps[first + 1]["time"] = NEVER


@inline
def earliest_fit(tables: Tables, work: Workspace, mode: int, start: int) -> int:
    """The resources take turns to put the start off, until all agree."""
    first, last = signed(tables.first_need[mode]), signed(tables.first_need[mode + 1])
    position, agreed, duration = first, 0, tables.duration[mode]
    while agreed < last - first:
        need = tables.needs[unsigned(position)]
        step = locate(work.steps, work.places[need["resource"]], start)
        later = first_gap(work.steps, step, need["amount"], start, start + duration, duration)
        agreed, start = agreed + 1 if later == start else 1, later
        position = position + 1 if position + 1 < last else first
    return start


@inline
def occupy(tables: Tables, work: Workspace, mode: int, start: int) -> None:
    for position in range(signed(tables.first_need[mode]), signed(tables.first_need[mode + 1])):
        need = tables.needs[unsigned(position)]
        take(work.steps, work.places[need["resource"]], start, start + tables.duration[mode], need["amount"])


@inline
def locate(steps: Records, place: Record, time: int) -> int:
    """The step that has this time, which is often the one that was last looked at."""
    step = place["finger"]
    if not steps[unsigned(step)]["time"] <= time < steps[unsigned(step + 1)]["time"]:
        step, span = place["first"], place["end"] - place["first"]
        while span > 1:
            half = span >> 1
            step = step + half if steps[unsigned(step + half)]["time"] <= time else step
            span -= half
        place["finger"] = step
    return int(step)


@inline
def first_gap(steps: Records, step: int, amount: int, start: int, end: int, length: int) -> int:
    """`start`, which is in `step`, if so much is free until `end`; else when it next is for `length`."""
    while steps[unsigned(step)]["time"] < end:
        if steps[unsigned(step)]["free"] < amount:
            step += 1
            while steps[unsigned(step)]["free"] < amount:  # at the end of time all is free
                step += 1
            start = steps[unsigned(step)]["time"]
            end = start + length
        step += 1
    return start


@kernel
def take(steps: Records, place: Record, start: int, end: int, amount: int) -> None:
    """With a negative amount, give it back. The later steps move only once."""
    step, first, extent = locate(steps, place, start), place["first"], place["end"]
    last, before = step, steps[unsigned(step)]["free"]
    steps[unsigned(step)]["free"] -= amount
    while steps[unsigned(last + 1)]["time"] < end:
        last += 1
        steps[unsigned(last)]["free"] -= amount
    after = steps[unsigned(last)]["free"] + amount
    # Each end splits a step (1), or joins two (-1), or neither.
    head = 1 if steps[unsigned(step)]["time"] < start else 0
    if not head and step > first and steps[unsigned(step - 1)]["free"] == before - amount:
        head = -1
    tail = 1 if steps[unsigned(last + 1)]["time"] > end else 0
    if not tail and steps[unsigned(last + 1)]["free"] == after - amount:
        tail = -1
    if head + tail > 0:
        _move(steps, last + 1, extent + 1, head + tail)
    _move(steps, step + (head < 0), last + 1, head)
    if head + tail < 0:
        _move(steps, last + 1 + (tail < 0), extent + 1, head + tail)
    if head > 0:
        steps[unsigned(step)]["free"], steps[unsigned(step + 1)]["time"] = before, start
    if tail > 0:
        steps[unsigned(last + head + 1)]["time"], steps[unsigned(last + head + 1)]["free"] = end, after
    place["end"], place["finger"] = extent + head + tail, max(last + head + (tail > 0), first)


@inline
def _move(steps: Records, first: int, beyond: int, by: int) -> None:
    for offset in range(beyond - first if by else 0):
        row = beyond - 1 - offset if by > 0 else first + offset
        steps[unsigned(row + by)]["time"] = steps[unsigned(row)]["time"]
        steps[unsigned(row + by)]["free"] = steps[unsigned(row)]["free"]
