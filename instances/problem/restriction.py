"""Part of a schedule as a problem of its own, with fixed surroundings."""

from typing import Any

from instances.model.load import Steps, changing, sweep
from instances.model.schedule import Schedule
from instances.problem.calendar import NEVER
from instances.problem.constraints import Constraints, Lag
from instances.problem.mode import Mode
from instances.problem.objective import Runs


class Restriction:
    """Each activity is free, fixed or sliding. Of the last two kinds, only those that matter are `kept`.

    After those comes a milestone for the end of the span. Sliding needs a problem without calendars.
    """

    def __init__(self, whole: Constraints, runs: Runs, free: set[int], sliding: bool) -> None:
        self._whole, self._runs, self._free = whole, runs, free
        self._opens = min((runs.starts[activity] for activity in free), default=0)
        self._closes = max((runs.finishes[activity] for activity in free), default=0)
        outside = [activity for activity in range(whole.size) if activity not in free]
        later = [a for a in outside if sliding and runs.starts[a] > self._opens]
        self._sliding = {activity for activity in later if whole.releases[activity] < runs.starts[activity]}
        self._fixed = {activity for activity in outside if activity not in self._sliding}
        self._lags = [lag for lag in whole.lags if self._binds(lag)]
        self._steps = list(map(self._left_over, range(len(whole.capacities))))
        # The rest could not meet a free activity or a change of capacity, however far they moved.
        reach = max([self._closes, *(row[-1][0] + self._closes - self._opens for row in self._steps)])
        near = {a for a in self._sliding if runs.starts[a] < reach and runs.modes[a].needs}
        self._kept = sorted(free.union(near, *(lag[:2] for lag in self._lags)))
        self._end_slides = sliding

    def constraints(self, free_modes: bool) -> dict[str, Any]:
        """The fields of `Constraints` that differ from the whole's."""
        whole, runs, kept = self._whole, self._runs, self._kept
        place, end = {activity: place for place, activity in enumerate(kept)}, len(kept)
        lags = [lag._replace(before=place[lag.before], after=place[lag.after]) for lag in self._lags]
        spent = [runs.modes[a].nonrenewable for a in range(whole.size) if a not in place]
        nothing = Mode(0, (0,) * len(whole.capacities), (0,) * len(whole.budgets), 0)
        leads = {place[a]: runs.makespan - runs.starts[a] for a in kept if a in self._sliding}
        dates = [*map(self._dates, kept), (self._first_end(), self._closes, NEVER)]
        releases, last_starts, deadlines = zip(*dates, strict=True)
        return {
            "modes": [*(self._modes(activity, free_modes) for activity in kept), [nothing]],
            "lags": lags + [Lag(place[activity], end) for activity in sorted(self._free)],
            "releases": releases,
            "last_starts": last_starts,
            "deadlines": deadlines,
            "steps": self._steps,
            "budgets": [total - sum(row[k] for row in spent) for k, total in enumerate(whole.budgets)],
            "placed": frozenset(place[a] for a in kept if a in self._fixed or a in whole.placed),
            "leads": {**leads, end: runs.makespan - self._closes},
        }

    def merge(self, schedule: Schedule, found: Runs) -> Schedule:
        """The whole schedule, with the part as it was found."""
        modes, starts, gain = list(schedule.modes), list(schedule.starts), self._closes - found.starts[-1]
        for activity in self._sliding:
            starts[activity] -= gain
        for activity, mode, start in zip(self._kept, found.modes, found.starts, strict=False):
            if activity in self._free:
                modes[activity], starts[activity] = mode.original, start
        return Schedule(tuple(modes), tuple(starts))

    def _binds(self, lag: Lag) -> bool:
        return not any(lag.before in block and lag.after in block for block in (self._fixed, self._sliding))

    def _left_over(self, resource: int) -> Steps:
        _, starts, finishes, _ = runs = self._runs
        uses = [
            (starts[activity], finishes[activity], demand)
            for activity in self._fixed
            if finishes[activity] > self._earliest and (demand := runs.modes[activity].demands[resource])
        ]
        steps = sweep(self._whole.steps[resource], uses)
        return changing((time, capacity - load) for time, capacity, load in steps)

    @property
    def _earliest(self) -> int:
        """Nothing can move to before this time."""
        return 2 * self._opens - self._closes if self._sliding else self._opens

    def _first_end(self) -> int:
        """How early the span may end: what slides keeps its release, and the end follows what is fixed."""
        runs = self._runs
        room = [runs.starts[activity] - self._whole.releases[activity] for activity in self._sliding]
        room += [runs.makespan - runs.finishes[activity] for activity in self._fixed]
        return self._closes - min([self._closes - self._opens, *room]) * self._end_slides

    def _dates(self, activity: int) -> tuple[int, int, int]:
        """Its release, last start and deadline."""
        whole, start = self._whole, self._runs.starts[activity]
        if activity in self._free:
            release = max(whole.releases[activity], self._opens)
            return release, whole.last_starts[activity], whole.deadlines[activity]
        return (start, start, NEVER) if activity in self._fixed else (0, NEVER, NEVER)

    def _modes(self, activity: int, free_modes: bool) -> list[Mode]:
        runs, mode = self._runs, self._runs.modes[activity]
        if activity in self._fixed:
            duration = runs.finishes[activity] - runs.starts[activity]
            return [Mode(duration, (0,) * len(mode.demands), mode.nonrenewable, 0)]
        return [
            other._replace(original=position)
            for position, other in enumerate(self._whole.modes[activity])
            if other is mode or (free_modes and activity in self._free)
        ]
