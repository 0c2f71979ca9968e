"""The independent verifier: plain Python over the project as its user stated it.

It shares no code with the solvers, not even `Mode.uses` or `Resource.steps`, so one slip cannot fool both.
"""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from instances.model import Activity, Instance, Link, Mode, Resource
from instances.model.schedule import Crew, Schedule
from instances.model.staffing import with_crew
from instances.model.values import Exact, simplest
from instances.verify.placed import Hold, Placed, profile
from instances.verify.terms import Terms
from instances.verify.working import WorkingTime

__all__ = ["Hold", "Overload", "Placed", "Verifier", "finishes", "makespan", "values", "violations"]

NAMED_AT_MOST = 8
CACHED_TIMES = 100_000
VERBS = {"S": "starts", "F": "finishes"}


class Overload(NamedTuple):
    resource: Resource
    start: int
    end: int
    load: int
    capacity: int
    activities: list[str]


def violations(instance: Instance, schedule: Schedule) -> list[str]:
    """Every way in which the schedule breaks the project, in the user's names. Empty if it is valid."""
    return Verifier(instance).violations(schedule)


def finishes(instance: Instance, schedule: Schedule) -> list[int]:
    return [row.finish for row in Verifier(instance).place(schedule)]


def makespan(instance: Instance, schedule: Schedule) -> int:
    """The last finish, or 0 for an empty project."""
    return max(finishes(instance, schedule), default=0)


def values(instance: Instance, schedule: Schedule) -> tuple[Exact, ...]:
    return Verifier(instance).values(schedule)


class Verifier:
    """For many schedules of one project, since it remembers the calendars that it has spelt out."""

    def __init__(self, instance: Instance) -> None:
        self._instance, self._when = instance, instance.when
        self._last_placed: tuple[Schedule | None, list[Placed]] = None, []
        owners: list[Activity | Resource] = [*instance.activities, *instance.resources]
        ever_stops = instance.calendars or any(owner.breaks for owner in owners)
        self._time = WorkingTime(instance) if ever_stops else None
        self._resources = {resource.id: resource for resource in instance.resources}
        self._scales = {resource.id: resource.scale for resource in instance.resources}
        self._between = lru_cache(CACHED_TIMES)(self._time.between) if self._time else None

    def violations(self, schedule: Schedule) -> list[str]:
        if faults := list(self._malformed(schedule)):
            return faults
        placed = self.place(schedule)
        by_id = {row.activity.id: row for row in placed}
        for row in (row for row in placed if row.activity.status is None):
            for link in row.activity.predecessors:
                if not isinstance(link, str):
                    faults += self._broken_link(link, by_id[link.id], row)
                elif row.start < by_id[link].finish:
                    faults += self._broken_link(Link(link), by_id[link], row)
        faults += [f"activity {row.activity.id!r} {fault}" for row in placed for fault in self._dates(row)]
        faults += map(self._describe, self.overloads(placed))
        return faults + list(self._overspending(placed))

    def place(self, schedule: Schedule) -> list[Placed]:
        if (last := self._last_placed)[0] != schedule:  # the best schedule is asked for again at the end
            activities = self._instance.activities
            modes = [activity.modes[mode] for activity, mode in zip(activities, schedule.modes, strict=True)]
            if self._instance.has_needs and schedule.crews:
                modes = [with_crew(*each, self._scales) for each in zip(modes, schedule.crews, strict=True)]
            rows = zip(activities, modes, schedule.starts, strict=True)
            last = self._last_placed = schedule, [self._place(*row) for row in rows]
        return last[1]

    def values(self, schedule: Schedule) -> tuple[Exact, ...]:
        """Of the objective's levels."""
        terms = {name: self.term(name, schedule) for name in self._instance.terms}
        return tuple(simplest(sum(terms[name] for name in level)) for level in self._instance.objective)

    def term(self, name: str, schedule: Schedule) -> Exact:
        """The value of any term, whether the objective has it or not."""
        return simplest(getattr(Terms(self._instance, self.place(schedule), self.worked), name)())

    def worked(self, time: int) -> int:
        """The periods before this time that an objective counts: those of the project's calendar, or all."""
        if self._instance.calendar is None or self._between is None:
            return time
        return self._between(self._instance.calendar, 0, time)

    def overloads(self, placed: list[Placed]) -> Iterator[Overload]:
        """Each stretch in which more is in use than there is, unless all of that work has already begun."""
        users: defaultdict[str, list[Placed]] = defaultdict(list)
        for row in placed:
            for key in row.mode.demands:
                users[key].append(row)
        for resource in self._instance.resources:
            if resource.capacity is not None:
                yield from _overloads(resource, users[resource.id])

    def _place(self, activity: Activity, mode: Mode, start: int) -> Placed:
        worked = self._run(activity, mode, start, mode.duration)
        if worked is None:
            return Placed(
                activity, mode, start, start + mode.duration, "never has the working time to finish"
            )
        in_break = worked[0] != start and activity.status is None
        fault = f"starts at {self._when(start)}, during a break" if in_break else None
        if not mode.parts:
            return Placed(activity, mode, start, worked[1], fault)

        def done(periods: int) -> int:
            return (self._run(activity, mode, start, periods) or worked)[1]

        parts = {
            key: [Hold(done(first + 1) - 1, done(last), units) for first, last, units in listed]
            for key, listed in mode.parts.items()
        }
        return Placed(activity, mode, start, worked[1], fault, parts)

    def _run(self, activity: Activity, mode: Mode, start: int, periods: int) -> tuple[int, int] | None:
        if self._time is None:
            return start, start + periods
        return self._time.run(self._time.sources(activity, mode), start, periods)

    def _malformed(self, schedule: Schedule) -> Iterator[str]:
        activities = self._instance.activities
        if len(schedule.modes) != len(activities) or len(schedule.starts) != len(activities):
            counts = f"{len(schedule.modes)} modes and {len(schedule.starts)} starts"
            yield f"{len(activities)} activities have {counts}"
            return
        for activity, mode, start in zip(activities, schedule.modes, schedule.starts, strict=True):
            if not 0 <= mode < len(activity.modes):
                yield f"activity {activity.id!r} has no mode {mode + 1}"
            if start < 0 or start != int(start):
                yield f"activity {activity.id!r} starts at {start}, but time is whole periods from 0"
        if not self._instance.has_needs:
            return
        if len(crews := schedule.crews or ((),) * len(activities)) != len(activities):
            yield f"{len(activities)} activities have {len(crews)} crews"
            return
        for activity, mode, crew in zip(activities, schedule.modes, crews, strict=True):
            if 0 <= mode < len(activity.modes):
                for fault in self._wrong_crew(activity.modes[mode], crew):
                    yield f"activity {activity.id!r} {fault}"

    def _wrong_crew(self, mode: Mode, crew: Crew) -> Iterator[str]:
        given = Counter[str]()
        for key, skill, units in crew:
            given[skill] += units
            if key not in self._resources:
                yield f"is assigned the unknown resource {key!r}"
            elif skill not in self._resources[key].skills:
                yield f"is assigned {key!r} for {skill!r}, a skill that it does not have"
            elif units < 1 or units != int(units):
                yield f"is assigned {units} of {key!r}, but a need takes whole units"
        for skill in {**mode.needs, **given}:
            if given[skill] != (needed := mode.needs.get(skill, 0)):
                yield f"needs {needed} with the skill {skill!r}, but is assigned {given[skill]}"

    def _broken_link(self, link: Link, before: Placed, after: Placed) -> Iterator[str]:
        one = before.start if link.type[0] == "S" else before.finish
        other = after.start if link.type[1] == "S" else after.finish
        apart = other - one
        if link.calendar is not None and self._time is not None:
            apart = self._time.between(link.calendar, one, other)
        if link.lag is not None and apart < link.lag:
            relation = f"less than {link.lag} periods after" if link.lag else "before"
        elif link.max_lag is not None and apart > link.max_lag:
            relation = f"more than {link.max_lag} periods after"
        else:
            return
        yield (
            f"activity {after.activity.id!r} {VERBS[link.type[1]]} at {self._when(other)}, {relation} "
            f"its predecessor {link.id!r} {VERBS[link.type[0]]} at {self._when(one)}"
        )

    def _dates(self, row: Placed) -> Iterator[str]:
        activity, when = row.activity, self._when
        if row.fault:
            yield row.fault
        if activity.start is not None and row.start != activity.start:
            yield f"starts at {when(row.start)}, not at its pinned start {when(activity.start)}"
        if activity.status is None and activity.release is not None and row.start < activity.release:
            yield f"starts at {when(row.start)}, before its release at {when(activity.release)}"
        if activity.status is None and activity.deadline is not None and row.finish > activity.deadline:
            yield f"finishes at {when(row.finish)}, after its deadline at {when(activity.deadline)}"

    def _describe(self, overload: Overload) -> str:
        resource, start, end, load, capacity, running = overload
        names = ", ".join(map(repr, running[:NAMED_AT_MOST])) + (
            ", ..." if len(running) > NAMED_AT_MOST else ""
        )
        return (
            f"resource {resource.id!r} has capacity {resource.units(capacity)}, but {resource.units(load)} "
            f"is in use from {self._when(start)} to {self._when(end)}, by {names}"
        )

    def _overspending(self, placed: list[Placed]) -> Iterator[str]:
        for resource in self._instance.resources:
            if resource.total is not None:
                per_period, key = resource.capacity is not None, resource.id
                spent = sum(
                    row.consumed(key, per_period=per_period) for row in placed if key in row.mode.demands
                )
                if spent > resource.total:
                    total, spent_units = resource.units(resource.total), resource.units(spent)
                    yield f"resource {key!r} has a total of {total}, but {spent_units} is spent"


def _overloads(resource: Resource, users: list[Placed]) -> Iterator[Overload]:
    times, loads, capacities = profile(resource, (hold for row in users for hold in row.holds(resource.id)))
    if not (overloaded := [index for index, load in enumerate(loads) if load > capacities[index]]):
        return
    holds = [(row.activity, hold) for row in users for hold in row.holds(resource.id)]
    for index, running in zip(overloaded, _running(holds, [times[i] for i in overloaded]), strict=True):
        if any(activity.status is None for activity in running):
            time, ids = times[index], [activity.id for activity in running]
            yield Overload(resource, time, times[index + 1], loads[index], capacities[index], ids)


def _running(holds: list[tuple[Activity, Hold]], times: list[int]) -> list[list[Activity]]:
    """At each of the times, which are in order."""
    running: list[list[Activity]] = [[] for _ in times]
    for activity, (start, end, _) in holds:
        for index in range(bisect_left(times, start), bisect_left(times, end)):
            running[index].append(activity)
    return running
