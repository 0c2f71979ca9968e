"""One pass over a child: decoding it, in whichever way the problem needs, and judging it."""

from heuristics.evolution.guide import Guide
from heuristics.evolution.modes import serial_with_trials
from heuristics.evolution.parameters import Tuning
from heuristics.evolution.population import NONE, Candidate
from heuristics.kernels import dates, lists
from heuristics.kernels.compiler import spliced
from heuristics.kernels.crews import Hiring
from heuristics.kernels.decoding import parallel
from heuristics.kernels.placing import place_all
from heuristics.kernels.staff import Staff
from heuristics.kernels.tables import FORWARD, Tables, Workspace
from heuristics.kernels.terms import Terms, evaluate
from heuristics.kernels.timetable import Timetable

RETRIES = 8
"""Placements per activity that one general pass may make again."""


@spliced
def decode(
    tables: Tables,
    timetable: Timetable | None,
    staff: Staff | None,
    work: Workspace,
    guide: Guide,
    tuning: Tuning,
    hiring: Hiring,
    child: Candidate,
    direction: int,
    in_parallel: bool,
    keep_modes: bool,
    room: int,
) -> tuple[int, float]:
    """Returns the makespan and the lateness. `room` is the placements that it may make beyond one each."""
    order, modes, finish, lateness = child.order, child.modes, child.finish, 0.0
    if timetable is None:
        work.mirror[0] = min(work.mirror[0], tables.horizon)  # which keeps the pass within the packed profile
    if in_parallel:
        makespan = parallel(tables, work, direction, order, modes, finish)
    elif timetable is None:
        trials = 0 if keep_modes else room
        makespan = serial_with_trials(
            tables, work, guide.price, tuning, trials, direction, order, modes, finish
        )
    else:
        retries = min(RETRIES * tables.size, room)
        makespan, lateness = place_all(
            tables, work, timetable, staff, hiring, direction, retries, order, modes, child.crews, finish
        )
    if timetable is None:  # noqa: SIM102 (numba drops only a branch that tests this alone)
        if tables.dated:
            makespan, lateness = dates.assess(tables, direction, modes, finish)
    return makespan, lateness


@spliced
def judge(
    tables: Tables,
    timetable: Timetable | None,
    staff: Staff | None,
    terms: Terms,
    work: Workspace,
    child: Candidate,
    direction: int,
    makespan: int,
    lateness: float,
) -> None:
    """Set the child's values and merit."""
    child.values[0] = child.values[-1] = makespan
    if terms.plain:
        child.merit[0] = makespan + (lateness and tables.horizon + lateness * tables.size)
        return
    for activity in range(tables.size):
        finish = child.finish[activity]
        start = finish - tables.duration[child.modes[activity]]
        if timetable is not None:
            start = timetable.draft.times[2 * activity]
        child.times[0, activity] = work.mirror[0] - finish if direction else start
        child.times[1, activity] = work.mirror[0] - start if direction else finish
    if direction == FORWARD:
        evaluate(
            tables,
            work,
            terms,
            staff,
            child.modes,
            child.crews,
            child.times,
            makespan,
            child.highest,
            child.values,
        )
        lists.copy(child.values[: terms.depth], child.merit)
        child.merit[0] = NONE * (1 + lateness) if lateness else child.merit[0]
