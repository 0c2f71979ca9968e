"""A project as the solvers see it: reduced, and in positions and small numbers instead of names."""

import heapq
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from instances import network
from instances.model.schedule import Schedule
from instances.presolve.cut import Cut
from instances.problem.calendar import CONTINUOUS
from instances.problem.constraints import Steps, Timing
from instances.problem.mode import Option
from instances.problem.propagation import Windows

__all__ = ["Option", "Problem"]


@dataclass(frozen=True)
class Problem:
    """Activities keep their positions. A solver's `Schedule` counts in `modes` and in units of `period`.

    A doubly constrained resource is here twice, as a capacity and as a budget.
    """

    modes: Sequence[Sequence[Option]]
    """Each activity's modes, shortest first."""
    predecessors: network.Neighbours
    """With a `timing` they only order the lists that are decoded, and its lags are what must hold."""
    order: Sequence[int]
    """The activities, each after its predecessors."""
    capacities: Sequence[int]
    """Where one varies, the most that it reaches."""
    budgets: Sequence[int]
    capacity_ids: Sequence[str]
    budget_ids: Sequence[str]
    period: int = 1
    """How many of the project's periods make one here, not counting any that were cut out."""
    cut: Cut | None = None
    timing: Timing | None = None
    windows: Windows | None = None
    """Like `timing`, None if the problem is classic, as a general project may be once it is reduced."""

    @property
    def size(self) -> int:
        return len(self.modes)

    @cached_property
    def multi_mode(self) -> bool:
        return any(len(modes) > 1 for modes in self.modes)

    @property
    def looped(self) -> bool:
        """Whether lags form loops. Otherwise whatever a decoder builds is left-justified."""
        return self.windows is not None and self.windows.looped

    @cached_property
    def successors(self) -> list[list[int]]:
        return network.reverse(self.predecessors)

    @cached_property
    def shortest(self) -> list[int]:
        """Each activity's least duration."""
        return [modes[0].duration for modes in self.modes]

    @cached_property
    def steps(self) -> Sequence[Steps]:
        return self.timing.steps if self.timing else [[(0, capacity)] for capacity in self.capacities]

    @cached_property
    def heads(self) -> Sequence[int]:
        """The least time before each activity starts."""
        if self.windows:
            return self.windows.heads
        return network.earliest_starts(self.order, self.predecessors, self.shortest)

    @cached_property
    def tails(self) -> Sequence[int]:
        """The least time after each activity finishes."""
        if self.windows:
            return self.windows.tails
        return network.earliest_starts(reversed(self.order), self.successors, self.shortest)

    @cached_property
    def horizon(self) -> int:
        """If there is a schedule, there is one no longer than this."""
        return self.windows.horizon if self.windows else sum(modes[-1].duration for modes in self.modes)

    def by_priority(self, priority: Sequence[float]) -> list[int]:
        """The activities, lowest priority first as far as `predecessors` allow."""
        missing = [len(row) for row in self.predecessors]
        eligible = sorted((priority[a], a) for a in range(self.size) if not missing[a])
        order = []
        while eligible:
            order.append(heapq.heappop(eligible)[1])
            for after in self.successors[order[-1]]:
                missing[after] -= 1
                if not missing[after]:
                    heapq.heappush(eligible, (priority[after], after))
        return order

    def chosen(self, modes: Sequence[int]) -> list[Option]:
        return [options[mode] for options, mode in zip(self.modes, modes, strict=True)]

    def finishes(self, schedule: Schedule) -> list[int]:
        runs = zip(schedule.starts, self.chosen(schedule.modes), strict=True)
        if self.timing:
            return [self.timing.clocks[mode.clock].after(start, mode.duration) for start, mode in runs]
        return [start + mode.duration for start, mode in runs]

    def finishing_at(self, modes: Sequence[int], finishes: Sequence[int]) -> Schedule:
        clocks = self.timing.clocks if self.timing else [CONTINUOUS]
        runs = zip(finishes, self.chosen(modes), strict=True)
        return Schedule(
            tuple(modes), tuple(clocks[m.clock].start_for(finish, m.duration) for finish, m in runs)
        )

    def makespan(self, schedule: Schedule) -> int:
        return max(self.finishes(schedule), default=0)

    def time(self, makespan: int) -> int:
        """A makespan, or a bound on it, in the project's own periods."""
        return self.cut.time(makespan * self.period) if self.cut else makespan * self.period

    def periods(self, time: int) -> int:
        """One of the project's times in the periods here, rounded down."""
        return (self.cut.anybody.worked(time) if self.cut else time) // self.period

    def restore(self, schedule: Schedule) -> Schedule:
        """The same schedule in the project's own modes and periods."""
        starts = [start * self.period for start in schedule.starts]
        if self.cut:
            starts = self.cut.starts(starts, [finish * self.period for finish in self.finishes(schedule)])
        return Schedule(tuple(mode.original for mode in self.chosen(schedule.modes)), tuple(starts))
