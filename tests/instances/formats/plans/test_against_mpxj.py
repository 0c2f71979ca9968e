"""Real and generated plans, with MPXJ's reader and schedulers as the oracle."""

from datetime import datetime

import pytest

from cpsolver.results import export
from instances import formats
from instances.formats.plan.working_time import WorkingTime
from tests.instances.formats.plans import made, oracle
from tests.instances.formats.plans.made import exception, xml

FINISHES = {
    "airport.xer": "2013-02-27T17:00:00",
    "marketing.xml": "2004-07-30T12:00:00",
    "three-point.xml": "2006-11-14T13:42:24",
    "links.xml": "2018-11-02T17:00:00",
    "assorted.xml": "2003-03-18T08:00:00",
    "availability.xml": "2009-06-11T08:00:00",
}
ROUNDING = {"three-point.xml": 90}
"""Seconds. MPXJ goes by each assignment's work, which this file rounds to minutes, and we by the duration."""
UNLIKE_MPXJ = {"marketing.xml": {"115"}}
"""MPXJ ignores the constraint on this task's summary. Our dates are the file's."""
SEEDS = range(12)
RECURRING = {
    "every third day": {"Type": 7, "Period": 3},
    "Tuesdays and Fridays": {"Type": 6, "Period": 1, "DaysOfWeek": 4 + 32},
    "every other Monday": {"Type": 6, "Period": 2, "DaysOfWeek": 2},
    "the 31st or last of a month": {"Type": 4, "Period": 1, "MonthDay": 31},
    "the second Wednesday of a quarter": {"Type": 5, "Period": 3, "MonthItem": 6, "MonthPosition": 1},
    "1 July": {"Type": 2, "Month": 6, "MonthDay": 1},
    "the last Monday in May": {"Type": 3, "Month": 4, "MonthItem": 4, "MonthPosition": 4},
}


def differences(instance, ours, theirs, seconds=0):
    """Of two times with no work between them, such as 17:00 and 8:00, a program may show either."""
    assert ours.keys() == theirs.keys()
    calendars = {calendar.id: WorkingTime(calendar) for calendar in instance.calendars}
    of_resource = {resource.id: resource.calendar for resource in instance.resources}
    found = {}
    for activity in instance.activities:
        own = (
            [activity.calendar]
            if activity.calendar
            else [of_resource[key] for key in activity.modes[0].demands]
        )
        for pair in zip(ours[activity.id], theirs[activity.id], strict=True):
            times = list(map(datetime.fromisoformat, pair))
            if any(abs(calendars[key].between(*times)) > seconds for key in own or [instance.calendar]):
                found[activity.id] = ours[activity.id], theirs[activity.id]
    return found


def round_trip(paths, folder):
    """For each plan: the project, its result, and what MPXJ makes of the file and of our two exports."""
    cases, files = [], []
    for path in paths:
        instance = formats.read(path)
        result = made.solve(instance)
        formats.write(instance, stripped := folder / f"{path.name}.json")
        export.save(result, kept := folder / f"{path.name}.kept.xml")
        export.save(anew := made.solve(formats.read(stripped)), new := folder / f"{path.name}.new.xml")
        cases.append({"name": path.name, "instance": instance, "kept": (result, kept), "new": (anew, new)})
        files += [path, kept, new]
    seen = iter(oracle.ask(files))
    return {
        path.name: case | {"seen": {key: next(seen) for key in ("file", "kept", "new")}}
        for path, case in zip(paths, cases, strict=True)
    }


@pytest.fixture(scope="module")
def real(shared, tmp_path_factory):
    return round_trip([shared / "plans" / name for name in FINISHES], tmp_path_factory.mktemp("real"))


@pytest.fixture(scope="module")
def generated(tmp_path_factory):
    folder = tmp_path_factory.mktemp("generated")
    for seed in SEEDS:
        (folder / f"{seed}.xml").write_text(made.at_random(seed))
    return round_trip([folder / f"{seed}.xml" for seed in SEEDS], folder)


@pytest.fixture(params=[*FINISHES, *(f"{seed}.xml" for seed in SEEDS)])
def case(request):
    return request.getfixturevalue("real" if request.param in FINISHES else "generated")[request.param]


@pytest.mark.parametrize(("name", "finish"), FINISHES.items())
def test_without_limits_a_real_plan_keeps_its_own_dates(shared, name, finish):
    instance = formats.read(shared / "plans" / name)
    result = made.solve(instance, unlimited=True)
    assert result.to_dict()["finish_date"] == finish
    own = {key: [time.isoformat() for time in times] for key, times in instance.origin.dates.items()}
    assert differences(instance, made.dates(result), own) == {}


@pytest.mark.parametrize("name", FINISHES)
@pytest.mark.parametrize("extension", [".json", ".xml"])
def test_a_real_plan_survives_convert(shared, command, name, extension):
    assert command("convert", shared / "plans" / name, f"copy{extension}").code == 0
    copy, original = formats.read(f"copy{extension}"), formats.read(shared / "plans" / name)
    # The WBS puts them in another order.
    assert {each.id: each for each in copy.activities} == {each.id: each for each in original.activities}
    if extension == ".json":
        assert copy == original


@oracle.needed
def test_without_limits_the_dates_are_those_of_mpxj(case):
    ours = made.whole_dates(case["instance"], unlimited=True)
    found = differences(
        case["instance"], ours, case["seen"]["file"]["recalculated"], ROUNDING.get(case["name"], 0)
    )
    assert found.keys() == UNLIKE_MPXJ.get(case["name"], set())


@oracle.needed
@pytest.mark.parametrize("kind", ["kept", "new"])
def test_an_export_has_our_dates_and_no_overload_even_when_recalculated(case, kind):
    (result, _), seen = case[kind], case["seen"][kind]
    assert seen["names"] == case["seen"]["file"]["names"]
    assert seen["read"] == made.whole_dates(result)
    rounding = ROUNDING.get(case["name"], 0) * (kind == "kept")
    assert differences(result.instance, made.whole_dates(result), seen["recalculated"], rounding) == {}
    assert seen["overloads"] == []


@oracle.needed
def test_an_export_has_the_same_links(case):
    assert case["seen"]["kept"]["links"] == case["seen"]["file"]["links"]
    links = {(link.id, a.id, link.type) for a in case["instance"].activities for link in a.links}
    assert {tuple(link[:3]) for link in case["seen"]["new"]["links"]} == links


@oracle.needed
@pytest.mark.parametrize("kind", ["kept", "new"])
def test_an_export_does_not_hold_back_another_solve(case, kind):
    result, path = case[kind]
    again = formats.read(path)
    assert made.solve(again).to_dict()["finish_date"] == result.to_dict()["finish_date"]
    assert made.dates(again, unlimited=True) == made.dates(case["instance"], unlimited=True)


@oracle.needed
def test_the_generated_plans_needed_levelling(generated):
    assert sum(bool(case["seen"]["file"]["overloads"]) for case in generated.values()) > len(SEEDS) / 2


@oracle.needed
def test_recurring_exceptions_and_work_weeks_give_the_hours_of_mpxj(tmp_path):
    season = xml(
        "WorkWeek", made.period(40, 70), made.week({day: made.OFFICE[: day % 3] for day in range(1, 8)})
    )
    rules = [xml("Exceptions", exception(9, 700, **fields)) for fields in RECURRING.values()]
    rules.append(xml("Exceptions", exception(48, 52, made.OFFICE[1:])) + xml("WorkWeeks", season))
    paths = [tmp_path / f"{number}.xml" for number in range(len(rules))]
    for path, rule in zip(paths, rules, strict=True):
        path.write_text(made.project(made.task(1), standard=made.OFFICE_WEEK + rule))
    for path, seen in zip(paths, oracle.ask(paths), strict=True):
        (calendar,) = formats.read(path).calendars
        assert calendar.exceptions
        assert [sum(b - a for a, b in calendar.hours(day)) / 3600 for day in oracle.DAYS] == seen["hours"], (
            path
        )
