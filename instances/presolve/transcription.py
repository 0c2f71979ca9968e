"""From a general project to its `Timing`, in the project's own periods."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import accumulate

from instances.errors import ClashError, ImpossibleError, InputError
from instances.model import Activity, Instance, Mode, Resource
from instances.model.spans import Breaks
from instances.problem.calendar import CONTINUOUS, NEVER, Clock, together
from instances.problem.constraints import LATEST, Lag, Steps, Timing
from instances.problem.mode import Modes, Option

Sources = frozenset[Clock]


def transcribe(instance: Instance, modes: Modes, renewables: Sequence[Resource]) -> tuple[Modes, Timing]:
    """The modes with their clocks, and the timing. A pinned activity with one mode is placed here and now."""
    _check_size(instance)
    clocks, activities = Clocks(instance), instance.activities
    modes = [
        _startable(instance, activity, row, clocks) for activity, row in zip(activities, modes, strict=True)
    ]
    placed = []
    for activity, row in zip(activities, modes, strict=True):
        if activity.start is not None and len(row) == 1:
            finish = clocks.all[row[0].clock].after(activity.start, row[0].duration)
            placed.append((activity, finish, row[0].demands))
            row[0] = row[0]._replace(
                duration=finish - activity.start, demands=(0,) * len(renewables), clock=0
            )
    lags = list(dict.fromkeys(_lags(instance, clocks)))
    open_work = [None if activity.status else activity for activity in activities]
    return modes, Timing(
        clocks=clocks.all,
        lags=lags,
        placed=frozenset(instance.position[activity.id] for activity, _, _ in placed),
        releases=[max(a.start or 0, 0 if a.status else a.release or 0) for a in activities],
        last_starts=[NEVER if a.start is None else a.start for a in activities],
        deadlines=[NEVER if a is None or a.deadline is None else min(a.deadline, NEVER) for a in open_work],
        steps=[
            _left_over(resource, [(a, finish, demands[k]) for a, finish, demands in placed if demands[k]])
            for k, resource in enumerate(renewables)
        ],
    )


class Clocks:
    """Builds each distinct clock once, and numbers those in use."""

    def __init__(self, instance: Instance) -> None:
        self.all = [CONTINUOUS]
        self._default = instance.calendar
        self._numbers: dict[Sources, int] = {}
        self._of_breaks: dict[Breaks, Clock] = {(): CONTINUOUS}
        self._of_calendar: dict[str | None, Clock] = {None: CONTINUOUS}
        if instance.start is not None and instance.period_seconds is not None:
            for calendar in instance.calendars:
                self._of_calendar[calendar.id] = Clock.of_calendar(
                    calendar, instance.start, instance.period_seconds
                )
        self._resources = {r.id: (r.calendar, self._with_breaks(r.breaks)) for r in instance.resources}

    def of_mode(self, activity: Activity, mode: Mode) -> int:
        if not mode.duration or activity.status == "finished":
            return 0
        owners = [(activity.calendar, self._with_breaks(activity.breaks))]
        if not activity.ignores_resource_breaks:
            owners += [self._resources[key] for key in mode.demands]
        calendars: list[str | None] = [calendar for calendar, _ in owners if calendar is not None]
        clocks = [self._of_calendar[calendar] for calendar in calendars or [self._default]]
        return self._number([*clocks, *(clock for _, clock in owners)])

    def of_calendar(self, calendar: str | None) -> int:
        return self._number([self._of_calendar[calendar]])

    def _with_breaks(self, breaks: Breaks) -> Clock:
        return self._of_breaks.get(breaks) or self._of_breaks.setdefault(breaks, Clock.with_breaks(breaks))

    def _number(self, clocks: list[Clock]) -> int:
        sources = frozenset(clock for clock in clocks if not clock.continuous)
        if sources and sources not in self._numbers:
            self._numbers[sources] = len(self.all)
            self.all.append(together(sources))
        return self._numbers.get(sources, 0)


def _startable(instance: Instance, activity: Activity, options: list[Option], clocks: Clocks) -> list[Option]:
    """With their clocks, and without those that would start in a break or never finish."""
    kept, cause = [], "never has the working time to finish, on all of its calendars at once"
    for option in options:
        number = clocks.of_mode(activity, activity.modes[option.original])
        clock, pin = clocks.all[number], activity.start
        in_break = pin is not None and activity.status is None and clock.working(pin) != pin
        if not in_break and clock.after(pin or 0, option.duration) < NEVER:
            kept.append(option._replace(clock=number))
        elif in_break and clock.working(pin or 0) < NEVER:
            cause = f"must start at {instance.when(pin or 0)}, during a break"
    if not kept:
        raise ImpossibleError(f"activity {activity.label} {cause}")
    return kept


def _lags(instance: Instance, clocks: Clocks) -> Iterator[Lag]:
    for after, activity in enumerate(instance.activities):
        for link in () if activity.status else activity.links:
            before, clock = instance.position[link.id], clocks.of_calendar(link.calendar)
            from_finish, to_finish = link.type[0] == "F", link.type[1] == "F"
            if link.lag is not None:
                yield Lag(before, after, from_finish, to_finish, max(link.lag, -LATEST), clock)
            if link.max_lag is not None:
                yield Lag(after, before, to_finish, from_finish, max(-link.max_lag, -LATEST), clock)


def _left_over(resource: Resource, pinned: list[tuple[Activity, int, int]]) -> Steps:
    """Work that has begun may use more than there is. It then leaves nothing."""
    change: Counter[int] = Counter()
    optional: Counter[int] = Counter()
    before = 0
    for time, capacity in resource.steps:
        change[time], before = capacity - before, capacity
    for activity, finish, demand in pinned:
        for time, sign in ((activity.start or 0, 1), (finish, -1)):
            change[time] -= sign * demand
            optional[time] += sign * (activity.status is None)
    times = sorted(change)
    steps: list[tuple[int, int]] = []
    for time, left, open_work in zip(
        times,
        accumulate(map(change.__getitem__, times)),
        accumulate(map(optional.__getitem__, times)),
        strict=True,
    ):
        if left < 0 and open_work:
            raise ClashError(f"pinned activities need more of {resource.id!r} than there is")
        if not steps or steps[-1][1] != max(left, 0):
            steps.append((time, max(left, 0)))
    return steps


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
