"""The general serial scheme, for lags and calendars. What it cannot keep, it reports as lateness."""

from heuristics.kernels import dates, profile, stepped
from heuristics.kernels.compiler import inline, kernel
from heuristics.kernels.lists import copy, links_to
from heuristics.kernels.tables import Indices, Integers, Tables, Workspace, signed
from heuristics.kernels.timetable import (
    CALENDAR,
    FROM_FINISH,
    LEAST,
    OTHER,
    TO_FINISH,
    UNMIRRORED,
    Timetable,
    after,
)
from instances.problem.constraints import LATEST

UNPLACED = -1


@kernel
def place_all(
    tables: Tables,
    work: Workspace,
    timetable: Timetable,
    direction: int,
    retries: int,
    order: Indices,
    modes: Indices,
    finish: Integers,
) -> tuple[int, float]:
    """Start each activity in turn as early as it fits, and return the makespan and the lateness.

    Where that leaves an earlier activity too far behind, raise that one's floor and go back to it, for at
    most `retries` placements in all. Decoded forward with no lateness, the schedule is valid.
    """
    draft, mirror = timetable.draft, work.mirror[0] if direction else UNMIRRORED
    _mend(tables, work, draft.start, direction, order)
    profile.clear(tables, work, direction)
    for activity in range(tables.size):
        draft.floor[activity] = dates.floor(tables, work, direction, activity)
        draft.start[activity] = UNPLACED
    position = 0
    while position < tables.size:
        activity = signed(order[position])
        draft.rank[activity] = position
        _place(tables, work, timetable, mirror, activity, modes, finish)
        position += 1
        again = position - _push_back(tables, timetable, mirror, activity, modes, finish)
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
        lateness += draft.lateness[activity]
        lateness += dates.overdue(tables, activity, draft.start[activity], finish[activity])
    return makespan, lateness


@inline
def _place(
    tables: Tables,
    work: Workspace,
    timetable: Timetable,
    mirror: int,
    activity: int,
    modes: Indices,
    finish: Integers,
) -> None:
    draft, direction = timetable.draft, int(mirror != UNMIRRORED)
    mode, start = modes[activity], draft.floor[activity]
    calendar, duration = timetable.calendar[mode], tables.duration[mode]
    for index in range(
        timetable.first_lag[direction, activity], timetable.first_lag[direction, activity + 1]
    ):
        lag = timetable.lags[index]
        if draft.start[lag[OTHER]] != UNPLACED:
            time = finish[lag[OTHER]] if lag[FROM_FINISH] else draft.start[lag[OTHER]]
            start = max(start, _first_start(timetable, mirror, lag, time, lag[TO_FINISH], calendar, duration))
    work.placements[0] += 1
    while start <= LATEST:
        # Breaks only lengthen a run, so gaps shorter than the duration can be passed without the calendar.
        start = min(stepped.earliest_fit(tables, work, mode, start), 2 * LATEST)
        start = min(after(timetable.calendars, calendar, mirror, start, 1) - 1, 2 * LATEST)
        end = after(timetable.calendars, calendar, mirror, start, duration)
        if end > LATEST:
            break
        until = stepped.blocked_until(tables, work, mode, start, end) if calendar else start
        if until == start:
            stepped.occupy(tables, work, mode, start, end, 1)
            draft.start[activity], finish[activity], draft.lateness[activity] = start, end, 0
            return
        start = until
    # Its working time has run out for good.
    draft.start[activity], finish[activity], draft.lateness[activity] = 0, 0, tables.horizon + 1


@inline
def _push_back(
    tables: Tables, timetable: Timetable, mirror: int, activity: int, modes: Indices, finish: Integers
) -> int:
    """Raise the floors of those that this one's lags leave too early, and return the first's rank."""
    draft, side = timetable.draft, int(mirror == UNMIRRORED)
    first = draft.rank[activity] + 1
    for index in range(timetable.first_lag[side, activity], timetable.first_lag[side, activity + 1]):
        lag = timetable.lags[index]  # as the other direction sees it, so its ends are swapped
        other = lag[OTHER]
        if draft.start[other] != UNPLACED:
            time, mode = draft.start[activity] if lag[TO_FINISH] else finish[activity], modes[other]
            calendar, duration = timetable.calendar[mode], tables.duration[mode]
            start = _first_start(timetable, mirror, lag, time, 1 - lag[FROM_FINISH], calendar, duration)
            if start > draft.start[other]:
                draft.lateness[activity] = max(draft.lateness[activity], start - draft.start[other])
                draft.floor[other] = max(draft.floor[other], start)
                first = min(first, draft.rank[other])
    return int(first)


@inline
def _first_start(
    timetable: Timetable, mirror: int, lag: Integers, time: int, to_finish: int, calendar: int, duration: int
) -> int:
    time = min(after(timetable.calendars, lag[CALENDAR], mirror, time, lag[LEAST]), 2 * LATEST)
    return after(timetable.calendars, calendar, mirror, time - 1, 2 - duration) - 1 if to_finish else time


@inline
def _mend(tables: Tables, work: Workspace, next_link: Integers, direction: int, order: Indices) -> None:
    """Bring forward what must come earlier in the list. A list by finish need not keep lags from starts."""
    given, path = work.spare[0], work.spare[1]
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
