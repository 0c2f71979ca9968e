"""The serial scheme in plain Python. With deadlines or maximal lags it can fail."""

from collections.abc import Sequence

from heuristics.construct.profile import Profile
from instances.model.schedule import Schedule
from instances.problem import Feature, Problem
from instances.problem.calendar import NEVER
from instances.problem.pool import Crew

PATIENCE = 20
"""Placements per activity, before going back is given up."""
MOST_SWEEPS = 10_000
"""Activities that hold each other back through a loop of lags can only creep, a step in each sweep."""


class Draft:
    def __init__(self, problem: Problem, modes: Sequence[int], crews: Sequence[Crew] = ()) -> None:
        self.problem, self.chosen, self.profile = problem, problem.chosen(modes, crews), Profile(problem)
        self.runs: dict[int, tuple[int, int]] = {}
        """The start and finish of each activity that is placed."""

    def place(self, activity: int, run: tuple[int, int]) -> None:
        self.runs[activity] = run
        self.profile.occupy(self.chosen[activity], run[0])

    def remove(self, activity: int) -> tuple[int, int]:
        run = self.runs.pop(activity)
        self.profile.occupy(self.chosen[activity], run[0], sign=-1)
        return run

    def earliest(self, activity: int, start: int) -> tuple[int, int]:
        """Its first run from `start` on that fits, and keeps the lags from those that are placed."""
        mode = self.chosen[activity]
        for lag in self.problem.incoming[activity]:
            if lag.before in self.runs:
                start = max(start, self.problem.first_start(lag, *self.runs[lag.before], mode))
        return self.profile.earliest_fit(mode, start)

    def pushed_by(self, activity: int) -> dict[int, int]:
        """The placed activities that its lags leave too early, each with the start that it now needs."""
        pushed: dict[int, int] = {}
        for lag in self.problem.outgoing[activity]:
            if lag.after in self.runs:
                start = self.problem.first_start(lag, *self.runs[activity], self.chosen[lag.after])
                if start > pushed.get(lag.after, self.runs[lag.after][0]):
                    pushed[lag.after] = start
        return pushed


def serial(
    problem: Problem, order: Sequence[int], modes: Sequence[int], floors: Sequence[int] | None = None
) -> Schedule | None:
    """Start each activity in turn as early as it fits, from its floor on. If that leaves an earlier one too
    far behind, raise that one's floor and go back to it (after Franck, Neumann and Schwindt, 2001)."""
    if Feature.NEEDS in problem.features:
        return None
    draft, rank = Draft(problem, modes), {activity: rank for rank, activity in enumerate(order)}
    floors = list(map(max, problem.windows.heads, floors or problem.windows.heads))
    position = 0
    for _ in range(PATIENCE * problem.size + 1):
        if position == problem.size:
            return Schedule(tuple(modes), tuple(draft.runs[activity][0] for activity in range(problem.size)))
        activity = order[position]
        start, finish = run = draft.earliest(activity, floors[activity])
        if start > problem.last_starts[activity] or finish > problem.deadlines[activity] or finish >= NEVER:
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
    anew = serial(problem, order, schedule.modes)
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
    return Schedule(schedule.modes, tuple(draft.runs[a][0] for a in range(problem.size)), schedule.crews)
