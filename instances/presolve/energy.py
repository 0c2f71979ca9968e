"""The energy bound: work that must fit between heads and tails, counted on calendars."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from instances.presolve import workloads
from instances.presolve.bounds import Bottleneck, critical_path_bound
from instances.presolve.holding import Holding
from instances.presolve.latest import latest_finishes
from instances.presolve.workloads import Workload
from instances.problem import Problem
from instances.problem.calendar import Calendar, Integers, any_of

FEWEST_THRESHOLDS, MOST_THRESHOLDS = 24, 96
"""Per side of the time window, growing with the project."""
MOST_MEASURES = 3
"""Calendars of a resource's users on which its work is counted, besides the union of them all."""
MOST_TRIALS, MOST_VISITS = 40, 25_000
"""Each trial visits every activity. Those after the first gain only the breaks in the tail."""


class Measured(NamedTuple):
    """A workload, counted in the working periods of one calendar."""

    load: Workload
    measure: Calendar
    users: Integers
    work: Integers
    """The least of each user."""

    @property
    def end(self) -> int:
        """When the work would be done at full capacity from time 0."""
        return self.measure.reach(-(-int(self.work.sum()) // self.load.capacity))

    def supply(self, times: Integers) -> Integers:
        """The work that can be done before each time."""
        steps, capacities = self.load.times, self.load.capacities
        edges, step = self.measure.worked_at(steps), np.searchsorted(steps, times, side="right") - 1
        before = np.concatenate([[0], np.cumsum(np.diff(edges) * capacities[:-1])])
        supply: Integers = before[step] + (self.measure.worked_at(times) - edges[step]) * capacities[step]
        return supply


class Overload(NamedTuple):
    """Work that does not fit before a trial makespan."""

    excess: int
    """About how much later the project would have to end."""
    bottleneck: Bottleneck


class Energy:
    """Bounds a problem by any workloads. No bound is more than `longest` + 1."""

    def __init__(self, problem: Problem, longest: int) -> None:
        self.problem, self.longest = problem, longest
        self.holding = Holding(problem, longest)
        self.firsts = workloads.first_modes(problem)
        self.owners = np.repeat(np.arange(problem.size), np.diff(self.firsts))
        """The activity of each mode,"""
        self.calendars = np.array([mode.calendar for row in problem.modes for mode in row], np.int64)
        """and its calendar."""
        self.real = workloads.real(problem)
        self._heads, self._tails = np.array(problem.windows.heads), np.array(problem.windows.tails)
        self._thresholds = min(max(problem.size // 8, FEWEST_THRESHOLDS), MOST_THRESHOLDS)
        self._unions: dict[tuple[int, ...], Calendar] = {}

    def bound(
        self, loads: Sequence[Workload] = (), shortest: int = 0, over: Callable[[], bool] = bool
    ) -> Bottleneck:
        """Refute makespans from `shortest` on, until that is `over`. The loads default to `loads`."""
        measured = [each for load in loads or self.loads() if not over() for each in self.measured(load)]
        best = Bottleneck(critical_path_bound(self.problem))
        low = trial = max(best.bound, shortest)
        high, stride = self.longest + 1, 0
        for _ in range(min(MOST_VISITS // (self.problem.size + 1) + 1, MOST_TRIALS)):
            if low >= high or over():
                break
            if found := self._overloads(measured, trial):
                # What fits now will fit into a longer schedule too.
                measured = [each for each, _ in found if each] or measured
                best = max((overload.bottleneck for _, overload in found), key=lambda each: each.bound)
                low = best.bound
                guess = max(trial + max(overload.excess for _, overload in found) - 1, low + stride)
                stride = 2 * stride + 1
            else:
                guess = high = trial
            trial = min(guess, (low + high) // 2 if high <= self.longest else self.longest)
        return best._replace(bound=min(best.bound, self.longest + 1))

    def loads(self) -> Iterator[Workload]:
        """Each real resource, as it is and on other scales. The heaviest come first, while effort lasts."""
        for load in sorted(self.real, key=lambda load: -float(load.demands @ load.durations) / load.capacity):
            yield from (load, *workloads.rescaled(load))

    def measured(self, load: Workload) -> Iterator[Measured]:
        """On the union of its users' calendars, and on those that have most of its work."""
        numbers, users = self.calendars[load.modes], np.unique(self.owners[load.modes])
        counts = self.firsts[users + 1] - self.firsts[users]
        begins = np.cumsum(counts) - counts
        slots = (begins - self.firsts[users])[np.searchsorted(users, self.owners[load.modes])] + load.modes
        used = tuple(np.unique(numbers).tolist())
        if used not in self._unions:
            self._unions[used] = any_of([self.problem.calendars[number] for number in used])
        union, shares = self._unions[used], np.bincount(numbers, load.demands * load.durations)
        busiest = sorted(used, key=lambda number: -shares[number])[:MOST_MEASURES]
        for measure in dict.fromkeys([union, *(self.problem.calendars[k] for k in busiest if k)]):
            held = self.holding.least(numbers, load.durations, measure, covers=measure is union)
            work = np.zeros(counts.sum(), np.int64)
            np.add.at(work, slots, held * load.demands)
            yield Measured(load, measure, users, np.minimum.reduceat(work, begins))

    def _overloads(self, measured: list[Measured], trial: int) -> list[tuple[Measured | None, Overload]]:
        if (latest := latest_finishes(self.problem, trial)) is None:
            return [(None, Overload(1, Bottleneck(trial + 1)))]
        finishes = np.array(latest)
        return [(each, found) for each in measured if (found := self._overload(each, finishes, trial))]

    def _overload(self, measured: Measured, latest: Integers, trial: int) -> Overload | None:
        """The worst one, among the sets of users that lie between a head and a latest finish."""
        load, measure, _, work = measured
        users, work = measured.users[work > 0], work[work > 0]
        if not len(users):
            return None
        heads, head_rank = thresholds(self._heads[users], self._thresholds)
        ends, end_rank = thresholds(-latest[users], self._thresholds)
        table = np.zeros((len(heads), len(ends)), np.int64)
        np.add.at(table, (head_rank, end_rank), work)
        inside = table[::-1, ::-1].cumsum(axis=0).cumsum(axis=1)[::-1, ::-1]
        supply = measured.supply(np.concatenate([heads, -ends]))
        left = (inside + supply[: len(heads), None] - supply[len(heads) :]) * (inside > 0)
        first, last = divmod(int(left.argmax()), len(ends))
        if left[first, last] <= 0:
            return None
        members, end = users[(head_rank >= first) & (end_rank >= last)], -int(ends[last])
        needed = measure.after(end, -(-int(left[first, last]) // load.capacity))
        bound = max(needed + int(self._tails[members].min()), trial + 1)
        cause = Bottleneck(bound, members.tolist(), load.resource, load.scaled)
        return Overload(needed - end, cause)


def thresholds(times: Integers, most: int) -> tuple[Integers, Integers]:
    """A few of the times, and for each time the position of the greatest of those that it reaches."""
    distinct = np.unique(times)
    dense, rest = distinct[: most // 2], distinct[most // 2 :]
    chosen = np.concatenate([dense, rest[:: 2 * len(rest) // most + 1]])
    return chosen, np.searchsorted(chosen, times, side="right") - 1
