"""Campaigns as real processes, with signals, full disks, closed pipes and no compiled kernels."""

import os
import signal
import subprocess
import sys

import pytest

from cpsolver.bench import log
from instances import formats
from instances.samples.generator import generate
from tests.cpsolver.bench.processes import ROOT, logged, started, until

resource = pytest.importorskip("resource", reason="needs POSIX")


@pytest.fixture
def path(tmp_path):
    return tmp_path / "runs.jsonl"


@pytest.mark.parametrize(
    ("line", "name", "code", "finished"),
    [
        ("bench --method cpsat --time-limit 1h -j 1", "SIGINT", 130, 3),
        ("bench --method cpsat --time-limit 1h -j 2", "SIGINT", 130, 3),
        ("bench --method cpsat --time-limit 1h -j 2", "SIGKILL", -9, 3),
        ("validate --exact-limit 0 --schedules 1 --proof-limit 1h -j 2", "SIGTERM", 130, 7),
    ],
)
def test_a_signal_ends_every_process_and_logs_no_partial_run(folder, path, line, name, code, finished):
    formats.write(generate(200), folder / "z-endless.sm")
    with started("cpsolver", *line.split(), folder, "--log", path) as process:
        until(lambda: logged(path) == finished)
        # A terminal or a batch system signals the workers too.
        (os.kill if name == "SIGKILL" else os.killpg)(process.pid, getattr(signal, name))
        _, err = process.communicate(timeout=60)  # the pipe stays open while any worker lives
    assert process.returncode == code
    assert "Traceback" not in err
    assert [run.status != "failed" for run in log.read(path)] == [True] * finished


def test_a_full_disk_loses_nothing_saved(folder, path, command):
    arguments = ["bench", folder, "--method", "cpsat", "--runs", 3, "-j", 1, "--log", path]

    def small_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (2500, 2500))

    environment = os.environ | {"PYTHONDONTWRITEBYTECODE": "1"}
    with started("cpsolver", *arguments, preexec_fn=small_disk, env=environment) as process:
        _, err = process.communicate(timeout=60)
    saved = path.read_bytes().rpartition(b"\n")[0]
    assert (process.returncode, path.stat().st_size) == (2, 2500)
    assert err.splitlines() == [
        f"Stopped at {logged(path)} of 9 runs. The same command resumes from {path}.",
        f"error: {path}: File too large",
    ]
    assert command(*arguments).code == 0
    assert path.read_bytes().startswith(saved)
    assert len({run.identity for run in log.read(path)}) == logged(path) == 9


def test_closed_pipes_do_not_stop_a_campaign(folder, path):
    (folder / "README").write_text("so that there is a warning before the first run")
    reading, writing = os.pipe()
    os.close(reading)
    arguments = ["bench", folder, "--method", "cpsat", "-j", 1, "--log", path]
    with started("cpsolver", *arguments, stdout=writing, stderr=writing) as process:
        os.close(writing)
        assert (process.wait(timeout=60), logged(path)) == (0, 3)


TINY_METHOD = """
from dataclasses import dataclass

from cpsolver import cli
from cpsolver.solving import methods
from heuristics.kernels import compiler

methods.METHODS["tiny"] = methods.Method("tiny", "", __name__)

@dataclass
class Parameters:
    pass

@compiler.kernel
def double(number):
    return 2 * number

def run(run, parameters):
    answer = double(21)
    return {"answer": answer, "compiled": len(compiler._dispatcher(double.__wrapped__).stats.cache_misses)}

if __name__ == "__main__":
    cli.main()
"""


def test_with_a_cold_cache_the_workers_find_the_kernels_compiled(folder, path, tmp_path):
    (tmp_path / "tiny.py").write_text(TINY_METHOD)
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cold"), "PYTHONPATH": str(ROOT)}
    arguments = ["bench", folder, "--method", "tiny", "-j", "2", "--log", path]
    subprocess.run([sys.executable, tmp_path / "tiny.py", *arguments], env=environment, check=True)
    assert [run.details for run in log.read(path)] == [{"answer": 42, "compiled": 0}] * 3
