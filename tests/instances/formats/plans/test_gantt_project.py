"""GanttProject's files. Expected dates are worked out from its scheduler's rules."""

import random
import re
import sys
from datetime import date, timedelta
from xml.sax.saxutils import quoteattr

import pytest

from instances.errors import InputError
from instances.formats import gantt_project
from instances.formats.source import Source
from tests.instances.formats.plans import made
from tests.instances.formats.plans.made import at

SS, FS, FF, SF = range(1, 5)


@pytest.fixture(autouse=True)
def no_java(monkeypatch):
    monkeypatch.setitem(sys.modules, "mpxj", None)


def tag(element, *inner, **values):
    pairs = (f" {key.replace('_', '-')}={quoteattr(str(v))}" for key, v in values.items() if v is not None)
    return f"<{element}{''.join(pairs)}>{''.join(inner)}</{element}>"


def day(number):
    return at(number)[:10]


def task(id, start, duration, *inner, **values):
    usual = {"id": id, "name": f"Task {id}", "meeting": "false", "start": day(start), "duration": duration}
    return tag("task", *inner, **usual | values)


def depend(id, kind=FS, lag=0, hardness="Strong"):
    return tag("depend", id=id, type=kind, difference=lag, hardness=hardness)


def marked(number, kind="HOLIDAY", year=2026):
    return tag("date", year=year, month=3, date=number, type=kind)


def allocate(task, resource=0, load=100.0):
    return tag("allocation", task_id=task, resource_id=resource, load=load)


def project(*parts, weekend=("sat", "sun"), only_shown="false", empty_milestones="true"):
    def of(kind):
        return [part for part in parts if part.startswith(f"<{kind} ")]

    week = {key: int(key in weekend) for key in ("sun", "mon", "tue", "wed", "thu", "fri", "sat")}
    days = tag("day-types", tag("default-week", **week), tag("only-show-weekends", value=only_shown))
    lists = [tag(f"{kind}s", *of(kind)) for kind in ("resource", "allocation", "vacation")]
    tasks = tag("tasks", *of("task"), empty_milestones=empty_milestones)
    root = tag("project", tag("calendars", days, *of("date")), tasks, *lists, name="Barn", view_date=day(1))
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{root}'


def days(text, **options):
    """Each row's first and last day of March."""
    return [tuple(int(time[8:10]) for time in pair) for pair in made.dates(text, **options).values()]


ANN, BO = tag("resource", id=0, name="Ann"), tag("resource", id=1, name="Bo")


def test_links_at_any_depth_and_on_summaries_and_ids_are_row_numbers():
    plan = made.read(
        project(
            task(7, 2, 3, task(8, 2, 3, task(3, 2, 2, depend(0)), task(0, 4, 1)), depend(5)),
            task(5, 5, 2, task(9, 5, 2)),
        )
    )
    assert made.dates(plan) == {"3": [at(2), at(3, 17)], "4": [at(4), at(4, 17)], "6": [at(5), at(6, 17)]}
    assert [activity.predecessors for activity in plan.activities] == [(), ("3",), ("4",)]
    assert (plan.name, plan.comparison.different) == ("Barn", 0)


@pytest.mark.parametrize(
    ("kind", "lag", "expected"),
    [
        (FS, 0, (9, 10)),
        (FS, 2, (11, 12)),
        (FS, -1, (6, 9)),
        (SS, 1, (5, 6)),
        (FF, 0, (5, 6)),
        (SF, 3, (5, 6)),
    ],
)
def test_a_strong_link_pulls_its_task_and_lags_are_working_days(kind, lag, expected):
    assert days(project(task(0, 4, 3, depend(1, kind, lag)), task(1, 23, 2))) == [(4, 6), expected]


def test_a_task_stays_where_it_was_put_unless_a_strong_link_of_its_own_pulls_it():
    text = project(
        task(0, 2, 1, depend(1, hardness="Rubber"), depend(2, hardness="Rubber"), depend(4)),
        task(1, 10, 1),
        task(2, 2, 1),
        task(3, 12, 1),
        task(4, 11, 1, task(5, 11, 1)),
    )
    assert days(text) == [(2, 2), (10, 10), (3, 3), (12, 12), (11, 11)]


@pytest.mark.parametrize(("switch", "start"), [(1, 12), (0, 3), (None, 3)])
def test_an_earliest_begin_counts_only_if_it_is_switched_on(switch, start):
    second = task(1, start, 1, thirdDate=day(12), thirdDate_constraint=switch)
    assert days(project(task(0, 2, 1, depend(1)), second))[1] == (start, start)


@pytest.mark.parametrize(
    ("dates", "options", "last"),
    [
        ([], {}, 9),
        ([marked(4)], {}, 10),
        ([marked(4, None)], {}, 10),
        ([marked(4, year=2025)], {}, 9),
        ([marked(4, year="")], {}, 10),
        ([marked(4, "NEUTRAL")], {}, 9),
        ([marked(4, "NEUTRAL"), marked(4, year="")], {}, 10),
        ([marked(4, "WORKING_DAY"), marked(4, year="")], {}, 9),
        ([marked(7, "WORKING_DAY")], {}, 7),
        ([tag("date", year="", month=2, date=29)], {}, 9),
        ([], {"weekend": ("fri", "sat")}, 9),
        ([], {"weekend": ("sat",)}, 8),
        ([], {"only_shown": "true"}, 7),
        ([marked(4)], {"only_shown": "true"}, 8),
    ],
)
def test_the_calendar(dates, options, last):
    assert days(project(task(0, 2, 6), *dates, **options)) == [(2, last)]


@pytest.mark.parametrize(("back", "last"), [(6, 10), (5, 9), (4, 9)])
def test_days_off_end_the_day_before_their_end_and_are_named_as_the_cause(back, last):
    away = tag("vacation", start=day(4), end=day(back), resourceid=0)
    plan = made.read(project(task(0, 2, 5), task(1, 2, 5), ANN, BO, allocate(0), allocate(1, 1), away))
    assert days(plan) == [(2, last), (2, 6)]
    assert [cause.split(", ")[0] for cause in plan.comparison.causes] == [
        "work pauses on its people's days off"
    ]


def test_a_task_of_two_people_waits_for_the_one_who_is_away():
    away = tag("vacation", start=day(4), end=day(6), resourceid=0)
    assert days(project(task(0, 2, 5), ANN, BO, allocate(0), allocate(0, 1), away)) == [(2, 10)]


@pytest.mark.parametrize(("load", "last"), [(50.0, 3), (50.5, 5)])
def test_loads_are_percentages_of_one_person(load, last):
    text = project(task(0, 2, 2), task(1, 2, 2), ANN, allocate(0, load=50.0), allocate(1, load=load))
    assert max(finish for _, finish in days(text)) == last


def test_two_people_of_one_name_stay_two():
    twin = tag("resource", id=4, name="Ann")
    text = project(task(0, 2, 2), task(1, 2, 2), ANN, twin, allocate(0), allocate(1, 4))
    assert [resource.id for resource in made.read(text).resources] == ["Ann", "Ann (4)"]
    assert days(text) == [(2, 3), (2, 3)]


@pytest.mark.parametrize(("empty", "start"), [("true", 3), (None, 4)])
def test_a_milestone_takes_a_day_only_in_old_files(empty, start):
    tasks = task(0, 2, 1, depend(1)), task(1, 3, 1, depend(2), meeting="true"), task(2, start, 1)
    assert days(project(*tasks, empty_milestones=empty))[2] == (start, start)


def test_what_is_done_holds_nobody_and_what_remains_keeps_its_days():
    tasks = task(0, 2, 4, complete=50), task(1, 2, 2), task(2, 2, 9, complete=100)
    result = made.solve(project(*tasks, ANN, *map(allocate, range(3))))
    assert days(result) == [(4, 5), (2, 3), (2, 12)]
    assert [row["actual_start_date"] for row in result.rows()] == [at(2), None, None]
    assert result.instance.comparison.different == 0


def test_what_points_nowhere_is_left_out_with_a_warning(caplog):
    assert days(project(task(0, 2, 1, depend(9)), ANN, allocate(0, 3), allocate(5))) == [(2, 2)]
    assert "a link to a task that is not in the file is left out: 1 'Task 0'" in caplog.text
    assert "an assignment of a task or resource that is not in the file" in caplog.text


def test_a_plan_that_was_scheduled_day_by_day_gets_its_own_dates():
    for rng in map(random.Random, range(20)):
        off, starts, ends, links = rng.sample(range(2, 30), 3), [], [], [[] for _ in range(8)]
        worked = [
            n for n in range(2, 200) if n not in off and (date(2026, 3, 1) + timedelta(n - 1)).weekday() < 5
        ]
        for number in range(8):
            length, placed, floors = rng.choice([0, 1, 2, 4]), rng.randrange(10) * bool(number), []
            hardness = rng.choice(["Strong", "Rubber"])
            for before in rng.sample(range(number), min(number, rng.randrange(3))):
                kind, lag = rng.choice([SS, FS, FF, SF]), rng.choice([0, 0, 2, -1])
                floors.append(
                    (starts if kind in (SS, SF) else ends)[before] + lag - length * (kind in (FF, SF))
                )
                links[before].append(depend(number, kind, lag, hardness))
            starts.append(max(0, *floors) if floors and hardness == "Strong" else max([placed, *floors]))
            ends.append(starts[-1] + length)
        tasks = (task(n, worked[starts[n]], ends[n] - starts[n], *links[n]) for n in range(8))
        assert made.read(project(*tasks, *map(marked, off))).comparison == (8, 0, [])


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1251"])
def test_any_encoding(encoding):
    text = project(task(0, 2, 1, name="Крыша")).replace("UTF-8", encoding.removesuffix("-sig"))
    assert made.read(text.encode(encoding)).activities[0].name == "Крыша"


def test_other_programs_whose_root_is_project_are_left_to_mpxj():
    planner = b'<?xml version="1.0"?><project name="" mrproject-version="2"><calendars><day-types/>'
    assert not gantt_project.recognise(Source(planner, "plan.planner"))


def _nested(depth):
    return "".join(task(n, 2, 1).removesuffix("</task>") for n in range(depth)) + "</task>" * depth


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (project(), "the project has no task"),
        (project(task(0, 2, 1), task(0, 2, 1)), "two tasks have the id 0"),
        (project(task(0, 2, 1), ANN, ANN), "two resources have the id 0"),
        (project(task(3, 2, "two")), "the task with id 3: duration must be a number, not 'two'"),
        (project(task(3, 2, -1)), "the task with id 3: duration must be from 0"),
        (project(task(3, 2, 10**8)), "duration must be less than 200 years"),
        (project(task(3, 2, None)), "the task with id 3 has no duration"),
        (project(task(3, 2, 1)).replace(day(2), "02/03/2026"), "the task with id 3: start must be a date"),
        (project(task(3, 2, 1, depend(3, 9))), "id 3, <depend> number 1: type must be from 1 to 4"),
        (project(task(0, 2, 1), marked(32)), "<date> number 1: there is no day with year '2026', month '3'"),
        (project(task(0, 2, 1), marked(3, "FEAST")), "type must be one of HOLIDAY"),
        (project(task(0, 2, 1), ANN, tag("vacation", start=day(4), end=day(3), resourceid=0)), "no earlier"),
        (project(task(0, 2, 1, depend(1)), task(1, 2, 1, depend(0))), "form a loop"),
        (project(task(0, 2, 1), weekend="sun mon tue wed thu fri sat"), "too little working time"),
        (project(task(0, 2, 1))[:-20], "broken or cut off"),
        (project(_nested(101)), "nested too deeply"),
        (project(task(0, 2, 1)).replace("\n", '<!DOCTYPE p [<!ENTITY a "b">]>'), "DOCTYPE"),
    ],
    ids=lambda value: value[-30:],
)
def test_errors_name_the_place_and_the_cause(text, message):
    with pytest.raises(InputError, match=re.escape(message)):
        made.read(text, "plan.gan")
