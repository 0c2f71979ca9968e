"""Work that is done or under way, and what a table's own dates say of its calendar."""

import random
from datetime import date, datetime, timedelta

import pytest

from cpsolver import Activity, InputError, check, solve
from instances.formats import parse
from instances.model.changes import Changes, with_reading

UNDER_WAY = """ID,Duration,Predecessors,Resources,Start,Finish,% Complete
dig,2,,Ann,2026-03-02,2026-03-03,100%
pour,4,dig,Ann,2026-03-04,2026-03-09,50%
wash,1,pourSS+1d,Bob,2026-03-09,2026-03-09,0%
paint,1,,Ann,2026-03-10,2026-03-10,
"""


def table(text, **flags):
    return parse(text.encode(), "plan.csv", with_reading(Changes(), **flags))


def solved(plan):
    result = solve(plan, method="cpsat", workers=1)
    assert check(plan, result) == []
    return {row["id"]: (row["start_date"][5:13], row["finish_date"][5:13]) for row in result.rows()}


def test_what_remains_is_not_put_in_the_past(caplog):
    plan = table(UNDER_WAY)
    dig, pour, _, paint = plan.activities
    assert (dig.status, dig.modes[0].demands) == ("finished", {})
    assert (pour.actual_start, pour.modes[0].duration) == (datetime(2026, 3, 4, 8), 16)
    assert pour.release == paint.release
    dates = solved(plan)
    assert (dates["dig"], dates["wash"]) == (("03-02T08", "03-03T17"), ("03-06T08", "03-06T17"))
    assert max(finish for _, finish in dates.values()) == "03-10T17"
    assert "1 finished, 1 under way" in caplog.text
    assert "no earlier than 2026-03-05 17:00" in caplog.text


def test_what_remains_follows_the_status_date():
    dates = solved(table(f"My plan,,Status date:,2026-03-11\n{UNDER_WAY}"))
    assert dates["wash"] == ("03-12T08", "03-12T17")
    assert max(finish for _, finish in dates.values()) == "03-16T17"


@pytest.mark.parametrize(
    "text",
    [
        "Task,Duration,Start,Progress\na,2,2026-03-02,100%\nb,1,2026-03-04,\nc,1,,",
        "Start date,2026-03-02\nTask,Duration,Actual finish\na,2,2026-03-03\nb,1,\nc,1,",
    ],
)
def test_work_without_dates_of_its_own_is_not_put_in_the_past(text):
    assert solved(table(text))["c"] == ("03-04T08", "03-04T17")


@pytest.mark.parametrize("heading", ["Planned % Complete", "Baseline % complete", "Expected progress"])
def test_planned_progress_is_none(heading):
    assert table(f"id,duration,{heading}\na,2,100").activities == (Activity("a", 2),)


def test_dates_within_a_weekend_are_announced(caplog):
    table("Task,Start,End\nMove,2026-03-07,2026-03-08")
    assert "no working time take none (see --workdays): 'Move'" in caplog.text


def test_progress_can_be_ignored():
    plan = table(UNDER_WAY, column={"ignore": "% Complete"})
    assert [(a.status, a.modes[0].duration) for a in plan.activities[:2]] == [(None, 16), (None, 32)]


def test_actual_dates_overrule_planned_ones():
    text = (
        "ID,Duration,Start,Finish,Actual Start,Actual Finish,Remaining Duration\n"
        "a,2,2026-03-03,2026-03-04,2026-03-02,2026-03-05,\nb,4,2026-03-05,2026-03-10,2026-03-06,,3"
    )
    assert solved(table(text)) == {"a": ("03-02T08", "03-05T17"), "b": ("03-09T08", "03-11T17")}


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        *(
            (heading, ("100%", "25%", "0%"))
            for heading in ("Percent_Comp", "% abgeschlossen", "Progress (%)", "Pct of task complete")
        ),
        *(
            ("Pct Complete", cells)
            for cells in (("100", "25", ""), ("1", "0.25", "0"), ("Done", "25 %", "no"))
        ),
        ("Remaining Duration", ("0", "3", "2")),
    ],
)
def test_without_dates_the_plan_begins_now(heading, cells):
    text = "id,duration,pred,Crew,{}\na,9,,1,{}\nb,4,a,1,{}\nc,2,bSS+2,,{}".format(heading, *cells)
    assert table(text).activities == (
        Activity("a", 0, start=0, status="finished"),
        Activity("b", 3, {"Crew": 1}, predecessors=["a"]),
        Activity("c", 2, release=1),
    )


def test_a_status_says_only_what_is_finished():
    plan = table("id,duration,Status\na,2,Completed\nb,3,In progress\nc,1,1")
    assert [(a.status, a.modes[0].duration) for a in plan.activities] == [
        ("finished", 0),
        (None, 3),
        (None, 1),
    ]


def test_a_part_of_a_begun_task_moves_with_what_is_done():
    plan = table('id,duration,resources,progress\na,10,"Ann[1 from 0 to 2],Bob[1 from 4 to 7]",50%')
    assert plan.activities == (Activity("a", 5, {"Bob": [(0, 2, 1)]}),)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("id,duration,progress\na,1,120", "line 2: .*more than 100%"),
        ("id,duration,actual start,actual finish\na,1,5,2", "line 2: .*finished before it started"),
        ("id,duration,resources\na,2,Ann[1 from 1 to 3]", "line 2: .*within the task"),
    ],
)
def test_errors(text, cause):
    with pytest.raises(InputError, match=cause):
        table(text)


@pytest.mark.parametrize("week", [range(5), range(6), range(7), (6, 0, 1, 2, 3)], ids=str)
@pytest.mark.parametrize("day_after", [0, 1])
def test_a_chain_gets_the_dates_of_a_walk_through_its_own_week(week, day_after):
    rng, rows, ends = random.Random(1), ["ID,Duration,Predecessors,Start,End"], []
    walk = (day for n in range(999) if (day := date(2026, 3, 2) + timedelta(n)).weekday() in week)
    for id in range(1, 31):
        days = [next(walk) for _ in range(rng.randint(1, 9))]
        rows.append(f"{id},{len(days)},{id - 1 or ''},{days[0]},{days[-1] + timedelta(day_after)}")
        ends.append(f"{days[-1]:%m-%d}T17")
    plan = table("\n".join(rows))
    assert [finish for _, finish in solved(plan).values()] == ends
    assert plan.origin.comparison.different == 0


WEEKENDS = "Task,Duration,Start,End\na,7,2026-03-02,2026-03-08\nb,3,2026-03-13,2026-03-15"


def test_a_week_that_is_given_holds(caplog):
    assert all(table(WEEKENDS).calendars[0].week)
    assert "agree on work mon-sun" in caplog.text
    assert not all(table(WEEKENDS, workdays="mon-fri").calendars[0].week)
    assert "the table's dates give others for 2 of 2 tasks, first 'a'" in caplog.text


def test_durations_in_another_unit_are_pointed_out(caplog):
    text = "Task,Duration,Start,End\na,2,2026-03-02,2026-03-13\nb,1,2026-03-02,2026-03-06"
    table(text)
    assert "give --column weeks=Duration" in caplog.text
    assert table(text, column={"weeks": "Duration"}).origin.comparison.different == 0


@pytest.mark.parametrize(
    ("link", "day", "hour", "different"),
    [
        ("a", 3, 17, 0),
        ("a", 4, 8, 0),
        ("aFS+1d", 4, 17, 0),
        ("aSS", 2, 8, 0),
        ("aFS-1d", 3, 8, 0),
        ("a", 2, 17, 1),
    ],
)
def test_a_milestone_lies_at_that_time_of_its_day_which_its_links_give(link, day, hour, different):
    when = date(2026, 3, day)
    plan = table(
        f"ID,Duration,Predecessors,Start,Finish\na,2,,2026-03-02,2026-03-03\nm,0,{link},{when},{when}\n"
    )
    assert plan.origin.dates["m"] == (datetime(2026, 3, day, hour),) * 2
    assert plan.comparison.different == different
