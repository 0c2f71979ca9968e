"""What a problem has beyond the classic model, in positions and periods."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from instances.problem.calendar import NEVER, Clock
from instances.problem.mode import Option

LATEST = 2**56
"""No time may be later, so that the solvers can add a few in 64 bits."""

Steps = Sequence[tuple[int, int]]
"""From each time, the first of which is 0, until the next, this much of a resource is there."""


class Lag(NamedTuple):
    """From an end of `before` to an end of `after` at least `least` passes on a clock.

    A maximal lag is a lag the other way round, with a negative `least`.
    """

    before: int
    after: int
    from_finish: bool
    to_finish: bool
    least: int
    clock: int = 0

    @property
    def plain(self) -> bool:
        return self[2:] == (True, False, 0, 0)

    @property
    def implies_plain(self) -> bool:
        return self.plain or (self.from_finish and not self.to_finish and self.least > 0)


@dataclass(frozen=True)
class Timing:
    clocks: Sequence[Clock]
    """Modes and lags name one by its position. The first never stops."""
    lags: Sequence[Lag]
    """All links, the plain ones too."""
    releases: Sequence[int]
    last_starts: Sequence[int]
    deadlines: Sequence[int]
    """`NEVER`, like a last start, if there is none."""
    steps: Sequence[Steps]
    """For each of the problem's capacities, what pinned activities leave of it."""
    placed: frozenset[int]
    """The pinned activities with one mode. They demand nothing, and their duration is the time they take."""

    @cached_property
    def incoming(self) -> list[list[Lag]]:
        found: list[list[Lag]] = [[] for _ in self.releases]
        for lag in self.lags:
            found[lag.after].append(lag)
        return found

    @cached_property
    def outgoing(self) -> list[list[Lag]]:
        found: list[list[Lag]] = [[] for _ in self.releases]
        for lag in self.lags:
            found[lag.before].append(lag)
        return found

    @property
    def continuous(self) -> bool:
        return all(clock.continuous for clock in self.clocks)

    @property
    def classic(self) -> bool:
        """Whether it says nothing that plain links could not, capacities and loops aside."""
        return (
            self.continuous
            and all(lag.plain for lag in self.lags)
            and not any(self.releases)
            and min([*self.last_starts, *self.deadlines], default=NEVER) == NEVER
        )

    def limits(self, activity: int) -> tuple[int, int]:
        """Its last start and its deadline."""
        return self.last_starts[activity], self.deadlines[activity]

    def first_start(self, lag: Lag, start: int, finish: int, mode: Option) -> int:
        """The first start that it allows this mode of `after`, if `before` runs from `start` to `finish`."""
        time = self.clocks[lag.clock].after(finish if lag.from_finish else start, lag.least)
        return self.clocks[mode.clock].start_for(time, mode.duration) if lag.to_finish else time
