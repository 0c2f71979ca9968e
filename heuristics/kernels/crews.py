"""Chooses an activity's crew as it is placed.

A crew is inherited, as a mode is. One that is missing is drawn: cheap and common people first, whenever they
are free. Then the first time at which any crew is free is sought, and that crew is taken if worth its cost.
"""

from typing import NamedTuple

from heuristics.kernels import fitting, stepped
from heuristics.kernels.calendars import joint_start
from heuristics.kernels.compiler import inline, kernel, spliced
from heuristics.kernels.fitting import Clock
from heuristics.kernels.matching import match
from heuristics.kernels.randomness import pick, uniform
from heuristics.kernels.staff import Staff
from heuristics.kernels.tables import Indices, Record, Records, Tables, Workspace, signed, unsigned
from instances.problem.calendar import NEVER
from instances.problem.constraints import LATEST

MOST_IN_VAIN = 1000
"""Times at which calendars alone leave no crew, before it is taken that they never will."""
NOISE, APART = 0.5, 2.0
"""Added to a pool's scarcity: by chance, and if it is not on a calendar drawn for the whole crew."""


class Hiring(NamedTuple):
    """How one pass chooses."""

    eagerness: float
    """How likely an activity that has a crew looks for an earlier one."""
    exchange: float
    """How many periods of delay are as bad as one unit of cost."""


@spliced
def crew_of(staff: Staff, crews: Records, activity: int) -> Records:
    return crews[staff.first_member[activity] : staff.first_member[activity + 1]]


@spliced
def members(crew: Records) -> Records:
    return crew[: _size(crew)]


@inline
def _size(crew: Records) -> int:
    count = 0
    while crew[count]["units"]:
        count += 1
    return count


@inline
def cost(staff: Staff, crew: Records, duration: int) -> int:
    rate = 0
    for member in members(crew):
        rate += staff.pools[member["pool"]]["cost"] * member["units"]
    return rate * duration


@kernel
def choose(
    tables: Tables,
    work: Workspace,
    staff: Staff,
    clock: Clock,
    hiring: Hiring,
    mode: int,
    ready: int,
    due: int,
    crew: Records,
) -> tuple[int, int]:
    """Set the crew, and return its first run that starts from `ready` and finishes from `due` on."""
    duration, trial, start, end = tables.duration[mode], staff.notes.trial, signed(NEVER), signed(NEVER)
    eager = uniform(work) < hiring.eagerness
    if not (crew[0]["units"] and crew[0]["mode"] == mode):
        eager = eager or uniform(work) * (hiring.exchange > 0) < 0.5
        _offer(tables, work, staff, clock, hiring.exchange, mode, signed(-1), end)
        if not match(staff, mode, crew):
            crew[0]["units"] = 0
    time = ready
    if crew[0]["units"]:
        time = _ready(staff, clock, mode, crew, ready, due, duration)
        start, end = _fit(tables, work, staff, clock, mode, crew, time)
    if end <= LATEST and not eager:
        return start, end
    for pool in _able(staff, mode):
        staff.notes.offers[pool]["since"] = 0
    before, in_vain, thrift = end, 0, 2 * hiring.exchange * uniform(work)
    while in_vain < MOST_IN_VAIN and time <= LATEST:
        time, soonest = fitting.fit(clock, None, work, fitting.needs_of(tables, mode), time, duration)
        if soonest >= min(before, LATEST):
            break
        later, busy = _offer(tables, work, staff, clock, hiring.exchange, mode, time, before)
        if match(staff, mode, trial):
            its_ready = _ready(staff, clock, mode, trial, ready, due, duration)
            its_start, its_end = _fit(tables, work, staff, clock, mode, trial, its_ready)
            if its_end < before:
                before, later = its_end, time
                if end - its_end > thrift * (cost(staff, trial, duration) - cost(staff, crew, duration)):
                    start, end = its_start, its_end
                    for place in range(_size(trial) + 1):
                        crew[place] = trial[place]
        time, in_vain = later, in_vain + (not busy)
    return start, end


@kernel
def engage(
    tables: Tables,
    work: Workspace,
    staff: Staff,
    clock: Clock,
    mode: int,
    crew: Records,
    start: int,
    end: int,
    sign: int,
) -> None:
    """Take what the mode and its crew need. With a sign of -1, give it back."""
    joint, duration = _joint(staff, clock, mode, crew), tables.duration[mode]
    fitting.occupy(clock, joint, work, fitting.needs_of(tables, mode), start, end, duration, sign)
    for member in members(crew):
        pool, units = staff.pools[member["pool"]], sign * member["units"]
        for column in staff.columns[pool["first"] : pool["end"]]:
            stepped.take(work.steps, work.places[column], start, end, units * pool["amount"])
        if pool["budget"] >= 0:
            staff.notes.slack[pool["budget"]] -= units * pool["spend"] * duration


@spliced
def _able(staff: Staff, mode: int) -> Indices:
    return staff.able[staff.jobs[mode]["first_able"] : staff.jobs[mode]["end_able"]]


@spliced
def _joint(staff: Staff, clock: Clock, mode: int, crew: Records) -> Indices:
    """The calendars that stop the mode with this crew. The next call overwrites them."""
    return staff.notes.joint[: _join(staff, clock, signed(mode), crew)]


@kernel
def _join(staff: Staff, clock: Clock, mode: int, crew: Records) -> int:
    job, joint, named = staff.jobs[mode], staff.notes.joint, False
    count = _include(joint, signed(0), signed(clock.calendar))
    if job["elastic"]:
        for member in members(crew):
            pool = staff.pools[member["pool"]]
            count, named = _include(joint, count, pool["calendar"]), named or pool["named"] > 0
        count = _include(joint, count, 0 if named else job["usual"])
    return count


@inline
def _include(joint: Indices, count: int, calendar: int) -> int:
    new = calendar > 0
    for other in joint[:count]:
        new &= other != calendar
    joint[count] = calendar
    return count + new


@inline
def _ready(staff: Staff, clock: Clock, mode: int, crew: Records, ready: int, due: int, duration: int) -> int:
    if due <= ready + duration:
        return ready
    return max(
        ready, joint_start(clock.calendars, _joint(staff, clock, mode, crew), clock.mirror, due, duration)
    )


@kernel
def _fit(
    tables: Tables, work: Workspace, staff: Staff, clock: Clock, mode: int, crew: Records, ready: int
) -> tuple[int, int]:
    """The first run of the mode with this crew. It ends `NEVER` if a total or a capacity is too small."""
    needs, duration, count = staff.notes.needs, tables.duration[mode], 0
    for need in fitting.needs_of(tables, mode):
        needs[count], count = need, count + 1
    own, team = count, members(crew)
    for place in range(len(team)):
        pool, units, first = staff.pools[team[place]["pool"]], 0, True
        for other in range(len(team)):
            if team[other]["pool"] == team[place]["pool"]:
                units, first = units + team[other]["units"], first and other >= place
        if pool["budget"] >= 0 and units * pool["spend"] * duration > staff.notes.slack[pool["budget"]]:
            return NEVER, NEVER
        for column in staff.columns[pool["first"] : pool["end"] if first else 0]:
            need, count = needs[count], count + 1
            need["resource"], need["whole"], need["start"], need["end"] = column, True, 0, duration
            need["amount"] = units * pool["amount"]
            for beside in needs[:own]:
                beside["amount"] += need["amount"] * (beside["resource"] == column)
    for need in needs[:count]:
        if need["amount"] > tables.capacity[need["resource"]]:
            return NEVER, NEVER
    return fitting.fit(clock, _joint(staff, clock, mode, crew), work, needs[:count], ready, duration)


@kernel
def _offer(
    tables: Tables,
    work: Workspace,
    staff: Staff,
    clock: Clock,
    exchange: float,
    mode: int,
    time: int,
    before: int,
) -> tuple[int, bool]:
    """What each pool can give from this time to a finish `before` that one; at time -1, all that it has.

    Returns when any can next give more, and whether any is busy.
    """
    job, duration, alone = staff.jobs[mode], tables.duration[mode], staff.notes.trial
    later, busy, wanted, shift, start, end = signed(NEVER), False, 0, -1, time, time
    for want in staff.wants[job["first"] : job["end"]]:
        wanted += want["units"]
    able = _able(staff, mode)
    favoured = staff.pools[able[pick(work, len(able))]]["calendar"]
    for number in able:
        pool, offer = staff.pools[number], staff.notes.offers[number]
        offer["units"] = 0
        if time >= 0 and offer["since"] > time:
            later = min(later, offer["since"])
            continue
        if time >= 0 and shift != 2 * pool["calendar"] + pool["named"]:
            shift, alone[0]["pool"], alone[0]["units"], alone[1]["units"] = (
                2 * pool["calendar"] + pool["named"],
                number,
                1,
                0,
            )
            start, end = fitting.run(clock, _joint(staff, clock, mode, alone), time, 0, duration)
        if end >= min(before, LATEST) or start > time:
            offer["since"] = start if end < min(before, LATEST) else NEVER
            later = min(later, offer["since"])
            continue
        units, more = _free(tables, work, staff, pool, mode, start, end, wanted)
        offer["units"], offer["since"] = units, 0 if units else more
        later, busy = min(later, more), busy or more < NEVER
        reluctance = pool["scarcity"] + NOISE * uniform(work) + APART * (pool["calendar"] != favoured)
        offer["key"] = end - start + duration * (exchange * pool["cost"] + reluctance)
    return later, busy


@inline
def _free(
    tables: Tables, work: Workspace, staff: Staff, pool: Record, mode: int, start: int, end: int, wanted: int
) -> tuple[int, int]:
    """How many of the wanted units are free for a run, and when more may be. All are, for an empty run."""
    duration, steps, more = tables.duration[mode], work.steps, signed(NEVER)
    if pool["budget"] >= 0 and pool["spend"]:
        wanted = min(wanted, max(staff.notes.slack[pool["budget"]], 0) // (pool["spend"] * duration))
    for column in staff.columns[pool["first"] : pool["end"]]:
        own, amount = tables.demand[mode, column], pool["amount"]
        wanted = min(wanted, (tables.capacity[column] - own) // amount)
        first = step = stepped.locate(steps, work.places[column], max(start, 0))
        free = own + wanted * amount
        while steps[unsigned(step)]["time"] < end and free >= own + amount:
            free, step = min(free, steps[unsigned(step)]["free"]), step + 1
        if free < own + wanted * amount:
            wanted = max(free - own, 0) // amount
            more = stepped.first_gap(steps, first, own + (wanted + 1) * amount, start, end, duration)
    return wanted, more
