"""From a project to a problem, as yet in the project's own periods and units."""

from collections.abc import Iterator, Mapping, Sequence
from operator import le

from instances.errors import ClashError, ImpossibleError, InputError
from instances.model import Activity, Instance, Resource
from instances.model.load import Steps, Use, changing, sweep
from instances.model.staffing import unmet
from instances.presolve import begun
from instances.presolve.calendars import Calendars
from instances.presolve.pooling import Pooling
from instances.presolve.shortage import too_low
from instances.presolve.terms import Terms
from instances.problem import Mode, Problem
from instances.problem.calendar import NEVER
from instances.problem.constraints import LATEST, Lag
from instances.problem.mode import Need


def transcribe(instance: Instance, *, place: bool = True, merge: bool = True) -> Problem:
    """A pinned activity with one mode and no needs is placed here and now, unless `place` is off."""
    instance, crews = begun.settled(instance)
    pooling = Pooling(instance, merges=merge)
    renewables = [resource for resource in pooling.resources if resource.capacity is not None]
    budgets = [resource for resource in instance.resources if resource.total is not None]
    highest = [max(capacity for _, capacity in resource.steps) for resource in renewables]
    activities = instance.activities
    columns = {resource.id: column for column, resource in enumerate(renewables)}
    terms = Terms(instance)
    modes = [_executable(activity, columns, highest, budgets, terms) for activity in activities]
    if instance.has_needs:
        modes = [_staffable(instance, *each, pooling) for each in zip(activities, modes, strict=True)]
    if not all(modes):
        raise ImpossibleError(too_low(instance))
    if instance.beyond_classic:
        _check_size(instance)
    calendars = Calendars(instance)
    modes = [_startable(instance, *each, calendars, pooling) for each in zip(activities, modes, strict=True)]
    placed = [a for a, activity in enumerate(activities) if activity.start is not None and len(modes[a]) == 1]
    placed = [a for a in placed if not modes[a][0].skills] if place else []
    uses: list[list[tuple[Activity, Use]]] = [[] for _ in renewables]
    idle = (0,) * len(renewables)
    for position in placed:
        [mode], start = modes[position], activities[position].start or 0
        finish = calendars.all[mode.calendar].after(start, mode.duration)
        for resource, amount, first, last in mode.needs:
            since, until = calendars.all[mode.calendar].span(start, first, last)
            since = start if mode.demands[resource] else since  # work that has begun may do so in a break
            uses[resource].append((activities[position], (since, until, amount)))
        modes[position] = [mode._replace(duration=finish - start, demands=idle, calendar=0, parts=())]
    budget_ids = [resource.id for resource in budgets]
    return Problem(
        modes=modes,
        lags=list(dict.fromkeys(lags(instance, calendars))),
        releases=[max(a.start or 0, 0 if a.status else a.release or 0) for a in activities],
        last_starts=[NEVER if a.start is None else a.start for a in activities],
        deadlines=[NEVER if a.status or a.deadline is None else min(a.deadline, NEVER) for a in activities],
        calendars=calendars.all,
        capacities=highest,
        steps=list(map(_left_over, renewables, uses)),
        budgets=[resource.total or 0 for resource in budgets],
        placed=frozenset(placed),
        capacity_ids=[resource.id for resource in renewables],
        budget_ids=budget_ids,
        pools=pooling.pools(columns, budget_ids, calendars, terms),
        roster=pooling.roster(crews),
        objective=terms.objective(calendars.measure, list(zip(renewables, uses, strict=True))),
    )


def _executable(
    activity: Activity,
    renewables: Mapping[str, int],
    highest: Sequence[int],
    budgets: list[Resource],
    terms: Terms,
) -> list[Mode]:
    """The modes that fit the highest capacities. Work that has begun need not fit."""
    modes = []
    for position, mode in enumerate(activity.modes):
        demands, parts = [0] * len(highest), []
        for key in mode.demands.keys() & renewables.keys() if mode.duration else ():
            if key in mode.parts:
                parts += [Need(renewables[key], units, start, end) for start, end, units in mode.parts[key]]
            else:
                demands[renewables[key]] = mode.demands[key]
        spent = tuple([mode.spends(resource) for resource in budgets])
        modes.append(
            Mode(mode.duration, tuple(demands), spent, position, 0, tuple(sorted(parts)), terms.cost(mode))
        )
    return [mode for mode in modes if all(map(le, mode.peaks, highest)) or activity.status]


def _staffable(instance: Instance, activity: Activity, modes: list[Mode], pooling: Pooling) -> list[Mode]:
    kept = [mode for mode in modes if pooling.can_staff(activity.modes[mode.original])]
    if modes and not kept:
        cause = f"no mode of activity {activity.label} that fits the capacities can get a crew"
        raise ImpossibleError(unmet(instance, activity) or cause)
    return kept


def _startable(
    instance: Instance, activity: Activity, modes: list[Mode], calendars: Calendars, pooling: Pooling
) -> list[Mode]:
    """With their calendars, and without those that would start in a break or never finish."""
    kept, cause = [], "never has the working time to finish, on all of its calendars at once"
    for mode in modes:
        if (own := activity.modes[mode.original]).needs and own.duration:
            mode = pooling.with_needs(activity, own, mode, calendars)
        elif number := calendars.of_mode(activity, own):
            mode = mode._replace(calendar=number)
        calendar, pin = calendars.all[mode.calendar], activity.start
        in_break = pin is not None and activity.status is None and calendar.working(pin) != pin
        if not mode.calendar or (not in_break and calendar.after(pin or 0, mode.duration) < NEVER):
            kept.append(mode)
        elif in_break and calendar.working(pin or 0) < NEVER:
            cause = f"must start at {instance.when(pin or 0)}, during a break"
    if not kept:
        raise ImpossibleError(f"activity {activity.label} {cause}")
    return kept


def lags(instance: Instance, calendars: Calendars) -> Iterator[Lag]:
    for after, activity in enumerate(instance.activities):
        for link in () if activity.status else activity.predecessors:
            if isinstance(link, str):
                yield Lag(instance.position[link], after)
                continue
            before, calendar = instance.position[link.id], calendars.named(link.calendar)
            from_finish, to_finish = link.type[0] == "F", link.type[1] == "F"
            if link.lag is not None:
                yield Lag(before, after, from_finish, to_finish, max(link.lag, -LATEST), calendar)
            if link.max_lag is not None:
                yield Lag(after, before, to_finish, from_finish, max(-link.max_lag, -LATEST), calendar)


def _left_over(resource: Resource, pinned: list[tuple[Activity, Use]]) -> Steps:
    """Work that has begun may use more than there is. It then leaves nothing."""
    not_begun = [use for activity, use in pinned if activity.status is None]
    steps = list(sweep(resource.steps, [use for _, use in pinned], not_begun))
    if any(load > capacity and avoidable for _, capacity, load, avoidable in steps):
        raise ClashError(f"pinned activities need more of {resource.id!r} than there is")
    return changing((time, max(capacity - load, 0)) for time, capacity, load, _ in steps)


def _check_size(instance: Instance) -> None:
    """Limits from above, such as deadlines, may be of any size."""
    for resource in instance.resources:
        if max([0, *(span[1] for span in (*resource.breaks[-1:], *resource.periods))]) > LATEST:
            raise InputError(f"resource {resource.id!r} has a time beyond 2**56; use a coarser unit")
    for activity in instance.activities:
        times = [activity.release, activity.start, *(end for _, end in activity.breaks[-1:])]
        times += [mode.duration for mode in activity.modes]
        times += [time for link in activity.links for time in (link.lag, -(link.max_lag or 0))]
        if max(time or 0 for time in times) > LATEST:
            raise InputError(f"activity {activity.label} has a time beyond 2**56; use a coarser unit")
