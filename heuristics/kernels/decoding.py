"""The fast schedule generation schemes, for plain links: from an activity list and modes to finish times.

`order` lists each activity after all that come before it in `direction`; `modes[activity]` is a row of the
tables; `finish[activity]` is written, in the direction's own time. Budgets are not looked at.
"""

import numpy as np

from heuristics.kernels import dates, profile
from heuristics.kernels.compiler import inline, kernel
from heuristics.kernels.lists import links_to
from heuristics.kernels.tables import FORWARD, RADIX_BITS, Indices, Integers, Tables, Workspace, unsigned


@inline
def ready_time(tables: Tables, work: Workspace, direction: int, activity: int, finish: Integers) -> int:
    """When its dates and the activities directly before it let this one start."""
    time, side = dates.floor(tables, work, direction, activity) if tables.dated else 0, unsigned(direction)
    for link in range(tables.first_link[side, activity], tables.first_link[side, unsigned(activity + 1)]):
        time = max(time, finish[tables.links[link]])
    return time


@kernel
def serial(
    tables: Tables, work: Workspace, direction: int, order: Indices, modes: Indices, finish: Integers
) -> int:
    """Start each activity in turn as early as it fits, and return the makespan."""
    profile.clear(tables, work, direction)
    makespan = 0
    for position in range(tables.size):
        activity = order[position]
        mode = modes[activity]
        start = profile.earliest_fit(
            tables, work, mode, ready_time(tables, work, direction, activity, finish)
        )
        profile.occupy(tables, work, mode, start)
        finish[activity] = end = start + tables.duration[mode]
        makespan = max(makespan, end)
    work.placements[0] += tables.size
    return makespan


@kernel
def parallel(
    tables: Tables, work: Workspace, direction: int, order: Indices, modes: Indices, finish: Integers
) -> int:
    """Move through time, start whatever fits now in the list's order, and return the makespan.

    Only eligible activities wait. Until one starts, `finish` has a time before which it cannot.
    """
    profile.clear(tables, work, direction)
    waiting, missing, rank, count = work.spare[0], work.spare[1], work.spare[2], 0
    for position in range(tables.size):
        activity = order[position]
        rank[activity], missing[activity] = position, len(links_to(tables, direction, activity))
        if missing[activity] == 0:
            waiting[count], finish[activity] = activity, dates.floor(tables, work, direction, activity)
            count += 1
    time = makespan = 0
    while count:
        position, kept, next_time = 0, 0, np.iinfo(np.int64).max
        while position < count:
            activity, position = waiting[position], position + 1
            mode = modes[activity]
            if finish[activity] <= time:
                finish[activity] = profile.earliest_fit(tables, work, mode, time)
            if finish[activity] > time:
                waiting[kept], kept, next_time = activity, kept + 1, min(next_time, finish[activity])
                continue
            profile.occupy(tables, work, mode, time)
            finish[activity] = time + tables.duration[mode]
            makespan = max(makespan, finish[activity])
            for link in links_to(tables, 1 - direction, activity):
                after = tables.links[link]
                missing[after] -= 1
                if missing[after] == 0:
                    slot, count = count, count + 1
                    while slot > position and rank[waiting[slot - 1]] > rank[after]:
                        waiting[slot], slot = waiting[slot - 1], slot - 1
                    waiting[slot], finish[after] = after, ready_time(tables, work, direction, after, finish)
        count, time = kept, next_time
    work.placements[0] += tables.size
    return makespan


@kernel
def turn(work: Workspace, order: Indices, finish: Integers, makespan: int) -> None:
    """Sort a decoded list by falling finish, which makes it the schedule's list in the other direction.

    A stable radix sort of the reversed list, so that ties keep precedence even where durations are 0.
    """
    size, source, counts = len(order), work.spare[0], work.counts
    shift, mask = 0, (1 << RADIX_BITS) - 1
    while shift == 0 or makespan >> shift:
        digits = min(makespan >> shift, mask) + 1
        for digit in range(digits + 1):
            counts[digit] = 0
        for position in range(size):
            source[position] = activity = order[unsigned(position if shift else size - 1 - position)]
            counts[unsigned(((makespan - finish[activity]) >> shift & mask) + 1)] += 1
        total = 0
        for digit in range(digits):
            total += counts[digit]
            counts[digit] = total
        for position in range(size):
            activity = source[position]
            key = unsigned((makespan - finish[activity]) >> shift & mask)
            order[counts[key]] = activity
            counts[key] += 1
        shift = min(shift + RADIX_BITS, 63)


@kernel
def justify(
    tables: Tables, work: Workspace, order: Indices, modes: Indices, finish: Integers, makespan: int
) -> int:
    """Double justification of a schedule decoded forward: all to the right, then all to the left.

    Builds two schedules and never lengthens it. Leaves `order` a forward list that decodes to `finish`.
    """
    for passes in range(2):
        turn(work, order, finish, makespan)
        makespan = serial(tables, work, FORWARD + 1 - passes, order, modes, finish)
    return makespan
