import sys
from dataclasses import dataclass
from types import SimpleNamespace

import pytest

from cpsolver import Schedule
from cpsolver.bench.record import Record
from cpsolver.bench.settings import Settings
from cpsolver.solving import methods
from instances import formats
from instances.samples.generator import generate


@pytest.fixture
def folder(tmp_path):
    """A set of three small projects."""
    path = tmp_path / "small"
    path.mkdir()
    for seed in (1, 2, 10):
        formats.write(generate(6, seed=seed), path / f"p{seed}.sm")
    return path


@dataclass(frozen=True)
class Parameters:
    size: int = 1
    fault: bool = False
    boast: bool = False


@pytest.fixture
def serial(monkeypatch):
    """Adds the method `serial`, which runs one activity at a time, and gives the list of its calls."""
    calls = []

    def run(run, parameters):
        calls.append(parameters)
        if parameters.fault:
            raise RuntimeError("out of order")
        starts, time = [0] * run.problem.size, 0
        for activity in run.problem.windows.order:
            starts[activity], time = time, time + run.problem.modes[activity][0].duration
        if parameters.boast:
            run.incumbent.raise_bound(time, "serial")
            return None
        run.incumbent.offer(Schedule((0,) * len(starts), tuple(starts)), "serial")
        return {"size": parameters.size}

    monkeypatch.setitem(sys.modules, "serial_method", SimpleNamespace(run=run, Parameters=Parameters))
    monkeypatch.setitem(methods.METHODS, "serial", methods.Method("serial", "", "serial_method"))
    return calls


@pytest.fixture
def record():
    """Makes a record from the few fields that a test cares about."""

    def make(method, instance, makespan, **fields):
        settings = method if isinstance(method, Settings) else Settings(method)
        defaults = {"set": "s", "digest": "d", "status": "unknown" if makespan is None else "feasible"}
        return Record(settings=settings, instance=instance, makespan=makespan, **defaults | fields)

    return make
