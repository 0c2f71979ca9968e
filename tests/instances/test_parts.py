"""Demands on part of an activity, and the actual start of work under way."""

import json
import random
from collections import Counter
from datetime import datetime

import pytest

from cpsolver import check, restore
from cpsolver.report import timeline
from instances import formats, verify
from instances.analysis import levelling
from instances.errors import InputError
from instances.formats.json_project import from_dict
from instances.model import Activity, Calendar, Instance, Mode, Origin, Resource
from instances.model.coarsen import coarsest
from instances.model.schedule import Schedule

WEEK = Calendar("week", {day: ["08:00-16:00"] for day in ("mon", "tue", "wed", "thu", "fri")})
DATED = {"start": "2026-03-02T08:00", "period_seconds": 3600, "calendars": [WEEK], "calendar": "week"}


def test_parts_are_added_up_and_joined_and_an_even_demand_has_none():
    mode = Mode(6, {"a": [(4, 6, 1), (0, 2, 1), (1, 4, 1)], "b": [(0, 3, 2), (3, 6, 2)], "c": [(1, 2, 0)]})
    assert mode.demands == {"a": 2, "b": 2}
    assert mode.parts == {"a": ((0, 1, 1), (1, 2, 2), (2, 6, 1))}
    assert mode.spends(Resource("a", capacity=2, total=9)) == 7
    assert mode != Mode(6, mode.demands)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"demands": {"r": [{"from": 1, "to": 4, "units": 1}]}}, "ends at 4, beyond the duration of 3"),
        ({"demands": {"r": [{"from": 2, "to": 1, "units": 1}]}}, "'r': the part from 2 to 1 ends before"),
        ({"demands": {"r": [{"from": 1, "to": 2}]}}, r"\[0\].demands.r\[0\]: .*needs the key 'units'"),
        ({"demands": {"money": [{"from": 1, "to": 2, "units": 1}]}}, "only a resource with a capacity"),
        ({"actual_start": "2026-03-02"}, "needs a start and period_seconds"),
        ({"actual_start": 3}, "actual_start must be a date"),
    ],
)
def test_errors_name_the_place_and_the_cause(keys, message):
    resources = [{"id": "r", "capacity": 1}, {"id": "money", "total": 5}]
    with pytest.raises(InputError, match=message):
        from_dict({"resources": resources, "activities": [{"id": "a", "duration": 3, **keys}]})


@pytest.mark.parametrize("keys", [{"demands": {"r": [(1, 2, 1)]}}, {"actual_start": "2026-02-27T09:30"}])
def test_json_keeps_them_and_the_benchmark_formats_refuse_them(keys, tmp_path):
    dates = {"start": "2026-03-02", "period_seconds": 60}
    project = Instance([Activity("a", 3, **keys)], [Resource("r", capacity=1)], **dates)
    formats.write(project, tmp_path / "p.json")
    assert formats.read(tmp_path / "p.json") == project
    for extension in ("sm", "mm", "rcp"):
        with pytest.raises(InputError, match="cannot hold"):
            formats.write(project, tmp_path / f"p.{extension}")


def test_coarsening_keeps_the_edges_and_units_of_parts_whole():
    resource = Resource("r", capacity=12, scale=12)
    project = Instance([Activity("a", 60, {"r": [(0, 20, 4), (30, 60, 6)]})], [resource], period_seconds=1)
    assert coarsest(project).activities[0].modes == (Mode(6, {"r": [(0, 2, 2), (3, 6, 3)]}),)


def test_the_verifier_agrees_with_counting_period_by_period():
    verdicts = Counter()
    for rng in map(random.Random, range(300)):
        off = set(rng.sample(range(12), rng.choice([0, 4])))
        load, spent, activities, starts = Counter(), 0, [], []
        for key in "abc":
            starts.append(rng.choice([time for time in range(8) if time not in off]))
            worked = [time for time in range(starts[-1], 30) if time not in off]
            first, last = sorted(rng.sample(range(5), 2))
            load.update(range(worked[first], worked[last - 1] + 1))
            spent += last - first
            activities.append(Activity(key, 4, {"r": [(first, last, 1)]}))
        resource = Resource("r", capacity=1, total=6, breaks=[(time, time + 1) for time in off])
        faults = str(verify.violations(Instance(activities, [resource]), Schedule((0, 0, 0), tuple(starts))))
        expected = max(load.values()) > 1, spent > 6
        assert ("in use" in faults, "spent" in faults) == expected
        verdicts[expected] += 1
    assert len(verdicts) == 4


def _inspection(review_day):
    """The checker is on `build` only on Friday."""
    activities = [
        Activity("build", 40, {"checker": [(32, 40, 1)]}, actual_start="2026-02-27T09:30"),
        Activity("review", 8, {"checker": 1}),
    ]
    days = {"build": (2, 6), "review": (review_day, review_day)}
    dates = {key: (datetime(2026, 3, a, 8), datetime(2026, 3, b, 16)) for key, (a, b) in days.items()}
    return Instance(activities, [Resource("checker", capacity=1)], **DATED, origin=Origin(dates))


def test_a_plan_is_overloaded_before_levelling_only_where_parts_meet():
    assert levelling.before(_inspection(5)).overloads == []
    (overload,) = levelling.before(_inspection(6)).overloads
    assert (overload.start, overload.end) == (datetime(2026, 3, 6, 8), datetime(2026, 3, 6, 16))


def test_the_result_shows_parts_and_the_actual_start():
    project, rows = _inspection(2), [{"id": "build", "start": 0}, {"id": "review", "start": 0}]
    assert check(project, {"schedule": rows}) == []
    result = restore(project, {"schedule": rows})
    assert [row["actual_start_date"] for row in result.rows()] == ["2026-02-27T09:30:00", None]
    (panel,) = timeline.data(result).panels
    assert "at most 1 in use" in json.dumps(panel)
