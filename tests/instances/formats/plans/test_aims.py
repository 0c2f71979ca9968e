"""Costs, due dates, priorities, ranges and roles in planners' files."""

from dataclasses import replace
from fractions import Fraction
from xml.etree import ElementTree

import pytest

from instances import formats
from instances.errors import InputError
from instances.formats import exports, ms_project
from instances.model import Activity, Instance, Mode, Resource
from instances.model.changes import Changes, with_reading
from instances.model.schedule import Assignment, Schedule
from instances.verify import Verifier
from tests.instances.formats.plans import made
from tests.instances.formats.plans import test_gantt_project as gan
from tests.instances.formats.plans import test_p6_xml as p6_xml
from tests.instances.formats.plans import test_primavera as p6
from tests.instances.formats.plans.made import assign, at, hours, link, read, resource, task, xml
from tests.instances.formats.plans.test_own_formats import tables

DURATION_FIELDS = (188743783, 188743784, 188743785)


def cost(plan):
    count = len(plan.activities)
    return Verifier(plan).term("cost", Schedule((0,) * count, (0,) * count))


def hourly(plan):
    return {each.id: Fraction(each.cost * 3600, plan.period_seconds) for each in plan.resources}


def due(plan):
    return {a.id: plan.date_of(a.due).isoformat() for a in plan.activities if a.due is not None}


def points(*lengths, fields=DURATION_FIELDS):
    pairs = zip(fields, lengths, strict=True)
    return [xml("ExtendedAttribute", FieldID=field, Value=hours(length)) for field, length in pairs]


def ranges(plan):
    found = {a.id: a.modes[0].range for a in plan.activities if a.modes[0].range}
    return {key: [end * plan.period_seconds / 3600 for end in ends] for key, ends in found.items()}


def test_ms_projects_costs():
    plan = read(
        made.project(
            task(0, level=0, FixedCost=100),
            task(1, Summary=1, FixedCost=1000),
            task(2, 8, level=2, FixedCost=25050),
            task(3, 4, level=2, Start=at(2), Finish=at(2, 12), ActualStart=at(2), ActualFinish=at(2, 12)),
            task(4, 16),
            resource(1, "Ann", StandardRate=50, OvertimeRate=80, CostPerUse=700),
            resource(2, "Sand", Type=0, StandardRate=3),
            resource(3, "Bo", StandardRate=20),
            assign(2, 1, Work=hours(10), OvertimeWork=hours(2)),
            assign(2, 2, 5),
            assign(3, 1, Work=hours(4), Cost=20000),
            assign(4, 3, 0.5),
        )
    )
    assert hourly(plan) == {"Ann": 50, "Bo": 20}
    # What is done, and the costs of a summary and of the project, are fixed.
    assert [a.modes[0].cost for a in plan.activities] == [250.5 + 160 + 7 + 15, 200 + 10 + 1, 0]
    assert cost(plan) == 643.5 + 8 * 50 + 8 * 20


def test_a_resource_that_is_paid_less_on_one_task_still_gives_the_files_total():
    paid = [assign(uid, 1, Work=hours(8), Cost=100 * amount) for uid, amount in ((1, 400), (2, 240))]
    plan = read(made.project(task(1), task(2), resource(1, "Ann", StandardRate=50), *paid))
    assert (hourly(plan), cost(plan)) == ({"Ann": 30}, 640)


def test_primaveras_costs_in_both_forms():
    xer = p6.plan(
        *(p6.activity(1), p6.activity(2, task_type="TT_LOE")),
        RSRCRATE=[{"rsrc_id": 1, "max_qty_per_hr": 1, "cost_per_qty": "40,0"}],
        TASKRSRC=[
            p6.booking(1) | {"act_reg_cost": 30, "remain_cost": 320, "target_cost": 999},
            p6.booking(1, resource=2) | {"target_cost": 55},
            p6.booking(2) | {"remain_cost": 1000},
        ],
        PROJCOST=[{"task_id": 1, "act_cost": 2, "remain_cost": 5}],
    )
    parts = [
        *(p6_xml.activity(1), p6_xml.activity(2, Type="Level of Effort")),
        p6_xml.booking(1, ActualRegularCost=30, RemainingCost=320, PlannedCost=999),
        p6_xml.booking(1, ResourceObjectId=2, PlannedCost=55),
        p6_xml.booking(2, RemainingCost=1000),
        xml("ActivityExpense", ActivityObjectId=1, ActualCost=2, RemainingCost=5),
    ]
    rate = xml("ResourceRate", ResourceObjectId=1, PricePerUnit=40, EffectiveDate=at(21))
    for plan in map(read, (xer, p6_xml.plan(rate, p6_xml.project(*parts)))):
        assert (hourly(plan), cost(plan)) == ({"Zoë": 40}, 350 + 55 + 1000 + 7)


def test_gantt_projects_costs_and_priorities():
    ann = gan.tag("resource", gan.tag("rate", name="standard", value=200), id=0, name="Ann")
    typed = gan.task(1, 4, 1, cost_manual_value=75.5, cost_calculated="false", priority=3)
    plan = read(gan.project(gan.task(0, 2, 2, priority=4), typed, ann, gan.allocate(0, load=50)))
    assert (hourly(plan), cost(plan)) == ({"Ann": 25}, 275.5)
    assert [float(a.shift_weight) for a in plan.activities] == [1.8, 0.2]


def test_what_cannot_be_read_stops_only_what_needs_it(caplog):
    plan = read(made.project(task(1, FixedCost="much"), task(2, 8, *points(1, 2, 3))))
    assert "FixedCost must be a number, not 'much'" in caplog.text
    plan.check_objective()
    with pytest.raises(InputError, match="the Task with UID 1: FixedCost must be a number"):
        replace(plan, objective="cost").check_objective()
    with pytest.raises(InputError, match="task 2 'Task 2', from 1 h to 3 h, leaves out its duration of 8 h"):
        plan.check_read("range")


def test_deadlines_priorities_and_switches_of_ms_project():
    plan = read(
        made.project(
            task(1, Summary=1, Deadline=at(6, 17), Priority=1000),
            task(2, 8, level=2, Priority=700),
            task(3, 8, link(2), level=2, Deadline=at(9, 17)),
            task(4, 8, level=2, Deadline=at(3, 10, 7)),
            task(5, 8, ConstraintType=1, Priority=0),
            resource(1, "Ann", CanLevel=0),
            resource(2, "Bo"),
            StatusDate=at(2),
        )
    )
    # A due date has no say in the period.
    assert (due(plan), plan.period_seconds) == ({"3": at(6, 17), "4": at(3, 10)}, 3600)
    assert [float(a.shift_weight) for a in plan.activities] == [1.4, 1, 1, 0.1]
    origin = plan.origin
    assert (origin.pinned, origin.as_late, origin.unlevelled) == ({"2", "3", "4"}, {"5"}, {"Ann"})
    assert origin.status_date.isoformat() == at(2)


def test_must_finish_by_and_missed_dates_of_primavera():
    missed = {
        "cstr_type": "CS_MEOB",
        "cstr_date": at(2, 16),
        "early_start_date": at(4),
        "early_end_date": at(4, 16),
    }
    text = p6.plan(
        p6.activity(1, priority_type="PT_Top"),
        p6.activity(2, cstr_type="CS_ALAP"),
        p6.activity(3, **missed),
        p6.activity(4),
        p6.activity(5, proj_id=2),
        PROJECT=[p6.project(plan_end_date=at(10, 16)), p6.project(2)],
        TASKPRED=[p6.link(1, 2), p6.link(4, 2, "SS"), p6.link(2, 5)],
        RSRCRATE=[],
    )
    plan = read(text)
    assert due(plan) == {"A2": at(10, 16), "A3": at(2, 16), "A4": at(10, 16)}
    assert plan.activities[0].shift_weight == Fraction("1.8")
    assert (plan.origin.as_late, plan.origin.without_limit) == ({"A2"}, {"Zoë"})


def test_three_points():
    begun = {"ActualStart": at(2), "RemainingDuration": hours(4)}
    tasks = [
        task(1, 8, *points(6, 7, 12.5)),
        task(2, 8, *points(4, 8, 16), **begun),
        task(3, 8, *points(9, 8, 1)),
    ]
    assert ranges(read(made.project(*tasks, task(4)))) == {"1": [6, 12.5], "2": [2, 8]}


def test_three_points_are_found_by_their_titles():
    titles = {DURATION_FIELDS[0]: "Pessimistic Dur.", DURATION_FIELDS[1]: "Optimistic Dur."}
    defined = (xml("ExtendedAttribute", FieldID=k, FieldName="Duration", Alias=v) for k, v in titles.items())
    text = made.project(task(1, 8, *points(20, 5, 8))).replace(
        "<Tasks>", xml("ExtendedAttributes", *defined) + "<Tasks>"
    )
    assert ranges(read(text)) == {"1": [5, 20]}


def test_a_new_ms_project_file_holds_them():
    activities = [
        Activity("a", 2, {"crew": 3}, cost=99.5, range=(1.5, 4), due=3, shift_weight=0.4),
        Activity("b", 4, {"crew": [(1, 3, 1)]}, shift_weight=2),
    ]
    project = Instance(activities, [Resource("crew", capacity=4, scale=2, cost=200)])
    plan = read(ms_project.dump(project))
    assert (cost(plan), hourly(plan), ranges(plan)) == (cost(project), {"crew": 25}, {"a": [12, 32]})
    assert [a.shift_weight for a in plan.activities] == [Fraction("0.4"), 2]
    assert (Verifier(plan).worked(plan.activities[0].due) * plan.period_seconds, plan.origin.pinned) == (
        3 * 8 * 3600,
        set(),
    )


def test_a_changed_cost_is_not_lost_to_the_original_file():
    plan = read(made.project(task(1, FixedCost=100)))
    changed = replace(
        plan, activities=(replace(plan.activities[0], modes=(plan.activities[0].modes[0].replace(cost=7),)),)
    )
    assert cost(read(ms_project.dump(changed))) == 7


@pytest.mark.parametrize("extension", [".xml", ".sm", ".mm", ".rcp"])
@pytest.mark.parametrize(
    ("project", "named"),
    [
        (Instance([Activity("a", 1)], objective="peak"), "the project has the key 'objective'"),
        (Instance([Activity("a", 1)], cost_per_period=1), "cost_per_period"),
        (Instance([Activity("a", 1, tardiness_weight=2)]), "activity 'a' has the key 'tardiness_weight'"),
        (Instance([Activity("a", 1, shift_weight=3)]), "shift.weight"),
        (Instance([Activity("a", 1, baseline_start=0)]), "baseline_start"),
        (Instance([Activity("a", 0, range=(0, 1))]), "range"),
        (Instance([Activity("a", 1, needs={"weld": 1})]), "needs"),
        (Instance([Activity("a", 1)], [Resource("r", capacity=1, skills=["weld"])]), "skills"),
        (Instance([Activity("a", 1)], [Resource("r", capacity=1, peak_weight=0)]), "peak_weight"),
    ],
)
def test_what_a_format_cannot_hold_is_refused(tmp_path, project, named, extension):
    with pytest.raises(InputError, match=named):
        formats.write(project, tmp_path / f"project{extension}")


def with_roles(text):
    return formats.parse(
        text if isinstance(text, bytes) else text.encode(), "plan", with_reading(Changes(), roles=True)
    )


ROLE = {
    "taskrsrc_id": 7,
    "task_id": 1,
    "role_id": 3,
    "remain_qty_per_hr": 2,
    "remain_qty": 16,
    "remain_cost": 100,
}
ROLES_XER = p6.plan(
    p6.activity(1),
    p6.activity(2),
    ROLES=[{"role_id": 3, "role_name": "Welder"}, {"role_id": 4, "role_name": "Diver"}],
    RSRC=[{"rsrc_id": 1, "rsrc_name": "Zoë", "clndr_id": 9, "role_id": 3}, {"rsrc_id": 6, "rsrc_name": "Bo"}],
    RSRCROLE=[{"rsrc_id": 6, "role_id": 3}],
    TASKRSRC=[ROLE, ROLE | {"taskrsrc_id": 8, "task_id": 2, "role_id": 4}],
)
OPEN = {"ResourceObjectId": None, "RemainingUnitsPerTime": 2, "RemainingUnits": 16, "RemainingCost": 100}
ROLES_XML = p6_xml.plan(
    *(xml("Role", ObjectId=3, Name="Welder"), xml("Resource", ObjectId=6, Name="Bo", PrimaryRoleObjectId=3)),
    xml("ResourceRole", ResourceObjectId=1, RoleObjectId=3),
    p6_xml.project(
        *(p6_xml.activity(1), p6_xml.activity(2)),
        p6_xml.booking(1, ObjectId=7, GUID="{1}", RoleObjectId=3, **OPEN),
        p6_xml.booking(2, ObjectId=8, RoleObjectId=4, **OPEN),
    ),
)
CREWS = ((Assignment("Zoë", "Welder", 1), Assignment("Bo", "Welder", 1)), ())


@pytest.mark.parametrize("text", [ROLES_XER, ROLES_XML], ids=["xer", "xml"])
def test_a_role_is_a_need_only_if_asked(text, caplog):
    assert (read(text).has_needs, read(text).skilled) == (False, {})
    assert "unless --roles fills it, limits nothing: A1, A2" in caplog.text
    plan = with_roles(text)
    assert [a.modes[0].needs for a in plan.activities] == [{"Welder": 2}, {}]
    assert [each.id for each in plan.skilled["Welder"]] == ["Zoë", "Bo"]
    assert "a role that no resource has limits nothing: A2" in caplog.text
    # Zoë is away on the first two days, which a task dependent activity does not heed.
    assert Verifier(plan).violations(Schedule((0, 0), (0, 0), CREWS)) == []


@pytest.mark.parametrize(
    ("text", "extension"),
    [(ROLES_XER, ".xer"), (ROLES_XML, ".pmxml"), (ROLES_XER, ".xml")],
    ids=["xer", "p6", "ms"],
)
def test_exports_say_who_does_what(text, extension):
    written = exports.dump(extension, with_roles(text), Schedule((0, 0), (0, 0), CREWS), capacities=True)
    assert made.demands(read(written)) == {("A1", "Zoë"): [(0, 8, 1)], ("A1", "Bo"): [(0, 8, 1)]}
    if extension == ".xer":
        rows = [
            (row["taskrsrc_id"], row["rsrc_id"], row["remain_cost"]) for row in tables(written)["TASKRSRC"]
        ]
        assert rows == [("7", "1", "50"), ("9", "6", "50"), ("8", "", "100")]
    elif extension == ".pmxml":
        rows = ElementTree.fromstring(written).findall(".//{*}ResourceAssignment")
        assert [(row.findtext("{*}ObjectId"), row.findtext("{*}GUID")) for row in rows[:2]] == [
            ("7", "{1}"),
            ("9", None),
        ]


def test_a_schedule_keeps_the_cost_of_its_budgets():
    modes = [Mode(1), Mode(2, {"steel": 3}, cost=1)]
    project = Instance([Activity("a", modes=modes)], [Resource("steel", total=5, cost=10)], objective="cost")
    assert cost(read(exports.dump(".xml", project, Schedule((1,), (0,)), capacities=True))) == 31
