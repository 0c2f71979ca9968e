import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

import pytest

import heuristics
import instances
from heuristics.kernels import cache


@pytest.mark.parametrize("source", ["heuristics/kernels/vectors.py", "instances/problem/calendar.py"])
def test_an_edit_to_any_source_leads_to_another_folder(source, tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    for package in (heuristics, instances):
        shutil.copytree(Path(package.__file__).parent, tmp_path / package.__name__)

    def folder():
        command = [sys.executable, "-c", "from heuristics.kernels import cache; print(cache.folder())"]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True).stdout

    before = folder()
    assert folder() == before
    with (tmp_path / source).open("a") as callee:
        callee.write("STRIDE = 8\n")
    assert folder() != before


def test_a_place_that_cannot_be_written_is_passed_over(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "file"))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "next"))
    assert cache.folder.__wrapped__().is_relative_to(tmp_path / "next")


def test_folders_go_only_when_nobody_has_used_them_for_long(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    ours = cache.folder.__wrapped__()
    recent, old, foreign = (ours.with_name(name) for name in ("a" * 16, "b" * 16, "notes"))
    for path, days in [(ours, 400), (recent, 29), (old, 31), (foreign, 400)]:
        path.mkdir(exist_ok=True)
        (path / "file").touch()
        os.utime(path, (time.time() - days * 86400,) * 2)
    cache.folder.__wrapped__()
    assert {file.parent for file in tmp_path.rglob("file")} == {ours, recent, foreign}
    assert ours.stat().st_mtime > recent.stat().st_mtime
