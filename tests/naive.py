"""Slow, obvious versions of what the solvers do, and tiny random projects to compare them on."""

import random
from functools import cache
from itertools import product

import numpy as np

from heuristics.run import Run
from heuristics.run.budget import Budget
from heuristics.run.incumbent import Incumbent
from instances.model import Activity, Instance, Mode, Resource
from instances.presolve.reduction import ImpossibleError, reduce


def random_project(seed, size=5, modes=3, longest=4, budgets=True):
    """Shuffled activities, with durations of 0, every kind of resource, and sometimes no schedule."""
    rng = random.Random(seed)
    size = rng.randint(max(size - 2, 1), size)
    resources = [Resource(f"R{k}", capacity=rng.randint(3, 6)) for k in range(rng.randint(0, 3))]
    if budgets:
        resources += [Resource(f"N{k}", total=rng.randint(size, 3 * size)) for k in range(rng.randint(0, 2))]
        if rng.random() < 0.3:
            resources.append(
                Resource("D", capacity=rng.randint(3, 6), total=rng.randint(size, 2 * size) * longest)
            )

    def mode():
        duration = 0 if rng.random() < 0.1 else rng.randint(1, longest)
        return Mode(duration, {resource.id: rng.randint(0, 3 + (size < 8)) for resource in resources})

    activities = [
        Activity(
            f"a{index}",
            modes=[mode() for _ in range(rng.randint(1, modes))],
            predecessors=[f"a{before}" for before in range(index) if rng.random() < 1.2 / size],
        )
        for index in range(size)
    ]
    rng.shuffle(activities)
    return Instance(activities, resources)


def random_problems(count, **shape):
    """Pairs of a random project and its reduction, without those that the reduction shows impossible."""
    for seed in range(count):
        instance = random_project(seed, **shape)
        try:
            yield instance, reduce(instance)
        except ImpossibleError:
            continue


def optimum(instance):
    """The least makespan over all modes and all orders, or None if there is no schedule."""
    renewable = [resource for resource in instance.resources if resource.capacity is not None]
    budgets = [resource for resource in instance.resources if resource.total is not None]
    capacities = [resource.capacity for resource in renewable]
    best = None
    for chosen in product(*(activity.modes for activity in instance.activities)):
        durations = [mode.duration for mode in chosen]
        demands = [[mode.demands.get(r.id, 0) if mode.duration else 0 for r in renewable] for mode in chosen]
        if any(need > have for row in demands for need, have in zip(row, capacities, strict=True)):
            continue
        if any(spent(resource, chosen) > resource.total for resource in budgets):
            continue
        for order in orders(instance.predecessors):
            makespan = max(serial(order, instance.predecessors, durations, demands, capacities), default=0)
            best = makespan if best is None else min(best, makespan)
    return best


def spent(resource, modes):
    return sum(
        mode.demands.get(resource.id, 0) * (1 if resource.capacity is None else mode.duration)
        for mode in modes
    )


def orders(predecessors, done=()):
    if len(done) == len(predecessors):
        yield done
    for activity, row in enumerate(predecessors):
        if activity not in done and set(row) <= set(done):
            yield from orders(predecessors, (*done, activity))


def fits(activity, start, finish, durations, demands, capacities):
    """Whether the activity can start then, beside those in the dict `finish`."""
    for period in range(start, start + durations[activity]):
        running = [other for other, end in finish.items() if end - durations[other] <= period < end]
        for k, capacity in enumerate(capacities):
            if demands[activity][k] + sum(demands[other][k] for other in running) > capacity:
                return False
    return True


def serial(order, predecessors, durations, demands, capacities):
    """Finish times under the serial scheme."""
    finish = {}
    for activity in order:
        start = max((finish[before] for before in predecessors[activity]), default=0)
        while not fits(activity, start, finish, durations, demands, capacities):
            start += 1
        finish[activity] = start + durations[activity]
    return [finish[activity] for activity in range(len(order))]


def parallel(order, predecessors, durations, demands, capacities):
    """Finish times under the parallel scheme."""
    finish, time = {}, 0
    while len(finish) < len(order):
        for activity in order:
            ready = all(before in finish and finish[before] <= time for before in predecessors[activity])
            if (
                activity not in finish
                and ready
                and fits(activity, time, finish, durations, demands, capacities)
            ):
                finish[activity] = time + durations[activity]
        time += 1
    return [finish[activity] for activity in range(len(order))]


@cache
def solved_project(seed):
    instance = random_project(seed)
    return instance, optimum(instance)


def run(instance, problem, schedules=None, exact_limit=None):
    """What `solve` gives a method, for tests that call its parts."""
    budget = Budget(problem.size, 60, schedules)
    return Run(problem, budget, Incumbent(instance, problem), np.random.default_rng(1), 1, exact_limit)
