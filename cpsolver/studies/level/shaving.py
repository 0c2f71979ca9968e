"""Peak shaving: a capacity is lowered by delaying only what then overloads it, and whatever that pushes."""

from collections.abc import Callable, Mapping, Sequence
from heapq import heappop, heappush

from heuristics.construct.profile import Profile
from heuristics.construct.serial import Draft
from instances.model.schedule import Schedule
from instances.problem import Problem
from instances.problem.calendar import NEVER

MOST_PUSHED = 200
"""Placements for one delay. A longer ripple seldom ends in time, and in a loop of lags it only creeps."""

Runs = dict[int, tuple[int, int]]


class _Shrinking(Profile):
    def shrink(self, resource: int, amount: int) -> None:
        self._free[resource] = [free - amount for free in self._free[resource]]

    def worst(self, resource: int) -> tuple[int, int]:
        """The least that is free, which is below 0 in an overload, and when that is first."""
        return min(zip(self._free[resource], self._times[resource], strict=False))


class Shaver:
    """Its schedule, which has one mode for each activity, is valid between calls."""

    def __init__(self, problem: Problem, schedule: Schedule, soft: Sequence[tuple[int, int]]) -> None:
        """No activity is delayed beyond its `soft` last start or last finish."""
        self._problem, self._modes = problem, schedule.modes
        hard = zip(problem.last_starts, problem.windows.latest_finishes, strict=True)
        self._last = [(min(a, c), min(b, d, NEVER - 1)) for (a, b), (c, d) in zip(soft, hard, strict=True)]
        self._draft = Draft(problem, schedule.modes)
        self._draft.profile = self._profile = _Shrinking(problem)
        self._rank = {activity: rank for rank, activity in enumerate(problem.windows.order)}
        self._users: list[set[int]] = [set() for _ in problem.capacities]
        for activity, run in enumerate(zip(schedule.starts, problem.finishes(schedule), strict=True)):
            self._draft.place(activity, run)
            for need in self._draft.chosen[activity].needs:
                self._users[need.resource].add(activity)

    @property
    def schedule(self) -> Schedule:
        return Schedule(self._modes, tuple(self._draft.runs[each][0] for each in range(len(self._modes))))

    def lower(self, resource: int, amount: int, over: Callable[[], bool]) -> bool:
        """Take this much off its capacity, or leave everything as it was if that fails or time is `over`."""
        self._profile.shrink(resource, amount)
        before = Runs()
        while (worst := self._profile.worst(resource))[0] < 0:
            delays = (self._delay(each, worst[1] + 1) for each in self._holding(resource, worst[1]))
            if over() or (moved := next(filter(None, delays), None)) is None:
                self._restore(before)
                self._profile.shrink(resource, -amount)
                return False
            before = moved | before
        return True

    def _holding(self, resource: int, time: int) -> list[int]:
        """Those with the most slack first."""
        runs, latest = self._draft.runs, self._problem.windows.latest_finishes
        running = (each for each in self._users[resource] if runs[each][0] <= time < runs[each][1])
        return sorted(running, key=lambda each: (runs[each][1] - runs[each][0] - latest[each], each))

    def _delay(self, first: int, floor: int) -> Runs:
        """Where those that it moved were before. Empty if it fails, and so moves nothing."""
        draft, before = self._draft, Runs()
        waiting, floors = [(self._rank[first], first)], {first: floor}
        for _ in range(MOST_PUSHED):
            activity = heappop(waiting)[1]
            before.setdefault(activity, old := draft.remove(activity))
            start, finish = draft.earliest(activity, floors.pop(activity))
            last_start, last_finish = self._last[activity]
            if start > last_start or finish > last_finish:
                draft.place(activity, old)
                break
            draft.place(activity, (start, finish))
            for other, needed in draft.pushed_by(activity).items():
                if other not in floors:
                    heappush(waiting, (self._rank[other], other))
                floors[other] = max(needed, floors.get(other, 0))
            if not waiting:
                return before
        self._restore(before)
        return {}

    def _restore(self, runs: Mapping[int, tuple[int, int]]) -> None:
        for activity, run in runs.items():
            self._draft.remove(activity)
            self._draft.place(activity, run)
