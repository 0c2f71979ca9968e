"""The values of objectives, worked out by hand."""

from dataclasses import replace
from datetime import datetime
from decimal import Decimal
from fractions import Fraction

import pytest

from instances.errors import InputError
from instances.formats import json_project, json_writer, parse
from instances.model import Activity, Calendar, Instance, Mode, Origin, Resource
from instances.model.coarsen import coarsest
from instances.model.objective import levels
from instances.model.schedule import Schedule
from instances.verify import Verifier, values

WEEK = Calendar("week", {day: ["00:00-24:00"] for day in ("mon", "tue", "wed", "thu", "fri")})
DATED = {"start": "2026-03-02", "period_seconds": 86_400, "calendars": [WEEK], "calendar": "week"}
RESOURCES = [
    Resource("crew", capacity=8, scale=2, cost=0.1, peak_weight=3, soft_capacity=4),
    Resource("steel", total=9, cost=2.5),
]
ACTIVITIES = [
    Activity("a", 3, {"crew": 3, "steel": 2}, cost=7, due=1, tardiness_weight=0.2, baseline_start=4),
    Activity("b", 4, {"crew": [(0, 1, 2)]}, due=15, earliness_weight=2, soft_deadline=4, soft_start=1),
    Activity("c", 0, {"crew": 8}, baseline_start=1, shift_weight=Decimal("0.5")),
]
SCHEDULE = Schedule((0, 0, 0), (0, 2, 7))


@pytest.mark.parametrize(
    ("term", "undated", "dated"),
    [
        ("makespan", 7, 6),
        ("tardiness", "0.4", "0.4"),
        ("earliness", 18, 10),
        ("shift", 7, 6),
        ("lateness", 3, 3),
        ("cost", "82.55", "72.55"),
        ("peak", "7.5", "7.5"),
        ("overload", "1.5", "1.5"),
    ],
)
def test_each_term_counts_the_working_periods_of_the_project(term, undated, dated):
    for keys, value in (({}, undated), (DATED, dated)):
        verifier = Verifier(Instance(ACTIVITIES, RESOURCES, cost_per_period=10, **keys))
        assert verifier.violations(SCHEDULE) == []
        assert verifier.term(term, SCHEDULE) == Fraction(value)


def test_a_soft_capacity_follows_the_periods_and_spares_work_that_has_begun():
    crane = Resource("crane", capacity=9, soft_capacity=4, periods=[(5, 9, 6)])
    begun = Activity("begun", 2, {"crane": 8}, start=0, status="started", soft_deadline=0)
    project = Instance([begun, Activity("next", 1, {"crane": 1}), Activity("last", 1, {"crane": 3})], [crane])
    verifier = Verifier(project)
    for starts, overload in (((0, 2, 3), 0), ((0, 1, 3), 5), ((0, 2, 5), 2)):
        assert verifier.term("overload", Schedule((0, 0, 0), starts)) == overload
    assert verifier.term("lateness", Schedule((0, 0, 0), (0, 2, 3))) == 0


def test_terms_are_added_within_a_level_without_rounding():
    project = Instance(ACTIVITIES, RESOURCES, objective="tardiness + cost,makespan")
    assert values(project, SCHEDULE) == (Fraction("12.95"), 7)


def test_every_key_survives_json():
    modes = [
        Mode(3, cost=Fraction(5, 6), range=(1.5, 9), needs={"weld": 2}),
        Mode(4, cost=Fraction(1, 3**20)),
    ]
    resources = [*RESOURCES, Resource("Ann", capacity=1, skills=["weld", "fit"])]
    activities = [*ACTIVITIES, Activity("d", modes=modes)]
    project = Instance(activities, resources, objective=["peak+cost", "shift"], cost_per_period=1 / 3)
    assert project.cost_per_period == Fraction(1, 3)
    assert parse(json_writer.dump(project).encode(), "p.json") == project


def test_longer_periods_keep_the_cost_and_the_range():
    activity = Activity("a", 120, {"crew": 4}, range=(90, 240), due=150)
    crew = Resource("crew", capacity=4, scale=4, cost=0.5)
    fine = Instance([activity], [crew], period_seconds=60, cost_per_period=2, objective="cost")
    coarse = coarsest(fine)
    assert coarse.activities[0].modes[0].range == (Fraction(3, 4), 2)
    assert values(coarse, Schedule((0,), (0,))) == values(fine, Schedule((0,), (0,))) == (300,)


def test_shift_compares_with_the_files_own_dates_unless_it_is_given_others():
    origin = Origin({"a": (datetime(2026, 3, 5), datetime(2026, 3, 6))})
    plan = Instance([Activity("a", 1), Activity("b", 1)], origin=origin, **DATED)
    assert [a.baseline_start for a in plan.activities] == [None, None]
    assert [a.baseline_start for a in replace(plan, objective="shift").activities] == [3, None]
    given = (Activity("a", 1), Activity("b", 1, baseline_start=2))
    assert replace(plan, activities=given, objective="shift").activities == given


@pytest.mark.parametrize(
    ("objective", "message"),
    [
        ("tardyness", "unknown term 'tardyness'; did you mean 'tardiness'"),
        ("speed", "the terms are makespan, tardiness, earliness, cost, peak, shift$"),
        (["cost,peak"], "give each level as its own member"),
        ("cost+", "an empty term"),
        ("cost+cost", "'cost' twice in one level"),
        ("cost,cost", "the level 'cost' twice"),
        ([], "must be a list such as"),
        ([3], "must be text such as"),
        ({"cost": 1}, "must be a list such as"),
    ],
)
def test_bad_objectives(objective, message):
    with pytest.raises(InputError, match=message):
        levels(objective)


@pytest.mark.parametrize(
    ("term", "message"), [("tardiness", "no activity has a due date"), ("shift", "--start-from")]
)
def test_a_term_with_nothing_to_count(term, message):
    with pytest.raises(InputError, match=message):
        Instance([Activity("a", 1)], objective=term).check_objective()
    Instance(ACTIVITIES, RESOURCES, objective=term).check_objective()


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"duration": 3, "range": [4, 9]}, "the range from 4 to 9 leaves out the duration of 3"),
        ({"duration": 3, "range": [9, 1]}, "ends before it begins"),
        ({"duration": 3, "range": [1, 3, 9]}, "the range must be the least and the greatest"),
        ({"duration": 3, "cost": -1}, "the cost must not be negative"),
        ({"duration": 3, "cost": "5"}, "the cost must be a number"),
        ({"duration": 3, "shift_weight": True}, "the shift_weight must be a number"),
        ({"duration": 3, "tardiness_weight": 0.123456789}, "at most 6 decimals"),
        ({"duration": 3, "cost": float("nan")}, "must be a number"),
        ({"duration": 3, "due": 1.5}, "the due date must be a whole number"),
        ({"duration": 3, "needs": ["weld"]}, "needs must map skills to units"),
        ({"modes": [{"duration": 3}], "cost": 1}, "give the cost in each of those"),
    ],
)
def test_bad_keys_name_their_activity(keys, message):
    with pytest.raises(InputError, match=rf"activities\[0\]: activity 'a': .*{message}"):
        json_project.from_dict({"activities": [{"id": "a", **keys}]})
