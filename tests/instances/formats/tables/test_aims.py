"""Due dates, weights, costs, ranges and skills in tables."""

import pickle
from dataclasses import replace
from fractions import Fraction

import pytest

from instances import formats, samples
from instances.errors import InputError
from instances.model import Activity, Calendar, Instance, Mode, Resource
from instances.model.changes import Changes, with_reading

DAY = ["08:00-12:00", "13:00-17:00"]
OFFICE = Calendar("working time", dict.fromkeys(["mon", "tue", "wed", "thu", "fri"], DAY))
DATED = {"start": "2026-03-02T08:00", "period_seconds": 3600, "calendars": [OFFICE], "calendar": OFFICE.id}


def table(text, changes=None):
    return formats.parse(text.encode(), "plan.csv", changes)


def test_every_column():
    plan = table(
        "Objective,tardiness+cost,shift\nCost per day,40\n"
        "ID,Duration,Target,Tardiness weight,Earliness weight,Shift weight,Previous start,Cost,"
        "Optimistic,Pessimistic,Needs\n"
        'a,4,9,2.5,0,3,1,120,20h,2w,"Weld[2],fit"\nb,1\n\n'
        'Name,Capacity,Rate,Peak weight,Skills\nAnn,2,10/h,0.5,"weld, fit"\n'
    )
    keys = {"due": 9, "tardiness_weight": 2.5, "earliness_weight": 0, "shift_weight": 3, "baseline_start": 1}
    first = Activity("a", 4, cost=120, range=(2.5, 10), needs={"weld": 2, "fit": 1}, **keys)
    ann = Resource("Ann", capacity=2, cost=80, peak_weight=0.5, skills=["weld", "fit"])
    assert plan == Instance(
        [first, Activity("b", 1)], [ann], name="plan", objective="tardiness+cost,shift", cost_per_period=40
    )
    assert pickle.loads(pickle.dumps(plan)) == plan


@pytest.mark.parametrize(
    ("text", "changes", "dates"),
    [
        ("ID,Duration,Due\na,1,5", None, (5, None)),
        ("ID,Duration,Due\na,1,5", Changes(objective="tardiness"), (None, 5)),
        ("Objective,earliness\nID,Duration,Due date\na,1,5", Changes(objective="makespan"), (None, 5)),
        ("ID,Duration,Deadline\na,1,5", Changes(objective="tardiness"), (5, None)),
        ("ID,Duration,Due,Deadline\na,1,5,7", None, (7, 5)),
        ("ID,Duration,Due,Target\na,1,5,3", Changes(objective="tardiness"), (5, 3)),
        ("ID,Duration,Promised\na,1,5", with_reading(Changes(), column=["target=Promised"]), (None, 5)),
        ("Objective: cost savings\nID,Duration,Due\na,1,5", None, (5, None)),
    ],
)
def test_a_column_due_binds_unless_it_is_needed_as_a_due_date(text, changes, dates):
    [activity] = table(text, changes).activities
    assert (activity.deadline, activity.due) == dates


def test_a_summarys_due_date_is_that_of_its_last_tasks():
    plan = table(
        "Start date,2026-03-02\nID,Duration,After,Target,Tardiness weight\n"
        "1,,,13/03/2026,4\n1.1,1\n1.2,1,1.1\n1.3,1,,04/03/2026 10:30,2"
    )
    found = [(a.due and plan.when(a.due), a.tardiness_weight) for a in plan.activities]
    assert found == [(None, 1), ("2026-03-13 17:00", 4), ("2026-03-04 10:30", 2)]


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        *(("$1,200.50", "1200.5"), ("1.200,50 €", "1200.5"), ("€ 1.200", 1200), ("£1,200", 1200)),
        *(("1 200 kr", 1200), ("CHF 1'200.05", "1200.05"), ("1,234,567", 1234567), ("0.125", "0.125")),
        *(("12,5", "12.5"), ("R$ 7", 7), ("-", 0), ("0.333333333333333", "1/3")),
    ],
)
def test_money(cell, value):
    assert table(f'ID,Duration,Cost\na,1,"{cell}"').activities[0].modes[0].cost == Fraction(value)


@pytest.mark.parametrize(
    ("heading", "cell", "daily"),
    [("Cost", "90", 90), ("Hourly rate", "9", 72), ("Cost (€/h)", "9", 72), ("Std. Rate", "$50.00/wk", 10)],
)
def test_rates(heading, cell, daily):
    text = f"ID,Duration,Resources\na,1,Ann\nResource,Capacity,{heading}\nAnn,1,{cell}"
    assert table(text).resources[0].cost == daily
    dated = table("Start date,2026-03-02\n" + text)
    assert dated.resources[0].cost * 8 * 3600 == daily * dated.period_seconds


def test_an_exports_rates_are_in_its_costs_already():
    text = "ID,Duration,Resources,{}\na,1,Ann,80\nResource,Capacity,Standard Rate\nAnn,1,10/h"
    assert [table(text.format(title)).resources[0].cost for title in ("Cost", "Fixed Cost")] == [0, 80]


def test_a_resource_may_still_be_called_cost():
    [mode] = table("ID,Duration,Cost\na,1,5\nResource,Total\nCost,9").activities[0].modes
    assert mode == Mode(1, {"Cost": 5})


@pytest.mark.parametrize(
    ("heading", "cell", "use", "message"),
    [
        ("Cost", "tbd", "cost", "a cost must be a number of at least 0, not 'tbd'"),
        ("Cost", '"1,500"', "cost", "the mark in '1,500' may be for thousands or decimals"),
        ("Target", "soon", "tardiness", "'soon' is neither a date"),
        ("Shift weight", "-1", "shift", "a weight must be a number of at least 0"),
        ("Optimistic", "4", "range", "the range of task 'a', from '4' to '', leaves out its duration"),
    ],
)
def test_a_bad_cell_stops_only_what_needs_it(heading, cell, use, message, caplog):
    plan = table(f"ID,Duration,{heading}\na,3,{cell}")
    assert f"line 2: {message}" in caplog.text
    plan.check_objective()
    with pytest.raises(InputError, match=f"line 2: {message}"):
        plan.check_read(use)


def test_three_points_without_a_duration_and_with_progress():
    plan = table("Task,Optimistic,Most likely,Pessimistic,% Complete\na,2,4,9\nb,2,4,9,50%\nc,2,4,9,100%")
    assert [(a.modes[0].duration, a.modes[0].range) for a in plan.activities][:2] == [
        (4, (2, 9)),
        (2, (1, 4.5)),
    ]
    assert (plan.activities[2].modes[0].range, plan.resources) == (None, ())


def test_either_of_two():
    plan = table(
        'ID,Duration,Resources\na,1,"Welder 1|Welder 2,Crane"\nb,1,welder 2 | Welder 1[2]\nc,1,Welder 1'
    )
    skill = "Welder 1|Welder 2"
    assert [a.modes[0] for a in plan.activities] == [
        Mode(1, {"Crane": 1}, needs={skill: 1}),
        Mode(1, needs={skill: 2}),
        Mode(1, {"Welder 1": 1}),
    ]
    assert [(r.id, r.capacity) for r in plan.skilled[skill]] == [("Welder 1", 1), ("Welder 2", 1)]
    assert plan.origin.without_limit == {"Welder 1", "Welder 2", "Crane"}
    assert not table("ID,Duration,Resources\na,1,In|Out\nResource,Capacity\nIn|Out,1").has_needs


def test_needs_without_anybodys_skills_are_only_words(caplog):
    assert not table("ID,Duration,Needs\na,1,a permit").has_needs
    assert "needs count only beside a list of resources with a column 'Skills'" in caplog.text


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "ID,Duration,Needs\na,1,weld[50%]\nName,Skills\nAnn,weld",
            "line 2: a need for 'weld' takes a whole",
        ),
        ("ID,Duration,Resources\na,1,A|B[50%]", r"line 2: a need for 'A\|B' takes a whole"),
        ("ID,Duration,Resources\na,2,A|B[1 from 1d to 2d]", "line 2: .* is for the whole task"),
        ("ID,Duration,Resources\na,1,A|B\nName,Total\nA,5", "line 2: 'A' has no capacity"),
        ("ID,Duration\na,1\nName,Total,Skills\nA,5,weld", "line 4: 'A' has skills, and so needs a capacity"),
        ("Objective,tardyness\nID,Duration\na,1", "line 1: .*did you mean 'tardiness'"),
    ],
)
def test_errors(text, message):
    with pytest.raises(InputError, match=message):
        table(text)


@pytest.mark.parametrize("extension", [".csv", ".xlsx"])
@pytest.mark.parametrize("dates", [{}, DATED], ids=["undated", "dated"])
def test_every_key_survives(tmp_path, extension, dates):
    pytest.importorskip("openpyxl")
    modes = [Mode(3, cost=1234.125, range=(1.5, 9), needs={"weld": 2, "cut, drill": 1}), Mode(4, {"Ann": 1})]
    keys = {
        "due": 27,
        "baseline_start": 0,
        "tardiness_weight": 0,
        "earliness_weight": 1 / 3,
        "shift_weight": 9,
    }
    ann = Resource("Ann", capacity=3, cost=Fraction(5, 6), peak_weight=2, skills=["weld", "cut, drill"])
    project = Instance(
        [Activity("a", modes=modes, **keys)], [ann], objective="cost+shift,peak", cost_per_period=0.1, **dates
    )
    formats.write(project, path := tmp_path / f"project{extension}")
    again = formats.read(path, start_date=dates.get("start") if extension == ".csv" else None)
    assert again == project


def test_the_portfolio_survives(tmp_path):
    project = formats.read(samples.path("portfolio"))
    formats.write(project, path := tmp_path / "portfolio.csv")
    assert formats.read(path) == project


def test_what_a_table_cannot_hold(tmp_path):
    halves = Instance([Activity("a", 2)], objective="cost+makespan", **DATED | {"period_seconds": 1800})
    for project, cause in (
        (halves, "weighs periods of 1800 s"),
        (replace(halves, activities=(Activity("a", 2, soft_start=2),)), "soft_start"),
        (Instance([Activity("a", 1, needs={"weld": 1})]), "no resource has a skill"),
    ):
        with pytest.raises(InputError, match=cause):
            formats.write(project, tmp_path / "project.csv")


def test_a_misspelt_setting_is_named_but_a_title_is_not(caplog):
    assert table("Author,Ann\nObjectve,cost\nTask,Duration\ndig,2\n").objective == (("makespan",),)
    assert caplog.messages == ["plan.csv: ignored rows: 'Objectve' (did you mean 'Objective'?)"]
