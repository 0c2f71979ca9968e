"""When each activity can run, going by links, dates and breaks alone."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from instances.errors import ClashError, InputError
from instances.problem.calendar import NEVER, Calendar, least_together
from instances.problem.constraints import LATEST, Constraints, Lag
from instances.problem.mode import Mode, Modes

MOST_VISITS = 500_000
"""Of lags, in one group of activities whose links form loops. Stopping early only leaves weaker bounds."""
BACKWARD_PASSES = 20


class TimeWindows(NamedTuple):
    heads: Sequence[int]
    """No activity starts earlier than this,"""
    earliest_finishes: Sequence[int]
    """finishes earlier than this,"""
    tails: Sequence[int]
    """is followed by less time than this,"""
    latest_finishes: Sequence[int]
    """or finishes later than this, which may be `NEVER`."""
    horizon: int
    """If there is a schedule, there is a best one that is no longer than this."""
    order: list[int]
    """The activities, each after its `predecessors`:"""
    predecessors: list[list[int]]
    """those that come first in any list that is decoded. That suits the lags, but is not implied by them."""


def propagate(problem: Constraints, last_target: int = 0) -> TimeWindows:
    """Raises `ClashError` if that is enough to show that there is no schedule.

    Until `last_target`, the objective may gain from waiting.
    """
    horizon = _horizon(problem, last_target)
    heads, finishes = list(problem.releases), list(problem.releases)
    for group in problem.groups:
        _forward(problem, group, heads, finishes, horizon)
    order = [a for group in problem.groups for a in sorted(group, key=lambda a: (heads[a], finishes[a]))]
    tails, latest = _backward(problem, order)
    rank = {activity: rank for rank, activity in enumerate(order)}
    group_of = {activity: number for number, group in enumerate(problem.groups) for activity in group}

    def leads(lag: Lag) -> bool:
        within = group_of[lag.before] == group_of[lag.after]
        return not within or (lag.least >= 0 and not lag.to_finish and rank[lag.before] < rank[lag.after])

    predecessors = [list(dict.fromkeys(lag.before for lag in row if leads(lag))) for row in problem.incoming]
    horizon = max(min(horizon, max(latest, default=0) + max(problem.leads.values(), default=0)), 0)
    return TimeWindows(heads, finishes, tails, latest, horizon, order, predecessors)


def _forward(
    problem: Constraints, group: list[int], heads: list[int], finishes: list[int], horizon: int
) -> None:
    """Bellman and Ford's passes over one strongly connected group."""
    lags = [lag for activity in group for lag in problem.incoming[activity]]
    looped = len(group) > 1 or any(lag.before == lag.after for lag in lags)
    for passes in range(MOST_VISITS // (len(lags) + 1) + 1):
        changed = False
        for activity in group:
            runs = list(_runs(problem, activity, heads, finishes, horizon))
            if not runs:
                raise ClashError("the links and dates leave an activity no time to run")
            head, finish = map(min, zip(*runs, strict=True))
            changed |= head > heads[activity] or finish > finishes[activity]
            heads[activity], finishes[activity] = head, finish
        if not (changed and looped):
            return
        if passes == len(group) + 2 and _linear(problem.modes, group, lags):
            raise ClashError("the lags form a loop that cannot be met")


def _linear(modes: Modes, group: list[int], lags: list[Lag]) -> bool:
    """Whether each lag is a fixed time from start to start."""
    rigid = all(len(modes[activity]) == 1 and not modes[activity][0].stops for activity in group)
    return rigid and not any(lag.calendar for lag in lags)


def _runs(
    problem: Constraints, activity: int, heads: list[int], finishes: list[int], horizon: int
) -> Iterator[tuple[int, int]]:
    """The earliest start and finish of each mode that can meet the activity's dates."""
    for mode in problem.modes[activity]:
        start = finish = heads[activity]
        for lag in problem.incoming[activity]:
            if lag.to_finish and mode.elastic:  # the slower its crew, the sooner it may start
                source = (finishes if lag.from_finish else heads)[lag.before]
                finish = max(finish, problem.calendars[lag.calendar].after(source, lag.least))
            else:
                start = max(start, problem.first_start(lag, heads[lag.before], finishes[lag.before], mode))
        start = problem.calendars[mode.calendar].working(start)
        finish = max(finish, problem.finish(mode, start))
        if start <= problem.last_starts[activity] and finish <= min(problem.deadlines[activity], horizon):
            yield start, finish


def _backward(problem: Constraints, order: list[int]) -> tuple[list[int], list[int]]:
    modes = problem.modes
    gaps = [
        (lag.before, lag.after, gap)
        for activity in reversed(order)
        for lag in problem.outgoing[activity]
        if (gap := _finish_to_finish(modes, lag)) is not None
    ]
    tails, latest = [0] * problem.size, list(problem.deadlines)
    for activity, lead in problem.leads.items():
        tails[activity] = lead - modes[activity][0].duration
    for activity, last_start in enumerate(problem.last_starts):
        if last_start < NEVER and not any(mode.elastic for mode in modes[activity]):
            finish = max(problem.finish(mode, last_start) for mode in modes[activity])
            latest[activity] = min(latest[activity], finish)
    for _ in range(BACKWARD_PASSES if problem.looped else 1):
        before_pass = tails.copy(), latest.copy()
        for before, after, gap in gaps:
            tails[before] = max(tails[before], min(tails[after] + gap, NEVER // 4))
            if latest[after] < NEVER:
                latest[before] = min(latest[before], max(latest[after] - gap, -1))
        if (tails, latest) == before_pass:
            break
    return tails, latest


def _finish_to_finish(modes: Modes, lag: Lag) -> int | None:
    """The least time from the one finish to the other, unless that depends on where the breaks fall."""
    stretches = not lag.from_finish and any(mode.stops for mode in modes[lag.before])
    if stretches or (lag.calendar and lag.least <= 0):
        return None
    lead = 0 if lag.from_finish else modes[lag.before][-1].duration
    return lag.least - lead + (0 if lag.to_finish else modes[lag.after][0].duration)


def _horizon(problem: Constraints, last_target: int) -> int:
    """Once nothing changes but the weekday, a whole cycle with no work and no lag running can be left out."""
    calendars, last_steps = problem.calendars, [row[-1][0] for row in problem.steps]
    settled = max(
        [last_target, *problem.releases, *last_steps, *(calendar.settled for calendar in calendars)]
    )
    idle = max(calendar.cycle for calendar in calendars) - 1

    joined = {k for mode in problem.elastic for k in (mode.calendar, *problem.stoppers(mode))}
    slowest = least_together([calendars[k] for k in joined]) if joined else 0

    def elapsed(calendar: Calendar, work: int) -> int:
        return -(-max(work, 0) // calendar.per_cycle) * calendar.cycle if calendar.per_cycle else 0

    def longest(mode: Mode) -> int:
        if mode.elastic and slowest:
            return -(-mode.duration // slowest) * max(calendars[k].cycle for k in joined)
        return elapsed(calendars[mode.calendar], mode.duration)

    horizon = settled + idle + max(problem.leads.values(), default=0)
    for row, lags in zip(problem.modes, problem.outgoing, strict=True):
        span = max(map(longest, row))
        reaches = (span * lag.from_finish + elapsed(calendars[lag.calendar], lag.least) for lag in lags)
        horizon += max([span, *reaches]) + idle
    if horizon > LATEST and problem.features and not problem.leads:
        raise InputError(
            "the durations, lags and dates add up to more than 2**56 periods; use a coarser unit"
        )
    return horizon
