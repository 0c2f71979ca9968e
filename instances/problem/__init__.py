"""A project as the solvers see it: reduced, and in positions and small numbers instead of names."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from instances import network
from instances.model.schedule import Schedule
from instances.problem.calendar import Calendar, Integers
from instances.problem.constraints import Constraints, Feature
from instances.problem.cut import Cut
from instances.problem.mode import Mode
from instances.problem.objective import MAKESPAN, Objective, Runs
from instances.problem.pool import Crew
from instances.problem.propagation import TimeWindows, propagate
from instances.problem.restriction import Restriction
from instances.problem.roster import Roster

__all__ = ["Feature", "Mode", "Problem", "Subproblem"]


@dataclass(frozen=True)
class Problem(Constraints):
    """Activities keep their positions. A solver's `Schedule` counts in `modes` and in units of `period`."""

    capacity_ids: Sequence[str]
    budget_ids: Sequence[str]
    objective: Objective = MAKESPAN
    period: int = 1
    """How many of the project's periods make one here, not counting any that were cut out."""
    cut: Cut | None = None
    roster: Roster | None = None
    """None if the project has no needs."""

    @cached_property
    def windows(self) -> TimeWindows:
        return propagate(self, self.objective.settled)

    @cached_property
    def successors(self) -> list[list[int]]:
        return network.reverse(self.windows.predecessors)

    @property
    def horizon(self) -> int:
        return self.windows.horizon

    @cached_property
    def spans(self) -> list[tuple[int, int]]:
        """Of each level: its least value but for the makespan's part, and its greatest within the horizon."""
        measure, found = self.objective.measure, []
        for level in self.objective.levels:
            spans = [term.span(self, self.windows, measure) for term in level.terms]
            found.append((sum(least for least, _ in spans), sum(most for _, most in spans)))
        return found

    @cached_property
    def ceiling(self) -> int:
        """If there is a schedule, there is one whose value is at most this."""
        return self.objective.pack(most for _, most in self.spans)

    def floors(self, shortest: int) -> list[int]:
        """A bound on each level by itself, from a bound on the makespan."""
        worked, levels = self.objective.measure.worked(shortest), self.objective.levels
        return [least + level.pace * worked for level, (least, _) in zip(levels, self.spans, strict=True)]

    def bound(self, shortest: int) -> int:
        """On the value, from a bound on the makespan. Above the ceiling if that leaves no schedule."""
        return self.objective.pack(self.floors(shortest)) if shortest <= self.horizon else self.ceiling + 1

    def makespans(self, lowest: int, highest: int) -> tuple[int, int]:
        """The least and the greatest makespan that matter among schedules whose values lie in a range."""
        objective, shortest, longest = self.objective, 0, self.horizon
        if objective.plain:
            return lowest, min(highest, longest)
        rows = zip(objective.levels, self.spans, *map(objective.unpack, (lowest, highest)), strict=True)
        for level, (least, _), low, high in rows:
            if level.only_makespan:
                shortest = max(shortest, objective.measure.reach(-(-low // level.pace)))
            if level.pace and (worked := (high - least) // level.pace) < objective.measure.worked(longest):
                longest = objective.measure.reach(worked + 1) - 1
            if low != high:
                break
        return shortest, longest

    def by_priority(self, priority: Sequence[float]) -> list[int]:
        """The activities, lowest priority first as far as `predecessors` allow."""
        return network.topological_order(self.windows.predecessors, priority)

    def by_start(self, schedule: Schedule) -> list[int]:
        """Ties keep the network's order, as durations may be 0."""
        return sorted(self.windows.order, key=schedule.starts.__getitem__)

    def chosen(self, modes: Sequence[int], crews: Sequence[Crew] = ()) -> list[Mode]:
        chosen = [row[mode] for row, mode in zip(self.modes, modes, strict=True)]
        return list(map(self.staffed, chosen, crews)) if crews else chosen

    def finishes(self, schedule: Schedule) -> list[int]:
        """Of a schedule in which all work gets done."""
        durations, groups = self._by_calendar(self.chosen(schedule.modes, schedule.crews))
        starts = np.array(schedule.starts, np.int64)
        finishes = starts + durations
        for calendar, rows in groups:
            finishes[rows] = calendar.reach_at(calendar.worked_at(starts[rows]) + durations[rows])
        return list(finishes.tolist())

    def finishing_at(
        self, modes: Sequence[int], finishes: Sequence[int], crews: Sequence[Crew] = ()
    ) -> Schedule:
        durations, groups = self._by_calendar(self.chosen(modes, crews))
        starts = (ends := np.array(finishes, np.int64)) - durations
        for calendar, rows in groups:
            starts[rows] = calendar.reach_at(calendar.worked_at(ends[rows]) - durations[rows] + 1) - 1
        return Schedule(tuple(modes), tuple(starts.tolist()), tuple(crews))

    def _by_calendar(
        self, chosen: Sequence[Mode]
    ) -> tuple[Integers, list[tuple[Calendar, NDArray[np.intp]]]]:
        """The modes' durations, and the activities on each calendar that stops."""
        durations = np.array([mode.duration for mode in chosen], np.int64)
        numbers = np.array([mode.calendar for mode in chosen] if Feature.CALENDARS in self.features else [])
        order = np.argsort(numbers, kind="stable")
        groups = np.split(order, np.flatnonzero(np.diff(numbers[order])) + 1) if len(order) else []
        return durations, [(self.calendars[numbers[rows[0]]], rows) for rows in groups if numbers[rows[0]]]

    def runs(self, schedule: Schedule) -> Runs:
        finishes = self.finishes(schedule)
        makespan = max([0, *finishes, *(schedule.starts[a] + lead for a, lead in self.leads.items())])
        chosen = self.chosen(schedule.modes, schedule.crews)
        return Runs(chosen, schedule.starts, finishes, makespan, self.calendars, schedule.crews)

    def makespan(self, schedule: Schedule) -> int:
        return self.runs(schedule).makespan

    def values(self, schedule: Schedule) -> list[int]:
        """Of each level."""
        return self.objective.values(self.runs(schedule))

    def value(self, schedule: Schedule) -> int:
        return self.objective.value(self.runs(schedule))

    def restrict(
        self,
        schedule: Schedule,
        free: Collection[int],
        *,
        span: tuple[int, int] | None = None,
        late: Schedule | None = None,
        free_modes: bool = True,
    ) -> "Subproblem":
        """The problem of moving only `free`, within a span of time: by default, the one that they cover.

        The others stay. But given `late`, the same schedule or one with its activities later, those after the
        span's opening keep their distance from the end. That is exact unless there are calendars or
        capacities that vary; the way back then only suggests an order. The part's objective is then the
        makespan, whatever the whole's.
        """
        early = self.runs(schedule)
        opens = min((early.starts[activity] for activity in free), default=0)
        span = span or (opens, max((early.finishes[activity] for activity in free), default=0))
        later = None if late is None else early if late is schedule else self.runs(late)
        part = Restriction(self, schedule.modes, early, later, free, span)
        objective = part.objective(self.objective) if late is None else MAKESPAN
        smaller = replace(self, **part.constraints(free_modes), objective=objective, period=1, cut=None)
        own = part.own(smaller.modes, schedule)
        return Subproblem(smaller, own, lambda found: part.merge(schedule, smaller.runs(found)))

    def time(self, makespan: int) -> int:
        """A makespan, or a bound on it, in the project's own periods."""
        return self.cut.time(makespan * self.period) if self.cut else makespan * self.period

    def periods(self, time: int) -> int:
        """One of the project's times in the periods here, rounded down."""
        return (self.cut.anybody.worked(time) if self.cut else time) // self.period

    def restore(self, schedule: Schedule) -> Schedule:
        """The same schedule in the project's own modes, periods and resources."""
        starts = [start * self.period for start in schedule.starts]
        if self.cut:
            starts = self.cut.starts(starts, [finish * self.period for finish in self.finishes(schedule)])
        crews = self.roster.assignments(self.runs(schedule)) if self.roster else ()
        return Schedule(tuple(mode.original for mode in self.chosen(schedule.modes)), tuple(starts), crews)


class Subproblem(NamedTuple):
    problem: Problem
    schedule: Schedule
    """The part as it stands. What another gains over this one, the whole gains too."""
    merge: Callable[[Schedule], Schedule]
    """The way back to a schedule of the whole."""
