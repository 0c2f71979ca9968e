"""What links mean to a policy, which knows of a duration only its range until it has run out.

A *node* is an end of an activity: twice its position for the start, and one more for the finish.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from instances.model.schedule import Schedule
from instances.problem import Problem
from instances.problem.constraints import LATEST, Lag

AFTER, LEAD, TO_FINISH, FINISH_TO_FINISH = range(4)
"""When a link is met:

- `AFTER`: its lag after its source.
- `LEAD`: its negative lag from the latest that the source can finish, or when it does, if that is sooner.
- The last two go with an SF or FF link, which holds back a finish. They hold back the start too, for as
  long as even the longest duration would end too soon.
"""


class Link(NamedTuple):
    source: int
    target: int
    kind: int
    calendar: int
    least: float


class Extent(NamedTuple):
    """Of each activity's duration, in whichever mode."""

    shortest: Sequence[float]
    longest: Sequence[float]


def between_nodes(problem: Problem, extent: Extent) -> Iterator[Link]:
    for after, row in enumerate(problem.incoming):
        started = {lag.before for lag in row if not lag.to_finish}
        for lag in row:
            # A milestone's start is its finish.
            to_finish = lag.to_finish and extent.longest[after] > 0
            yield of_lag(problem, lag._replace(to_finish=to_finish))
            # Long work may have to start before its predecessor does, and so cannot wait to see when that is.
            lasts = extent.shortest[lag.before] * lag.from_finish + lag.least
            if to_finish and (lag.before in started or lasts >= extent.longest[after]):
                kind = FINISH_TO_FINISH if lag.from_finish else TO_FINISH
                yield Link(2 * lag.before, 2 * after, kind, lag.calendar, lag.least)


def releases(problem: Problem, extent: Extent) -> list[int]:
    """No work with an FF or SF link starts so soon that it is sure to end before the link can be met."""
    found, starts, finishes = list(problem.releases), list(problem.releases), list(problem.releases)
    if not any(lag.to_finish for lag in problem.lags):
        return found
    for [activity] in problem.groups:
        calendars = [problem.calendars[mode.calendar] for mode in problem.modes[activity]]
        longest = math.ceil(min(extent.longest[activity], LATEST))
        for lag in problem.incoming[activity]:
            end = (finishes if lag.from_finish else starts)[lag.before]
            time = problem.calendars[lag.calendar].after(end, lag.least)
            if lag.to_finish:
                finishes[activity] = max(finishes[activity], time)
                time = min(calendar.start_for(time, longest) for calendar in calendars)
                found[activity] = max(found[activity], time)
            starts[activity] = max(starts[activity], time)
        start = starts[activity] = min(calendar.working(starts[activity]) for calendar in calendars)
        done = min(calendar.after(start, math.floor(extent.shortest[activity])) for calendar in calendars)
        finishes[activity] = max(finishes[activity], start, done)
    return found


def of_lag(problem: Problem, lag: Lag) -> Link:
    """Nobody knows the latest that a finish can be held back to, so a lead from such a one counts as none."""
    target = 2 * lag.after + lag.to_finish
    if lag.least < 0 and lag.from_finish and not any(x.to_finish for x in problem.incoming[lag.before]):
        return Link(2 * lag.before, target, LEAD, lag.calendar, lag.least)
    return Link(2 * lag.before + lag.from_finish, target, AFTER, lag.calendar, max(lag.least, 0))


def lost_leads(problem: Problem, fixed: Schedule) -> int:
    """How many count as none. A lag of 0 on a calendar is one too, where it reaches back into a break."""
    ends = fixed.starts, problem.finishes(fixed)

    def leads(lag: Lag) -> bool:
        overlaps = ends[lag.to_finish][lag.after] < ends[lag.from_finish][lag.before]
        return lag.least < 0 or (overlaps and lag.calendar != 0)

    return sum(leads(lag) and of_lag(problem, lag).least == 0 for lag in problem.lags)
