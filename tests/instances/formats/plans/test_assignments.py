"""Who is needed for which part of a task."""

from dataclasses import replace

import pytest

from cpsolver.results import export
from instances import formats
from instances.analysis.levelling import before
from instances.errors import InputError
from instances.formats import ms_project
from instances.model import Activity, Instance, Resource
from tests.instances.formats.plans import made
from tests.instances.formats.plans import test_primavera as p6
from tests.instances.formats.plans.made import (
    assign,
    at,
    dates,
    demands,
    hours,
    project,
    read,
    resource,
    task,
    xml,
)

ANN = resource(1, "Ann")
WEEK = {"Start": at(2), "Finish": at(6, 17)}


def phased(*days):
    return [
        xml("TimephasedData", Type=1, Start=at(d), Finish=at(d + 1), Value=hours(h))
        for d, h in enumerate(days, 2)
    ]


@pytest.mark.parametrize(
    ("assignment", "parts"),
    [
        (assign(1, 1), [(0, 40, 1)]),
        (assign(1, 1, Work=hours(12)), [(0, 12, 1)]),
        (assign(1, 1, 0.5, Work=hours(4), Delay=600 * 16), [(16, 24, 0.5)]),
        (assign(1, 1, Work=hours(8), LevelingDelay=600 * 32), [(32, 40, 1)]),
        (assign(1, 1, Work=hours(4), Start=at(3, 13), Finish=at(3, 17)), [(12, 16, 1)]),
        (assign(1, 1, Work=hours(48), OvertimeWork=hours(8)), [(0, 40, 1)]),
        (assign(1, 1, 0.33, Work=hours(13.25)), [(0, 40, 0.33)]),
        (assign(1, 1, 0.25, Work=hours(30)), [(0, 40, 0.75)]),
        (assign(1, 1, 1, Work=hours(10), **WEEK), [(0, 40, 0.25)]),
        (assign(1, 1, 1, Work=hours(10), PeakUnits=0.25), [(0, 40, 0.25)]),
        (assign(1, 1, 0, Work=hours(20)), [(0, 40, 0.5)]),
        (assign(1, 1, 1, Work=hours(0), PeakUnits=0), None),
        (assign(1, 1, 1, *phased(8, 8, 0, 2, 8), Work=hours(26)), [(0, 16, 1), (24, 32, 0.25), (32, 40, 1)]),
        (assign(1, 1, 1, *phased(8), Work=hours(40)), [(0, 40, 1)]),
    ],
    ids=range(14),
)
def test_an_assignment_is_held_when_and_as_much_as_it_works(assignment, parts):
    assert demands(project(task(1, 40, **WEEK), ANN, assignment)).get(("1", "Ann")) == parts


def test_a_split_frees_its_resource():
    split = task(1, 16, Start=at(2), Finish=at(4, 17)), assign(1, 1, 1, *phased(8, 0, 8), Work=hours(16))
    plan = read(project(*split, task(2, Start=at(3), Finish=at(3, 17)), assign(2, 1), ANN))
    assert dates(plan, unlimited=True)["1"] == [at(2), at(4, 17)]
    assert before(plan).overloads == []


def test_a_gap_between_assignments_is_no_part_of_the_duration():
    people = ANN, resource(2, "Bo"), assign(1, 1, Work=hours(8)), assign(1, 2, Work=hours(8), Delay=600 * 32)
    assert demands(project(task(1, 16, **WEEK), *people)) == {
        ("1", "Ann"): [(0, 8, 1)],
        ("1", "Bo"): [(32, 40, 1)],
    }


def test_two_shifts_on_one_task():
    shifts = {2: ("06:00:00", "14:00:00"), 3: ("14:00:00", "22:00:00")}
    plan = project(
        *(
            made.calendar(uid, made.week({day: [span] for day in range(2, 7)}))
            for uid, span in shifts.items()
        ),
        *(resource(1, "Early", CalendarUID=2), resource(2, "Late", CalendarUID=3)),
        task(1, 32, Start=at(2, 6), Finish=at(4, 22)),
        *(assign(1, 1, Work=hours(8)), assign(1, 2, Work=hours(24))),
        StartDate=at(2, 6),
    )
    assert dates(plan)["1"] == [at(2, 6), at(4, 22)]
    # Moved, the task may begin in the late shift.
    assert demands(plan) == {("1", "Early"): [(0, 8, 1)], ("1", "Late"): [(0, 48, 1)]}


def test_different_days_off_do_not_lengthen_a_task_that_stays():
    people = [resource(1, "Ann", CalendarUID=2), resource(2, "Bo", CalendarUID=3)]
    people += [
        made.away(2, 3, 3),
        made.away(3, 4, 4),
        assign(1, 1, Work=hours(16)),
        assign(1, 2, Work=hours(16)),
    ]
    plan = project(task(1, 24, Start=at(2), Finish=at(4, 17)), *people)
    assert dates(plan)["1"] == [at(2), at(4, 17)]
    assert demands(plan) == {("1", "Ann"): [(0, 24, 1)], ("1", "Bo"): [(0, 16, 1)]}


def test_a_resource_dependent_activity_lasts_as_long_as_its_work():
    bookings = [p6.booking(1, 0.5) | {"remain_qty": 8}]
    assert dates(p6.plan(p6.activity(1, 19, task_type="TT_Rsrc"), TASKRSRC=bookings))["A1"] == [
        at(4),
        at(5, 16),
    ]


@pytest.mark.parametrize(
    "text",
    [
        project(task(1), task(2), resource(1, "Zoë"), assign(1, 1, 1000.5), assign(2, 1, 3)),
        p6.plan(
            p6.activity(1),
            p6.activity(2),
            TASKRSRC=[p6.booking(1, 4e9) | {"remain_qty": 32e9}, p6.booking(2, 3)],
        ),
    ],
    ids=["xml", "xer"],
)
def test_money_limits_nothing(text, caplog):
    assert demands(text) == {}
    assert "carries money, and limits nothing: 'Zoë'" in caplog.text


def test_a_thousand_units_are_still_a_crew():
    assert demands(project(task(1), ANN, assign(1, 1, 1000))) == {("1", "Ann"): [(0, 8, 1000)]}


def test_parts_survive_an_export_or_are_refused(tmp_path):
    people = ANN, resource(2, "Bo"), assign(1, 2, Work=hours(8), Delay=600 * 8)
    plan = read(
        project(task(1, 40, **WEEK), *people, assign(1, 1, 1, *phased(8, 0, 4, 4, 8), Work=hours(24)))
    )
    alone = replace(plan, origin=None)
    dated = replace(plan, origin=plan.origin._replace(document=None))
    for text in (ms_project.dump(dated), export.WRITERS[".xml"](made.solve(alone))):
        assert demands(text) == demands(plan)
    with pytest.raises(InputError, match="several parts"):
        formats.write(alone, tmp_path / "plan.xml")


def test_the_parts_of_an_undated_project_become_working_days():
    undated = Instance([Activity("a", 5, {"Ann": [(1, 3, 1)]})], [Resource("Ann", capacity=1)])
    assert demands(ms_project.dump(undated)) == {("a", "Ann"): [(8, 24, 1)]}
