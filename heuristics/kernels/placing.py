"""The general serial scheme, for lags, calendars, parts and crews. What it cannot keep is lateness."""

from heuristics.kernels import crews, dates, fitting, profile
from heuristics.kernels.calendars import UNMIRRORED, Calendars, reach, worked
from heuristics.kernels.compiler import inline, kernel
from heuristics.kernels.crews import Hiring
from heuristics.kernels.fitting import Clock
from heuristics.kernels.lists import copy, mend
from heuristics.kernels.staff import Staff
from heuristics.kernels.tables import Indices, Integers, Record, Records, Tables, Workspace, signed, unsigned
from heuristics.kernels.timetable import Timetable
from instances.problem.calendar import NEVER
from instances.problem.constraints import LATEST

UNPLACED = -NEVER


@kernel
def place_all(
    tables: Tables,
    work: Workspace,
    timetable: Timetable,
    staff: Staff | None,
    hiring: Hiring,
    direction: int,
    retries: int,
    order: Indices,
    modes: Indices,
    members: Records,
    finish: Integers,
) -> tuple[int, float]:
    """Start each activity in turn as early as it fits, and return the makespan and the lateness.

    Where that leaves an earlier activity too far behind, raise that one's floor and go back to it, for at
    most `retries` placements in all. Decoded forward with no lateness, the schedule is valid.
    With a staff, `members` has the crews, and `work.slack` must be true of `modes`.
    """
    draft, calendars = timetable.draft, timetable.calendars
    mirror = work.mirror[0] if direction else UNMIRRORED
    times, waiting, first_lag, size = draft.times, draft.waiting, timetable.first_lag[direction], tables.size
    if timetable.looped:
        mend(tables, work, draft.rank, direction, order)
    profile.clear(tables, work, direction)
    copy(order, waiting)
    if staff is not None:
        copy(work.slack, staff.notes.slack)
    for each in range(size):
        draft.floor[each] = dates.floor(tables, work, direction, each)
        times[2 * each] = times[2 * each + 1] = UNPLACED
    position, next_waiting, placements = 0, 0, size
    while position < size:
        activity, next_waiting = waiting[unsigned(next_waiting)], next_waiting + 1
        mode, start, awaited = modes[activity], draft.floor[activity], -1
        calendar, duration = timetable.calendar[mode], tables.duration[mode]
        clock, due, crewed = Clock(calendars, calendar, mirror), signed(0), _crewed(staff, mode)
        for index in range(signed(first_lag[activity]), signed(first_lag[unsigned(activity + 1)])):
            lag = timetable.lags[unsigned(index)]
            time = times[lag["source"]]
            awaited = signed(lag["source"]) if time == UNPLACED else awaited
            if crewed and lag["to_finish"] and time != UNPLACED:  # how long it takes depends on the crew
                due = max(due, _first_start(calendars, mirror, lag, time, False, calendar, duration))
            elif lag["calendar"] | lag["to_finish"] and time != UNPLACED:
                start = max(
                    start, _first_start(calendars, mirror, lag, time, lag["to_finish"], calendar, duration)
                )
            else:
                start = max(start, time + lag["least"])
        if awaited >= 0 and not timetable.looped:
            # A list by finish need not keep lags from starts. Waiting disturbs it the least.
            draft.also_deferred[activity], draft.deferred[awaited >> 1] = (
                draft.deferred[awaited >> 1],
                activity,
            )
            continue
        if staff is not None:
            crew = crews.crew_of(staff, members, activity)
            if crewed:
                start, end = crews.choose(tables, work, staff, clock, hiring, signed(mode), start, due, crew)
            else:
                crew[0]["units"] = 0
        if not crewed:
            start, end = fitting.fit(clock, None, work, fitting.needs_of(tables, mode), start, duration)
        draft.lateness[activity] = 0
        if end > LATEST:  # its working time has run out for good
            start, end, draft.lateness[activity] = 0, 0, tables.horizon + 1
        else:
            _occupy(tables, work, staff, clock, activity, mode, members, start, end, signed(1))
        times[unsigned(2 * activity)], times[unsigned(2 * activity + 1)] = start, end
        order[unsigned(position)], draft.rank[activity], position = activity, position, position + 1
        while draft.deferred[activity] >= 0:
            other, next_waiting = draft.deferred[activity], next_waiting - 1
            waiting[next_waiting], draft.deferred[activity] = other, draft.also_deferred[other]
        if timetable.looped:
            again = position - _push_back(timetable, tables.duration, mirror, activity, modes)
            if 0 < again <= retries:
                for other in order[position - again : position][::-1]:
                    mode, start, end = modes[other], times[2 * other], times[2 * other + 1]
                    if end > start:
                        clock = Clock(calendars, timetable.calendar[mode], mirror)
                        _occupy(tables, work, staff, clock, other, mode, members, start, end, signed(-1))
                    times[2 * other] = times[2 * other + 1] = UNPLACED
                position, retries, placements = position - again, retries - again, placements + again
                next_waiting = position
    work.placements[0] += placements
    makespan, lateness = 0, 0.0
    for each in range(size):
        finish[each] = times[2 * each + 1]
        makespan = max(makespan, finish[each] + (0 if direction else dates.margin(tables, direction, each)))
        lateness += draft.lateness[each] + dates.overdue(tables, each, times[2 * each], finish[each])
    return makespan, lateness


@inline
def _crewed(staff: Staff | None, mode: int) -> bool:
    if staff is None:
        return False
    return bool(staff.jobs[mode]["end"] > staff.jobs[mode]["first"])


@inline
def _occupy(
    tables: Tables,
    work: Workspace,
    staff: Staff | None,
    clock: Clock,
    activity: int,
    mode: int,
    members: Records,
    start: int,
    end: int,
    sign: int,
) -> None:
    if staff is None:
        fitting.occupy(
            clock, None, work, fitting.needs_of(tables, mode), start, end, tables.duration[mode], sign
        )
    else:
        crew = crews.crew_of(staff, members, activity)
        crews.engage(tables, work, staff, clock, signed(mode), crew, start, end, sign)


@inline
def _first_start(
    calendars: Calendars, mirror: int, lag: Record, time: int, to_finish: bool, calendar: int, duration: int
) -> int:
    if lag["calendar"]:
        done = worked(calendars, lag["calendar"], mirror, time)
        time = min(reach(calendars, lag["calendar"], mirror, done + lag["least"]), 2 * LATEST)
    else:
        time += lag["least"]
    if to_finish and calendar:
        done = worked(calendars, calendar, mirror, time - 1) - duration
        return min(reach(calendars, calendar, mirror, done + 2) - 1, 2 * LATEST)
    return time - duration if to_finish else time


@kernel
def _push_back(timetable: Timetable, durations: Integers, mirror: int, activity: int, modes: Indices) -> int:
    """Raise the floors of those that this one's lags leave too early, and return the first's rank."""
    draft, first_lag = timetable.draft, timetable.first_lag[int(mirror == UNMIRRORED)]
    first = draft.rank[activity] + 1
    for lag in timetable.lags[first_lag[activity] : first_lag[activity + 1]]:
        other = lag["source"] >> 1  # as the other direction sees it, so its ends are swapped
        if draft.times[2 * other] != UNPLACED:
            time, mode = draft.times[2 * activity + 1 - lag["to_finish"]], modes[other]
            to_finish, calendar = lag["source"] & 1 == 0, timetable.calendar[mode]
            start = _first_start(timetable.calendars, mirror, lag, time, to_finish, calendar, durations[mode])
            due = _first_start(timetable.calendars, mirror, lag, time, False, calendar, durations[mode])
            if due > draft.times[2 * other + to_finish]:  # its crew's breaks may have met the lag already
                draft.lateness[activity] = max(draft.lateness[activity], start - draft.times[2 * other])
                draft.floor[other] = max(draft.floor[other], start)
                first = min(first, draft.rank[other])
    return int(first)
