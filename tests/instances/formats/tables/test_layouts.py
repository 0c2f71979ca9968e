"""Workbooks as other programs lay them out, and what their cells show beyond their values."""

import io
import itertools
import random
from datetime import datetime

import pytest

from cpsolver import Activity, InputError, Link, Resource
from instances.formats import parse
from tests.instances.formats.tables.test_workbook import HEADER, book, edited, read

openpyxl = pytest.importorskip("openpyxl")


def changed(data, change):
    workbook, file = openpyxl.load_workbook(io.BytesIO(data)), io.BytesIO()
    change(workbook.worksheets[0])
    workbook.save(file)
    return file.getvalue()


def merged(rows, *ranges):
    return changed(book(Tasks=rows), lambda sheet: list(map(sheet.merge_cells, ranges)))


def demands(plan):
    return {activity.id: activity.modes[0].demands for activity in plan.activities}


def exported(tasks, assignments):
    """MS Project's three sheets."""
    header = ["ID", "Active", "Task Mode", "Name", "Duration", "Predecessors", "Outline Level", "Notes"]
    rows = [
        [id, "Yes", "Auto Scheduled", name, f"{days} days", None, 1]
        for id, (name, days) in enumerate(tasks, 1)
    ]
    people = [[id, name, "Work", "100%"] for id, name in enumerate("ABC", 1)]
    return book(
        Task_Table=[header, *rows],
        Resource_Table=[["ID", "Name", "Type", "Max Units"], *people],
        Assignment_Table=[
            ["Task Name", "Resource Name", "% Work Complete", "Work", "Units"],
            *([task, who, 0, work and f"{work} hrs", "100%"] for task, who, work in assignments),
        ],
    )


def test_repeated_names_are_matched_as_trying_every_way_does(caplog):
    rng, outcomes = random.Random(1), set()
    for _ in range(40):
        names = [rng.choice("xxy") for _ in range(4)]
        rows = [(at, who) for at in range(4) for who in rng.sample("ABC", rng.randint(0, 2))]
        options = [[at for at, name in enumerate(names) if name == names[task]] for task, _ in rows]
        ways = [list(zip(way, (who for _, who in rows), strict=True)) for way in itertools.product(*options)]
        ways = [set(w) for w in ways if w == sorted(w, key=lambda pair: pair[0]) and len(set(w)) == len(w)]
        caplog.clear()
        plan = read(exported([(name, 1) for name in names], [(names[at], who, 8) for at, who in rows]))
        assert {(int(id) - 1, who) for id, crew in demands(plan).items() for who in crew} in ways
        assert ("guessed which task" in caplog.text) == (len(ways) > 1)
        outcomes.add(len(ways) > 1)
    assert outcomes == {True, False}


def test_work_tells_tasks_of_one_name_apart(caplog):
    plan = read(exported([("Review", 1), ("Review", 2), ("Review", 3)], [("Review", "A", 16)]))
    assert (demands(plan), caplog.messages) == ({"1": {}, "2": {"A": 1}, "3": {}}, [])


def test_a_sorted_sheet_of_assignments():
    tasks = [("Draft", 1), ("Review", 1), ("Print", 1), ("Review", 1)]
    rows = [("Review", "A", 8), ("Review", "A", 8), ("Draft", "B", 8)]
    assert demands(read(exported(tasks, rows))) == {"1": {"B": 1}, "2": {"A": 1}, "3": {}, "4": {"A": 1}}
    with pytest.raises(
        InputError, match="cell A2: several tasks are called 'Review'; add a column 'Task ID'"
    ):
        read(exported(tasks, rows[1:]))


def test_an_assignment_with_less_work_than_its_task():
    plan = read(exported([("Draft", 5)], [("Draft", "A", 40), ("Draft", "B", 16), ("Draft", "C", None)]))
    assert plan.activities == (Activity("1", 5, {"A": 1, "B": [(0, 2, 1)], "C": 1}, name="Draft"),)


def test_an_inactive_task_is_linked_through():
    plan = read(book(T=[[*HEADER, "Active"], [1, 1], [2, 1, 1, "No"], [3, 1, 2, "No"], [4, 1, 3]]))
    assert plan.activities == (Activity("1", 1), Activity("4", 1, predecessors=["1"]))
    plan = read(book(T=[[*HEADER, "Active"], [1, 1], [2, 1, "1SS+2", "No"], [3, 1, "2FS-3"]]))
    assert plan.activities[1].predecessors == (Link("1", "SS", -1),)


@pytest.mark.parametrize("outline", ["WBS", "Notes"])
def test_the_layout_of_protrack(outline):
    first = datetime(2026, 3, 2, 20)
    header = [
        "ID",
        "Name",
        outline,
        "Predecessors",
        "Successors",
        "Baseline Start",
        "Duration",
        "Resource Demand",
    ]
    rows = [
        [0, "Hall", "1"],
        [7, "Ground", "1.1"],
        [2, "Dig", "1.1.1", None, "SS3+2h", first, "2d", "crew[2,00 #5];pump[1,00 #3];sand[4F #Inf]"],
        [3, "Fill", "1.1.2", None, None, first.replace(hour=22), "1d 2h", "crew;sand[2,00 #Inf]"],
    ]
    rows = [[*row[:2], row[2] if outline == "WBS" else None, *row[3:]] for row in rows]
    days = ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"]
    agenda = [[f"{h}:00 - {(h + 1) % 24}:00", "Yes" if h >= 20 else "No"] for h in range(24)]
    for at, day in enumerate(days):
        agenda[at] += [None, day, "No" if day == "Tuesday" else "Yes"]
    agenda[0] += [None, datetime(2026, 3, 4)]
    plan = read(
        book(
            Baseline=[["General", None, None, "Relations"], header, *rows],
            Resources=[
                ["General"],
                ["ID", "Name", "Type", "Availibility"],
                [1, "crew", "Renewable", "5,00 #5"],
                [2, "sand", "Consumable", "#Inf"],
            ],
            Risk=[["Name", "ID", "Duration", "Optimistic"], ["Start", 9, None, 80]],
            Agenda=[["Working Hours", None, None, "Working Days", None, None, "Holidays"], *agenda],
        )
    )
    [calendar] = plan.calendars
    assert (plan.start, plan.period_seconds) == (first, 7200)
    assert plan.resources == (Resource("crew", capacity=5), Resource("pump", capacity=3))
    assert plan.activities == (
        Activity("2", 4, {"crew": 2, "pump": 1}, name="Dig"),
        Activity("3", 3, {"crew": 1}, name="Fill", predecessors=[Link("2", "SS", 1, calendar=calendar.id)]),
    )
    assert calendar.week[:3] == (((72_000, 86_400),), (), ((72_000, 86_400),))
    assert plan.origin.dates["2"] == (first, datetime(2026, 3, 6))


def test_a_merged_cell_holds_for_each_of_its_rows():
    rows = [
        ["ID", "Plan", None, "Who"],
        [None, "Name", "Days"],
        ["Phase one"],
        [1, "Dig", 2, "Ann"],
        [2, "Fill"],
    ]
    plan = read(merged(rows, "A1:A2", "B1:C1", "D1:D2", "A3:D3", "C4:C5", "D4:D1048"))
    assert plan.activities == tuple(
        Activity(id, 2, {"Ann": 1}, name=n) for id, n in (("1", "Dig"), ("2", "Fill"))
    )


def test_a_task_merged_over_the_rows_of_its_people_is_one():
    rows = [["ID", "Duration", "Who"], [1, 2, "Ann"], [None, None, "Bob"], [2, 1, "Bob"]]
    plan = read(merged(rows, "A2:A3", "B2:B3"))
    assert plan.activities == (Activity("1", 2, {"Ann": 1, "Bob": 1}), Activity("2", 1, {"Bob": 1}))


@pytest.mark.parametrize(
    ("shown", "hours"),
    [
        *((shown, 2) for shown in ('0 "h"', r"0.0\ \h", 'General" Std."', '[=1]0" hour";0" hours"')),
        *((shown, 16) for shown in ("General", "0.00_)", '#,##0 "days";[Red]-0', '0" shifts"')),
        ('0 "wks"', 80),
    ],
)
def test_a_number_format_gives_the_unit(shown, hours, caplog):
    data = changed(book(T=[HEADER, [1, 2], [2, "1h"]]), lambda s: setattr(s["B2"], "number_format", shown))
    assert read(data).activities[0].modes[0].duration == hours
    assert ("no known unit" in caplog.text) == ("shifts" in shown)


def test_a_percentage_by_its_format():
    data = book(T=[["ID", "Duration", "Progress"], [1, 4, 0.5], [2, 4, 25]])
    plan = read(changed(data, lambda sheet: setattr(sheet["C2"], "number_format", "0%")))
    assert [activity.modes[0].duration for activity in plan.activities] == [2, 3]


def test_an_indent_shows_the_outline():
    def indent(sheet):
        for row, depth in ((2, 1), (3, 2), (4, 2)):
            sheet.cell(row, 1).alignment = openpyxl.styles.Alignment(indent=depth)

    data = book(T=[["Task", "Duration"], ["All", 5], ["Dig", 2], ["Fill", 3]])
    assert list(demands(read(changed(data, indent)))) == ["Dig", "Fill"]


@pytest.mark.parametrize("first", [44_621, datetime(2026, 3, 2)])
def test_days_counted_from_1904(first):
    data = book(T=[["ID", "Duration", "Start", "Deadline"], [1, 1, None, 44_623]])

    def change(sheet):
        sheet.parent.epoch = openpyxl.utils.datetime.CALENDAR_MAC_1904
        sheet["C2"] = first

    plan = read(changed(data, change))
    assert (plan.when(0), plan.when(plan.activities[0].deadline)) == ("2026-03-02 08:00", "2026-03-04 17:00")


def test_a_formula_saved_as_0_by_a_library(caplog):
    data = edited(book(T=[HEADER, [1, 7], [2, 0]]), b"<v>0</v>", b"<f>B2*5</f><v>0</v>")
    with pytest.raises(InputError, match="cell B3: its formula has no saved value"):
        read(data)
    by_excel = edited(data, b' fullCalcOnLoad="1"', b"", "xl/workbook.xml")
    assert (read(by_excel).activities[1].modes[0].duration, caplog.messages) == (0, [])
    read(edited(data, b"<v>7</v>", b"<f>3+4</f><v>7</v>"))
    assert "may never have been computed, such as that of sheet 'T', cell B3" in caplog.text


NUMBERED = [["WBS ID", "Duration", "Predecessor"], [2, 99], *([float(f"2.{n}"), 1] for n in range(1, 11))]


def test_outline_numbers_that_lost_a_zero():
    plan = read(book(T=[*NUMBERED, ["2.10.1", 3, 2.9], [2.11, 1, "2.10FS"], [3, 1, "2.1FS"]]))
    links = {a.id: a.predecessors for a in plan.activities if a.predecessors}
    assert links == {"2.10.1": ("2.9",), "2.11": ("2.10.1",), "3": ("2.1",)}


def test_a_link_that_may_have_lost_a_zero():
    rows = [*NUMBERED, [3, 1, 2.1]]
    for data in (book(T=rows), "\n".join(",".join(map(str, row)) for row in rows).encode()):
        with pytest.raises(InputError, match=r"write 2\.1FS or 2\.10FS"):
            parse(data, "plan")
    assert parse(b"WBS,Days,After\n2.1,1,\n2.10,1,\n3,1,2.1", "plan").activities[2].predecessors == ("2.1",)
