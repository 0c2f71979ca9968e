import random
from dataclasses import replace

import pytest

from cpsolver import Activity, InputError, Instance, Mode, Resource, check, generate, solve
from instances import verify
from instances.model.schedule import Schedule
from tests import naive

ONE_SCHEDULE = {"exact_limit": 0, "schedules": 1}
PROJECT = generate(40, modes=3, tightness=0.9, seed=3)


@pytest.fixture(scope="module")
def earlier():
    return solve(PROJECT, exact_limit=0, schedules=5000, workers=1)


def test_a_valid_schedule_is_never_lengthened(earlier):
    assert solve(PROJECT, **ONE_SCHEDULE).makespan > earlier.makespan
    for given in (earlier, earlier.to_dict()):
        assert solve(PROJECT, start_from=given, **ONE_SCHEDULE).makespan <= earlier.makespan


def test_nor_is_one_in_modes_that_the_reduction_drops():
    rng, valid = random.Random(1), 0
    for instance, _ in naive.random_problems(400):
        modes = tuple(rng.randrange(len(activity.modes)) for activity in instance.activities)
        for _ in range(30):
            schedule = Schedule(modes, tuple(rng.randrange(6) for _ in modes))
            if not verify.violations(instance, schedule):
                placed = zip(instance.activities, modes, schedule.starts, strict=True)
                rows = [{"id": a.id, "mode": mode + 1, "start": start} for a, mode, start in placed]
                first = solve(instance, start_from={"schedule": rows}, **ONE_SCHEDULE).trace
                carried = next(step.makespan for step in first if step.source == "earlier result")
                assert carried <= verify.makespan(instance, schedule)
                valid += 1
                break
    assert valid > 50


def test_a_dropped_mode_is_not_swapped_for_a_dearer_one():
    modes = [Mode(1, {"crew": 2}), Mode(2, {"crew": 1}, cost=9), Mode(3, {"crew": 2})]
    activities = [Activity("a", modes=modes), Activity("b", 1, {"crew": 1})]
    project = Instance(activities, [Resource("crew", capacity=2)], objective="cost")
    trace = solve(project, start_from=Schedule((2, 0), (0, 3)), **ONE_SCHEDULE).trace
    assert [step.first_level.value for step in trace if step.source == "earlier result"] == [0]


def test_a_changed_project_gets_a_repaired_schedule(earlier):
    first, *middle, last = PROJECT.activities
    activities = [
        Activity("new", 3, {"R1": 1}),
        replace(first, modes=[Mode(9)], predecessors=["new"]),
        *(replace(a, predecessors=[p for p in a.predecessors if p != last.id]) for a in middle),
    ]
    resources = [r if r.total is None else Resource(r.id, total=r.total - 5) for r in PROJECT.resources]
    changed = Instance(activities, resources)
    result = solve(changed, start_from=earlier, **ONE_SCHEDULE)
    assert "earlier result" in [step.source for step in result.trace]
    assert check(changed, result) == []


def test_another_project_s_result_is_refused(earlier):
    with pytest.raises(InputError, match="no activity in common"):
        solve(Instance([Activity("other", 1)]), start_from=earlier)
