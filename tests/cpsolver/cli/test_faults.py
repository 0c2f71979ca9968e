"""Signals at awkward moments, a full disk, and names that try to steer the terminal."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from cpsolver import check, generate, read, write

ROOT = Path(__file__).parents[3]
PROJECT = generate(8, tightness=1)
SOLVE = "solve p.json --method cpsat"

SIGNALLED = """
import pkgutil, signal, sys
from cpsolver import cli

signal.signal(signal.SIGINT, signal.default_int_handler)
place, number = sys.argv.pop(1), signal.Signals[sys.argv.pop(1)]
owner, _, name = place.rpartition(".")
original = pkgutil.resolve_name(place)

def signalled(*arguments, **keywords):
    signal.raise_signal(number)
    signal.raise_signal(number)
    return original(*arguments, **keywords)

setattr(pkgutil.resolve_name(owner), name, signalled)
cli.main()
"""


@pytest.fixture(autouse=True)
def _files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    write(PROJECT, "p.json")
    Path("r.json").write_text("earlier")


def signalled(place, name, line):
    """Runs the command line with the signal arriving, twice, as the function at `place` is called."""
    done = subprocess.run([sys.executable, "-c", SIGNALLED, place, name, *line.split()], capture_output=True)
    assert done.stderr == b""
    assert sorted(file.name for file in Path().iterdir()) == ["p.json", "r.json"]
    return done.returncode, done.stdout.decode()


@pytest.mark.parametrize(
    ("place", "name", "line"),
    [
        ("instances.formats.parse", "SIGINT", SOLVE),
        ("cpsolver.solving.solver.reduce", "SIGTERM", SOLVE),
        ("os.fsync", "SIGTERM", "convert p.json"),
    ],
)
def test_a_signal_before_there_is_a_schedule_leaves_the_output_file_alone(place, name, line):
    assert signalled(place, name, f"{line} -o r.json") == (130, "")
    assert Path("r.json").read_text() == "earlier"


@pytest.mark.parametrize(
    ("place", "name", "code"),
    [
        ("cpsolver.solving.outcome.left_justify", "SIGTERM", 130),
        ("os.fsync", "SIGINT", 0),
        ("gc.freeze", "SIGINT", 0),
    ],
)
def test_a_signal_after_that_loses_nothing(place, name, code):
    found, out = signalled(place, name, f"{SOLVE} --json -o r.json")
    result = json.loads(Path("r.json").read_text())
    assert (found, json.loads(out), check(PROJECT, result)) == (code, result, [])


def test_nor_does_one_while_the_table_is_drawn():
    code, out = signalled("cpsolver.cli.gantt.chart", "SIGTERM", SOLVE)
    assert (code, "Critical chain" in out, "proved optimal" in out) == (0, True, True)


@pytest.mark.skipif(not os.access("/dev/full", os.W_OK), reason="needs /dev/full")
def test_a_full_disk_under_standard_output_is_an_error_and_the_file_is_still_saved():
    with Path("/dev/full").open("w") as full:
        line = [sys.executable, "-m", "cpsolver", *f"{SOLVE} --json -o r.json".split()]
        done = subprocess.run(line, stdout=full, stderr=subprocess.PIPE, text=True)
    assert done.returncode == 2
    assert done.stderr == "error: cannot write to standard output: No space left on device\n"
    assert check(read("p.json"), json.loads(Path("r.json").read_text())) == []


def test_a_writer_that_runs_out_of_memory_does_not_lose_the_solve(command, monkeypatch):
    def exhausted(*_):
        raise MemoryError

    monkeypatch.setattr("cpsolver.results.export.save", exhausted)
    outcome = command(*SOLVE.split(), "-o", "r.json")
    assert (outcome.code, check(PROJECT, outcome.json)) == (2, [])


NAME = "[red]x[/]\x1b[2J\x07\x9b\r\n\u202e\ud800{0}%s"
STEERING = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u202e\ud800]")


def project(capacity=1, **keys):
    rivals = [{"id": NAME + k, "name": NAME, "duration": 2, "demands": {NAME: 1}, **keys} for k in "ab"]
    return {"name": NAME, "resources": [{"id": NAME, "capacity": capacity}], "activities": rivals}


@pytest.mark.parametrize(
    ("line", "stdin", "code"),
    [
        ("solve -", project(), 0),
        ("solve - --json", project(), 0),
        ("solve -", project(capacity=0), 1),
        ("solve - --json", project(capacity=0), 1),
        ("solve -", project(deadline=3), 1),
        ("solve -", project(predecessors=[NAME]), 2),
        ("solve - --capacity other=1", project(), 2),
        ("what-if -", project(), 0),
        ("info -", project(), 0),
        ("info -", project(capacity=0), 0),
        ("check - r.json", project(), 1),
        ("convert -", project(), 0),
        ("convert - p.sm", project(), 0),
        ("convert - p.csv", project(breaks=[{"from": 1, "to": 2}]), 2),
    ],
)
def test_a_name_stays_text_in_tables_reasons_warnings_and_errors(line, stdin, code, command):
    Path("r.json").write_text(json.dumps([{"id": NAME + k, "start": 0} for k in "abc"]))
    found, out, err = command(*line.split(), stdin=stdin)
    assert (found, STEERING.findall(out + err), "[red]x[/]" in out + err) == (code, [], True)
    assert "\n\\u202e" not in out + err
