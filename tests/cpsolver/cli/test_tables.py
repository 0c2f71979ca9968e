"""Tables and dated plans on the command line, and their page of the manual."""

import csv
import doctest
import json
import re
import shlex
import sys
from datetime import date, datetime
from pathlib import Path

import pytest

from cpsolver import read, solve

openpyxl = pytest.importorskip("openpyxl")

PAGE = (Path(__file__).parents[3] / "docs" / "tables.md").read_text("utf-8")
DATES = ("--start-date", "2026-03-02", "--workdays", "mon-sat", "--holidays", "2026-03-03")


def blocks(language):
    found = re.findall(rf"^```{language}\n(.*?)^```$", PAGE, re.MULTILINE | re.DOTALL)
    assert found
    return found


@pytest.fixture(autouse=True)
def example_files(command):
    for name, text in blocks('csv title="([^"]+)"'):
        Path(name).write_text(text, "utf-8")


def test_the_pages_commands(command):
    for example in re.split(r"^\$ rcpsp-cp ", "".join(blocks("console")), flags=re.MULTILINE)[1:]:
        line, _, shown = example.partition("\n")
        _, out, err = command(*shlex.split(line))
        assert doctest.OutputChecker().check_output(shown, err + out, doctest.ELLIPSIS), err + out


def test_read_takes_the_flags_as_keywords():
    deck = read("deck.csv", start_date=date(2026, 3, 2), workdays="mon-sat", capacity={"Carpenter": 2})
    assert solve(deck).to_dict()["finish_date"] == "2026-03-12T17:00:00"


def test_a_results_tables_hold_the_rows_of_its_json(command):
    rows = command("solve", "deck.csv", *DATES, "--json", "-o", "r.csv").json["schedule"]
    with Path("r.csv").open(newline="") as file:
        for row, line in zip(rows, csv.DictReader(file), strict=True):
            assert (list(line), line["name"], int(line["start"])) == (list(row), row["name"], row["start"])
            assert datetime.fromisoformat(line["finish_date"]).isoformat() == row["finish_date"]
    rows = command("solve", "deck.csv", *DATES, "--json", "-o", "r.xlsx").json["schedule"]
    book = openpyxl.load_workbook("r.xlsx")
    header, *lines = book["Schedule"].values
    for row, line in zip(rows, lines, strict=True):
        dates = {key: datetime.fromisoformat(row[key]) for key in ("start_date", "finish_date")}
        assert dict(zip(header, line, strict=True)) == row | dates
    assert dict(book["Result"].values)["status"] == "optimal"


def test_with_no_schedule_a_table_has_only_its_header(command):
    assert command("solve", "deck.csv", "--capacity", "Labourer=1", "-o", "r.csv").code == 1
    assert Path("r.csv").read_text().splitlines() == ["id,name,mode,start,finish"]


def test_a_missing_extra_is_named_before_the_solve(command, monkeypatch):
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    code, out, err = command("solve", "deck.csv", "-o", "r.xlsx")
    assert (code, out) == (2, "")
    assert "openpyxl" in err.partition("pip install")[2]


def test_check_applies_the_recorded_dates_and_those_given_now(command):
    command("solve", "deck.csv", *DATES, "-o", "r.json")
    finish = json.loads(Path("r.json").read_text())["finish_date"]
    assert command("check", "deck.csv", "r.json", "--json").json["finish_date"] == finish
    code, out, _ = command("check", "deck.csv", "r.json", "--holidays", "2026-03-02")
    assert (code, "starts at 2026-03-02 08:00, during a break" in out) == (1, True)


def test_info_speaks_in_dates_and_the_users_units(command):
    summary = command("info", "deck.csv", *DATES, "--capacity", "Labourer=2.5", "--json").json
    assert (summary["start_date"], summary["links"]) == ("2026-03-02T08:00:00", 4)
    assert (summary["resources"][0]["capacity"], summary["resources"][0]["highest_demand"]) == (2.5, 2)
    assert "file's finish  2026-03-05 17:00\n" in command("info", "paint.csv").out


def test_a_plan_without_dates_of_its_own_is_not_compared(command):
    assert "levelling" not in command("solve", "deck.csv", *DATES).out


def test_hours_are_named(command):
    assert "Makespan 12 hours, proved" in command("solve", "-", stdin="id,duration\na,1.5").out


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("deck.csv", "--start-date", "03/04/2026"), "--start-date: '03/04/2026' may be"),
        (("deck.csv", *DATES, "--workdays", "never"), "--workdays: 'never' is not"),
        (("deck.csv", *DATES, "--holidays", "2026-05-02..2026-05-01"), "--holidays: "),
        (("deck.csv", "--workdays", "mon-sat"), "--start-date"),
        (("sample:house", *DATES), "only for a table"),
    ],
)
def test_bad_dates(arguments, cause, command):
    code, _, err = command("info", *arguments)
    assert (code, cause in err) == (2, True)
