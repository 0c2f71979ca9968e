"""P6 XML is the same plan as XER."""

import json
import sys
import zipfile

import pytest

import cpsolver
from instances.errors import InputError
from tests.instances.formats.plans import made, oracle
from tests.instances.formats.plans import test_primavera as p6
from tests.instances.formats.plans.made import at, dates, read, xml

NAMESPACE = "http://xmlns.oracle.com/Primavera/P6/V19.12/API/BusinessObjects"
DAYS = ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"]


def calendar(key, days, *holidays, finish="15:59:00"):
    shift = xml("WorkTime", Start="08:00:00", Finish=finish)
    week = (
        xml("StandardWorkHours", shift if n < days else "<WorkTime/>", DayOfWeek=day)
        for n, day in enumerate(DAYS)
    )
    off = (xml("HolidayOrException", Date=at(day, 0)) for day in holidays)
    inner = xml("StandardWorkWeek", *week), xml("HolidayOrExceptions", *off)
    return xml("Calendar", *inner, ObjectId=key, Name=f"Calendar {key}")


def activity(key, hours=8, **fields):
    usual = {"ObjectId": key, "Id": f"A{key}", "Type": "Task Dependent", "CalendarObjectId": 5}
    return xml("Activity", **usual | {"RemainingDuration": hours} | fields)


def link(before, after, kind="Finish to Start", lag=0):
    return xml(
        "Relationship",
        PredecessorActivityObjectId=before,
        SuccessorActivityObjectId=after,
        Type=kind,
        Lag=lag,
    )


def booking(task, **fields):
    return xml(
        "ResourceAssignment",
        **{"ActivityObjectId": task, "ResourceObjectId": 1, "PlannedUnitsPerTime": 1} | fields,
    )


def project(*inner, key=1, tag="Project", **fields):
    usual = {
        "ObjectId": key,
        "Id": f"P{key}",
        "ActivityDefaultCalendarObjectId": 5,
        "PlannedStartDate": at(2, 0),
    }
    return xml(tag, *inner, **usual | fields)


def plan(*projects):
    return '<?xml version="1.0" encoding="UTF-8"?>\n' + xml(
        "APIBusinessObjects",
        *(calendar(5, 5), calendar(7, 7, finish="16:00:00"), calendar(9, 5, 2, 3)),
        xml("Resource", ObjectId=1, Name="Zoë", CalendarObjectId=9, ResourceType="Labor"),
        xml("Resource", ObjectId=2, ResourceType="Material"),
        xml("ResourceRate", ResourceObjectId=1, MaxUnitsPerTime="1,0", EffectiveDate=at(20)),
        *projects,
    ).replace(">", f' xmlns="{NAMESPACE}">', 1)


def varied():
    options = xml(
        "ScheduleOptions",
        OutOfSequenceScheduleType="Progress Override",
        RelationshipLagCalendar="Successor Activity Calendar",
    )
    return plan(
        project(
            activity(1, 40, PrimaryConstraintType="Start On or After", PrimaryConstraintDate=at(4)),
            activity(2, "12,5", CalendarObjectId=7),
            activity(3, ActualStartDate=at(2), SuspendDate=at(2, 16), ResumeDate=at(5)),
            activity(4, Type="Resource Dependent"),
            activity(5, 80, Type="Level of Effort"),
            activity(6, 0, Type="Finish Milestone"),
            *(link(1, 2, "Start to Start", 24), link(1, 3), link(2, 6, "Finish to Finish")),
            *(
                booking(1, RemainingUnits=8, RemainingLag=4),
                booking(4),
                booking(5),
                booking(2, ResourceObjectId=2),
            ),
            options,
            DataDate=at(3),
        ),
        project(activity(7), booking(7), link(6, 7), options, key=2),
        project(activity(8), key=3, tag="BaselineProject"),
    )


def test_it_is_the_same_plan_as_the_xer_and_needs_no_java(monkeypatch):
    monkeypatch.setitem(sys.modules, "mpxj", None)
    options = {"sched_progress_override": "Y", "sched_calendar_on_relationship_lag": "rcal_Successor"}
    same = p6.plan(
        p6.activity(1, 40, cstr_type="CS_MSOA", cstr_date=at(4)),
        p6.activity(2, 12.5, clndr_id=7),
        p6.activity(3, act_start_date=at(2), resume_date=at(5)),
        p6.activity(4, task_type="TT_Rsrc"),
        p6.activity(6, 0, task_type="TT_FinMile"),
        p6.activity(7, proj_id=2),
        PROJECT=[p6.project(last_recalc_date=at(3)), p6.project(2)],
        SCHEDOPTIONS=[{"proj_id": 1} | options],
        TASKPRED=[p6.link(1, 2, "SS", 24), p6.link(1, 3), p6.link(2, 6, "FF"), p6.link(6, 7)],
        TASKRSRC=[p6.booking(1) | {"remain_qty": 8, "relag_drtn_hr_cnt": 4}, p6.booking(4), p6.booking(7)],
    )
    assert read(varied()) == read(same)
    found = dates(varied(), unlimited=True)
    assert [found[key][0] for key in ("A2", "A3", "A4", "A7")] == [at(7), at(5), at(4), at(9)]


@pytest.mark.parametrize(
    "name",
    ["assignment/resource-rates-test.xml", "generated/task-percentcomplete/percent-complete-8.4.pmxml"],
)
def test_real_exports_in_both_formats_are_alike(shared, name):
    with zipfile.ZipFile(shared / "plans/mpxj-tests.zip") as files:
        one, other = files.read(name), files.read(f"{name.rpartition('.')[0]}.xer")
    assert (dates(one), made.demands(one)) == (dates(other), made.demands(other))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (plan(), "no project"),
        (plan(project(activity(1, "long"))), "Activity with ObjectId 1: RemainingDuration must be a number"),
        (plan(project(activity(1), activity(1))), "two activities have the ObjectId 1"),
        (plan(project(activity(1), activity(2), link(1, 2, "Sideways"))), "Type must be .* 'Sideways'"),
        (plan(project(activity(1))).replace("Monday", "Lundi"), "DayOfWeek must be"),
        (plan(project(activity(1)))[:-9], "broken or cut off"),
        ('<!DOCTYPE a SYSTEM "a.dtd"><APIBusinessObjects/>', "a DOCTYPE"),
        ("<APIBusinessObjects>" + "<Project>" * 200, "nested too deeply"),
    ],
    ids=lambda value: value[-20:],
)
def test_bad_files(text, message):
    with pytest.raises(InputError, match=f"^plan: .*{message}"):
        read(text)


def outlined():
    nodes = [(11, "", 2), (12, "", 1), (13, 12, 1)]
    wbs = [
        xml("WBS", ObjectId=key, ParentObjectId=up, SequenceNumber=n, Code=key, Name=key)
        for key, up, n in nodes
    ]
    places = {1: 11, 3: 13, 2: 13, 4: 12, 5: ""}
    tasks = [
        activity(key, 8 * key, WBSObjectId=node, Name=f"Job {key}", PlannedDuration=8 * key)
        for key, node in places.items()
    ]
    return plan(project(*wbs, *tasks, link(2, 1), DataDate=at(2, 0))).replace("<WorkTime/>", "")


@oracle.needed
def test_former_ids_are_the_row_numbers_of_mpxj(tmp_path):
    (path := tmp_path / "plan.xml").write_text(outlined(), "utf-8")
    (seen,) = oracle.ask([path])
    assert {row: key for row, key in read(outlined()).origin.former_ids.items() if key} == seen["rows"]


def test_a_result_with_row_numbers_and_other_periods_still_fits(command, tmp_path):
    (tmp_path / "plan.xml").write_text(outlined(), "utf-8")
    instance = read(outlined())
    stored = made.solve(instance).to_dict()
    numbers = {key: number for number, key in instance.origin.former_ids.items()}
    for row in stored["schedule"]:
        row.update(id=numbers[row["id"]], start=2 * row["start"] + 5, finish=2 * row["finish"] + 5)
    stored["makespan"] = 2 * stored["makespan"] + 5
    assert cpsolver.check(instance, stored) == []
    (tmp_path / "old.json").write_text(json.dumps(stored))
    files = tmp_path / "plan.xml", tmp_path / "old.json"
    assert command("check", *files).code == command("report", *files, "-o", tmp_path / "old.html").code == 0
    assert command("solve", files[0], "--start-from", files[1], "--method", "cpsat").code == 0
    first = next(row for row in stored["schedule"] if row["name"] == "Job 1")
    first.update(start=first["start"] - 2)
    assert cpsolver.check(instance, stored) != []


def test_a_result_with_row_numbers_may_have_waited_for_its_resources_days_off():
    away = xml("Resource", ObjectId=3, CalendarObjectId=4)
    instance = read(plan(calendar(4, 5, 3), away, project(activity(1, 16), booking(1, ResourceObjectId=3))))
    [number] = (number for number, key in instance.origin.former_ids.items() if key == "A1")
    assert instance.period_seconds == 8 * 3600
    for key, finish, is_valid in (
        (number, 7, True),
        (number, 4, True),
        (number, 10, False),
        ("A1", 7, False),
    ):
        row = {"id": key, "start": 0, "finish": finish}
        assert (cpsolver.check(instance, {"makespan": finish, "schedule": [row]}) == []) == is_valid


def test_a_result_in_which_begun_work_runs_from_its_actual_start_still_fits():
    instance = read(plan(project(activity(1, 16, ActualStartDate=at(3)), DataDate=at(9))))
    assert (instance.start.isoformat(), instance.period_seconds) == (at(3), 8 * 3600)
    row = {"id": "A1", "start": 0, "start_date": at(3)}
    assert cpsolver.check(instance, [row | {"finish": 22, "finish_date": at(10, 16)}]) == []
    assert cpsolver.check(instance, [row | {"finish": 19, "finish_date": at(9, 16)}]) != []


def test_its_words_may_be_spelt_loosely_and_unknown_ones_are_named(caplog):
    assert read(varied().replace("Progress Override", "progress\xa0override")) == read(varied())
    read(plan(project(activity(1, Type="Hammock"))))
    assert "unknown type is taken to be task dependent: A1" in caplog.text


def test_a_given_encoding_overrides_the_declared_one():
    data = varied().replace("UTF-8", "windows-1252").replace("Zoë", "Кран").encode("cp1251")
    assert p6.chosen(data, encoding="cp1251").resources[0].id == "Кран"
