"""The serial scheme in plain Python. With deadlines or maximal lags it can fail."""

from collections.abc import Sequence
from functools import cached_property
from operator import add, sub

from heuristics.construct.hiring import Hirer
from heuristics.construct.profile import Profile
from instances.model.schedule import Schedule
from instances.problem import Problem
from instances.problem.calendar import NEVER
from instances.problem.pool import Crew

PATIENCE = 20
"""Placements per activity, before going back is given up."""
MOST_SWEEPS = 10_000
"""Activities that hold each other back through a loop of lags can only creep, a step in each sweep."""


class Draft:
    def __init__(self, problem: Problem, modes: Sequence[int], crews: Sequence[Crew] = ()) -> None:
        """A crew that does not meet its mode's needs counts as none."""
        self.problem, self.profile = problem, Profile(problem)
        self._modes, self._bare = tuple(modes), problem.chosen(modes)
        crews = crews or [()] * problem.size * bool(problem.pools)
        self.crews = [crew * problem.meets(mode, crew) for mode, crew in zip(self._bare, crews, strict=False)]
        self.chosen = problem.chosen(modes, self.crews)
        self.runs: dict[int, tuple[int, int]] = {}
        """The start and finish of each activity that is placed."""

    def schedule(self) -> Schedule:
        starts = tuple(self.runs[activity][0] for activity in range(self.problem.size))
        return Schedule(self._modes, starts, tuple(self.crews))

    def place(self, activity: int, run: tuple[int, int]) -> None:
        self.runs[activity] = run
        self.profile.occupy(self.chosen[activity], run[0])

    def remove(self, activity: int) -> tuple[int, int]:
        run = self.runs.pop(activity)
        self.profile.occupy(self.chosen[activity], run[0], sign=-1)
        return run

    def staff(self, activity: int, start: int) -> tuple[int, int]:
        """Like `earliest`, but with a new crew if it has none that keeps its dates and the budgets."""
        problem, bare, slack = self.problem, self._bare[activity], self._slack
        if self.crews[activity] and min(slack, default=0) >= 0:
            run = self.earliest(activity, start)
            if in_time(problem, activity, run):
                return run
        slack[:] = map(add, slack, map(sub, self.chosen[activity].nonrenewable, bare.nonrenewable))
        self.chosen[activity] = bare
        self.crews[activity] = crew = self._hirer.hire(bare, self._ready(activity, start), slack)
        self.chosen[activity] = mode = problem.staffed(bare, crew)
        slack[:] = map(sub, slack, map(sub, mode.nonrenewable, bare.nonrenewable))
        return self.earliest(activity, start) if crew else (NEVER, NEVER)

    @cached_property
    def _hirer(self) -> Hirer:
        return Hirer(self.problem, self.profile)

    @cached_property
    def _slack(self) -> list[int]:
        """What the modes and the crews leave of each budget."""
        totals = enumerate(self.problem.budgets)
        return [total - sum(mode.nonrenewable[k] for mode in self.chosen) for k, total in totals]

    def earliest(self, activity: int, start: int) -> tuple[int, int]:
        """Its first run from `start` on that fits, and keeps the lags from those that are placed."""
        return self.profile.earliest_fit(self.chosen[activity], self._ready(activity, start))

    def _ready(self, activity: int, start: int) -> int:
        mode = self.chosen[activity]
        for lag in self.problem.incoming[activity]:
            if lag.before in self.runs:
                start = max(start, self.problem.first_start(lag, *self.runs[lag.before], mode))
        return start

    def pushed_by(self, activity: int) -> dict[int, int]:
        """The placed activities that its lags leave too early, each with the start that it now needs."""
        pushed: dict[int, int] = {}
        for lag in self.problem.outgoing[activity]:
            if lag.after in self.runs:
                start = self.problem.first_start(lag, *self.runs[activity], self.chosen[lag.after])
                if start > pushed.get(lag.after, self.runs[lag.after][0]):
                    pushed[lag.after] = start
        return pushed


def in_time(problem: Problem, activity: int, run: tuple[int, int]) -> bool:
    return run[0] <= problem.last_starts[activity] and run[1] <= min(problem.deadlines[activity], NEVER - 1)


def serial(
    problem: Problem,
    order: Sequence[int],
    modes: Sequence[int],
    floors: Sequence[int] | None = None,
    crews: Sequence[Crew] = (),
) -> Schedule | None:
    """Start each activity in turn as early as it fits, from its floor on. If that leaves an earlier one too
    far behind, raise that one's floor and go back to it (after Franck, Neumann and Schwindt, 2001)."""
    draft, rank = Draft(problem, modes, crews), {activity: rank for rank, activity in enumerate(order)}
    floors = list(map(max, problem.windows.heads, floors or problem.windows.heads))
    position = 0
    for _ in range(PATIENCE * problem.size + 1):
        if position == problem.size:
            return draft.schedule()
        activity = order[position]
        place = draft.staff if problem.modes[activity][modes[activity]].skills else draft.earliest
        if not in_time(problem, activity, run := place(activity, floors[activity])):
            return None
        draft.place(activity, run)
        position += 1
        for other, floor in draft.pushed_by(activity).items():
            floors[other] = floor
            while position > rank[other]:
                position -= 1
                draft.remove(order[position])
    return None


def left_justify(problem: Problem, schedule: Schedule) -> Schedule:
    """A valid schedule, no worse, and with no activity able to start earlier on its own."""
    if not problem.objective.regular:
        return schedule
    ranks = {activity: rank for rank, activity in enumerate(problem.by_start(schedule))}
    order = problem.by_priority([ranks[activity] for activity in range(problem.size)])
    anew = serial(problem, order, schedule.modes, crews=schedule.crews)
    if anew is not None and problem.value(anew) <= problem.value(schedule):
        if not problem.looped:
            return anew
        schedule = anew
    draft = Draft(problem, schedule.modes, schedule.crews)
    for activity, run in enumerate(zip(schedule.starts, problem.finishes(schedule), strict=True)):
        draft.place(activity, run)
    for _ in range(MOST_SWEEPS):
        before = draft.runs.copy()
        for activity in order:
            old = draft.remove(activity)
            draft.place(activity, draft.earliest(activity, problem.windows.heads[activity]))
            # Only by a lag on itself, which breaks can make hold here and not there.
            if draft.pushed_by(activity):
                draft.remove(activity)
                draft.place(activity, old)
        if draft.runs == before:
            break
    return draft.schedule()
