"""Who does what, in results written by hand: rows, tables, `check` and replanning."""

import csv
import json
import random
from dataclasses import replace
from itertools import permutations
from pathlib import Path

import pytest

from cpsolver import Activity, InputError, Instance, Resource, Schedule, check, restore, save, solve
from cpsolver.cli import gantt
from cpsolver.results import deviations
from cpsolver.solving import crews, exchanges
from instances import verify
from instances.model.changes.replanning import Planned
from instances.model.schedule import Assignment
from tests import naive_crews

PEOPLE = [
    Resource("Ann", capacity=1, skills=["weld", "fit"]),
    Resource("Bob", capacity=1, skills=["weld"], breaks=[(1, 2)]),
    Resource("=Fitters", capacity=4, scale=2, skills=["fit"]),
]
SHOP = Instance([Activity("frame", 3, needs={"weld": 1, "fit": 2}), Activity("rest", 1)], PEOPLE)


def by_hand(*crew):
    assignments = [dict(zip(Assignment._fields, each, strict=False)) for each in crew]
    return {"schedule": [{"id": "frame", "start": 0, "assignments": assignments}, {"id": "rest", "start": 0}]}


VALID = by_hand(("Bob", "weld"), ("=Fitters", "fit", 2))


def test_rows_and_tables_say_who_does_what(tmp_path):
    result = restore(SHOP, VALID)
    assert [(row["finish"], row["assignments"]) for row in result.rows()] == [
        (
            4,
            [
                {"resource": "Bob", "skill": "weld", "units": 1},
                {"resource": "=Fitters", "skill": "fit", "units": 2},
            ],
        ),
        (1, []),
    ]
    for name in ("r.json", "r.csv"):
        save(result, tmp_path / name)
    assert json.loads((tmp_path / "r.json").read_text()) == result.to_dict()
    rows = csv.DictReader(Path(tmp_path / "r.csv").read_text("utf-8-sig").splitlines())
    assert [row["assignments"] for row in rows] == ["Bob (weld), 2 x =Fitters (fit)", ""]


@pytest.mark.parametrize(
    ("crew", "fault"),
    [
        ([], "needs 1 with the skill 'weld', but is assigned 0"),
        ([("Bob", "weld"), ("Ann", "fit", 2)], "resource 'Ann' has capacity 1, but 2 is in use"),
        ([("Ann", "weld"), ("Bob", "fit", 2)], "a skill that it does not have"),
        ([("Cy", "weld"), ("=Fitters", "fit", 2)], "the unknown resource 'Cy'"),
        ([("Bob", "weld"), ("=Fitters", "fit", 1.5), ("Ann", "fit", 0.5)], "a need takes whole units"),
        ([("Bob", "weld"), ("=Fitters", "fit", 3), ("Ann", "fit", -1)], "a need takes whole units"),
    ],
)
def test_check_finds_a_wrong_crew(crew, fault):
    assert fault in check(SHOP, by_hand(*crew))[0]


@pytest.mark.parametrize(
    "given", ["Ann", ["Ann"], [{"resource": "Ann"}], [{"resource": "Ann", "skill": "fit", "units": "2"}]]
)
def test_malformed_assignments_are_bad_input_only_where_there_are_needs(given):
    result = {"schedule": [{"id": "frame", "start": 0, "assignments": given}]}
    with pytest.raises(InputError, match="the row of 'frame': assignments"):
        check(SHOP, result)
    assert check(Instance([Activity("frame", 3)]), result) == []


def test_begun_work_keeps_its_crew():
    found = solve(SHOP, start_from=VALID, now=1)
    assert (found.makespan, found.rows()[0]["assignments"][0]["resource"]) == (4, "Bob")
    assert deviations.lines(found) == ["Moved: 0 of 2 activities."]
    stored = found.to_dict()
    assert check(SHOP, stored) == []
    stored["schedule"][0]["assignments"][0]["resource"] = "Ann"
    assert check(SHOP, stored) == [
        "activity 'frame' has begun, but its row has other assignments than it began with"
    ]


def welded(*names):
    return tuple((Assignment(name, "weld", 1),) for name in names)


def kept(instance, starts, found, earlier):
    baseline = [
        Planned(a.id, 0, 1, crew) for a, crew in zip(instance.activities, welded(*earlier), strict=True)
    ]
    return crews.kept(instance, Schedule((0,) * len(starts), tuple(starts), welded(*found)), baseline)


def test_the_rest_get_theirs_back_unless_it_is_busy_away_or_dearer():
    people = [
        Resource(key, capacity=1, skills=["weld"], cost=9 * (key == "D"), breaks=[(5, 6)] * (key == "C"))
        for key in "ABCD"
    ]
    project = Instance([Activity(key, 2, needs={"weld": 1}) for key in "uvwxy"], people)
    given = (0, 0, 1, 4, 8), "BACAA", "ABACD"
    assert kept(project, *given).crews == welded(*"ABCAD")
    assert kept(replace(project, objective="cost"), *given).crews[3:] == welded(*"AA")


def test_giving_crews_back_keeps_a_schedule_valid():
    people, returned = [Resource(key, capacity=1, skills=["weld"]) for key in "ABC"], 0
    project = Instance([Activity(key, 2, needs={"weld": 1}) for key in range(9)], people, objective="peak")
    for seed in range(30):
        rng = random.Random(seed)
        starts, earlier = [3 * (k // 3) + rng.randrange(2) for k in range(9)], rng.choices("ABC", k=9)
        schedule = kept(project, starts, "ABC" * 3, earlier)
        assert (verify.violations(project, schedule), list(schedule.starts)) == ([], starts)
        same = [
            sum(map(tuple.__eq__, each, welded(*earlier))) for each in (welded(*"ABC" * 3), schedule.crews)
        ]
        assert same[1] >= same[0]
        returned += same[1] - same[0]
    assert returned > 30


def test_the_terminal_says_who():
    assert "Bob (weld), 2 x =Fitters (fit)" in gantt.chart(restore(SHOP, VALID))


def test_each_need_that_nobody_can_meet_is_named_with_its_task():
    tasks = [Activity("seam", 1, needs={"wold": 1}), Activity("hull", 1, needs={"weld": 3})]
    found = solve(Instance(tasks + [Activity(f"t{n}", 1, needs={"fit": 9}) for n in range(4)], PEOPLE))
    assert found.status == "infeasible"
    assert "'seam' needs the skill 'wold', which no resource has; did you mean 'weld'?" in found.reason
    assert "'hull' needs 3 with the skill 'weld', but 'Ann', 'Bob' can give only 2 at once" in found.reason
    assert found.reason.endswith("2 more activities can get no crew")


def test_a_new_task_takes_whoever_the_others_do_not_want_back():
    people = [Resource(name, capacity=1, skills=["weld"]) for name in ("Ann", "Bob", "Cy")]
    tasks = [Activity(key, 2, needs={"weld": 1}) for key in ("new", "a", "b")]
    for pair in permutations(["Ann", "Bob", "Cy"], 2):
        rows = [
            {"id": key, "start": 1, "assignments": [{"resource": name, "skill": "weld"}]}
            for key, name in zip("ab", pair, strict=True)
        ]
        found = solve(Instance(tasks, people), start_from={"schedule": rows}, objective="shift,makespan")
        assert tuple(crew[0].resource for crew in found.schedule.crews[1:]) == pair


@pytest.fixture(scope="module")
def solved():
    projects = [(seed, naive_crews.random_project(seed)) for seed in range(80)]
    found = [(seed, p, solve(p, method="cpsat", workers=1).schedule) for seed, p in projects if p.has_needs]
    return [each for each in found if each[2]]


def test_exchanges_keep_every_finish_and_cost(solved):
    exchanged = 0
    for seed, project, found in solved:
        rng = random.Random(seed)
        earlier = {
            position: tuple(
                each._replace(resource=rng.choice(project.skilled[each.skill]).id) for each in crew
            )
            for position, crew in enumerate(found.crews)
        }
        finishes = verify.finishes(project, found)
        after = replace(found, crews=exchanges.exchanged(project, found, finishes, earlier))
        assert (verify.violations(project, after), verify.finishes(project, after)) == ([], finishes)
        if not project.terms & {"peak", "overload"}:
            assert verify.values(project, after) == verify.values(project, found)
        exchanged += after != found
    assert exchanged > 3


def test_a_warm_start_is_no_worse(solved):
    for _, project, found in solved:
        first = solve(project, start_from=found, progress=lambda step: step.makespan is not None, workers=1)
        assert verify.values(project, first.schedule) == verify.values(project, found)
