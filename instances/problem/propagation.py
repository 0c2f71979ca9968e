"""When each activity can run, going by links, dates and breaks alone."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from instances import network
from instances.errors import ClashError, InputError
from instances.problem.calendar import NEVER, Clock
from instances.problem.constraints import LATEST, Lag, Timing
from instances.problem.mode import Modes

MOST_VISITS = 500_000
"""Of lags, in one group of activities whose links form loops. Stopping early only leaves weaker bounds."""
BACKWARD_PASSES = 20


class Windows(NamedTuple):
    heads: Sequence[int]
    """No activity starts earlier than this,"""
    feet: Sequence[int]
    """finishes earlier than this,"""
    tails: Sequence[int]
    """is followed by less time than this,"""
    latest: Sequence[int]
    """or finishes later than this, which may be `NEVER`."""
    horizon: int
    """If there is a schedule, there is one no longer than this."""
    order: list[int]
    predecessors: list[list[int]]
    """Those that come first in any list that is decoded. That suits the lags, but is not implied by them."""
    looped: bool


def propagate(modes: Modes, timing: Timing) -> Windows:
    """Raises `ClashError` if that is enough to show that there is no schedule."""
    groups = network.components([[lag.before for lag in row] for row in timing.incoming])
    horizon = _horizon(modes, timing)
    heads, feet = list(timing.releases), list(timing.releases)
    for group in groups:
        _earliest(modes, timing, group, heads, feet, horizon)
    order = [activity for group in groups for activity in sorted(group, key=lambda a: (heads[a], feet[a]))]
    tails, latest = _backward(modes, timing, order)
    rank = {activity: rank for rank, activity in enumerate(order)}
    group_of = {activity: number for number, group in enumerate(groups) for activity in group}

    def leads(lag: Lag) -> bool:
        within = group_of[lag.before] == group_of[lag.after]
        return not within or (lag.least >= 0 and not lag.to_finish and rank[lag.before] < rank[lag.after])

    predecessors = [sorted({lag.before for lag in row if leads(lag)}) for row in timing.incoming]
    horizon = max(min(horizon, max(latest)), 0)
    return Windows(heads, feet, tails, latest, horizon, order, predecessors, len(groups) < len(modes))


def _earliest(
    modes: Modes, timing: Timing, group: list[int], heads: list[int], feet: list[int], horizon: int
) -> None:
    """Bellman and Ford's passes over one strongly connected group."""
    lags = [lag for activity in group for lag in timing.incoming[activity]]
    members = set(group)
    looped = any(lag.before in members for lag in lags)
    linear = not any(lag.clock for lag in lags) and all(
        len(modes[a]) == 1 and not modes[a][0].clock for a in group
    )
    for passes in range(MOST_VISITS // (len(lags) + 1) + 1):
        changed = False
        for activity in group:
            runs = list(_runs(modes, timing, activity, heads, feet, horizon))
            if not runs:
                raise ClashError("the links and dates leave an activity no time to run")
            head, foot = map(min, zip(*runs, strict=True))
            changed |= head > heads[activity] or foot > feet[activity]
            heads[activity], feet[activity] = head, foot
        if not (changed and looped):
            return
        if linear and passes > len(group) + 1:
            raise ClashError("the lags form a loop that cannot be met")


def _runs(
    modes: Modes, timing: Timing, activity: int, heads: list[int], feet: list[int], horizon: int
) -> Iterator[tuple[int, int]]:
    """The earliest start and finish of each mode that can meet the activity's dates."""
    last_start, deadline = timing.limits(activity)
    for mode in modes[activity]:
        clock, start = timing.clocks[mode.clock], heads[activity]
        for lag in timing.incoming[activity]:
            start = max(start, timing.first_start(lag, heads[lag.before], feet[lag.before], mode))
        start = clock.working(start)
        if start <= last_start and (finish := clock.after(start, mode.duration)) <= min(deadline, horizon):
            yield start, finish


def _backward(modes: Modes, timing: Timing, order: list[int]) -> tuple[list[int], list[int]]:
    gaps = [
        (lag.before, lag.after, gap)
        for activity in reversed(order)
        for lag in timing.outgoing[activity]
        if (gap := _finish_to_finish(modes, lag)) is not None
    ]
    tails, latest = [0] * len(modes), list(timing.deadlines)
    for activity, last_start in enumerate(timing.last_starts):
        if last_start < NEVER:
            finish = max(
                timing.clocks[mode.clock].after(last_start, mode.duration) for mode in modes[activity]
            )
            latest[activity] = min(latest[activity], finish)
    for _ in range(BACKWARD_PASSES):
        before_pass = tails.copy(), latest.copy()
        for before, after, gap in gaps:
            tails[before] = max(tails[before], min(tails[after] + gap, LATEST))
            if latest[after] < NEVER:
                latest[before] = min(latest[before], max(latest[after] - gap, -1))
        if (tails, latest) == before_pass:
            break
    return tails, latest


def _finish_to_finish(modes: Modes, lag: Lag) -> int | None:
    """The least time from the one finish to the other, unless that depends on where the breaks fall."""
    if (lag.clock and lag.least <= 0) or (not lag.from_finish and any(m.clock for m in modes[lag.before])):
        return None
    lead = 0 if lag.from_finish else modes[lag.before][-1].duration
    return lag.least - lead + (0 if lag.to_finish else modes[lag.after][0].duration)


def _horizon(modes: Modes, timing: Timing) -> int:
    """Once nothing changes but the weekday, a whole cycle with no work and no lag running can be left out."""
    settled = max(
        *timing.releases, *(c.settled for c in timing.clocks), *(row[-1][0] for row in timing.steps)
    )
    cycle = max(clock.cycle for clock in timing.clocks)

    def elapsed(clock: Clock, work: int) -> int:
        return -(-max(work, 0) // clock.per_cycle) * clock.cycle if clock.per_cycle else 0

    horizon = settled + cycle
    for row, lags in zip(modes, timing.outgoing, strict=True):
        span = max(elapsed(timing.clocks[mode.clock], mode.duration) for mode in row)
        reaches = (span * lag.from_finish + elapsed(timing.clocks[lag.clock], lag.least) for lag in lags)
        horizon += max([span, *reaches]) + cycle - 1
    if horizon > LATEST:
        raise InputError(
            "the durations, lags and dates add up to more than 2**56 periods; use a coarser unit"
        )
    return horizon
