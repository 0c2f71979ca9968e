"""The general serial scheme, for lags, calendars and parts. What it cannot keep, it reports as lateness."""

from heuristics.kernels import dates, profile, stepped
from heuristics.kernels.calendars import UNMIRRORED, reach, worked
from heuristics.kernels.compiler import inline, kernel
from heuristics.kernels.lists import mend
from heuristics.kernels.tables import (
    AMOUNT,
    END,
    RESOURCE,
    SINCE,
    Indices,
    Integers,
    Tables,
    Workspace,
    unsigned,
)
from heuristics.kernels.timetable import (
    CALENDAR,
    FLOOR,
    FROM_FINISH,
    LATENESS,
    LEAST,
    OTHER,
    RANK,
    START,
    TO_FINISH,
    Timetable,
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
    mend(tables, work, draft[START], direction, order)
    profile.clear(tables, work, direction)
    for each in range(tables.size):
        draft[FLOOR, each], draft[START, each] = dates.floor(tables, work, direction, each), UNPLACED
    position, side, placements = 0, unsigned(direction), tables.size
    while position < tables.size:
        activity = order[unsigned(position)]
        mode, start = modes[activity], draft[FLOOR, activity]
        for lag in range(
            timetable.first_lag[side, activity], timetable.first_lag[side, unsigned(activity + 1)]
        ):
            other = unsigned(timetable.lags[lag, OTHER])
            if draft[START, other] != UNPLACED:
                time = finish[other] if timetable.lags[lag, FROM_FINISH] else draft[START, other]
                start = max(
                    start,
                    _first_start(tables, timetable, mirror, lag, time, timetable.lags[lag, TO_FINISH], mode),
                )
        start, end = _fit(tables, work, timetable, mirror, mode, start)
        if end > LATEST:  # its working time has run out for good
            draft[START, activity], finish[activity], draft[LATENESS, activity] = 0, 0, tables.horizon + 1
        else:
            draft[START, activity], finish[activity], draft[LATENESS, activity] = start, end, 0
            _occupy(tables, work, timetable, mirror, mode, start, end, 1)
        draft[RANK, activity], position = position, position + 1
        if timetable.looped:
            again = position - _push_back(tables, timetable, mirror, activity, modes, finish)
            for _ in range(again if again <= retries else 0):
                position, retries, placements = position - 1, retries - 1, placements + 1
                other = order[unsigned(position)]
                if finish[other] > draft[START, other]:
                    _occupy(
                        tables, work, timetable, mirror, modes[other], draft[START, other], finish[other], -1
                    )
                draft[START, other] = UNPLACED
    work.placements[0] += placements
    makespan, lateness = 0, 0.0
    for each in range(tables.size):
        makespan = max(makespan, finish[each] + (0 if direction else dates.margin(tables, direction, each)))
        lateness += draft[LATENESS, each] + dates.overdue(tables, each, draft[START, each], finish[each])
    return makespan, lateness


@inline
def _fit(
    tables: Tables, work: Workspace, timetable: Timetable, mirror: int, mode: int, start: int
) -> tuple[int, int]:
    """The first run from `start` on. The needs take turns to put it off, until all agree."""
    calendars, calendar, duration = timetable.calendars, timetable.calendar[mode], tables.duration[mode]
    first, last = tables.first_need[mode], tables.first_need[unsigned(mode + 1)]
    done, need, agreed, moved, end = worked(calendars, calendar, mirror, start), first, 0, True, start
    while moved or agreed < last - first:
        if moved:
            start = reach(calendars, calendar, mirror, done + 1) - 1
            end, moved = reach(calendars, calendar, mirror, done + duration), False
            if end > LATEST or first == last:
                break
        offset, since, until = _span(tables, timetable, mirror, mode, need, start, end)
        # Breaks only lengthen a run, so gaps shorter than its work can be passed without the calendar.
        later = stepped.first_gap(
            tables, work, need, since, until, tables.needs[need, END] - tables.needs[need, SINCE]
        )
        if later == since:
            need, agreed = unsigned(need + 1) if need + 1 < last else first, agreed + 1
        else:
            done, agreed, moved = worked(calendars, calendar, mirror, later) - offset, 0, True
    return start, end


@inline
def _span(
    tables: Tables, timetable: Timetable, mirror: int, mode: int, need: int, start: int, end: int
) -> tuple[int, int, int]:
    """How much work comes before a need of a run, and when it begins and ends."""
    first, last, duration = tables.needs[need, SINCE], tables.needs[need, END], tables.duration[mode]
    if last - first == duration:
        return 0, start, end
    if mirror != UNMIRRORED:
        first, last = duration - last, duration - first
    calendars, calendar = timetable.calendars, timetable.calendar[mode]
    done = worked(calendars, calendar, mirror, start)
    return (
        first,
        reach(calendars, calendar, mirror, done + first + 1) - 1,
        reach(calendars, calendar, mirror, done + last),
    )


@inline
def _occupy(
    tables: Tables,
    work: Workspace,
    timetable: Timetable,
    mirror: int,
    mode: int,
    start: int,
    end: int,
    sign: int,
) -> None:
    for need in range(tables.first_need[mode], tables.first_need[unsigned(mode + 1)]):
        _, since, until = _span(tables, timetable, mirror, mode, need, start, end)
        stepped.take(
            tables, work, tables.needs[need, RESOURCE], since, until, sign * tables.needs[need, AMOUNT]
        )


@inline
def _push_back(
    tables: Tables, timetable: Timetable, mirror: int, activity: int, modes: Indices, finish: Integers
) -> int:
    """Raise the floors of those that this one's lags leave too early, and return the first's rank."""
    draft, lags, side = timetable.draft, timetable.lags, int(mirror == UNMIRRORED)
    first = draft[RANK, activity] + 1
    for lag in range(timetable.first_lag[side, activity], timetable.first_lag[side, activity + 1]):
        other = lags[lag, OTHER]  # as the other direction sees it, so its ends are swapped
        if draft[START, other] != UNPLACED:
            time = draft[START, activity] if lags[lag, TO_FINISH] else finish[activity]
            start = _first_start(
                tables, timetable, mirror, lag, time, 1 - lags[lag, FROM_FINISH], modes[other]
            )
            if start > draft[START, other]:
                draft[LATENESS, activity] = max(draft[LATENESS, activity], start - draft[START, other])
                draft[FLOOR, other] = max(draft[FLOOR, other], start)
                first = min(first, draft[RANK, other])
    return int(first)


@inline
def _first_start(
    tables: Tables, timetable: Timetable, mirror: int, lag: int, time: int, to_finish: int, mode: int
) -> int:
    calendars, calendar = timetable.calendars, timetable.lags[lag, CALENDAR]
    time = reach(
        calendars, calendar, mirror, worked(calendars, calendar, mirror, time) + timetable.lags[lag, LEAST]
    )
    time, calendar = min(time, 2 * LATEST), timetable.calendar[mode]
    if to_finish:
        done = worked(calendars, calendar, mirror, time - 1) - tables.duration[mode]
        time = min(reach(calendars, calendar, mirror, done + 2) - 1, 2 * LATEST)
    return time
