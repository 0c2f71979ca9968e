import json
from pathlib import Path

import pytest

from cpsolver import read
from cpsolver.cli import options
from cpsolver.solving import solver
from instances import output
from instances.errors import InputError


def project(*activities, **resources):
    return {
        "activities": activities,
        "resources": [{"id": key, **limits} for key, limits in resources.items()],
    }


def task(key, duration, *predecessors, **demands):
    return {"id": key, "duration": duration, "predecessors": predecessors, "demands": demands}


def choice(key, *modes):
    return {"id": key, "modes": [{"duration": duration, "demands": demands} for duration, demands in modes]}


TWO = project(
    task("a", 2, van=1, cook=2), task("b", 3, van=1, cook=1), van={"capacity": 1}, cook={"capacity": 3}
)

SOLVED = {
    "no activities": (project(), 0),
    "no links and no resources": (project(task("a", 4), task("b", 7)), 7),
    "a milestone uses nothing": (project(task("a", 0, van=9), task("b", 3, "a"), van={"capacity": 1}), 3),
    "only the instant mode fits": (
        project(choice("a", (5, {"van": 2}), (0, {"van": 8})), van={"capacity": 1}),
        0,
    ),
    "successors come first": (project(task("c", 1, "b"), task("b", 2, "a"), task("a", 4)), 7),
    "the total counts demand times duration": (
        project(choice("a", (2, {"oil": 4}), (5, {"oil": 1})), oil={"capacity": 4, "total": 7}),
        5,
    ),
    "huge durations": (
        project(task("a", 7 * 10**11, van=1), task("b", 10**11 + 3, van=1), van={"capacity": 1}),
        8 * 10**11 + 3,
    ),
    "wrapped records": ("3\n1 2 4\n2 0 5 1\n0 1 1\n0", 9),
}


@pytest.mark.parametrize("case", SOLVED)
def test_edge_cases_are_solved_and_drawn(case, command):
    given, makespan = SOLVED[case]
    done = command("solve", "-", "--json", stdin=given)
    assert (done.code, done.json["status"], done.json["makespan"]) == (0, "optimal", makespan)
    assert f"Makespan {makespan}, proved optimal." in command("solve", "-", stdin=given).out


@pytest.mark.parametrize(
    ("given", "names"),
    [
        (project(task("a", 1), task("lift", 1, hoist=3), hoist={"capacity": 2}), ["lift", "hoist"]),
        (project(task("a", 1, steel=3), task("b", 1, steel=3), steel={"total": 5}), ["steel"]),
    ],
)
def test_an_impossible_project_exits_with_1_and_a_reason(given, names, command):
    done = command("solve", "-", "--json", stdin=given)
    assert (done.code, done.json["status"], done.json["schedule"]) == (1, "infeasible", None)
    assert all(name in done.json["reason"] for name in names)
    assert command("solve", "-", stdin=given).out.startswith(f"Infeasible: {done.json['reason']}")


@pytest.mark.parametrize(
    ("given", "names"),
    [
        (project(choice("weld")), ["weld", "no mode"]),
        (project(task("cut", 1, "sew"), task("pin", 1, "cut"), task("sew", 1, "pin")), ["cut", "pin", "sew"]),
        (project(task("knead", 1), task("bake", 1, "kneed")), ["bake", "kneed", "did you mean 'knead'"]),
    ],
)
def test_a_malformed_project_exits_with_2_and_one_message(given, names, command):
    code, out, err = command("solve", "-", "--json", stdin=given)
    assert (code, out, err.count("\n")) == (2, "", 1)
    assert all(name in err for name in ["stdin", *names])


@pytest.mark.parametrize("name", ["house", "launch", "festival"])
def test_each_sample_is_proved_and_held_up_by_its_resources(name, command):
    result = command("solve", f"sample:{name}", "--json").json
    assert result["status"] == "optimal"
    assert result["makespan"] > read(f"sample:{name}").critical_path


def test_without_a_file_the_sample_is_solved_and_announced(command):
    code, out, err = command("solve", "--exact-limit", "0.5s")
    assert (code, "sample:house" in err, "Raise the walls" in out) == (0, True, True)


@pytest.mark.parametrize(
    ("flags", "makespan"), [([], 5), (["--unlimited"], 3), (["--capacity", "van=2"], 3), (["--singular"], 3)]
)
def test_changes_reach_the_solve_and_the_later_check(flags, makespan, command):
    assert command("solve", "-", "-o", "r.json", *flags, stdin=TWO).code == 0
    assert command("check", "-", "r.json", stdin=TWO).out == f"Valid: makespan {makespan}.\n"


def test_every_flag_reaches_the_library(command, monkeypatch):
    def spy(instance, **keywords):
        seen.update(keywords)
        return real(instance)

    seen, real = {}, solver.solve
    monkeypatch.setattr(solver, "solve", spy)
    flags = "--time-limit 2m --exact-limit 500ms --schedules 7 --gap 2% --method m --workers 3 --seed 4"
    Path("r.json").write_text('[{"id": "a", "start": 0}]')
    command(
        "solve", "-", *flags.split(), "--start-from", "r.json", "--set", "a=1", "--set", "b=x=y", stdin=TWO
    )
    expected = {
        "time_limit": 120,
        "exact_limit": 0.5,
        "schedules": 7,
        "gap": 0.02,
        "method": "m",
        "workers": 3,
    }
    assert seen.items() >= (expected | {"seed": 4, "set": {"a": "1", "b": "x=y"}}).items()
    assert seen["start_from"] == {"schedule": [{"id": "a", "start": 0}]}


@pytest.mark.parametrize(
    ("text", "seconds"), [("0", 0), ("1.5", 1.5), (".5s", 0.5), ("1H", 3600), ("2 min", 120)]
)
def test_times(text, seconds):
    assert options.seconds(text) == seconds


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--time-limit soon", "'soon' is not a time"),
        ("--time-limit=-1", "'-1' is not a time"),
        ("--time-limit 1e999", "finite"),
        ("--gap 5", "not a percentage"),
        ("--workers 0", "at least 1"),
        ("--method cpsta", "did you mean 'cpsat'"),
        ("--method cpsat --schedules 9", "counts no schedules"),
        ("--capacity van", "NAME=N"),
        ("--capacity van=1.000", "a number such as"),
        ("--capacity vam=2", "did you mean 'van'"),
        ("--set speed", "NAME=VALUE"),
        ("--set no_such_parameter=1", "no_such_parameter"),
        ("--jsno", "--json"),
    ],
)
def test_bad_usage_exits_with_2(flags, cause, command):
    code, out, err = command("solve", "-", *flags.split(), stdin=TWO)
    assert (code, out) == (2, "")
    assert cause in err


@pytest.mark.parametrize(
    ("path", "cause"),
    [("no/r.json", "no folder"), ("r.doc", "extension"), ("./p.json", "the project itself")],
)
def test_a_bad_output_path_is_found_before_the_solve(path, cause, command, monkeypatch):
    Path("p.json").write_text(json.dumps(TWO))
    monkeypatch.setattr(solver, "solve", lambda *_, **__: pytest.fail("the solve began"))
    code, _, err = command("solve", "p.json", "-o", path)
    assert (code, cause in err) == (2, True)


def test_a_result_that_cannot_be_saved_is_printed(command, monkeypatch):
    def full(_):
        raise InputError("the disk is full")

    monkeypatch.setattr(output.os, "fsync", full)
    done = command("solve", "-", "-o", "r.json", stdin=TWO)
    assert (done.code, done.json["makespan"], "the disk is full" in done.err) == (2, 5, True)


def test_no_answer_in_the_time_exits_with_3(command):
    command("generate", "-n", 300, "--modes", 3, "-o", "p.json")
    code, out, _ = command("solve", "p.json", "--method", "cpsat", "--time-limit", "1e-9")
    assert (code, out.startswith("No answer: ")) == (3, True)


def test_a_long_list_of_low_limits_is_followed_by_the_way_out(command):
    project = {
        "resources": [{"id": f"r{n}", "capacity": 1} for n in range(9)],
        "activities": [{"id": f"a{n}", "duration": 1, "demands": {f"r{n}": 2}} for n in range(9)],
    }
    reason, way_out, _ = command("solve", "-", stdin=project).out.splitlines()
    assert (reason.count("--capacity"), way_out.startswith("`rcpsp-cp level`")) == (9, True)
