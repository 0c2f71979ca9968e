"""A project that is written as a table reads back the same, or is refused."""

import csv
import random
import shlex
from dataclasses import replace
from pathlib import Path

import pytest

from cpsolver import Activity, Calendar, InputError, Instance, Link, Mode, Resource, read, write
from instances.model.coarsen import coarsest

openpyxl = pytest.importorskip("openpyxl")

RISKY = ["=1+1", "+A1", "-2", "@SUM(A1)", "'=quoted", "#REF!", "007"]
DAY = ["08:00-12:00", "13:00-17:00"]
OFFICE = Calendar("working time", dict.fromkeys(["mon", "tue", "thu"], DAY), {"2026-03-05": []})
DATED = {"start": "2026-03-02T08:00", "period_seconds": 1800, "calendars": [OFFICE], "calendar": OFFICE.id}


def project(rng, dates, budgets):
    def sometimes():
        return rng.choice([None, None, rng.randrange(200)])

    def link(id):
        kind, lag = rng.choice(["FS", "SS", "FF", "SF"]), rng.choice([0, rng.randint(-40, 40)])
        return Link(id, kind, lag, calendar=rng.choice([None, dates.get("calendar")]) if lag else None)

    resources = [Resource("Smith, Jo", capacity=7, scale=4), Resource("R 2", capacity=3)]
    resources += [Resource("money", total=50), Resource("fuel", capacity=3, total=160)] * budgets
    ids = ["1", "1.1", "1.10", "3", "GLASS", "a b", "x-1"]
    activities = [
        Activity(
            id,
            modes=[
                Mode(rng.randrange(40), {r.id: rng.randrange(3) for r in resources})
                for _ in range(rng.randint(1, 2))
            ],
            predecessors=[link(other) for other in ids[:position] if rng.random() < 0.4],
            name=rng.choice([None, 'Say "é", twice']),
            release=sometimes(),
            deadline=sometimes(),
            start=sometimes(),
        )
        for position, id in enumerate(ids)
    ]
    return coarsest(Instance(activities, resources, name="p", **dates))


@pytest.mark.parametrize("dates", [{}, {"period_seconds": 3600}, DATED], ids=["days", "hours", "dated"])
@pytest.mark.parametrize("seed", range(8))
def test_a_workbook_holds_the_whole_project(seed, dates, tmp_path, caplog):
    original = project(random.Random(seed), dates, budgets=True)
    write(original, tmp_path / "other.xlsx")
    assert (read(tmp_path / "other.xlsx"), caplog.messages) == (original, [])


@pytest.mark.parametrize("dates", [{}, DATED], ids=["days", "dated"])
@pytest.mark.parametrize("seed", range(4))
def test_the_flags_that_the_warning_gives_bring_back_what_a_csv_loses(seed, dates, command):
    original = project(random.Random(seed), dates, budgets=False)
    write(original, "p.json")
    flags = shlex.split(command("convert", "p.json", "p.csv").err.partition("read it with ")[2])
    assert command("convert", "p.csv", "again.json", *flags) == (0, "", "")
    again = read("again.json")
    assert replace(again, resources=tuple(sorted(again.resources, key=lambda r: r.id)[::-1])) == original


@pytest.mark.parametrize("name", ["p.csv", "p.xlsx"])
def test_text_stays_text(name, command):
    original = Instance([Activity(text, 1, name=text) for text in RISKY], name="p")
    write(original, name)
    assert read(name) == original
    assert command("solve", name, "-o", f"r{name}", "--method", "cpsat").code == 0
    for file in (name, f"r{name}"):
        if name.endswith(".csv"):
            rows = list(csv.reader(Path(file).read_text().splitlines()))[1:]
            assert [row[1] for row in rows[:4]] == [f"'{text}" for text in RISKY[:4]]
        else:
            cells = openpyxl.load_workbook(file).worksheets[0]["B"][1:]
            assert [(cell.value, cell.data_type) for cell in cells] == [(text, "s") for text in RISKY]


@pytest.mark.parametrize("dates", [{}, {"period_seconds": 3600}, DATED], ids=["days", "hours", "dated"])
def test_parts_and_progress_are_kept(dates, tmp_path):
    began = "2026-02-27T09:30" if "start" in dates else None
    activities = [
        Activity("done", 51, start=2, status="finished"),
        Activity("begun", 9, {"crew": [(0, 3, 2), (5, 9, 1)]}, predecessors=["done"], actual_start=began),
    ]
    original = Instance(activities, [Resource("crew", capacity=3, scale=2)], name="p", **dates)
    write(original, tmp_path / "p.xlsx")
    assert read(tmp_path / "p.xlsx") == original
    write(original, tmp_path / "p.csv")
    week = {"start_date": "2026-03-02", "workdays": "mon,tue,thu", "holidays": ["2026-03-05"]}
    assert read(tmp_path / "p.csv", capacity={"crew": 1.5}, **week if began else {}) == original


def one(*activities, resources=(), **keys):
    return Instance([Activity("a", 1), *activities], resources, **keys)


NIGHT = Calendar("night", {"mon": ["20:00-24:00"]})


@pytest.mark.parametrize(
    ("instance", "name", "cause"),
    [
        (one(Activity("b", 1, predecessors=[Link("a", max_lag=2)])), "p.xlsx", "maximal lag"),
        (one(Activity("b", 1, breaks=[(1, 2)])), "p.xlsx", "has breaks"),
        (one(Activity("b", 1, start=0, status="started")), "p.xlsx", "under way"),
        (one(resources=[Resource("r", capacity=1, periods=[(0, 1, 2)])]), "p.xlsx", "varying"),
        (
            one(Activity("b", 1, calendar="night"), **{**DATED, "calendars": [OFFICE, NIGHT]}),
            "p.xlsx",
            "differ",
        ),
        (
            one(Activity("b", 1), Activity("a,b", 1), Activity("c", 1, predecessors=["a,b", "a"])),
            "p.xlsx",
            "misread",
        ),
        (one(Activity("a ", 1)), "p.xlsx", "misread"),
        (one(resources=[Resource("r", capacity=1, scale=3)]), "p.xlsx", "misread"),
        (one(resources=[Resource("money", total=1)]), "p.csv", "has a total"),
        (one(**{**DATED, "calendars": [NIGHT], "calendar": "night"}), "p.csv", "working hours"),
    ],
)
def test_what_a_table_cannot_hold_is_refused(instance, name, cause, tmp_path):
    with pytest.raises(InputError, match=cause):
        write(instance, tmp_path / name)
    assert list(tmp_path.iterdir()) == []
