"""How both decoders heed dates: they keep those that hold an activity back, and measure the others."""

from heuristics.kernels.compiler import inline, kernel
from heuristics.kernels.tables import Indices, Integers, Tables, Workspace

HEAD, TAIL, LATEST_FINISH, LAST_START, DEADLINE = range(5)
"""The rows of `Tables.dates`."""


@inline
def floor(tables: Tables, work: Workspace, direction: int, activity: int) -> int:
    """The earliest start that the dates and the objective allow, in the direction's own time."""
    if direction:
        time = max(work.mirror[0] - tables.dates[LATEST_FINISH, activity], tables.dates[TAIL, activity])
    else:
        time = tables.dates[HEAD, activity]
    return int(max(time, work.hold[activity]))


@inline
def margin(tables: Tables, direction: int, activity: int) -> int:
    """The least time that follows the activity, in the direction's own time."""
    return int(tables.dates[HEAD if direction else TAIL, activity])


@inline
def overdue(tables: Tables, activity: int, start: int, finish: int) -> int:
    return int(max(finish - tables.dates[DEADLINE, activity], start - tables.dates[LAST_START, activity], 0))


@kernel
def assess(tables: Tables, direction: int, modes: Indices, finish: Integers) -> tuple[int, float]:
    """The makespan and the lateness, without calendars. A backward schedule moves to where it can start."""
    makespan, lateness = 0, 0.0
    for activity in range(tables.size):
        makespan = max(makespan, finish[activity] + margin(tables, direction, activity))
    for activity in range(tables.size):
        duration = tables.duration[modes[activity]]
        start = makespan - finish[activity] if direction else finish[activity] - duration
        lateness += overdue(tables, activity, start, start + duration)
    return makespan, lateness
