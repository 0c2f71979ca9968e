import json
import sys
from pathlib import Path

import pytest

from cpsolver import InputError, read, restore, solve
from cpsolver.solving import solver

SAMPLE = "sample:launch"


@pytest.fixture(scope="module")
def richer():
    return solve(read(SAMPLE), capacity={"developers": 5}, method="cpsat", workers=1)


def test_a_stored_result_comes_back_whole(richer):
    stored = json.loads(json.dumps(richer.to_dict()))
    assert restore(read(SAMPLE), stored | {"schedule": stored["schedule"][::-1]}).to_dict() == stored


def test_a_proof_does_not_carry_over_to_a_project_with_other_changes(richer):
    assert richer.status == "optimal"
    other = restore(read(SAMPLE), richer.to_dict(), unlimited=True)
    assert (other.status, other.lower_bound, other.gap, other.trace) == ("feasible", None, None, ())


def test_keys_that_another_program_uses_otherwise_are_left_out(richer):
    odd = {
        "method": 3,
        "seconds": "long",
        "trace": [1, {"seconds": None}],
        "details": [],
        "lower_bound": None,
    }
    result = restore(read(SAMPLE), richer.to_dict() | odd)
    assert (result.method, result.seconds, result.status) == ("", 0, "feasible")


def test_report_applies_the_recorded_changes(command, richer):
    Path("richer.json").write_text(json.dumps(richer.to_dict()))
    assert command("report", SAMPLE, "richer.json") == (0, "Saved richer.html.\n", "")
    assert "changed by --capacity developers=5" in Path("richer.html").read_text("utf-8")
    assert "replace the result itself" in command("report", SAMPLE, "richer.json", "-o", "richer.json").err


def test_report_refuses_an_invalid_schedule(command, richer):
    stored = richer.to_dict() | {"changes": None}
    code, _, err = command("report", SAMPLE, "-", stdin=stored)
    assert (code, "- resource 'developers' has capacity 3" in err, list(Path().iterdir())) == (1, True, [])
    with pytest.raises(InputError, match="does not fit the project"):
        restore(read(SAMPLE), stored)


def test_solve_saves_a_page(command):
    code, out, _ = command("solve", SAMPLE, "--method", "cpsat", "-o", "report.html")
    assert (code, "proved optimal" in out) == (0, True)
    assert "Run acceptance tests" in Path("report.html").read_text("utf-8")


def test_a_bad_path_or_a_missing_extra_is_found_before_the_solve(command, monkeypatch):
    monkeypatch.setattr(solver, "solve", lambda *_, **__: pytest.fail("solved"))
    code, _, err = command("solve", SAMPLE, "-o", "absent/report.html")
    assert (code, "no folder absent" in err) == (2, True)
    monkeypatch.setitem(sys.modules, "vl_convert", None)
    code, _, err = command("solve", SAMPLE, "-o", "chart.png")
    assert (code, "extra 'report'" in err, "pip install" in err) == (2, True, True)
