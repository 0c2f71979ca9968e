"""Crews in the verifier, and needs that nobody can meet."""

import random
from collections import Counter
from itertools import product

import pytest

from instances.model import Activity, Instance, Mode, Resource
from instances.model.schedule import Assignment, Schedule
from instances.model.staffing import shortfall, staffed, unmet
from instances.verify import Verifier, finishes, violations

PEOPLE = [
    Resource("Ann", capacity=2, scale=2, skills=["weld", "fit"], cost=10, breaks=[(1, 3)]),
    Resource("Bob", capacity=1, total=3, skills=["weld"], cost=1),
]
PROJECT = Instance([Activity(key, 2, needs={"weld": 1}) for key in "ab"], PEOPLE, objective="cost")
ANN, BOB = (Assignment("Ann", "weld", 1),), (Assignment("Bob", "weld", 1),)


def test_a_crew_brings_its_breaks_and_its_cost():
    schedule = Schedule((0, 0), (0, 0), (ANN, BOB))
    for project in (PROJECT, staffed(PROJECT, schedule)):
        assert violations(project, schedule) == []
        assert finishes(project, schedule) == [4, 2]
        assert Verifier(project).values(schedule) == (22,)
    assert [a.modes for a in staffed(PROJECT, schedule).activities] == [
        (Mode(2, {"Ann": 2}),),
        (Mode(2, {"Bob": 1}),),
    ]


@pytest.mark.parametrize(
    ("starts", "crews", "fault"),
    [
        ((0, 0), (ANN, ANN), "resource 'Ann' has capacity 1, but 2 is in use from 0 to 4, by 'a', 'b'"),
        ((0, 2), (BOB, BOB), "resource 'Bob' has a total of 3, but 4 is spent"),
        ((1, 0), (ANN, BOB), "activity 'a' starts at 1, during a break"),
        ((0, 0), (ANN, ()), "activity 'b' needs 1 with the skill 'weld', but is assigned 0"),
        ((0, 0), (), "activity 'a' needs 1 with the skill 'weld', but is assigned 0"),
        ((0, 0), (ANN,), "2 activities have 1 crews"),
        ((0, 0), (ANN, (("Eve", "weld", 1),)), "activity 'b' is assigned the unknown resource 'Eve'"),
        ((0, 0), (ANN, (("Bob", "fit", 1),)), "is assigned 'Bob' for 'fit', a skill that it does not have"),
        ((0, 0), ((*ANN, ("Ann", "fit", 1)), BOB), "needs 0 with the skill 'fit', but is assigned 1"),
        ((0, 0), ((("Ann", "weld", 0.5),) * 2, BOB), "but a need takes whole units"),
    ],
)
def test_faults(starts, crews, fault):
    assert fault in violations(PROJECT, Schedule((0, 0), starts, crews))[0]


def test_a_crew_adds_to_a_demand_in_parts():
    project = Instance([Activity("a", 3, {"Ann": [(1, 2, 1)]}, needs={"fit": 1})], PEOPLE)
    plain = staffed(project, Schedule((0,), (0,), ((Assignment("Ann", "fit", 1),),)))
    assert plain.activities[0].modes[0].parts["Ann"] == ((0, 1, 2), (1, 2, 3), (2, 3, 2))


def test_shortfalls_agree_with_trying_every_crew():
    draw, outcomes = random.Random(1), Counter()
    for _ in range(300):
        people = [
            Resource(str(n), capacity=draw.randint(1, 2), skills=draw.sample("xyz", draw.randint(1, 2)))
            for n in range(3)
        ]
        mode = Mode(1, {"0": draw.randint(0, 1)}, needs={skill: draw.randint(0, 2) for skill in "xyz"})
        choices = [[p.id for p in people if skill in p.skills] for skill in Counter(mode.needs).elements()]
        possible = any(
            all(crew.count(p.id) + mode.uses(p) <= p.capacity for p in people) for crew in product(*choices)
        )
        lack = shortfall(Instance([], people), mode)
        assert lack is None if possible else lack.needed > lack.available
        outcomes[possible] += 1
    assert min(outcomes[True], outcomes[False]) > 50


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"needs": {"welds": 1}}, "needs the skill 'welds', which no resource has; did you mean 'weld'?"),
        (
            {"needs": {"weld": 2, "fit": 1}},
            "'weld' and 1 with the skill 'fit', but 'Ann', 'Bob' can give only 2 at once",
        ),
        ({"needs": {"fit": 1}, "demands": {"Ann": 1}}, "only 0 at once beside its other demands"),
    ],
)
def test_a_need_that_nobody_can_meet_is_named_with_its_task(keys, message):
    found = unmet(PROJECT, Activity("a", 1, name="Frame", **keys))
    assert found.startswith("activity 'a' (Frame) needs")
    assert found.endswith(message)


def test_one_mode_with_a_crew_is_enough():
    assert unmet(PROJECT, Activity("a", modes=[Mode(1, needs={"fit": 2}), Mode(2, needs={"fit": 1})])) is None
