import random

import pytest

from heuristics.construct import first_schedule
from instances import verify
from instances.model import Activity, Instance, Mode, Resource
from instances.model.schedule import Schedule
from tests import naive

SHED = Instance(
    [
        Activity("dig", 3, {"crew": 2, "cash": 1}),
        Activity(
            "frame", modes=[Mode(2, {"crew": 3, "money": 9}), Mode(4, {"crew": 1}), Mode(5, {"cash": 1})]
        ),
        Activity("roof", 1, predecessors=["dig", "frame"]),
        Activity("sign", 0, {"crew": 99}),
    ],
    [Resource("crew", capacity=3), Resource("money", total=8), Resource("cash", capacity=2, total=7)],
)


def test_a_valid_schedule_has_no_faults():
    schedule = Schedule((0, 1, 0, 0), (0, 0, 4, 1))
    assert verify.violations(SHED, schedule) == []
    assert verify.makespan(SHED, schedule) == 5


@pytest.mark.parametrize(
    ("modes", "starts", "words"),
    [
        ((0, 1, 0), (0, 0, 4), "4 activities have 3 modes"),
        ((0, 3, 0, 0), (0, 0, 9, 0), "'frame' has no mode 4"),
        ((0, -1, 0, 0), (0, 0, 9, 0), "'frame' has no mode 0"),
        ((0, 1, 0, 0), (-1, 0, 4, 0), "'dig' starts at -1"),
        ((0, 1, 0, 0), (0.5, 0, 4, 0), "'dig' starts at 0.5"),
        ((0, 1, 0, 0), (0, 0, 3, 0), "'roof' starts at 3, before its predecessor 'frame' finishes at 4"),
        ((0, 0, 0, 0), (0, 2, 4, 0), "'crew' has capacity 3, but 5 is in use from 2 to 3, by 'dig', 'frame'"),
        ((0, 0, 0, 0), (0, 3, 5, 0), "'money' has a total of 8, but 9 is spent"),
        ((0, 2, 0, 0), (0, 0, 5, 0), "'cash' has a total of 7, but 8 is spent"),
    ],
)
def test_each_kind_of_fault_is_named(modes, starts, words):
    assert words in verify.violations(SHED, Schedule(modes, starts))[0]


def valid_period_by_period(instance, schedule):
    modes = [activity.modes[mode] for activity, mode in zip(instance.activities, schedule.modes, strict=True)]
    spans = [range(start, start + mode.duration) for start, mode in zip(schedule.starts, modes, strict=True)]
    if any(spans[a].start < spans[b].stop for a, row in enumerate(instance.predecessors) for b in row):
        return False
    for resource in instance.resources:
        if resource.total is not None and naive.spent(resource, modes) > resource.total:
            return False
        for period in range(60) if resource.capacity is not None else ():
            running = [mode for mode, span in zip(modes, spans, strict=True) if period in span]
            if sum(mode.demands.get(resource.id, 0) for mode in running) > resource.capacity:
                return False
    return True


def test_nudged_schedules_are_judged_as_a_period_by_period_check_judges_them():
    rng, verdicts = random.Random(1), []
    for instance, problem in naive.random_problems(300):
        if (schedule := first_schedule.build(problem)) is None:
            continue
        schedule = problem.restore(schedule)
        for activity in range(problem.size):
            modes, starts = list(schedule.modes), list(schedule.starts)
            modes[activity] = rng.randrange(len(instance.activities[activity].modes))
            starts[activity] = max(starts[activity] + rng.randint(-2, 1), 0)
            nudged = Schedule(tuple(modes), tuple(starts))
            verdicts.append(verify.violations(instance, nudged) == [])
            assert verdicts[-1] == valid_period_by_period(instance, nudged)
    assert 0.2 < sum(verdicts) / len(verdicts) < 0.8
