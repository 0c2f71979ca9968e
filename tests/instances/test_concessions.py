import json
from dataclasses import asdict
from datetime import datetime

import pytest

from cpsolver import Activity, Calendar, InputError, Instance, Mode, Resource, Schedule
from instances.analysis.concessions import concede, listed
from instances.model import Origin
from instances.model.levelling import Levelling
from instances.verify import violations


def conceded(instance, starts, **flags):
    levelling = concede(instance, **flags)
    changed, schedule = levelling.apply(instance), Schedule((0,) * len(starts), starts)
    assert Levelling.from_dict(json.loads(json.dumps(asdict(levelling)))).apply(instance) == changed
    assert violations(changed, schedule) == []
    return list(listed(instance, changed, levelling, schedule))


def test_a_limit_rises_exactly_to_the_largest_assignment_that_is_still_to_do():
    activities = [
        Activity("done", 1, {"r": 30}, start=0, status="finished"),
        Activity("small", 1, {"r": 4, "fine": 1}),
        Activity("large", 2, {"r": [(1, 2, 7)]}),
        Activity("instant", 0, {"r": 50}),
    ]
    plan = Instance(activities, [Resource("r", capacity=3, scale=3), Resource("fine", capacity=1)])
    assert conceded(plan, (0, 1, 2, 4)) == [
        {"kind": "capacity", "resource": "r", "from": 1, "to": 7 / 3, "activity": "large"}
    ]
    assert concede(plan, fixed=["r"]) == Levelling()


def test_of_several_modes_the_one_that_lacks_least_counts():
    either = Activity("a", modes=[Mode(1, {"r": 9}), Mode(1, {"s": 3})])
    resources = [Resource("r", capacity=1), Resource("s", capacity=1)]
    assert concede(Instance([either], resources)).limits == {"s": 3}
    assert concede(Instance([either], resources), fixed=["s"]).limits == {"r": 9}
    assert concede(Instance([either, Activity("b", 1, {"r": 9})], resources)).limits == {"r": 9}


def test_a_budget_rises_to_the_least_that_is_spent():
    activities = [Activity(key, modes=[Mode(2, {"money": 4}), Mode(1, {"money": 9})]) for key in "ab"]
    [found] = conceded(Instance(activities, [Resource("money", total=5)]), (0, 0))
    assert (found["from"], found["to"]) == (5, 8)


def test_only_the_last_period_of_an_availability_is_extended():
    hired = Resource("r", capacity=0, periods=[(2, 4, 5), (6, 8, 2)])
    plan = Instance([Activity("early", 2, {"r": 2}), Activity("long", 5, {"r": 1})], [hired])
    assert concede(plan).apply(plan).resources[0].steps == [(0, 0), (2, 5), (4, 0), (6, 2)]
    assert conceded(plan, (2, 6)) == [
        {"kind": "capacity", "resource": "r", "from": 0, "to": 2, "activity": "long", "after": 8}
    ]


def test_dates_give_way_by_working_time():
    week = Calendar("week", {day: ["08:00-16:00"] for day in ("mon", "tue", "wed", "thu", "fri")})
    activities = [
        Activity("deadline", 8, deadline=8),
        Activity("pin", 1, start=0),
        Activity("next morning", 0, deadline=8),
    ]
    plan = Instance(
        activities, start="2026-03-06T08:00", period_seconds=3600, calendars=[week], calendar="week"
    )
    assert conceded(plan, (72, 73, 72)) == [
        {"kind": "late", "activity": "deadline", "by": 8},
        {"kind": "late", "activity": "pin", "by": 9},
    ]


def test_what_the_file_says_of_levelling():
    dates = dict.fromkeys("ab", (datetime(2026, 1, 1, 3), datetime(2026, 1, 1, 4)))
    origin = Origin(dates, pinned=frozenset("a"), as_late=frozenset("b"), unlevelled=frozenset("r"))
    activities = [Activity(key, 1, {"r": 1}) for key in "ab"]
    plan = Instance(
        activities, [Resource("r", capacity=1)], start="2026-01-01", period_seconds=3600, origin=origin
    )
    pinned, late = concede(plan).apply(plan).activities
    assert (pinned.release, pinned.soft_start, late.shift_weight) == (3, 3, 0)
    assert conceded(plan, (3, 3)) == []
    assert (concede(plan, only=["*"]).lifted, concede(plan, only=["r"]).lifted) == (("r",), ())


def test_resources_are_chosen_by_name_or_star():
    names = ["Crew [a]", "Crew b?", "crane", "Crane", "*"]
    plan = Instance([], [Resource(name, capacity=1) for name in names])

    def levelled(**flags):
        return [name for name in names if name not in concede(plan, **flags).lifted]

    assert levelled(only=["crew*"], except_=["*?"]) == ["Crew [a]"]
    assert levelled(only=["Crane", "C*w*]"]) == ["Crew [a]", "Crane"]
    assert levelled(except_=["CRANE"]) == ["Crew [a]", "Crew b?", "*"]
    with pytest.raises(InputError, match=r"--except: the project has no resource 'Crame'.*Crane"):
        levelled(except_=["Crame"])


@pytest.mark.parametrize(
    ("recorded", "said"),
    [
        ({"limit": {}}, "unknown key 'limit'"),
        ({"limits": {"r": -1}}, "units of 'r'"),
        ({"overloads": []}, "must map"),
        ({"lifted": "r"}, "must be a list"),
        ({"finish": 1.5}, "the finish"),
        ({"lifted": ["s"]}, "no resource 's'"),
    ],
)
def test_a_damaged_record_is_refused(recorded, said):
    with pytest.raises(InputError, match=said):
        Levelling.from_dict(recorded).apply(Instance([], [Resource("r", capacity=1)]))
