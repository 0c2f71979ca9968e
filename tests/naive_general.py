"""The general model period by period, brute force over it, and tiny random projects of every feature."""

import random
from dataclasses import replace
from datetime import date, timedelta
from functools import cache
from itertools import product

from instances.model import Activity, Calendar, Instance, Link, Mode, Resource

HOURS = 12
"""A period of the dated projects, so that a week has few."""


def in_parts(project, seed):
    """With some of its demands for capacities on only part of their activity."""
    rng = random.Random(seed)

    def demand(mode, key, units):
        if key == "N" or mode.duration < 2 or rng.random() < 0.3:
            return units
        cut = rng.randrange(1, mode.duration)
        return [(0, cut, rng.choice([0, 1, units])), (cut, mode.duration, rng.choice([0, 1, units]))]

    def uneven(mode):
        return Mode(mode.duration, {key: demand(mode, key, units) for key, units in mode.demands.items()})

    return replace(
        project, activities=[replace(a, modes=tuple(map(uneven, a.modes))) for a in project.activities]
    )


def random_project(seed, size=4):
    """Seeds from 10,000 on have parts."""
    project = evenly(seed, size)
    return in_parts(project, seed) if seed >= 10_000 else project


def evenly(seed, size):
    rng = random.Random(seed)
    size, dated = rng.randint(2, size), rng.random() < 0.5
    # Each project has its own mix, so that some have one calendar and plain links, and so can be cut.
    odds = {
        key: rng.choice([0, 0, 0.3, 0.6]) for key in ("date", "pin", "lag", "max", "break", "step", "own")
    }
    stride = rng.choice([1, 1, 2]) if not dated else 1
    calendars = [random_calendar(rng, f"c{k}") for k in range(rng.randint(1, 2))] if dated else []
    common = random_spans(rng, stride) if not dated and rng.random() < 0.4 else []

    def maybe(key, value):
        return value if rng.random() < odds[key] else None

    def calendar():
        return maybe("own", rng.choice(calendars).id) if calendars else None

    def link(before):
        if not maybe("lag", True):
            return f"a{before}"
        lag = rng.choice([None, 0, 0, stride * rng.randint(-3, 3), stride * rng.randint(1, 3)])
        most = maybe("max", (lag or 0) + stride * rng.randint(0, 4))
        on = rng.choice(calendars).id if calendars and rng.random() < 0.7 else None
        return Link(f"a{before}", rng.choice(["FS", "SS", "FF", "SF"]), lag, most, on)

    resources = [
        Resource(
            f"R{k}",
            capacity=rng.randint(2, 3),
            periods=maybe("step", [(*span, rng.randint(0, 4)) for span in random_spans(rng, stride)]) or (),
            breaks=maybe("break", random_spans(rng, stride)) or (),
            calendar=calendar(),
        )
        for k in range(rng.randint(0, 2))
    ] + [Resource("N", total=rng.randint(size, 2 * size))] * (rng.random() < 0.2)
    activities = []
    for index in range(size):
        modes = [
            Mode(
                stride * rng.choice([0, 1, 2, 3]),
                {r.id: rng.choice([0, 1, 2, 2, 2, 3][: 5 + (rng.random() < 0.2)]) for r in resources},
            )
            for _ in range(rng.choice([1, 1, 2]))
        ]
        links = [link(before) for before in range(index) if rng.random() < 0.4]
        back = maybe("max", Link(f"a{rng.randrange(size)}", "SS", -stride * rng.randint(0, 5)))
        start = maybe("pin", stride * rng.randint(0, 8)) if rng.random() < 0.6 else None
        activities.append(
            Activity(
                f"a{index}",
                modes=modes,
                predecessors=links + [back] * (back is not None),
                release=maybe("date", stride * rng.randint(0, 9)),
                deadline=maybe("date", rng.randint(4, 20)),
                start=start,
                status=rng.choice([None, "started", "finished"])
                if start is not None and len(modes) == 1
                else None,
                breaks=common + (maybe("break", random_spans(rng, stride)) or []),
                calendar=calendar(),
                ignores_resource_breaks=rng.random() < 0.1,
            )
        )
    rng.shuffle(activities)
    if not dated:
        return Instance(activities, resources)
    start, default = (
        f"2026-03-0{rng.randint(1, 7)}T{rng.choice(['00', '12'])}:00",
        rng.choice(["c0"] * 5 + [None]),
    )
    return Instance(
        activities, resources, start=start, period_seconds=HOURS * 3600, calendars=calendars, calendar=default
    )


def random_spans(rng, stride):
    starts = [rng.randint(0, 9) for _ in range(rng.randint(1, 2))]
    return [(stride * start, stride * (start + rng.randint(1, 3))) for start in starts]


def random_calendar(rng, name):
    def hours():
        return rng.choice([[], ["00:00-12:00"], ["12:00-24:00"], ["00:00-24:00"], ["00:00-24:00"]])

    return Calendar(name, [hours() for _ in range(7)], {date(2026, 3, rng.randint(1, 12)): hours()})


class Naive:
    def __init__(self, instance):
        self.instance = instance
        self.calendars = {calendar.id: calendar for calendar in instance.calendars}
        self.open, self.finish = cache(self.open), cache(self.finish)

    def open(self, calendar, period):
        moment = self.instance.start + timedelta(seconds=period * self.instance.period_seconds)
        second = moment.hour * 3600 + moment.minute * 60
        return any(first <= second < last for first, last in self.calendars[calendar].hours(moment.date()))

    def works(self, activity, mode, period):
        owners = [activity]
        if not activity.ignores_resource_breaks:
            owners += [resource for resource in self.instance.resources if resource.id in mode.demands]
        calendars = {owner.calendar for owner in owners} - {None} or {self.instance.calendar} - {None}
        in_break = any(first <= period < last for owner in owners for first, last in owner.breaks)
        return activity.status == "finished" or (
            not in_break and all(self.open(c, period) for c in calendars)
        )

    def finish(self, position, mode, start):
        """None if it cannot start then, going by itself alone."""
        activity = self.instance.activities[position]
        mode, time = activity.modes[mode], start
        left = mode.duration
        if left and not activity.status and not self.works(activity, mode, start):
            return None
        while left and time < start + 200:
            left, time = left - self.works(activity, mode, time), time + 1
        early, late = (
            start < (activity.release or 0),
            activity.deadline is not None and time > activity.deadline,
        )
        return (
            None
            if left or activity.start not in (None, start) or ((early or late) and not activity.status)
            else time
        )

    def held(self, position, mode, start, key, period):
        """A part is held from its first working period to its last."""
        activity = self.instance.activities[position]
        mode = activity.modes[mode]
        if key not in mode.parts:
            return mode.demands.get(key, 0)
        done = sum(self.works(activity, mode, time) for time in range(start, period))
        begun = done + self.works(activity, mode, period)
        return sum(units for first, last, units in mode.parts[key] if first < begun and done < last)

    def agrees(self, position, placed):
        """Whether this activity keeps its links and the capacities with the others in `placed`."""
        activities = self.instance.activities
        for after in placed:
            for link in [] if activities[after].status else activities[after].links:
                before = self.instance.position[link.id]
                if before in placed and position in (before, after):
                    one, other = (
                        placed[before][1 + (link.type[0] == "F")],
                        placed[after][1 + (link.type[1] == "F")],
                    )
                    apart = other - one
                    if link.calendar:
                        worked = sum(
                            self.open(link.calendar, t) for t in range(min(one, other), max(one, other))
                        )
                        apart = worked if apart > 0 else -worked
                    if (link.lag is not None and apart < link.lag) or (
                        link.max_lag is not None and apart > link.max_lag
                    ):
                        return False
        for resource, period in product(self.instance.resources, range(*placed[position][1:])):
            if resource.capacity is not None:
                here = [c for first, last, c in resource.periods if first <= period < last] or [
                    resource.capacity
                ]
                loads = {
                    a: self.held(a, mode, start, resource.id, period)
                    for a, (mode, start, finish) in placed.items()
                    if start <= period < finish
                }
                if sum(loads.values()) > here[-1] and any(
                    n and not activities[a].status for a, n in loads.items()
                ):
                    return False
        return all(
            sum(self.spent(activities[a].modes[mode], r) for a, (mode, _, _) in placed.items()) <= r.total
            for r in self.instance.resources
            if r.total is not None
        )

    def spent(self, mode, resource):
        demand = mode.demands.get(resource.id, 0)
        parts = mode.parts.get(resource.id, [(0, mode.duration, demand)])
        return demand if resource.capacity is None else sum((last - first) * n for first, last, n in parts)

    def valid(self, modes, starts):
        placed = {a: (m, s, self.finish(a, m, s)) for a, (m, s) in enumerate(zip(modes, starts, strict=True))}
        return all(finish is not None for _, _, finish in placed.values()) and all(
            self.agrees(a, placed) for a in placed
        )

    def schedule(self, longest, placed=()):
        """Any one with a makespan of at most this, or None."""
        placed = dict(placed)
        runs = {
            position: [
                run
                for mode, start in product(range(len(activity.modes)), range(longest + 1))
                for run in [(mode, start, self.finish(position, mode, start))]
                if run[2] is not None
                and run[2] <= longest
                and self.agrees(position, {**placed, position: run})
            ]
            for position, activity in enumerate(self.instance.activities)
            if position not in placed
        }
        if not runs:
            return placed
        position = min(runs, key=lambda position: len(runs[position]))
        return next(
            filter(None, (self.schedule(longest, {**placed, position: run}) for run in runs[position])), None
        )

    def left_justified(self, schedule):
        modes, starts = schedule.modes, schedule.starts
        return not any(
            self.valid(modes, (*starts[:a], earlier, *starts[a + 1 :]))
            for a, start in enumerate(starts)
            for earlier in range(start)
        )
