"""Files as format 1 wrote them. They must open, whole, in every later release, so never write them anew."""

import json
from pathlib import Path

import pytest

from cpsolver import check, read, restore, solve

FOLDER = Path(__file__).parent / "format-1"
PAIRS = {FOLDER / "project.json": FOLDER / "result.json"} | {
    path: path.with_suffix(".result.json") for path in FOLDER.glob("projects/*") if len(path.suffixes) == 1
}


@pytest.mark.parametrize("path", sorted(PAIRS), ids=lambda path: path.name)
def test_a_project_and_its_result(path):
    project, result = read(path), json.loads(PAIRS[path].read_text())
    assert check(project, result) == []
    again = restore(project, result).to_dict()
    assert {key: again[key] for key in result if key != "version"} == {
        k: v for k, v in result.items() if k != "version"
    }
    assert solve(project, capacity=result["changes"]["capacity"]).makespan == result["makespan"]


def test_a_log(command):
    code, out, err = command("compare", FOLDER / "log.jsonl")
    assert (code, err) == (0, "")
    assert "auto" in out
    assert "cpsat" in out
