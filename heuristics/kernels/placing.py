"""The serial scheme for a general problem. What it cannot keep, it reports as lateness."""

from heuristics.kernels import stepped
from heuristics.kernels.compiler import inline, kernel
from heuristics.kernels.lists import copy, links_to
from heuristics.kernels.tables import BACKWARD, FORWARD, Indices, Integers, Tables, Workspace, signed
from heuristics.kernels.timetable import (
    CLOCK,
    FROM_FINISH,
    LEAST,
    OTHER,
    TO_FINISH,
    UNMIRRORED,
    Draft,
    Timetable,
    after,
)
from instances.problem.calendar import NEVER
from instances.problem.constraints import LATEST

HEAD, LATEST_FINISH, LAST_START, DEADLINE = range(4)
UNPLACED = -1


@kernel
def place_all(
    tables: Tables,
    work: Workspace,
    timetable: Timetable,
    draft: Draft,
    mirror: int,
    retries: int,
    order: Indices,
    modes: Indices,
    finish: Integers,
) -> tuple[int, float]:
    """Start each activity in turn as early as it fits, and return the makespan and the lateness.

    Where that leaves an earlier activity too far behind, raise that one's floor and go back to it, for at
    most `retries` placements in all. Decoded forward with no lateness, the schedule is valid.
    """
    direction = FORWARD if mirror == UNMIRRORED else BACKWARD
    _mend(tables, work, draft, direction, order)
    _lay_out_capacities(tables, work, timetable, mirror)
    for activity in range(tables.size):
        backward_floor = max(mirror - timetable.dates[LATEST_FINISH, activity], 0)
        draft.floor[activity] = backward_floor if direction else timetable.dates[HEAD, activity]
        draft.start[activity] = UNPLACED
    position = 0
    while position < tables.size:
        activity = signed(order[position])
        draft.rank[activity] = position
        _place(tables, work, timetable, draft, mirror, direction, activity, modes, finish)
        position += 1
        again = position - _push_back(tables, timetable, draft, mirror, direction, activity, modes, finish)
        if again <= retries:
            retries -= again
            for _ in range(again):
                position -= 1
                other = order[position]
                if finish[other] > draft.start[other]:
                    stepped.occupy(tables, work, modes[other], draft.start[other], finish[other], -1)
                draft.start[other] = UNPLACED
    makespan, lateness = 0, 0.0
    for activity in range(tables.size):
        makespan = max(makespan, finish[activity])
        overdue = finish[activity] - timetable.dates[DEADLINE, activity]
        lateness += draft.lateness[activity]
        lateness += max(overdue, draft.start[activity] - timetable.dates[LAST_START, activity], 0)
    return makespan, lateness


@inline
def _place(
    tables: Tables,
    work: Workspace,
    timetable: Timetable,
    draft: Draft,
    mirror: int,
    direction: int,
    activity: int,
    modes: Indices,
    finish: Integers,
) -> None:
    mode, start = modes[activity], draft.floor[activity]
    clock, duration = timetable.clock[mode], tables.duration[mode]
    for index in range(
        timetable.first_lag[direction, activity], timetable.first_lag[direction, activity + 1]
    ):
        lag = timetable.lags[index]
        if draft.start[lag[OTHER]] != UNPLACED:
            time = finish[lag[OTHER]] if lag[FROM_FINISH] else draft.start[lag[OTHER]]
            start = max(start, _first_start(timetable, mirror, lag, time, lag[TO_FINISH], clock, duration))
    work.placements[0] += 1
    while start <= LATEST:
        # Breaks only lengthen a run, so gaps shorter than the duration can be passed without the clock.
        start = min(stepped.earliest_fit(tables, work, mode, start), 2 * LATEST)
        start = min(after(timetable.clocks, clock, mirror, start, 1) - 1, 2 * LATEST)
        end = after(timetable.clocks, clock, mirror, start, duration)
        if end > LATEST:
            break
        until = stepped.blocked_until(tables, work, mode, start, end) if clock else start
        if until == start:
            stepped.occupy(tables, work, mode, start, end, 1)
            draft.start[activity], finish[activity], draft.lateness[activity] = start, end, 0
            return
        start = until
    # Its working time, or what it needs of a resource, has run out for good.
    draft.start[activity], finish[activity], draft.lateness[activity] = 0, 0, timetable.horizon + 1


@inline
def _push_back(
    tables: Tables,
    timetable: Timetable,
    draft: Draft,
    mirror: int,
    direction: int,
    activity: int,
    modes: Indices,
    finish: Integers,
) -> int:
    """Raise the floors of those that this one's lags leave too early, and return the first's rank."""
    first, side = signed(draft.rank[activity]) + 1, 1 - direction
    for index in range(timetable.first_lag[side, activity], timetable.first_lag[side, activity + 1]):
        lag = timetable.lags[index]  # as the other direction sees it, so its ends are swapped
        other = lag[OTHER]
        if draft.start[other] != UNPLACED:
            time, mode = draft.start[activity] if lag[TO_FINISH] else finish[activity], modes[other]
            clock, duration = timetable.clock[mode], tables.duration[mode]
            start = _first_start(timetable, mirror, lag, time, 1 - lag[FROM_FINISH], clock, duration)
            if start > draft.start[other]:
                draft.lateness[activity] = max(draft.lateness[activity], start - draft.start[other])
                draft.floor[other] = max(draft.floor[other], start)
                first = min(first, signed(draft.rank[other]))
    return first


@inline
def _first_start(
    timetable: Timetable, mirror: int, lag: Integers, time: int, to_finish: int, clock: int, duration: int
) -> int:
    time = min(after(timetable.clocks, lag[CLOCK], mirror, time, lag[LEAST]), 2 * LATEST)
    return after(timetable.clocks, clock, mirror, time - 1, 2 - duration) - 1 if to_finish else time


@inline
def _mend(tables: Tables, work: Workspace, draft: Draft, direction: int, order: Indices) -> None:
    """Bring forward what must come earlier in the list. A list by finish need not keep lags from starts."""
    given, path, next_link = work.spare[0], work.spare[1], draft.start
    copy(order, given)
    for activity in range(tables.size):
        next_link[activity] = UNPLACED
    filled = 0
    for position in range(tables.size):
        depth, found = 0, signed(given[position])
        while depth or next_link[found] == UNPLACED:
            if next_link[found] == UNPLACED:
                path[depth], next_link[found] = found, links_to(tables, direction, found).start
                depth += 1
            last = signed(path[depth - 1])
            if next_link[last] < links_to(tables, direction, last).stop:
                found = signed(tables.links[next_link[last]])
                next_link[last] += 1
            else:
                order[filled] = last
                filled, depth = filled + 1, depth - 1


@inline
def _lay_out_capacities(tables: Tables, work: Workspace, timetable: Timetable, mirror: int) -> None:
    for resource in range(len(tables.capacity)):
        steps = timetable.capacities[
            timetable.first_capacity[resource] : timetable.first_capacity[resource + 1]
        ]
        first, count = signed(tables.first_step[resource]), 0
        for index in range(len(steps)):
            step = index if mirror == UNMIRRORED else len(steps) - 1 - index
            time = steps[step, 0]
            if mirror != UNMIRRORED:
                time = mirror - steps[step + 1, 0] if count else 0
            if mirror == UNMIRRORED or steps[step, 0] < mirror:
                work.step_time[first + count], work.step_free[first + count] = time, steps[step, 1]
                count += 1
        if mirror != UNMIRRORED:  # before time 0 there is all that there ever is
            work.step_time[first + count], work.step_free[first + count] = mirror, tables.capacity[resource]
            count += 1
        work.step_time[first + count], work.extent[resource] = NEVER, count
