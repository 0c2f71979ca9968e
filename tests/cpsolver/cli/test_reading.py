"""The flags that say how a file is read."""

import json
from pathlib import Path

import pytest

from cpsolver import InputError, read

TABLE = "ID,Name,Duration,Resources\n1,Кладка,3,Бригада\n2,Крыша,2,Бригада\n"


@pytest.fixture(autouse=True)
def table(command):
    Path("plan.csv").write_bytes(TABLE.encode("cp1251"))


@pytest.mark.parametrize("name", ["solve", "check", "report", "what-if", "convert"])
def test_every_command_has_them(command, name):
    shown = command(name, "--help").out
    assert all(flag in shown for flag in ("--project", "--encoding", "--column", "--capacity", "--holidays"))


def test_a_result_is_checked_as_it_was_read(command):
    flags = ("--encoding", "cp1251", "--capacity", "Бригада=2")
    assert command("solve", "plan.csv", *flags, "--workers", 1, "-o", "r.json").code == 0
    changes = json.loads(Path("r.json").read_text("utf-8"))["changes"]
    assert changes["encoding"] == "cp1251"
    code, out, err = command("check", "plan.csv", "r.json")
    assert (code, out) == (0, "Valid: makespan 3.\n")
    assert "--encoding cp1251" in err
    assert command("report", "plan.csv", "r.json").code == 0
    assert "no resource 'Бригада'" in command("check", "plan.csv", "r.json", "--encoding", "koi8-r").err


def test_a_byte_order_mark_overrules_the_encoding():
    Path("marked.csv").write_text(TABLE, "utf-16")
    assert read("marked.csv", encoding="cp1251").activities == read("plan.csv", encoding="cp1251").activities


@pytest.mark.parametrize(
    ("file", "flags", "cause"),
    [
        ("plan.csv", {"encoding": "klingon"}, "--encoding takes a name such as"),
        ("plan.csv", {"encoding": "hex"}, "--encoding takes a name such as"),
        ("plan.csv", {"encoding": "utf-8"}, "line 2 is not in the encoding utf-8"),
        ("plan.csv", {"project": "A"}, "--project is only for"),
        ("plan.csv", {"column": ["duration"]}, "--column takes ROLE=HEADING"),
        ("sample:house", {"column": {"duration": "Guess"}}, "--column is only for a table"),
    ],
)
def test_a_flag_that_cannot_be_used(file, flags, cause):
    with pytest.raises(InputError, match=cause):
        read(file, **flags)
