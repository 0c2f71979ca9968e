"""The kernel against a slow simulation, against the verifier, and against knowing the future."""

import math
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest

from cpsolver import Activity, InputError, Instance, Link, Schedule, generate
from heuristics.policies.durations import Durations
from heuristics.policies.policy import Policy
from heuristics.policies.simulation import GATES
from heuristics.policies.simulator import Simulator
from instances import verify
from instances.errors import ImpossibleError
from instances.presolve.transcription import transcribe
from instances.problem.constraints import Lag
from tests import naive_general

UNBOUND = {"start": None, "status": None, "deadline": None}


def simulator(instance, distribution="pert", workers=1, pool=None, *, certain=False):
    """Unless they are certain, each duration runs from half to twice its own."""
    problem = transcribe(instance, place=False)
    likely = [mode.duration for row in problem.modes for mode in row]
    durations = Durations.of(distribution, [d if certain else (math.ceil(d / 2), d, 2 * d) for d in likely])
    return Simulator(problem, durations, pool, workers)


def any_policy(problem, random):
    modes = [random.integers(len(row)) for row in problem.modes]
    return Policy(random.permutation(problem.size).tolist(), modes, []).row(problem)


def naive_starts(instance, order, after_start, durations):
    starts, finishes, now = {}, {}, 0.0

    def can_start(new):
        linked = all(finishes.get(other, math.inf) <= now for other in instance.predecessors[new])
        if new in starts or not linked or not all(other in starts for other in after_start.get(new, ())):
            return False
        modes = [instance.activities[a].modes[0] for a in (new, *(a for a in starts if finishes[a] > now))]
        return all(sum(mode.uses(each) for mode in modes) <= each.capacity for each in instance.resources)

    while len(starts) < len(order):
        if (first := next(filter(can_start, order), None)) is None:
            now = min(time for time in finishes.values() if time > now)
        else:
            starts[first], finishes[first] = now, now + durations[first]
    return [starts[activity] for activity in range(len(order))]


@pytest.mark.parametrize(("size", "resources"), [(5, 1), (30, 4), (64, 2), (70, 7)])
def test_links_and_gates_hold_work_back_as_in_a_slow_simulation(size, resources):
    instance, random = generate(size, resources=resources, seed=size), np.random.default_rng(size)
    plain = simulator(instance, "exp")
    row, [scenario] = any_policy(plain.problem, random), plain.durations.draw(1, random)
    forward = plain.problem.by_priority(random.random(plain.problem.size))
    pairs = list(zip(forward[::3], forward[1::3], strict=False))
    linked = plain.with_links([Lag(before, after, from_finish=False) for before, after in pairs])
    expected = naive_starts(instance, row[0], {after: [before] for before, after in pairs}, scenario)
    assert linked.histories(row, scenario[None]).starts[0] == pytest.approx(expected)

    row[0], row[GATES, forward] = forward, [random.integers(rank + 1) for rank in range(len(forward))]
    gates = {activity: forward[:gate] for activity, gate in enumerate(row[GATES])}
    expected = naive_starts(instance, forward, gates, scenario)
    assert plain.histories(row, scenario[None]).starts[0] == pytest.approx(expected)


def open_ended(seed):
    """A random project without what a policy cannot promise, or what a fixed schedule cannot express."""
    project = naive_general.random_project(seed, 7)
    activities = []
    for each in project.activities:
        links = [replace(x, max_lag=None) for x in each.links if x.type[1] == "S" and x.id < each.id]
        start = each.start if each.status else None
        activities.append(replace(each, predecessors=links, deadline=None, start=start))
    # Capacities only fall for a time, so that none has to last longer than it does.
    resources = [
        replace(r, periods=[(a, b, min(n, r.capacity)) for a, b, n in r.periods])
        for r in project.resources
        if r.capacity
    ]
    kept = {resource.id for resource in resources}

    def mode(old):
        return old.replace(demands={k: n for k, n in {**old.demands, **old.parts}.items() if k in kept})

    activities = [replace(each, modes=map(mode, each.modes)) for each in activities]
    return replace(project, activities=activities, resources=resources)


def general_cases(seeds):
    for seed in seeds:
        try:
            instance = open_ended(seed)
            # Parts that stretch would not stay whole.
            yield seed, instance, simulator(instance, certain=seed >= 10_000)
        except (ImpossibleError, InputError):
            continue


def test_what_happens_is_a_valid_schedule_for_the_durations_that_came_true():
    checked = 0
    for seed, instance, general in general_cases([*range(250), *range(10_000, 10_100)]):
        random, problem, durations = np.random.default_rng(seed), general.problem, general.durations
        row = any_policy(problem, random)
        row[GATES] = random.integers(problem.size, size=problem.size)
        scenario = durations.draw(1, random)[0].round()
        seen = general.histories(row, scenario[None])
        if seen.makespans[0] == math.inf:
            continue
        chosen = problem.chosen(row[1] - general.network.first_mode[:-1])
        activities = [
            replace(each, modes=[each.modes[mode.original].replace(duration=int(duration))])
            for each, mode, duration in zip(instance.activities, chosen, seen.durations[0], strict=True)
        ]
        happened = replace(instance, activities=activities)
        schedule = Schedule((0,) * problem.size, tuple(map(int, seen.starts[0])))
        assert verify.violations(happened, schedule) == [], seed
        assert verify.finishes(happened, schedule) == seen.finishes[0].tolist(), seed
        checked += 1
    assert checked > 280


def test_no_start_depends_on_a_duration_that_has_not_run_out():
    compared = 0
    for seed in [*range(150), *range(10_000, 10_150)]:
        project, random = naive_general.random_project(seed, 7), np.random.default_rng(seed)
        activities = [
            replace(a, predecessors=[replace(x, max_lag=None) for x in a.links if x.id < a.id], **UNBOUND)
            for a in project.activities
        ]
        try:
            general = simulator(replace(project, activities=activities))
        except ImpossibleError:
            continue
        row, scenarios = any_policy(general.problem, random), general.durations.draw(1, random).repeat(2, 0)
        changed = random.integers(general.problem.size)
        mode = general.problem.modes[changed][row[1, changed] - general.network.first_mode[changed]]
        scenarios[1, row[1, changed]] = general.durations.longest[row[1, changed]]
        seen = general.histories(row, scenarios)
        if not mode.parts:  # the end of a part gives the duration away sooner
            known = seen.starts[0, changed] + scenarios[0, row[1, changed]]
            assert (seen.starts[0].clip(max=known) == seen.starts[1].clip(max=known)).all(), seed
            compared += 1
    assert compared > 200


@pytest.mark.parametrize(
    ("link", "start", "finish"),
    [
        (Link("a", "FS", 2), 8.5, 11.5),
        (Link("a", "SS", 2), 2, 5),
        (Link("a", "FF", 2), 0, 8.5),
        (Link("a", "SF", 9), 3, 9),
        (Link("a", "FS", -3), 5, 8),
        (Link("a", "FS", -1), 6.5, 9.5),
    ],
)
def test_each_kind_of_link(link, start, finish):
    """The first may take up to 8 and takes 6.5. The second may take up to 6 and takes 3."""
    pair = simulator(Instance([Activity("a", 4), Activity("b", 3, predecessors=[link])]))
    seen = pair.histories(Policy([0, 1], [0, 0], []).row(pair.problem), np.array([[6.5, 3]]))
    assert (seen.starts[0, 1], seen.finishes[0, 1]) == (start, finish)


def test_threads_change_nothing():
    instance, random = generate(40, modes=2), np.random.default_rng(1)
    with ThreadPoolExecutor(2) as pool:
        one, three = simulator(instance), simulator(instance, workers=3, pool=pool)
        policies, scenarios = (
            np.stack([any_policy(one.problem, random) for _ in "abcd"]),
            one.durations.draw(7, random),
        )
        assert (one.makespans(policies, scenarios) == three.makespans(policies, scenarios)).all()
        for alone, shared in zip(
            *(each.histories(policies[0], scenarios) for each in (one, three)), strict=True
        ):
            assert (alone == shared).all()


@pytest.mark.parametrize(
    ("name", "variance"), {"u1": 6 / 3, "u2": 36 / 3, "exp": 36, "b1": 6 / 3, "b2": 36 / 3}.items()
)
def test_the_benchmarks_distributions_have_their_published_moments(name, variance):
    drawn = Durations.of(name, [(6, 6, 6), (0, 0, 0), 5]).draw(50_000, np.random.default_rng(1))
    assert (drawn[:, 0].mean(), drawn[:, 0].var()) == pytest.approx((6, variance), rel=0.03)
    assert (drawn[:, 1:] == [0, 5]).all()
