"""What release 0f483ed did, and every later one must do."""

import json
import runpy
from pathlib import Path

import pytest

from tests.stored import runs

HERE = Path(__file__).parent


def test_a_program_on_the_public_api_prints_the_same(capsys):
    runpy.run_path(str(HERE / "program.py"))
    assert capsys.readouterr().out == (HERE / "program.txt").read_text()


@pytest.mark.parametrize("name", runs.RUNS)
def test_seeded_runs_of_the_published_methods_are_the_same(name):
    for seed, expected in json.loads((HERE / "runs.json").read_text())[name].items():
        assert runs.outcome(name, int(seed)) == expected
