"""The way back from a problem whose gaps, the times in which nobody works, were cut out.

All of a gap, from the end of one working period to the start of the next, became a single instant. Work
finishes at a gap's beginning and starts at its end; only milestones and pinned activities can lie inside.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from instances.problem.calendar import NEVER, Calendar
from instances.problem.constraints import Constraints, Lag

BEGINNING, END = -1, NEVER
"""Of whichever gap an event is at."""


class Event(NamedTuple):
    activity: int
    finish: bool


@dataclass(frozen=True)
class Cut:
    """The way back to the project's own time."""

    anybody: Calendar
    uncut: Constraints
    """The problem as it was."""
    pinned: Mapping[int, int]
    """The finish of each activity that has been placed."""
    floor: int
    """The latest time at which something is bound to happen."""

    def time(self, makespan: int) -> int:
        return max(self.anybody.reach(makespan), self.floor)

    def starts(self, starts: Sequence[int], finishes: Sequence[int]) -> list[int]:
        times, milestones = {}, set()
        for activity, (start, finish) in enumerate(zip(starts, finishes, strict=True)):
            release = self.uncut.releases[activity]
            if activity in self.pinned:
                ends = release, self.pinned[activity]
            elif start < finish:
                ends = self.anybody.reach(start + 1) - 1, self.anybody.reach(finish)
            else:
                ends = (max(self.anybody.reach(start), release),) * 2
                milestones.add(activity)
            times[Event(activity, False)], times[Event(activity, True)] = ends
        push_on(times, milestones, self.uncut)
        return [times[Event(activity, False)] for activity in range(len(starts))]


def push_on(times: dict[Event, int], milestones: set[int], problem: Constraints) -> None:
    """Delay each milestone to the events that it must follow. Lags on a calendar see no gap."""
    waiting = sorted(milestones, reverse=True)
    while waiting:
        activity = waiting.pop()
        time = max(
            [BEGINNING, *(times[source(lag)] for lag in problem.incoming[activity] if not lag.calendar)]
        )
        for event in (Event(activity, False), Event(activity, True)):
            if time > times[event]:
                times[event] = time
                waiting += [lag.after for lag in problem.outgoing[activity] if lag.after in milestones]


def source(lag: Lag) -> Event:
    return Event(lag.before, lag.from_finish)


def target(lag: Lag) -> Event:
    return Event(lag.after, lag.to_finish)
