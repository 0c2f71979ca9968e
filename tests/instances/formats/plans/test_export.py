"""Writing MS Project XML."""

import json
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import pytest

from cpsolver.results import export
from cpsolver.solving import solver
from instances import formats
from instances.errors import InputError
from instances.formats import ms_project
from instances.formats.plan.working_time import OFFICE_WEEK
from instances.model import Activity, Calendar, Instance, Link, Mode, Resource
from tests import test_docs
from tests.instances.formats.plans import made, oracle, test_gantt_project, test_own_formats, test_primavera
from tests.instances.formats.plans.made import (
    assign,
    at,
    dates,
    hours,
    link,
    project,
    read,
    resource,
    task,
    xml,
)

ANN = resource(1, "Ann")


def clash(*inner, **fields):
    """Ann's task 2 waits until Tuesday, since more depends on her task 1."""
    own = {"Start": at(2), "Finish": at(2, 17)} | fields
    return task(1), task(2, 8, *inner, **own), task(3, 16, link(1)), ANN, assign(1, 1)


def levelled(plan, **options):
    return export.WRITERS[".xml"](made.solve(plan, **options))


def fields(text, path):
    found = ElementTree.fromstring(text).iterfind("/".join(f"{{*}}{tag}" for tag in path.split("/")))
    return [{child.tag.partition("}")[2]: child.text for child in each} for each in found]


def test_only_a_task_that_would_slip_back_gets_a_constraint():
    tasks = fields(levelled(project(*clash(LevelingDelay=100), assign(2, 1))), "Tasks/Task")
    assert [(each["Start"], each.get("ConstraintType"), each.get("ConstraintDate")) for each in tasks] == [
        (at(2), None, None),
        (at(3), "4", at(3)),
        (at(3), None, None),
    ]
    assert tasks[1]["LevelingDelay"] == "0"


def test_a_task_is_held_if_ms_project_may_end_its_predecessor_sooner():
    people = [resource(1, "Ann", CalendarUID=2), resource(2, "Bo", CalendarUID=3)]
    people += [made.away(2, 3, 3), made.away(3, 4, 4), assign(1, 1), assign(1, 2)]
    after = fields(levelled(project(task(1, 16), task(2, 8, link(1)), *people)), "Tasks/Task")[1]
    assert after["ConstraintDate"] == at(6)


def test_all_else_in_the_file_is_kept():
    extra = '<Notes>a &lt; b&#13;c</Notes><!-- mine --><x:Own xmlns:x="urn:x" x:kind="1" />'
    text = project(*clash(extra), assign(2, 1))
    assert extra.replace("><", ">\n<") in levelled(text)
    assert ElementTree.canonicalize(ms_project.dump(read(text))) == ElementTree.canonicalize(text)


@pytest.mark.parametrize("own", [{}, {"Manual": 1}, {"ConstraintType": 7, "ConstraintDate": at(4, 17)}])
def test_another_solve_sees_what_the_planner_stated(own):
    text = project(*clash(**own), assign(2, 1))
    twice = levelled(levelled(text))
    assert twice == levelled(text)
    assert read(twice) == read(text)
    relieved = fields(levelled(twice, capacity={"Ann": 2}), "Tasks/Task")[1]
    assert (relieved["Start"], relieved.get("ConstraintDate")) == (at(2), own.get("ConstraintDate"))
    assert "ExtendedAttribute" not in relieved


def test_a_date_that_the_planner_changes_after_levelling_counts():
    text = levelled(project(*clash(), assign(2, 1))).replace(f"Date>{at(3)}<", f"Date>{at(10)}<")
    assert dates(text)["2"][0] == at(10)


def test_a_text_field_in_use_is_left_alone():
    mine = xml("ExtendedAttribute", FieldID=188744016, Value="mine")
    values = fields(levelled(project(*clash(mine), assign(2, 1))), "Tasks/Task/ExtendedAttribute")
    assert [(each["FieldID"], each["Value"][:4]) for each in values] == [
        ("188744016", "mine"),
        ("188744015", "v1; "),
    ]


def test_summaries_follow_their_tasks():
    summary = task(9, ID=0, level=0, Start=at(2), Finish=at(2, 17))
    first = fields(levelled(project(summary, *clash(), assign(2, 1))), "Tasks/Task")[0]
    assert (first["Finish"], first["Duration"]) == (at(4, 17), hours(24))


def test_a_split_moves_with_its_task_and_a_baseline_does_not():
    blocks = [
        (1, at(2), at(2, 12), 4),
        (1, at(2, 13), at(2, 17), 0),
        (1, at(3), at(3, 12), 4),
        (4, at(2), at(3), 8),
    ]
    phased = [xml("TimephasedData", Type=n, Start=a, Finish=b, Value=hours(work)) for n, a, b, work in blocks]
    text = levelled(
        project(*clash(Finish=at(3, 12)), assign(2, 1, 1, *phased, Start=at(2), Finish=at(3, 12)))
    )
    moved = [
        (each["Start"], each["Finish"]) for each in fields(text, "Assignments/Assignment/TimephasedData")
    ]
    assert moved == [(at(3), at(3, 12)), (at(3, 13), at(3, 17)), (at(4), at(4, 12)), (at(2), at(3))]
    assert fields(text, "Assignments/Assignment")[1]["Finish"] == at(4, 12)


@pytest.mark.parametrize(
    ("options", "units"), [({"capacity": {"Ann": 2.5}}, "2.5"), ({"unlimited": True}, "1")]
)
def test_a_given_capacity_is_saved_but_no_lifted_one(options, units):
    text = levelled(project(*clash(), assign(2, 1)), **options)
    assert fields(text, "Resources/Resource")[0]["MaxUnits"] == units


def test_a_project_that_was_changed_is_written_as_it_now_is(caplog):
    original = read(project(task(1), task(2)))
    changed = replace(original, activities=original.activities[:1])
    assert read(ms_project.dump(changed)).activities == changed.activities
    assert "has been changed" in caplog.text


def test_progress_in_primavera_survives():
    xer = test_primavera
    text = xer.plan(
        xer.activity(1, 0, act_start_date=at(2), act_end_date=at(3, 12)),
        xer.activity(2, 12, act_start_date=at(3)),
        xer.activity(3, cstr_type="CS_MEOB", cstr_date=at(20, 16)),
        xer.activity(4, clndr_id=7),
        PROJECT=[xer.project(last_recalc_date=at(9, 0))],
        TASKRSRC=[xer.booking(2), xer.booking(3)],
    )
    assert dates(ms_project.dump(read(text))) == dates(levelled(text)) == dates(text)


def outline(text):
    return [
        (row["ID"], row["OutlineNumber"], row["Name"], row["Summary"]) for row in fields(text, "Tasks/Task")
    ]


def with_wbs(*projects, **tables):
    def node(key, parent, order, name, **more):
        usual = {"wbs_id": key, "proj_id": 1, "parent_wbs_id": parent, "seq_num": order}
        return usual | {"wbs_name": name, "wbs_short_name": "A1"} | more

    nodes = [node(1, "", 0, "All", proj_node_flag="Y"), node(2, 1, 2, "Roof"), node(3, 1, 1, "Walls")]
    nodes += [node(4, 3, 1, "North"), node(5, 1, 3, "Empty"), node(6, 7, 1, "Loop"), node(7, 6, 1, "Loop")]
    activities = [test_primavera.activity(n, wbs_id=key) for n, key in enumerate([2, 4, 3, 1, 6], 1)]
    return test_primavera.plan(*activities, *projects, PROJWBS=nodes, **tables)


@pytest.mark.parametrize("write", [levelled, lambda text: ms_project.dump(read(text))])
def test_a_new_file_keeps_the_wbs(write):
    text = with_wbs(TASKRSRC=[test_primavera.booking(2), test_primavera.booking(3)])
    assert outline(write(text)) == [
        ("1", "1", "A4", "0"),
        ("2", "2", "Walls", "1"),
        ("3", "2.1", "A3", "0"),
        ("4", "2.2", "North", "1"),
        ("5", "2.2.1", "A2", "0"),
        ("6", "3", "Roof", "1"),
        ("7", "3.1", "A1", "0"),
        ("8", "4", "A5", "0"),
    ]
    assert dates(write(text), unlimited=True) == dates(text, unlimited=True)
    assert fields(levelled(text), "Tasks/Task")[1]["Finish"] == at(3, 16)


def test_several_projects_and_any_summaries_are_headings():
    projects = [test_primavera.project(), test_primavera.project(2)]
    rows = outline(levelled(with_wbs(test_primavera.activity(9, proj_id=2), PROJECT=projects)))
    assert [name for _, number, name, _ in rows if "." not in number] == ["All", "P2", "A5"]
    barn = test_gantt_project.project(test_gantt_project.task(0, 2, 1, test_gantt_project.task(1, 2, 1)))
    assert outline(levelled(barn)) == [("1", "1", "Task 0", "1"), ("2", "1.1", "Task 1", "0")]


def test_a_tables_summaries_are_kept():
    table = made.read("id,name,duration\n1,Roof,\n1.1,Beams,2\n1.2,Tiles,1\n2,Party,1\n", "plan.csv")
    assert [row[1:3] for row in outline(levelled(table))] == [
        ("1", "Roof"),
        ("1.1", "Beams"),
        ("1.2", "Tiles"),
        ("2", "Party"),
    ]


@oracle.needed
def test_mpxj_reads_the_wbs_of_a_real_plan_as_it_was(shared, tmp_path):
    formats.write(formats.read(plan := shared / "plans" / "airport.xer"), copy := tmp_path / "copy.xml")
    theirs, ours = (seen["parents"] for seen in oracle.ask([plan, copy]))
    assert ours == theirs
    assert len(set(ours.values())) > 5


def test_an_undated_project_gets_working_days(caplog):
    undated = Instance(
        [
            Activity("a", modes=[Mode(9), Mode(3, {"crew": 2})], name="<b>\x07", breaks=[(1, 2)]),
            Activity("b", 2, {"crew": 3}, predecessors=[Link("a", "SS", 1)]),
            Activity("c", 0, predecessors=["b"], release=8),
        ],
        [Resource("crew", capacity=3, periods=[(4, 5, 2)], breaks=[(6, 7)])],
    )
    again = read(levelled(undated))
    assert "a period is a working day" in caplog.text
    assert (again.start.weekday(), again.start.hour, again.activities[0].name) == (0, 8, "<b>")
    days = {key: [(time - again.start).days for time in times] for key, times in again.origin.dates.items()}
    assert days == {"a": [0, 3], "b": [7, 9], "c": [9, 9]}
    assert dates(again) == {key: [t.isoformat() for t in times] for key, times in again.origin.dates.items()}


def test_a_capacity_may_change_during_a_day():
    crew = Resource("crew", capacity=1, periods=[(0, 2, 0)], calendar="office")
    text = ms_project.dump(dated(Activity("a", 1, {"crew": 1}), resources=[crew]))
    assert fields(text, "Resources/Resource/AvailabilityPeriods/AvailabilityPeriod")[0]["AvailableTo"] == at(
        2, 9, 59
    )
    assert read(text).resources == (crew,)


def dated(*activities, resources=(), period_seconds=3600):
    calendars = [Calendar("office", OFFICE_WEEK), Calendar("mondays", {"mon": ["08:00-12:00"]})]
    return Instance(
        activities,
        resources,
        start=at(2),
        period_seconds=period_seconds,
        calendars=calendars,
        calendar="office",
    )


A = Activity("a", 1)


@pytest.mark.parametrize(
    ("instance", "message"),
    [
        (dated(Activity("a", modes=[Mode(1), Mode(2)])), "no choice of modes"),
        (dated(A, resources=[Resource("money", total=1)]), "total"),
        (dated(Activity("a", 1, release=1, deadline=9), Activity("b", 1)), "one constraint"),
        (
            dated(A, Activity("b", 1, predecessors=[Link("a", lag=5, calendar="mondays")])),
            "successor's calendar",
        ),
    ],
)
def test_what_a_project_would_lose_a_schedule_may(instance, message, tmp_path):
    with pytest.raises(InputError, match=message):
        formats.write(instance, tmp_path / "plan.xml")
    saved = read(levelled(instance)).origin.dates
    assert {key: [time.isoformat() for time in times] for key, times in saved.items()} == dates(instance)


@pytest.mark.parametrize(
    ("instance", "message"),
    [
        (
            dated(A, Activity("b", 1, predecessors=[Link("a", max_lag=2)])),
            "from 'a' to 'b' has a maximal lag",
        ),
        (
            dated(
                Activity("a", 1, predecessors=[Link("b", "SS")]),
                Activity("b", 1, predecessors=[Link("a", "SS")]),
            ),
            "loop",
        ),
        (dated(A, period_seconds=1), "steps of 6 s"),
        (Instance([Activity("a", 10**6)]), "beyond 2149"),
        (Instance([A], start="1970-01-01", period_seconds=60), "years 1984 to 2149"),
    ],
)
def test_what_no_schedule_can_do_without_is_refused_before_the_solve(instance, message, command, monkeypatch):
    monkeypatch.delattr(solver, "solve")
    formats.write(instance, "plan.json")
    code, _, err = command("solve", "plan.json", "-o", "plan.xml")
    assert (code, Path("plan.xml").exists()) == (2, False)
    assert "cannot write plan.xml" in err
    assert message in err


def test_without_a_schedule_nothing_is_written(command):
    Path("plan.xml").write_text(project(task(1), ANN, assign(1, 1, 2)))
    code, out, err = command("solve", "plan.xml", "-o", "levelled.xml", "--json")
    assert (code, json.loads(out)["status"], Path("levelled.xml").exists()) == (1, "infeasible", False)
    assert "levelled.xml is not written" in err


def test_the_examples_of_the_manual(command):
    monday, later = {"Start": at(2), "Finish": at(2, 17)}, {"Start": at(3), "Finish": at(4, 17)}
    tasks = task(1, **monday), task(2, **monday), task(3, 16, link(1), **later)
    Path("plan.xml").write_text(project(*tasks, ANN, assign(1, 1), assign(2, 1)))
    test_docs.test_commands("plans.md", command)
    Path("plan.xer").write_text(test_own_formats.xer(), "utf-8")
    test_docs.test_commands("exports.md", command)


def test_a_large_crew_has_more_work_than_any_duration():
    crew = made.resource(1, "Crew", MaxUnits=900), made.assign(1, 1, 900, Work=made.hours(900 * 4000))
    assert made.demands(made.project(made.task(1, 4000), *crew)) == {("1", "Crew"): [(0, 4000, 900)]}


def test_a_task_after_begun_work_with_nothing_left_is_held():
    begun = Activity("a", 0, release=5, actual_start="2026-03-02T00:00")
    plan = Instance([begun, Activity("b", 1, predecessors=["a"])], start="2026-03-02", period_seconds=3600)
    assert export.WRITERS[".xml"](made.solve(plan)).count("<ConstraintType>4<") == 1
