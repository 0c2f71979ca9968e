"""The general serial scheme, for lags, calendars and parts. What it cannot keep, it reports as lateness."""

from heuristics.kernels import dates, profile, stepped
from heuristics.kernels.calendars import UNMIRRORED, Calendars, reach, worked
from heuristics.kernels.compiler import inline, kernel
from heuristics.kernels.lists import copy, mend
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
    draft, calendars, mirror = (
        timetable.draft,
        timetable.calendars,
        work.mirror[0] if direction else UNMIRRORED,
    )
    times, waiting, first_lag, size = draft.times, draft.waiting, timetable.first_lag[direction], tables.size
    if timetable.looped:
        mend(tables, work, draft.rank, direction, order)
    profile.clear(tables, work, direction)
    copy(order, waiting)
    for each in range(size):
        draft.floor[each] = dates.floor(tables, work, direction, each)
        times[2 * each] = times[2 * each + 1] = UNPLACED
    position, next_waiting, placements = 0, 0, size
    while position < size:
        activity, next_waiting = waiting[unsigned(next_waiting)], next_waiting + 1
        mode, start, awaited = modes[activity], draft.floor[activity], -1
        calendar, duration = timetable.calendar[mode], tables.duration[mode]
        for index in range(signed(first_lag[activity]), signed(first_lag[unsigned(activity + 1)])):
            lag = timetable.lags[unsigned(index)]
            time = times[lag["source"]]
            awaited = signed(lag["source"]) if time == UNPLACED else awaited
            if lag["calendar"] | lag["to_finish"] and time != UNPLACED:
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
        needs = tables.needs[tables.first_need[mode] : tables.first_need[unsigned(mode + 1)]]
        start, end = _fit(calendars, calendar, mirror, work.steps, work.places, needs, start, duration)
        draft.lateness[activity] = 0
        if end > LATEST:  # its working time has run out for good
            start, end, draft.lateness[activity] = 0, 0, tables.horizon + 1
        else:
            _occupy(
                calendars, calendar, mirror, work.steps, work.places, needs, start, end, duration, signed(1)
            )
        times[unsigned(2 * activity)], times[unsigned(2 * activity + 1)] = start, end
        order[unsigned(position)], draft.rank[activity], position = activity, position, position + 1
        while draft.deferred[activity] >= 0:
            other, next_waiting = draft.deferred[activity], next_waiting - 1
            waiting[next_waiting], draft.deferred[activity] = other, draft.also_deferred[other]
        if timetable.looped:
            again = position - _push_back(timetable, tables.duration, mirror, activity, modes)
            if 0 < again <= retries:
                _take_back(tables, work, timetable, mirror, order[position - again : position], modes)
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
def _fit(
    calendars: Calendars,
    calendar: int,
    mirror: int,
    steps: Records,
    places: Records,
    needs: Records,
    start: int,
    duration: int,
) -> tuple[int, int]:
    """The first run from `start` on. The needs take turns to put it off, until all agree."""
    offset = position = 0
    while True:
        start, end = _run(calendars, calendar, mirror, start, -offset, duration - offset)
        for _ in range(len(needs) if end <= LATEST else 0):
            need, since, until, offset = needs[unsigned(position)], start, end, 0
            if not need["whole"]:
                offset, since, until = _part(calendars, calendar, mirror, need, start, duration)
            step = stepped.locate(steps, places[need["resource"]], since)
            # Breaks only lengthen a run, so gaps shorter than its work can be passed without the calendar.
            later = stepped.first_gap(steps, step, need["amount"], since, until, need["end"] - need["start"])
            if later != since:
                start = later
                break
            position = position + 1 if position + 1 < len(needs) else 0
        else:
            return start, end


@inline
def _run(
    calendars: Calendars, calendar: int, mirror: int, time: int, first: int, last: int
) -> tuple[int, int]:
    """When the working periods from `first` up to `last` fall, counted from this time."""
    if not calendar:
        return time + first, time + last
    done = worked(calendars, calendar, mirror, time)
    return reach(calendars, calendar, mirror, done + first + 1) - 1, reach(
        calendars, calendar, mirror, done + last
    )


@kernel
def _part(
    calendars: Calendars, calendar: int, mirror: int, need: Record, start: int, duration: int
) -> tuple[int, int, int]:
    """How much work comes before a need of a run, and when it begins and ends."""
    first = need["start"] if mirror == UNMIRRORED else duration - need["end"]
    since, until = _run(calendars, calendar, mirror, start, first, first + need["end"] - need["start"])
    return first, since, until


@inline
def _occupy(
    calendars: Calendars,
    calendar: int,
    mirror: int,
    steps: Records,
    places: Records,
    needs: Records,
    start: int,
    end: int,
    duration: int,
    sign: int,
) -> None:
    for position in range(len(needs)):
        need, since, until = needs[position], start, end
        if not need["whole"]:
            _, since, until = _part(calendars, calendar, mirror, need, start, duration)
        stepped.take(steps, places[need["resource"]], since, until, sign * need["amount"])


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
            if start > draft.times[2 * other]:
                draft.lateness[activity] = max(draft.lateness[activity], start - draft.times[2 * other])
                draft.floor[other] = max(draft.floor[other], start)
                first = min(first, draft.rank[other])
    return int(first)


@inline
def _take_back(
    tables: Tables, work: Workspace, timetable: Timetable, mirror: int, activities: Indices, modes: Indices
) -> None:
    times = timetable.draft.times
    for activity in activities[::-1]:
        mode, start, end = modes[activity], times[2 * activity], times[2 * activity + 1]
        needs, calendar = (
            tables.needs[tables.first_need[mode] : tables.first_need[mode + 1]],
            timetable.calendar[mode],
        )
        if end > start:
            _occupy(
                timetable.calendars,
                calendar,
                mirror,
                work.steps,
                work.places,
                needs,
                start,
                end,
                tables.duration[mode],
                signed(-1),
            )
        times[2 * activity] = times[2 * activity + 1] = UNPLACED
