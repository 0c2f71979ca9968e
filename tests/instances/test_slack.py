"""Slack against a naive push, which knows only the verifier and the hand-overs."""

import random
from collections import Counter
from dataclasses import replace
from itertools import count, pairwise

import pytest

from cpsolver import Activity, Calendar, Instance, Link, Resource, Schedule, generate
from heuristics.construct import first_schedule
from heuristics.construct.serial import left_justify
from instances import verify
from instances.analysis.slack import Step, analyse
from instances.model.schedule import Assignment
from instances.presolve.reduction import reduce
from instances.verify.working import WorkingTime

CALENDARS = [
    Calendar("days", {day: ["06:00-18:00"] for day in ("mon", "tue", "wed", "thu", "fri")}),
    Calendar("late", {day: ["12:00-24:00"] for day in ("tue", "wed", "fri", "sat")}, {"2026-03-04": []}),
]
DATED = {"start": "2026-03-02", "period_seconds": 6 * 3600, "calendars": CALENDARS}


def classic(seed):
    instance = generate(4 + seed % 9, resources=1 + seed % 3, density=seed % 3 / 2, seed=seed)
    problem = reduce(instance)
    schedule = first_schedule.build(problem)
    return instance, problem.restore(left_justify(problem, schedule))


def general(seed):
    """A schedule first, and then a project that it just about meets."""
    rng, dated = random.Random(seed), seed % 2

    def maybe(value, chance=0.25, otherwise=None):
        return value if rng.random() < chance else otherwise

    def calendar(chance=0.25):
        return maybe(rng.choice(CALENDARS).id, chance * dated)

    def breaks():
        return maybe([(start := rng.randrange(20), start + rng.randint(1, 4))], otherwise=())

    resources = [Resource(key, capacity=0, breaks=breaks(), calendar=calendar()) for key in "rs"]
    activities = [
        Activity(
            key,
            rng.randrange(5),
            {"r": rng.randrange(3), "s": rng.randrange(2)},
            breaks=breaks(),
            calendar=calendar(),
            ignores_resource_breaks=maybe(True, 0.1, False),
            status=maybe(rng.choice(["started", "finished"]), 0.2),
            start=0,
        )
        for key in range(rng.randint(2, 7))
    ]
    draft = Instance(activities, resources, **(DATED | {"calendar": calendar(0.7)} if dated else {}))
    time = WorkingTime(draft)
    starts = [rng.randrange(16) for _ in activities]
    starts = [
        start if a.status else time.run(time.sources(a, a.modes[0]), start, a.modes[0].duration)[0]
        for a, start in zip(activities, starts, strict=True)
    ]
    schedule = Schedule((0,) * len(starts), tuple(starts))
    ends = {"S": starts, "F": verify.finishes(draft, schedule)}

    def link(before, after):
        kind, clock = rng.choice(["FS", "SS", "FF", "SF"]), calendar()
        one, other = ends[kind[0]][before], ends[kind[1]][after]
        apart = time.between(clock, one, other) if clock else other - one
        if kind == "FS" and before < after and other >= one:
            return Link(before)
        if activities[after].status:
            apart += 5  # broken, as work that has begun may do
        lag, max_lag = maybe(apart - rng.randrange(6), 0.8), maybe(apart + rng.randrange(6), 0.4)
        return Link(before, kind, -1 if lag == 0 and max_lag is None else lag, max_lag, clock)

    def constrained(position, activity):
        return replace(
            activity,
            start=starts[position] if activity.status else maybe(starts[position], 0.1),
            deadline=maybe(ends["F"][position] + rng.randrange(6), 0.2),
            predecessors=[link(other, position) for other in range(len(starts)) if rng.random() < 0.15],
        )

    def needed(resource, times):
        rows = list(zip(activities, starts, ends["F"], strict=True))
        running = [[a for a, s, f in rows if s <= t < f and a.modes[0].uses(resource)] for t in times]
        movable = [each for each in running if not all(a.status for a in each)]
        return max((sum(a.modes[0].uses(resource) for a in each) for each in movable), default=0)

    def limited(resource):
        spans = [(start := rng.randrange(25), start + rng.randint(1, 6)) for _ in range(rng.randrange(3))]
        periods = [(*span, needed(resource, range(*span)) + maybe(3, 0.2, 0)) for span in spans]
        return replace(resource, capacity=needed(resource, range(max(ends["F"]))), periods=periods)

    activities_now = [constrained(*each) for each in enumerate(activities)]
    return replace(draft, activities=activities_now, resources=map(limited, resources)), schedule


def survives(instance, schedule, handovers, delayed, start):
    """Whether the makespan and the hand-overs hold, once whatever is too early has moved on bit by bit."""
    time, verifier = WorkingTime(instance) if instance.beyond_classic else None, verify.Verifier(instance)
    makespan, starts = verify.makespan(instance, schedule), list(schedule.starts)
    starts[delayed] = start
    while True:
        pushed = Schedule(schedule.modes, tuple(starts))
        rows = verifier.place(pushed)
        if max(row.finish for row in rows) > makespan:
            return False
        early = {position for position, row in enumerate(rows) if row.fault}
        early |= {
            h.taker for h in handovers if h.taker is not None and starts[h.taker] < rows[h.giver].finish
        }
        for after, row in enumerate(rows):
            for link in row.activity.links if row.activity.status is None else ():
                before = instance.position[link.id]
                one = rows[before].start if link.type[0] == "S" else rows[before].finish
                other = row.start if link.type[1] == "S" else row.finish
                apart = time.between(link.calendar, one, other) if link.calendar else other - one
                early |= {after} if link.lag is not None and apart < link.lag else set()
                early |= {before} if link.max_lag is not None and apart > link.max_lag else set()
        if not early:
            break
        for position in early:
            starts[position] += 1
    faults = verifier.violations(pushed)
    if any(h.taker is None and rows[h.giver].finish > h.until for h in handovers):
        return False
    assert not any("capacity" in fault for fault in faults) or any("pinned" in fault for fault in faults)
    return not faults


def delayed_by(instance, schedule, position, delay):
    """The start after this many periods, or working periods in a dated plan."""
    start, activity = schedule.starts[position], instance.activities[position]
    if instance.start is None or not delay or activity.status:
        return start + delay
    time, mode = WorkingTime(instance), activity.modes[0]
    if mode.duration:
        return time.run(time.sources(activity, mode), start, delay + 1)[1] - 1
    own = activity.calendar or instance.calendar
    calendars = [own] if own else [calendar.id for calendar in CALENDARS]
    working = (t for t in count(start) if any(time.between(key, t, t + 1) for key in calendars))
    return [next(working) for _ in range(delay)][-1] + 1


@pytest.mark.parametrize(("make", "cases"), [(classic, 60), (general, 600)])
def test_a_delay_of_the_slack_is_absorbed_and_one_period_more_is_not(make, cases):
    seen = Counter()
    for seed in range(cases):
        instance, schedule = make(seed)
        assert verify.violations(instance, schedule) == []
        found = analyse(instance, schedule)
        assert found.finishes == verify.finishes(instance, schedule)
        for position, slack in enumerate(found.slack):
            seen[slack > 0] += 1
            for delay in (slack, slack + 1):
                start = delayed_by(instance, schedule, position, delay)
                absorbed = survives(instance, schedule, found.handovers, position, start)
                assert absorbed == (delay == slack), (seed, position, delay)
    assert min(seen[True], seen[False]) > cases


@pytest.mark.parametrize("make", [classic, general])
def test_each_unit_is_handed_on_once(make):
    for instance, schedule in map(make, range(60)):
        found, given, taken = analyse(instance, schedule), Counter(), Counter()
        for resource, amount, giver, taker, until in found.handovers:
            assert found.finishes[giver] <= until
            given[giver, resource] += amount
            taken[taker, resource] += amount
        for position, activity in enumerate(instance.activities):
            for resource in instance.resources:
                key = position, resource.id
                assert taken[key] <= given[key] == activity.modes[schedule.modes[position]].uses(resource)


def test_the_chain_of_a_classic_schedule_fills_the_makespan():
    for instance, schedule in map(classic, range(60)):
        found = analyse(instance, schedule)
        assert schedule.starts[found.chain[0].activity] == 0
        assert found.finishes[found.chain[-1].activity] == max(found.finishes)
        for (before, _), (after, resource) in pairwise(found.chain):
            assert found.critical[before]
            assert found.finishes[before] == schedule.starts[after]
            if resource is None:
                assert before in instance.predecessors[after]
            else:
                starts = tuple(start - (a == after) for a, start in enumerate(schedule.starts))
                faults = verify.violations(instance, replace(schedule, starts=starts))
                blocker = repr(instance.activities[before].id)
                assert any(f"resource {resource!r}" in fault and blocker in fault for fault in faults)


@pytest.mark.parametrize(("make", "cases"), [(classic, 60), (general, 400)])
def test_a_resource_that_is_never_short_costs_no_slack_and_keeps_nobody_waiting(make, cases):
    for instance, schedule in map(make, range(cases)):
        ample, absent = (
            analyse(
                replace(instance, resources=[replace(r, periods=(), **keys) for r in instance.resources]),
                schedule,
            )
            for keys in ({"capacity": 999}, {"capacity": None, "total": 999})
        )
        assert (ample.slack, ample.chain) == (absent.slack, absent.chain)


def analysed(starts, activities, resources=(), **keys):
    return analyse(Instance(activities, resources, **keys), Schedule((0,) * len(starts), starts))


@pytest.mark.parametrize("order", ["ab", "ba"])
def test_a_unit_comes_from_the_activity_that_is_critical_anyway(order):
    first = [Activity(key, 2, {"r": 1}) for key in order]
    found = analysed(
        (0, 0, 2), [*first, Activity("c", 3, {"r": 1}, predecessors=["a"])], [Resource("r", capacity=2)]
    )
    assert dict(zip(order, found.slack, strict=False)) == {"a": 0, "b": 3}


def test_a_weekend_is_no_slack():
    activities = [
        Activity("friday", 2),
        Activity("done", 0, predecessors=["friday"]),
        Activity("monday", 2, predecessors=["done"]),
        Activity("beside", 1),
    ]
    found = analysed((17, 19, 29, 17), activities, **DATED, calendar="days")
    assert found.slack == [0, 0, 0, 3]
    assert [step.activity for step in found.chain] == [0, 1, 2]


def test_the_chain_passes_a_loop_of_lags_and_leaves_out_the_past():
    activities = [
        Activity("past", 2, {"r": 1}, start=0, status="finished"),
        Activity("aside", 1, start=2, status="started"),
        Activity("now", 3, {"r": 1}, start=2, status="started"),
        Activity("mix", 1, {"r": 1}),
        Activity("pour", 4, predecessors=[Link("mix", max_lag=0)]),
    ]
    found = analysed((0, 2, 2, 5, 6), activities, [Resource("r", capacity=1)])
    assert found.chain == [Step(2, None), Step(3, "r"), Step(4, None)]
    assert found.critical == [False, False, True, True, True]


def test_a_resource_is_handed_on_from_part_to_part():
    first = Activity("first", 6, {"checker": [(1, 3, 1)]})
    second = Activity("second", 9, {"checker": [(2, 4, 1)]})
    third = Activity("third", 3, {"checker": [(0, 1, 1)]})
    project = Instance([first, second, third], [Resource("checker", capacity=1)])
    found = analyse(project, Schedule((0, 0, 0), (0, 1, 5)))
    assert found.slack == [0, 0, 2]
    assert [tuple(step) for step in found.chain] == [(0, None), (1, "checker")]


@pytest.mark.parametrize("term", ["tardiness", "lateness", "peak", "overload"])
def test_using_up_all_slack_raises_no_term_that_the_objective_has(term):
    raised = 0
    for seed in range(25):
        (instance, schedule), rng = classic(seed), random.Random(seed)
        dates = [
            rng.choice([None, finish + rng.randint(-1, 3)]) for finish in verify.finishes(instance, schedule)
        ]
        instance = replace(
            instance,
            activities=[
                replace(a, due=t, soft_deadline=t) for a, t in zip(instance.activities, dates, strict=True)
            ],
            resources=[
                replace(r, capacity=2 * r.capacity, soft_capacity=r.capacity - 1) for r in instance.resources
            ],
        )
        verifier = verify.Verifier(instance)
        for objective in ("makespan", term):
            slack = analyse(replace(instance, objective=objective), schedule).slack
            late = Schedule(schedule.modes, tuple(map(sum, zip(schedule.starts, slack, strict=True))))
            assert verifier.violations(late) == []
            worse = verifier.term(term, late) > verifier.term(term, schedule)
            assert not (worse and objective == term)
            raised += worse
    assert raised


def test_slack_ends_at_a_due_date_and_at_the_next_task_of_a_crew():
    people = [Resource(key, capacity=1, skills=["weld"]) for key in ("Ann", "Bob")]
    tasks = [Activity(key, 2, needs={"weld": 1}) for key in "abc"]
    instance = Instance(
        [*tasks, Activity("due", 1, due=4), Activity("long", 9)], people, objective="tardiness"
    )
    crews = [(Assignment(key, "weld", 1),) for key in ("Ann", "Ann", "Bob")]
    assert analyse(instance, Schedule((0,) * 5, (0, 2, 0, 0, 0), (*crews, (), ()))).slack == [5, 5, 7, 3, 0]
