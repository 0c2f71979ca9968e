"""Every term period by period, brute force over all levels, and tiny random projects that mix them."""

import random
from dataclasses import replace
from fractions import Fraction
from functools import cache
from itertools import product

from instances.model import Instance
from tests import naive_general
from tests.naive_general import Naive

TERMS = ("makespan", "tardiness", "earliness", "cost", "peak", "shift", "lateness", "overload")


def random_project(seed, size=3):
    return with_objective(naive_general.random_project(seed + 10_000 * (seed % 4 == 3), size), seed)


def with_objective(project, seed):
    rng = random.Random(-seed)
    stride = rng.choice([1, 1, 2])

    def weight():
        return rng.choice([0, 1, 1, 2, 3, 0.5, 1.25])

    def time(odds):
        return stride * rng.randint(0, 12 // stride) if rng.random() < odds else None

    activities = [
        replace(
            activity,
            modes=tuple(mode.replace(cost=rng.choice([0, 0, 2, 4.5])) for mode in activity.modes),
            due=time(0.7 if position else 1),
            baseline_start=time(0.7 if position else 1),
            soft_deadline=time(0.4),
            soft_start=time(0.3),
            **{key: weight() for key in ("tardiness_weight", "earliness_weight", "shift_weight")},
        )
        for position, activity in enumerate(project.activities)
    ]
    resources = [
        replace(
            resource,
            cost=weight(),
            peak_weight=weight(),
            soft_capacity=resource.capacity and rng.choice([None, rng.randint(0, resource.capacity)]),
        )
        for resource in project.resources
    ]
    levels = [tuple(sorted(rng.sample(TERMS, rng.choice([1, 1, 2, 3])))) for _ in range(rng.randint(1, 3))]
    return replace(
        project,
        activities=activities,
        resources=resources,
        objective=list(dict.fromkeys(levels)),
        cost_per_period=weight(),
    )


class Scored(Naive):
    def __init__(self, instance: Instance):
        super().__init__(instance)
        self.worked, self.held = cache(self.worked), cache(self.held)

    def worked(self, time):
        calendar = self.instance.calendar
        return sum(self.open(calendar, period) for period in range(time)) if calendar else time

    def after(self, one, other):
        return 0 if None in (one, other) else max(self.worked(other) - self.worked(one), 0)

    def term(self, name, placed):
        """Of the activities in `placed`. More of them never make it less."""
        instance, after = self.instance, self.after
        rows = [(instance.activities[a], *run) for a, run in placed.items()]
        if name == "makespan":
            return self.worked(max((finish for *_, finish in rows), default=0))
        if name in ("peak", "overload"):
            return sum(
                r.peak_weight * Fraction(self.highest(name, r, placed), r.scale) for r in instance.resources
            )
        each = {
            "tardiness": lambda a, _, start, finish: a.tardiness_weight * after(a.due, finish),
            "earliness": lambda a, _, start, finish: a.earliness_weight * after(finish, a.due),
            "shift": lambda a, _, start, finish: (
                a.shift_weight * (after(a.baseline_start, start) + after(start, a.baseline_start))
            ),
            "lateness": lambda a, _, start, finish: (
                0 if a.status else after(a.soft_deadline, finish) + after(a.soft_start, start)
            ),
            "cost": lambda a, mode, *_: self.cost(a.modes[mode]),
        }[name]
        time = instance.cost_per_period * self.term("makespan", placed) if name == "cost" else 0
        return time + sum(each(*row) for row in rows)

    def cost(self, mode):
        cost = mode.cost
        for resource in (each for each in self.instance.resources if each.id in mode.demands):
            parts = mode.parts.get(resource.id, [(0, mode.duration, mode.demands[resource.id])])
            amounts = [
                units * (1 if resource.capacity is None else last - first) for first, last, units in parts
            ]
            cost += resource.cost * Fraction(sum(amounts), resource.scale)
        return cost

    def highest(self, name, resource, placed):
        if resource.capacity is None or (name == "overload" and resource.soft_capacity is None):
            return 0
        highest = 0
        for period in {period for _, start, finish in placed.values() for period in range(start, finish)}:
            loads = {
                a: self.held(a, mode, start, resource.id, period)
                for a, (mode, start, finish) in placed.items()
                if start <= period < finish
            }
            if name == "peak":
                highest = max(highest, sum(loads.values()))
            elif any(load and not self.instance.activities[a].status for a, load in loads.items()):
                there = [
                    resource.capacity,
                    *(c for first, last, c in resource.periods if first <= period < last),
                ]
                limit = there[-1] - (resource.capacity - resource.soft_capacity)
                highest = max(highest, sum(loads.values()) - limit)
        return highest

    def values(self, placed):
        return [sum(self.term(name, placed) for name in level) for level in self.instance.objective]

    def best(self, longest):
        """The least values of the schedules that end by then, or None if there are none."""
        runs = [
            [
                (mode, start, finish)
                for mode, start in product(range(len(activity.modes)), range(longest + 1))
                if (finish := self.finish(position, mode, start)) is not None and finish <= longest
            ]
            for position, activity in enumerate(self.instance.activities)
        ]
        best = None

        def extend(placed):
            nonlocal best
            if (position := len(placed)) == len(runs):
                best = self.values(placed)
                return
            for run in runs[position]:
                more = {**placed, position: run}
                if (best is None or self.values(more) < best) and self.agrees(position, more):
                    extend(more)

        extend({})
        return best
