"""Cuts out the time in which nobody works. A plan with one calendar then has no breaks left."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import groupby

from instances.model.load import Steps
from instances.problem import Mode, Problem
from instances.problem.calendar import CONTINUOUS, NEVER, Calendar, any_of
from instances.problem.cut import BEGINNING, END, Cut, Event, push_on, source, target
from instances.problem.objective import Peak, Term


def without_gaps(problem: Problem) -> Problem:
    """Or as it is, if that could change which schedules are valid, or their values."""
    modes, calendars = problem.modes, problem.calendars
    pinned = {
        activity: problem.releases[activity] + modes[activity][0].duration for activity in problem.placed
    }
    used = {mode.calendar for a, row in enumerate(modes) for mode in row if mode.duration and a not in pinned}
    used |= {lag.calendar for lag in problem.lags if lag.calendar or lag.least}
    objective = problem.objective
    counted = [calendars[k] for k in used] + [objective.measure] * objective.timed
    if not used or (anybody := any_of(counted)).continuous or not anybody.per_cycle:
        return problem
    bases = {id(peak): _load_without_gaps(anybody, peak.base) for peak in objective.terms(Peak)}
    steps = [_steps_without_gaps(anybody, row) for row in problem.steps]
    if None in [*steps, *bases.values()] or _order_in_a_gap_matters(anybody, problem, pinned):
        return problem

    def moved(times: Sequence[int]) -> list[int]:
        return [time if time == NEVER else anybody.worked(time) for time in times]

    def cut(term: Term) -> Term:
        return term._replace(base=bases[id(term)] or ()) if isinstance(term, Peak) else term

    used |= {k for mode in problem.elastic for k in problem.stoppers(mode)}
    calendars = [_without_gaps(anybody, c) if k in used else CONTINUOUS for k, c in enumerate(calendars)]
    number = [0 if calendar.continuous else k for k, calendar in enumerate(calendars)]

    def recounted(mode: Mode) -> Mode:
        elastic = mode.elastic and any(number[k] for k in problem.stoppers(mode))
        return mode._replace(
            calendar=number[mode.calendar], elastic=elastic, usual=number[mode.usual] * elastic
        )

    shorter = [list(map(recounted, row)) for row in modes]
    for activity, finish in pinned.items():
        duration = anybody.worked(finish) - anybody.worked(problem.releases[activity])
        shorter[activity] = [shorter[activity][0]._replace(duration=duration)]
    return replace(
        problem,
        modes=shorter,
        calendars=calendars,
        pools=[pool._replace(calendar=number[pool.calendar]) for pool in problem.pools],
        lags=list(dict.fromkeys(lag._replace(calendar=number[lag.calendar]) for lag in problem.lags)),
        releases=moved(problem.releases),
        last_starts=moved(problem.last_starts),
        deadlines=moved(problem.deadlines),
        steps=[row for row in steps if row is not None],
        objective=objective.mapped(
            cut, _without_gaps(anybody, objective.measure) if objective.timed else None
        ),
        cut=Cut(anybody, problem, pinned, max([*problem.releases, *pinned.values()])),
    )


def _without_gaps(anybody: Calendar, calendar: Calendar) -> Calendar:
    settled, cycle = max(anybody.settled, calendar.settled), max(anybody.cycle, calendar.cycle)
    starts, ends = map(anybody.worked_at, calendar.spans(settled + cycle))
    first, last = anybody.worked(settled), anybody.worked(settled + cycle)
    return Calendar(starts, ends, first, last - first, calendar.sources)


def _steps_without_gaps(anybody: Calendar, steps: Steps) -> Steps | None:
    """None if the capacity dips inside a gap, where it would stop work that only holds the resource."""
    kept: list[tuple[int, int]] = []
    for time, group in groupby(steps, lambda step: anybody.worked(step[0])):
        *inside, capacity = (capacity for _, capacity in group)
        if kept and min(inside, default=capacity) < min(kept[-1][1], capacity):
            return None
        if not kept or capacity != kept[-1][1]:
            kept.append((time, capacity))
    return kept


def _load_without_gaps(anybody: Calendar, loads: Steps) -> Steps | None:
    """None if it rises inside a gap."""
    steps = _steps_without_gaps(anybody, [(time, -load) for time, load in loads])
    return steps and [(time, -load) for time, load in steps]


def _order_in_a_gap_matters(anybody: Calendar, problem: Problem, pinned: Mapping[int, int]) -> bool:
    """Whether a link or a date could hold at the instant that a gap becomes, but not in the gap itself."""

    def as_early(time: int) -> int:
        return BEGINNING if anybody.reach(anybody.worked(time)) == time else time

    def as_late(time: int) -> int:
        return END if time == NEVER or anybody.working(time) == time else time

    earliest, latest, milestones = {}, {}, set()
    for activity, row in enumerate(problem.modes):
        start, finish = Event(activity, False), Event(activity, True)
        release, last_start = problem.releases[activity], problem.last_starts[activity]
        deadline = problem.deadlines[activity]
        if activity in pinned:
            if release > last_start or pinned[activity] > deadline:
                return True
            for event, time in ((start, release), (finish, pinned[activity])):
                earliest[event], latest[event] = as_early(time), as_late(time)
            continue
        instant, works = row[0].duration == 0, row[-1].duration > 0
        milestones |= {activity} if instant else set()
        floor = as_early(release) if instant else BEGINNING
        ceiling = as_late(min(last_start, deadline)) if instant else END
        if release > last_start or floor > ceiling:
            return True
        earliest[start], latest[start] = END if works else floor, ceiling
        earliest[finish], latest[finish] = floor, BEGINNING if works else ceiling
    push_on(earliest, milestones, problem)
    return any(earliest[source(lag)] > latest[target(lag)] for lag in problem.lags if not lag.calendar)
