"""What can be imitated of Windows: files that are held open, an old console, and no POSIX calls."""

import errno
import os
import subprocess
import sys
from pathlib import Path

import pytest

from instances import output
from tests.conftest import ROOT
from tests.instances.formats.plans import made
from tests.instances.formats.plans.test_own_formats import PLANS, xer

QUICK = ("--method", "cpsat", "--workers", 1)
WITHOUT_POSIX = """
import os, signal, sys
import ortools.sat.python.cp_model, typer  # they choose by the platform, which stays what it is
for name in "fork getuid fchmod chown mkfifo sched_getaffinity setsid killpg sysconf O_NONBLOCK".split():
    delattr(os, name)
for name in "SIGALRM SIGHUP SIGKILL SIGPIPE SIGUSR1 alarm setitimer pthread_sigmask".split():
    delattr(signal, name)
sys.modules.update(dict.fromkeys(["fcntl", "grp", "pwd", "resource", "termios"]))
from cpsolver import cli
cli.main()
"""


@pytest.fixture
def held(monkeypatch):
    """By name: how many more attempts to replace the file fail. Until then it cannot be written either."""
    attempts, replace, open_ = {}, Path.replace, Path.open

    def refuse(path):
        if attempts.get(Path(path).name):
            raise PermissionError(errno.EACCES, "Access is denied")

    def replacing(self, target):
        try:
            refuse(target)
        finally:
            attempts[target.name] = max(attempts.get(target.name, 0) - 1, 0)
        return replace(self, target)

    def opening(self, mode="r", *more, **keywords):
        if mode not in ("r", "rb"):
            refuse(self)
        return open_(self, mode, *more, **keywords)

    monkeypatch.setattr(output, "PATIENCE", (0, 0))
    monkeypatch.setattr(Path, "replace", replacing)
    monkeypatch.setattr(Path, "open", opening)
    return attempts


@pytest.mark.parametrize("verb", ["solve", "level"])
def test_the_result_is_kept_beside_a_target_that_is_open(command, held, verb):
    for name, text in {"plan.xer": xer(), "out.xer": "old", "out (2).xer": "older"}.items():
        Path(name).write_bytes(text.encode())
    held["out.xer"] = 99
    code, out, err = command(verb, "plan.xer", *QUICK, "-o", "out.xer")
    assert (code, out[:6]) == (2, "Finish")
    assert "warning: out.xer is open in another program" in err
    assert "cannot write out.xer: another program has it open" in err
    assert "out (3).xer instead" in err
    assert [Path(name).read_text() for name in ("out.xer", "out (2).xer")] == ["old", "older"]
    assert b"CS_MSOA" in Path("out (3).xer").read_bytes()
    assert len(list(Path().iterdir())) == 4


def test_a_file_that_is_held_for_a_moment_is_replaced(tmp_path, held):
    held["out"] = 2
    output.write_whole(tmp_path / "out", "new")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["new"]


@pytest.mark.parametrize("target", ["plan.xer", "sub/../plan.xer", "link.xer", "hard.xer"])
@pytest.mark.parametrize(
    "arguments", [("solve", "plan.xer", "-o"), ("level", "plan.xer", "-o"), ("convert", "plan.xer")]
)
def test_the_input_is_not_replaced_under_any_name(command, arguments, target):
    Path("plan.xer").write_bytes(data := xer().encode())
    Path("sub").mkdir()
    Path("link.xer").symlink_to("plan.xer")
    Path("hard.xer").hardlink_to("plan.xer")
    code, _, err = command(*arguments, target)
    assert (code, Path("plan.xer").read_bytes()) == (2, data)
    assert "would replace the project" in err


def test_nor_is_it_as_standard_input(tmp_path, monkeypatch):
    (path := tmp_path / "plan.xer").touch()
    with path.open() as stream:
        monkeypatch.setattr(sys, "stdin", stream)
        assert (output.is_input(path, "-"), output.is_input(tmp_path / "other.xer", "-")) == (True, False)


@pytest.mark.parametrize(("extension", "console"), [(".xer", "cp437"), (".gan", "cp1252"), (".xml", "cp850")])
def test_a_plan_is_levelled_without_posix_or_utf_8(tmp_path, extension, console):
    text = PLANS[extension][0] if extension in PLANS else made.project(made.task(1, Name="Крыша"))
    (plan := tmp_path / f"план 1{extension}").write_bytes(text.replace("Zoë", "Зоя").encode())
    target = plan.with_stem("выход")
    environment = {"PYTHONIOENCODING": console, "LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"}
    strict = ["-X", "warn_default_encoding", "-W", "error::EncodingWarning"]
    done = subprocess.run(
        [sys.executable, *strict, "-c", WITHOUT_POSIX, "level", plan, *map(str, QUICK), "-o", target],
        cwd=ROOT,
        env=os.environ | environment,
        capture_output=True,
    )
    assert done.returncode == 0, done.stderr
    assert made.read(target.read_bytes(), plan.name) == made.read(plan.read_bytes(), plan.name)
