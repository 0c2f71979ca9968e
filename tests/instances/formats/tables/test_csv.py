"""What a table's cells mean, and that the way of saving it changes nothing."""

import csv
import io
import random
from datetime import date, datetime, timedelta

import pytest

from cpsolver import Activity, InputError, Instance, Link, Mode, Resource
from instances import verify
from instances.formats import parse
from instances.model.changes import Changes, with_reading
from instances.model.schedule import Schedule

ROWS = [
    ["ID", "Name", "Duration", "Predecessors", "Resources"],
    ["1", "Dig, café", "3", "", "Fitter[50%]"],
    ["2", "Pour", "2 days?", "1", "Fitter[200%],Crane"],
    ["3", "Frame", "1 wk", "1,2SS+1d", "crane"],
]
PLAN = Instance(
    [
        Activity("1", 3, {"Fitter": 1}, name="Dig, café"),
        Activity("2", 2, {"Fitter": 4, "Crane": 1}, name="Pour", predecessors=["1"]),
        Activity("3", 5, {"Crane": 1}, name="Frame", predecessors=["1", Link("2", "SS", 1)]),
    ],
    [Resource("Fitter", capacity=4, scale=2), Resource("Crane", capacity=1)],
    name="plan",
)


def saved(rows=ROWS, **dialect):
    file = io.StringIO()
    csv.writer(file, **dialect).writerows(rows)
    return file.getvalue()


def table(text, changes=None, **dates):
    return parse(text.encode(), "plan.csv", with_reading(changes or Changes(), **dates))


def links(instance):
    return {activity.id: list(activity.predecessors) for activity in instance.activities}


WAYS = {
    "clean": saved().encode(),
    "semicolons": saved(delimiter=";").encode("cp1252"),
    "tabs": saved(delimiter="\t").encode("utf-16"),
    "all quoted": saved(quoting=csv.QUOTE_ALL).encode("utf-8-sig"),
    "stray byte": saved().encode() + b"# \xe9, \xc3\xa9",
    "names that look alike": saved().replace("crane", "\uff23rane.").replace(",3,", ",\uff13,").encode(),
    "sep line": ("sep=:\r\n" + saved(delimiter=":")).encode(),
    "title": ('"Big" plan; draft\n,,,,\n\n' + saved()).encode(),
    "empty rows": saved(lineterminator="\n,,,,\n\n").encode(),
    "empty columns": saved([["", *row, "", ""] for row in ROWS]).encode(),
    "padded": "\n".join(" , ".join(f'"{cell}"' for cell in row) for row in ROWS).encode(),
    "reversed columns": saved([row[::-1] for row in ROWS]).encode(),
    "repeated header": saved([*ROWS[:2], ROWS[0], *ROWS[2:]]).encode(),
    "sum and footer": saved([*ROWS, ["", "Total", "10"], ["Printed by Ann"]]).encode(),
    "float ids": saved([ROWS[0], *([f"{row[0]}.0", *row[1:]] for row in ROWS[1:])]).encode(),
    "other words": saved(
        [["#", "TASK_NAME", "Duration\n(days)", "depends on", "Resource Names"], *ROWS[1:]]
    ).encode(),
    "german": saved([["Nr.", "Vorgangsname", "Dauer", "Vorgänger", "Ressourcennamen"], *ROWS[1:]]).encode(),
}


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("name", ["plan.csv", "plan"])
def test_the_way_of_saving_changes_nothing(way, name):
    assert parse(WAYS[way], name) == PLAN


@pytest.mark.parametrize(
    ("text", "periods", "seconds"),
    [
        *((text, 4, None) for text in ("4", "4.0", "4,0", "4 Tage", "32h", "P4D", "PT32H0M0S", "32:00")),
        *((text, 12, 3600) for text in ("1,5", "1.5 days", "1d 4h", "720 min")),
        ("1.4 wks", 7, None),
        ("0.1", 48, 60),
        ("1 200", 1200, None),
    ],
)
def test_durations(text, periods, seconds):
    plan = table(f"id;duration\na;{text}")
    assert (plan.activities[0].modes[0].duration, plan.period_seconds) == (periods, seconds)


def test_a_heading_gives_the_unit():
    plan = table("id,Duration (h),pred\na,16,\nb,1d,a+2")
    assert [a.modes[0].duration for a in plan.activities] == [16, 8]
    assert (links(plan)["b"], plan.period_seconds) == ([Link("a", lag=2)], 3600)


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        *((cell, ["3", "5"]) for cell in ("3,5", "3;5", "3 5", "3, 5,", "3.5", "3FS,5", "03 and Five")),
        *((cell, []) for cell in ("", "-", "none", "0")),
        *(
            (cell, [Link("3", lag=2)])
            for cell in ("3FS+2d", "3 fs + 2 days", "3+2", "3-FS=P2D", "3EA+2 Tage")
        ),
        ("3SS-1 day", [Link("3", "SS", -1)]),
        ("3-SS=P-1D", [Link("3", "SS", -1)]),
        ("3FF+50%", [Link("3", "FF", 2)]),
        ("3FS+0,4w,5SF", [Link("3", lag=2), Link("5", "SF")]),
        ("3FS+2,5SS", [Link("3", lag=2), Link("5", "SS")]),
        ("3.1", ["3", "10"]),
        ("3.0", ["3"]),
        ("A-1", ["A-1"]),
        ("GLASS FF", [Link("GLASS", "FF")]),
    ],
)
def test_links(cell, expected):
    text = f'id,name,duration,predecessors\n3,,4,\n5,Five,1,\n10,,1,\nA-1,,1,\nGLASS,,1,\nz,,1,"{cell}"'
    assert links(table(text))["z"] == expected


def test_tables_without_ids():
    assert links(table("Activity,Time,Immediate predecessors\nA,2,\nB,3,A")) == {"A": [], "B": ["A"]}
    assert links(table("Task Name,Duration,Predecessors\nDig,2,\nPour,3,1")) == {"1": [], "2": ["1"]}
    assert links(table("Task,Duration,Successors\nDig,2,pour\nPour,3,")) == {"Dig": [], "Pour": ["Dig"]}
    assert len(table("Task,Duration\nReview,2\nReview,3").activities) == 2


def test_rows_of_one_id_are_modes():
    plan = table("id,name,duration,pred,Crew\na,Dig,1,,\nb,Frame,2,a,4\nb,,5,,2")
    assert plan.activities[1] == Activity(
        "b", modes=[Mode(2, {"Crew": 4}), Mode(5, {"Crew": 2})], predecessors=["a"], name="Frame"
    )


def test_one_warning_lists_all_that_was_ignored_or_assumed(caplog):
    text = "id,duration,Crew,Price,Trade,Notes\né,0.5,2,900,paint,soon"
    plan = parse(text.encode("cp1252"), "plan.csv")
    assert plan.resources == (Resource("Crew", capacity=2),)
    [warning] = caplog.messages
    parts = ("not UTF-8", "resources: 'Crew'", "columns: 'Price', 'Trade'", "Crew=2", "in hours")
    assert [part for part in parts if part not in warning] == []


@pytest.mark.parametrize("changes", [Changes(capacity={"Crew": 3}), Changes(unlimited=True)])
def test_an_overridden_capacity_is_not_announced(changes, caplog):
    table("id,duration,Crew\na,1,2", changes)
    assert caplog.messages == []


def test_beside_a_list_of_resources_a_column_is_one_only_if_it_is_named(caplog):
    text = "id,duration,resources,Floor,Crane\na,1,Ann,3,1"
    assert [r.id for r in table(text, Changes(capacity={"Crane": 1})).resources] == ["Crane", "Ann"]
    assert "ignored columns: 'Floor';" in caplog.text


@pytest.mark.parametrize("rest", ["Capacity,,3", "\nResource,Max units\ncrew,300%"])
def test_capacities_below_the_tasks(rest, caplog):
    assert [r.capacity for r in table(f"id,duration,Crew\na,1,2\n{rest}").resources] == [3]
    assert caplog.messages == []


@pytest.mark.parametrize("cell", ["A[2]", "A (200%)", "2 x A", "A:2", "A x2", "A,a", "A[2,0];Sand[5 t]"])
def test_demands(cell):
    assert table(f'id,duration,resources\nt,1,"{cell}"').activities[0].modes[0].demands == {"A": 2}


OUTLINE = [
    ("1", "Prepare", "", "1", "1", ""),
    ("2", "   Survey", "", "2", "1.1", "1"),
    ("3", "   Clear", "2", "2", "1.2", "1"),
    ("4", "   Permit", "", "2", "1.3", "1"),
    ("5", "Build", "1", "1", "2", ""),
    ("6", "   Walls", "", "2", "2.1", "5"),
    ("7", "      East", "", "3", "2.1.1", "6"),
    ("8", "   Roof", "6", "2", "2.2", "5"),
]


@pytest.mark.parametrize(
    ("heading", "column"), [("Outline Level", 3), ("WBS", 4), ("Parent", 5), ("Notes", 5)]
)
def test_summaries_pass_on_their_links_and_dates(heading, column):
    rows = [[*row[:3], row[column], 1, 30 if row[0] == "5" else ""] for row in OUTLINE]
    plan = table(saved([["ID", "Name", "Predecessors", heading, "Duration", "Deadline"], *rows]))
    assert links(plan) == {"2": [], "3": ["2"], "4": [], "7": ["3", "4"], "8": ["7"]}
    assert [activity.deadline for activity in plan.activities] == [None, None, None, 30, 30]


@pytest.mark.parametrize(
    "text",
    [
        "id,duration\n1,9\n1.1,1\n2,2",
        "id,name,duration\n1,All,9\na,   Dig,1\n2,End,2",
        "id,duration,Summary\n1,9,Yes\na,1,No\n2,2,No",
        "id,duration,Level\n1,9,1\na,1,2\n2,2,1",
    ],
)
def test_a_summary_that_is_only_likely_is_announced(text, caplog):
    assert [activity.modes[0].duration for activity in table(text).activities] == [1, 2]
    assert "summaries of the rows below them: '1'" in caplog.text


def test_an_empty_row_of_ms_project_does_not_end_a_summary():
    rows = "1,First,1,,1\n2,Phase,,1,1\n3,Dig,1,,2\n4,,,,0\n5,Pour,1,,2"
    plan = table(f"ID,Name,Duration,Predecessors,Outline Level\n{rows}")
    assert links(plan) == {"1": [], "3": ["1"], "5": ["1"]}


def test_figures_are_no_resources(caplog):
    assert table("id,duration,Hours,Total cost\na,1,8,900").resources == ()
    assert "ignored columns: 'Hours', 'Total cost'" in caplog.text


def test_durations_count_working_days_as_a_walk_through_the_calendar_does():
    rng = random.Random(1)
    for _ in range(30):
        start, days = date(2026, 3, 2) + timedelta(rng.randrange(7)), rng.randint(1, 20)
        week = rng.sample(range(7), rng.randint(1, 7))
        holidays = [start + timedelta(rng.randrange(20)) for _ in range(3)]
        names = ",".join(f"{date(2026, 3, 2 + day):%A}" for day in week)
        plan = table(f"id,duration\na,{days}", start_date=start, workdays=names, holidays=holidays)
        walk = (start + timedelta(day) for day in range(999))
        last = [day for day in walk if day.weekday() in week and day not in holidays][days - 1]
        assert plan.when(verify.makespan(plan, Schedule((0,), (0,)))) == f"{last} 17:00"


@pytest.mark.parametrize(
    "text",
    [
        *("2026-03-04", "2026/3/4", "4.3.2026", "04.03.26", "4 March 2026", "Mar 4th, 2026", "04-Mar-26*"),
        *("Wed 3/4/26", "Wed 04/03/26 5:00 PM", "2026-03-04T17:00:00", "2026-03-04 00:00:00", "46085", "3"),
    ],
)
def test_deadlines(text):
    plan = table(f'Start date,2026-03-02\nid,duration,deadline\na,1,"{text}"')
    assert plan.when(plan.activities[0].deadline) == "2026-03-04 17:00"


@pytest.mark.parametrize(("other", "meant"), [("13/04/2026", "2026-04-03"), ("04/13/2026", "2026-03-04")])
def test_other_dates_settle_the_order_of_day_and_month(other, meant):
    plan = table(f"id,duration,release,deadline\na,1,03/04/2026,{other}", start_date="2026-03-02")
    assert plan.when(plan.activities[0].release) == f"{meant} 08:00"


def test_starts_and_finishes_are_the_plan_before_levelling():
    plan = table("Task,Start,Finish\nDig,2026-03-05,2026-03-09\nPour,2026-03-10,2026-03-10")
    assert (plan.start, plan.period_seconds) == (datetime(2026, 3, 5, 8), 3600)
    assert [(a.modes[0].duration, a.start) for a in plan.activities] == [(24, None), (8, None)]
    assert plan.origin.dates["Dig"] == (datetime(2026, 3, 5, 8), datetime(2026, 3, 9, 17))


def test_elapsed_time_and_constraints():
    text = (
        "id,duration,pred,Constraint Type,Constraint Date\n"
        "a,2ed,,Must Start On,2026-03-06\nb,1,aFS+1ed;aSS+1d,As Soon As Possible,NA"
    )
    plan = table(text, start_date="2026-03-06")
    assert plan.when(verify.finishes(plan, Schedule((0, 0), (0, 72)))[0]) == "2026-03-08 08:00"
    assert plan.activities[0].start == 0
    assert links(plan)["b"] == [Link("a", lag=24), Link("a", "SS", 8, calendar=plan.calendar)]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("what,ever\n1,2", "no header row"),
        ("id,duration", "line 1: no task"),
        ("id,duration,Duration\na,1,2", "line 1: two columns"),
        ("id,duration,predecesors\na,1,\nb,1,a", "line 1: .*did you mean 'predecessors'"),
        ("id,name,duration\na,Dig,", "line 2: task 'a' has no duration"),
        ("id,duration\na,-1", "line 2: '-1' is not a duration"),
        ("id,duration\na,#REF!", "line 2: .*#REF!"),
        ("id;duration\na;1.500", "line 2: .*thousands"),
        ('id,duration\na,"1\nb,2', "line 2: its quotes"),
        ("id,duration,pred\n1,1,\n2,1,\n3,1,1,2", "line 4: it has 4 cells"),
        ("id,duration,pred\ndig,1,\nb,1,digg", "line 3: .*did you mean 'dig'"),
        ("id,duration,pred\n1,1,\n2,1,1-3", "line 3: '1-3' is neither"),
        ("id,duration,pred\n1,1,\n3,1,\n10,1,\n11,1,3.1", "line 5: .*3;1 or 3;10"),
        ("id,duration,pred\na,1,b\nb,1,a", "line [23]: .*loop"),
        ("id,duration,pred\na,1,\nc,1,\nb,1,a\nb,2,c", "line 5: .*differ in predecessors"),
        ("id,name,duration\n1.1,Dig,1\n1.1,Pour,2", "line 3: .*has the id"),
        ("id,duration,level,pred\na,1,1,\nb,1,2,a", "line 3: .*part of the other"),
        ("id,duration,Crew\na,1,2\nb,1,2\nc,1,2o", "line 4: a demand"),
        ("id,duration,resources\na,1,Ann[-5%]", "line 2: .*not a demand"),
        ("id,duration,deadline\na,1,2026-03-04", "line 2: .*--start-date"),
        ("id,start,finish\na,03/04/2026,05/04/2026", "line 2: .*2026-04-03 or 2026-03-04"),
        ("Start,2026-03-02\nid,duration,due\na,1,2026-02-30", "line 3: .*neither a date"),
        ("Start,2026-03-02\nid,duration,pinned\na,1,2026-02-27", "line 3: .*before the project's start"),
        ("Workdays,mon-sat\nid,duration\na,1", "need the project's start"),
    ],
)
def test_errors_name_the_place_and_the_cause(text, cause):
    with pytest.raises(InputError, match=f"^plan.csv: .*{cause}"):
        table(text)


DATED = """Start date,2026-03-02
Working days,mon-sat
Working hours,08:00-16:00
Holidays,2026-03-10..2026-03-12
ID,Name,Duration,Predecessors,Resources,Start,Finish,Deadline,WBS
1,All,,,,,,4/30/26,1
2,Dig,3 days?,,"Ann[50%],Bob",Mon 3/2/26,2026-03-04 17:00,,1.1
3,Pour,,2SS+50%,2 x Bob,2026-03-03,2026-03-05,20,1.2
4,Dry,2ed,1FS-1d;3,,,,,2
Resource,Capacity,Total
Bob,2,30
"""


def test_a_damaged_table_gives_a_project_or_an_input_error():
    rng, outcomes = random.Random(1), set()
    pieces = [*'\n ,;"-+0.[]%:/=²٣', "", "1e99", "9" * 5000, "2199-12-31", "9999", "FS", "ed", "24:00"]
    for _ in range(1500):
        text = rng.choice([DATED, saved()])
        for _ in range(rng.randint(1, 3)):
            at = rng.randrange(len(text))
            text = text[:at] + rng.choice(pieces) + text[at + rng.choice([0, 1, 1, 5]) :]
        try:
            outcomes.add(type(table(text)))
        except InputError:
            outcomes.add(InputError)
    assert outcomes == {Instance, InputError}


@pytest.mark.parametrize("name", ["Ann", "van", "A"])
def test_a_marked_column_with_a_short_name_is_not_taken_for_a_misspelling(name):
    assert table(f"ID,Duration,Resource: {name}\n1,3,2\n").activities == (Activity("1", 3, {name: 2}),)
