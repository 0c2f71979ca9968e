"""Cuts out the time in which nobody works. A plan with one calendar then has no breaks left.

All of a *gap*, from the end of one working period to the start of the next, becomes a single instant. Work
finishes at a gap's beginning and starts at its end; only milestones and pinned activities can lie inside.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import NamedTuple

from instances.problem.calendar import CONTINUOUS, NEVER, Clock, any_of
from instances.problem.constraints import Lag, Steps, Timing
from instances.problem.mode import Modes

BEGINNING, END = -1, NEVER
"""Of whichever gap an event is at."""


class _Event(NamedTuple):
    activity: int
    finish: bool


@dataclass(frozen=True)
class Cut:
    """The way back to the project's own time."""

    anybody: Clock
    timing: Timing
    """As it was."""
    pinned: Mapping[int, int]
    """The finish of each activity that has been placed."""
    floor: int
    """The latest time at which something is bound to happen."""

    def time(self, makespan: int) -> int:
        return max(self.anybody.reach(makespan), self.floor)

    def starts(self, starts: Sequence[int], finishes: Sequence[int]) -> list[int]:
        times, milestones = {}, set()
        for activity, (start, finish) in enumerate(zip(starts, finishes, strict=True)):
            release = self.timing.releases[activity]
            if activity in self.pinned:
                ends = release, self.pinned[activity]
            elif start < finish:
                ends = self.anybody.reach(start + 1) - 1, self.anybody.reach(finish)
            else:
                ends = (max(self.anybody.reach(start), release),) * 2
                milestones.add(activity)
            times[_Event(activity, False)], times[_Event(activity, True)] = ends
        _push_on(times, milestones, self.timing)
        return [times[_Event(activity, False)] for activity in range(len(starts))]


def cut(modes: Modes, timing: Timing) -> tuple[Modes, Timing, Cut | None]:
    """The problem without its gaps, or as it is if that could change which schedules are valid."""
    pinned = {activity: timing.releases[activity] + modes[activity][0].duration for activity in timing.placed}
    used = {mode.clock for a, row in enumerate(modes) for mode in row if mode.duration and a not in pinned}
    used |= {lag.clock for lag in timing.lags if lag.clock or lag.least}
    if not used or (anybody := any_of([timing.clocks[k] for k in used])).continuous or not anybody.per_cycle:
        return modes, timing, None
    steps = [_steps_without_gaps(anybody, row) for row in timing.steps]
    if None in steps or _order_in_a_gap_matters(anybody, modes, timing, pinned):
        return modes, timing, None

    def moved(times: Sequence[int]) -> list[int]:
        return [time if time == NEVER else anybody.worked(time) for time in times]

    clocks = [_without_gaps(anybody, c) if k in used else CONTINUOUS for k, c in enumerate(timing.clocks)]
    number = [0 if clock.continuous else k for k, clock in enumerate(clocks)]
    shorter = [[mode._replace(clock=number[mode.clock]) for mode in row] for row in modes]
    for activity, finish in pinned.items():
        duration = anybody.worked(finish) - anybody.worked(timing.releases[activity])
        shorter[activity] = [shorter[activity][0]._replace(duration=duration)]
    without = replace(
        timing,
        clocks=clocks,
        lags=list(dict.fromkeys(lag._replace(clock=number[lag.clock]) for lag in timing.lags)),
        releases=moved(timing.releases),
        last_starts=moved(timing.last_starts),
        deadlines=moved(timing.deadlines),
        steps=[row for row in steps if row is not None],
    )
    return shorter, without, Cut(anybody, timing, pinned, max([*timing.releases, *pinned.values()]))


def _without_gaps(anybody: Clock, clock: Clock) -> Clock:
    settled, cycle = max(anybody.settled, clock.settled), max(anybody.cycle, clock.cycle)
    starts, ends = map(anybody.worked_at, clock.spans(settled + cycle))
    first, last = anybody.worked(settled), anybody.worked(settled + cycle)
    return Clock(starts, ends, first, last - first, clock.parts)


def _steps_without_gaps(anybody: Clock, steps: Steps) -> Steps | None:
    """None if the capacity dips inside a gap, where it would stop work that only holds the resource."""
    kept: list[tuple[int, int]] = []
    for time, group in groupby(steps, lambda step: anybody.worked(step[0])):
        *inside, capacity = (capacity for _, capacity in group)
        if kept and min(inside, default=capacity) < min(kept[-1][1], capacity):
            return None
        if not kept or capacity != kept[-1][1]:
            kept.append((time, capacity))
    return kept


def _order_in_a_gap_matters(anybody: Clock, modes: Modes, timing: Timing, pinned: Mapping[int, int]) -> bool:
    """Whether a link or a date could hold at the instant that a gap becomes, but not in the gap itself."""

    def as_early(time: int) -> int:
        return BEGINNING if anybody.reach(anybody.worked(time)) == time else time

    def as_late(time: int) -> int:
        return END if time == NEVER or anybody.working(time) == time else time

    earliest, latest, milestones = {}, {}, set()
    for activity, row in enumerate(modes):
        start, finish = _Event(activity, False), _Event(activity, True)
        release, last_start, deadline = timing.releases[activity], *timing.limits(activity)
        if activity in pinned:
            if release > last_start or pinned[activity] > deadline:
                return True
            for event, time in ((start, release), (finish, pinned[activity])):
                earliest[event], latest[event] = as_early(time), as_late(time)
            continue
        instant, works = row[0].duration == 0, row[-1].duration > 0
        milestones |= {activity} if instant else set()
        floor, ceiling = (
            (as_early(release), as_late(min(last_start, deadline))) if instant else (BEGINNING, END)
        )
        if release > last_start or floor > ceiling:
            return True
        earliest[start], latest[start] = END if works else floor, ceiling
        earliest[finish], latest[finish] = floor, BEGINNING if works else ceiling
    _push_on(earliest, milestones, timing)
    return any(earliest[_source(lag)] > latest[_target(lag)] for lag in timing.lags if not lag.clock)


def _push_on(times: dict[_Event, int], milestones: set[int], timing: Timing) -> None:
    """Delay each milestone to the events that it must follow. Lags on a clock cannot tell places in a gap."""
    waiting = sorted(milestones, reverse=True)
    while waiting:
        activity = waiting.pop()
        time = max([BEGINNING, *(times[_source(lag)] for lag in timing.incoming[activity] if not lag.clock)])
        for event in (_Event(activity, False), _Event(activity, True)):
            if time > times[event]:
                times[event] = time
                waiting += [lag.after for lag in timing.outgoing[activity] if lag.after in milestones]


def _source(lag: Lag) -> _Event:
    return _Event(lag.before, lag.from_finish)


def _target(lag: Lag) -> _Event:
    return _Event(lag.after, lag.to_finish)
