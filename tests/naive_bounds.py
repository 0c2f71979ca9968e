"""Small general projects with their optimum, for the tests of bounds."""

import random
from functools import cache

from cpsolver import Activity, Instance, Link, Mode, Resource, solve
from instances.errors import ImpossibleError
from instances.presolve.reduction import reduce
from tests.naive_general import HOURS, Naive, random_calendar, random_project, random_spans

LONGEST = 24


@cache
def general_cases(count=300):
    """Seed, project, problem and least makespan of those that have a short schedule and a scarce resource."""
    cases = []
    for seed in range(count):
        instance = random_project(seed, size=4)
        try:
            problem = reduce(instance)
        except ImpossibleError:
            continue
        brute, optimum = Naive(instance), None
        while problem.capacities and (found := brute.schedule(LONGEST if optimum is None else optimum - 1)):
            optimum = max(finish for _, _, finish in found.values())
        if optimum is not None:
            cases.append((seed, instance, problem, optimum))
    return cases


@cache
def crowded_cases(count=50):
    """The same for projects in which resources on several calendars decide. CP-SAT gives their optimum."""
    results = [(seed, solve(crowded_project(seed), method="cpsat", workers=1)) for seed in range(count)]
    return [
        (seed, r.instance, reduce(r.instance), r.makespan) for seed, r in results if r.status == "optimal"
    ]


def crowded_project(seed):
    rng = random.Random(seed)
    calendars = [random_calendar(rng, f"c{k}") for k in range(rng.randint(1, 3))]

    def calendar():
        return rng.choice([None, *(each.id for each in calendars)])

    def steps():
        return [(*span, rng.randint(0, 6)) for span in random_spans(rng, 2) if rng.random() < 0.3]

    def mode():
        duration, demands = rng.randint(1, 4), {each.id: rng.randint(0, 3) for each in resources}
        if duration > 1 and rng.random() < 0.1:
            demands["R0"] = [(1, duration, 2)]
        return Mode(duration, {**demands, "N": rng.randint(0, 2)})

    def link(before):
        return Link(before, rng.choice(["FS", "FS", "SS", "FF"]), rng.choice([0, 0, 2, -1]), None, calendar())

    resources = [Resource(f"R{k}", capacity=rng.randint(3, 5), periods=steps()) for k in range(3)]
    activities = [
        Activity(
            key,
            modes=[mode() for _ in range(rng.choice([1, 1, 1, 2]))],
            predecessors=[link(before) for before in range(key) if rng.random() < 0.2],
            release=rng.choice([None, None, rng.randint(0, 9)]),
            calendar=calendar(),
        )
        for key in range(6)
    ]
    dates = {"start": "2026-03-02T00:00", "period_seconds": HOURS * 3600, "calendars": calendars}
    return Instance(activities, [*resources, Resource("N", total=7)], **dates, calendar=calendar())
