"""Against a real `dask scheduler` and real `dask worker`s, on loopback."""

import json
import os
import shutil
import signal
import socket
import subprocess
import sys
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import pytest

from cpsolver import InputError
from cpsolver.bench import campaign, cluster, log, remote
from cpsolver.bench.settings import grid
from cpsolver.bench.sources import collect
from instances import formats
from instances.samples.generator import generate
from tests.cpsolver.bench.processes import ROOT, logged, started, until

distributed = pytest.importorskip("distributed", reason="needs the extra 'cluster'")
psutil = pytest.importorskip("psutil")
pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")


class Dask:
    """Starts processes in a folder where they can see no instance and no log."""

    def __init__(self, home):
        self.home, self.without_package = home, home / "without"
        self.without_package.mkdir()
        (self.without_package / "cpsolver.py").write_text("raise ModuleNotFoundError('no cpsolver')")

    def _start(self, code, *arguments):
        local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        environment = os.environ | {"PYTHONPATH": str(code), "DASK_TEMPORARY_DIRECTORY": str(self.home)}
        return started("dask", *arguments, *local, cwd=self.home, env=environment, stderr=subprocess.DEVNULL)

    @contextmanager
    def scheduler(self):
        file = self.home / "scheduler.json"
        with self._start(self.without_package, "scheduler", "--port", 0, "--scheduler-file", file) as process:
            until(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
            self.address = json.loads(file.read_text())["address"]
            yield process

    @contextmanager
    def worker(self, code=ROOT, nanny="--no-nanny"):
        with self._start(code, "worker", self.address, "--nthreads", 1, nanny) as process:
            yield process


@pytest.fixture(scope="module")
def dask(tmp_path_factory):
    """A scheduler, which has no rcpsp-cp."""
    dask = Dask(tmp_path_factory.mktemp("dask"))
    with dask.scheduler(), distributed.Client(dask.address, set_as_default=False) as dask.client:
        yield dask


@pytest.fixture(autouse=True)
def workers_have_left(request):
    yield
    if "dask" in request.fixturenames:
        until(lambda: not request.getfixturevalue("dask").client.nthreads())


def outcomes(path):
    """All of each run but its times."""
    runs = sorted(log.read(path), key=lambda run: run.identity)
    return [replace(run, seconds=0, trace=[step._replace(seconds=0) for step in run.trace]) for run in runs]


def test_each_run_is_logged_once_though_a_worker_and_then_the_client_are_killed(dask, folder, command):
    formats.write(generate(40), folder / "p40.sm")
    arguments = ["bench", folder, "--exact-limit", 0, "--schedules", 300, "--runs", 30]
    assert command(*arguments, "--jobs", 1, "--log", "local.jsonl").code == 0
    assert len({run.schedule for run in log.read("local.jsonl") if run.instance == "p40.sm"}) > 1
    path = Path("cluster.jsonl").resolve()
    there = [*arguments, "--log", path, "--cluster", dask.address]
    with dask.worker() as doomed, started("cpsolver", *there) as client:
        until(lambda: logged(path) >= 2)
        doomed.kill()
        until(lambda: not dask.client.nthreads())
        before = logged(path)
        with dask.worker(nanny="--nanny"):
            until(lambda: logged(path) >= before + 3)
            client.kill()
            client.wait()
            assert logged(path) < 120
            resumed = command(*there)
    assert (resumed.code, logged(path)) == (0, 120)
    assert "already" in resumed.err
    assert outcomes(path) == outcomes("local.jsonl")


def solvers(worker):
    return [child for child in psutil.Process(worker.pid).children() if "spawn_main" in str(child.cmdline())]


def busy(dask):
    return any(dask.client.run(lambda dask_worker: len(dask_worker.active_keys)).values())


def test_a_signal_frees_the_workers_and_a_crash_fails_only_its_run(dask, folder, command):
    formats.write(generate(200), folder / "z-endless.sm")
    path = Path("runs.jsonl").resolve()
    there = ["--log", path, "--cluster", dask.address, "--jobs", 1]
    arguments = ["bench", folder, "--method", "cpsat", "--time-limit", "1h", *there]
    with dask.worker() as worker:
        with started("cpsolver", *arguments) as client:
            until(lambda: logged(path) == 3 and busy(dask))
            client.send_signal(signal.SIGTERM)
            _, err = client.communicate(timeout=60)
        assert client.returncode == 130
        assert err.splitlines()[-1].startswith("Interrupted at 3 of 4 runs")
        until(lambda: not busy(dask))
        assert not solvers(worker)
        with started("cpsolver", *arguments) as client:
            until(lambda: solvers(worker) and "ortools" in str(solvers(worker)[0].memory_maps()))
            solvers(worker)[0].kill()
            assert client.wait(timeout=60) == 0
        assert "worker process died (signal 9" in list(log.read(path))[3].reason

        (folder / "z-endless.sm").unlink()
        validate = ["validate", folder, "--schedules", 50, "--format", "csv"]
        assert command(*validate, "--cluster", dask.address) == command(*validate, "--jobs", 1)


@pytest.mark.parametrize("fault", ["has rcpsp-cp 0.0.1, but the campaign has", "cannot load this rcpsp-cp"])
def test_a_worker_with_another_version_or_none_is_named(dask, folder, tmp_path, command, fault):
    code = dask.without_package
    if "0.0.1" in fault:
        code = tmp_path / "other"
        for package in remote.PACKAGES:
            shutil.copytree(ROOT / package, code / package)
        (code / "cpsolver" / "version.py").write_text("__version__ = '0.0.1'")
    arguments = ["bench", folder, "--cluster", dask.address, "--log", tmp_path / "runs.jsonl"]
    with started("cpsolver", *arguments) as early:
        assert "waiting for workers" in early.stderr.readline()
        with dask.worker(code):
            assert early.wait(timeout=60) == 2
            (address,) = dask.client.nthreads()
            late = command(*arguments)
        assert early.stderr.read() == late.err
    assert late.err.startswith(f"error: the Dask worker {address} {fault}")
    assert (late.code, logged(tmp_path / "runs.jsonl")) == (2, 0)


@pytest.mark.parametrize("name", ["numba", "ortools", "python", "rcpsp-cp source"])
def test_all_that_can_change_a_run_must_be_equal(name):
    remote.check(remote.installation())
    with pytest.raises(InputError, match=f"has {name} .*, but the campaign has 0"):
        remote.check(remote.installation() | {name: "0"})


def test_a_run_that_dask_gives_up_on_is_failed(folder, tmp_path_factory, tmp_path, monkeypatch):
    monkeypatch.setenv("DASK_DISTRIBUTED__SCHEDULER__ALLOWED_FAILURES", "0")
    formats.write(generate(200), folder / "endless.sm")
    dask = Dask(tmp_path_factory.mktemp("strict"))
    arguments = ["bench", folder / "endless.sm", "--time-limit", "1h", "--log", tmp_path / "runs.jsonl"]
    with (
        dask.scheduler(),
        dask.worker() as worker,
        started("cpsolver", *arguments, "--cluster", dask.address) as client,
    ):
        until(lambda: solvers(worker))
        worker.kill()
        client.wait(timeout=60)
    (run,) = log.read(tmp_path / "runs.jsonl")
    assert (run.status, run.reason) == ("failed", "each Dask worker that tried this run died")


def test_a_scheduler_that_dies_ends_the_campaign(folder, tmp_path_factory, tmp_path):
    dask = Dask(tmp_path_factory.mktemp("doomed"))
    with (
        dask.scheduler() as scheduler,
        started("cpsolver", "bench", folder, "--cluster", dask.address, "--log", tmp_path / "l") as client,
    ):
        assert "waiting for workers" in client.stderr.readline()
        scheduler.kill()
        assert client.wait(timeout=60) == 2
        assert client.stderr.read() == f"error: lost the connection to the Dask scheduler at {dask.address}\n"


def test_an_unreachable_scheduler_is_an_input_error(folder, command, monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.2)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))  # ours, and not listening
        address = f"tcp://127.0.0.1:{closed.getsockname()[1]}"
        outcome = command("validate", folder, "--cluster", address)
        assert outcome.code == 2
        assert outcome.err.startswith(f"error: cannot reach a Dask scheduler at {address}: ")
        # With nothing left to do, no scheduler is needed.
        runs = collect([folder]), grid(["cpsat"])
        done = campaign.run(*runs, log="runs.jsonl")
        assert campaign.run(*runs, log="runs.jsonl", jobs=cluster.DaskCluster(address)) == done


@pytest.mark.parametrize("address", ["", "pigeon://127.0.0.1", "tcp://127.0.0.1:port"])
def test_a_bad_address_is_an_input_error(folder, command, address):
    outcome = command("bench", folder, "--cluster", address)
    assert (outcome.code, outcome.err.count("\n")) == (2, 1)


def test_the_missing_extra_is_named(folder, command, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert "from the extra 'cluster'" in command("bench", folder, "--cluster", "tcp://127.0.0.1:port").err
    assert not Path("bench.jsonl").exists()
