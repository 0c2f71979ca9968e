import errno
import os
import shutil
import subprocess
import sys
from inspect import unwrap
from typing import NamedTuple

import numba
import numpy as np
import pytest

from heuristics.kernels import cache, compiler

pytestmark = pytest.mark.skipif(numba.config.DISABLE_JIT, reason="needs the compiler")

CONSTANT = 0x1234567
SOURCE = f"""
from heuristics.kernels.compiler import kernel

CONSTANT = {CONSTANT}

@kernel
def shifted(number):
    return number + CONSTANT
"""


@pytest.fixture
def source(tmp_path):
    (tmp_path / "tiny.py").write_text(SOURCE)
    return tmp_path / "tiny.py"


@pytest.fixture
def folder(tmp_path, monkeypatch):
    (tmp_path / "cache").mkdir()
    monkeypatch.setattr(cache, "folder", lambda: tmp_path / "cache")
    return tmp_path / "cache"


def afresh(source):
    """The kernel's answer in what might be a new process, and whether it was compiled for that."""
    compiler._source.cache_clear()
    namespace = {"__name__": __name__}
    exec(compile(source.read_text(), source, "exec"), namespace)
    shifted = namespace["shifted"]
    return shifted(1), bool(compiler._dispatcher(unwrap(shifted)).stats.cache_misses)


def test_a_kernel_is_compiled_once(source, folder):
    assert [afresh(source), afresh(source)] == [(CONSTANT + 1, True), (CONSTANT + 1, False)]


def test_kernels_run_if_numba_changes_its_private_interfaces(source, folder, monkeypatch):
    afresh(source)
    monkeypatch.delattr(numba.core.compiler.CompileResult, "_rebuild")
    monkeypatch.delattr(numba.core.compiler.CompileResult, "_reduce")
    monkeypatch.delattr(numba._dispatcher, "compute_fingerprint")
    assert afresh(source) == (CONSTANT + 1, True)
    doubled = compiler.kernel(lambda number: 2 * number)
    compiler.load(doubled, 1)
    assert doubled(4) == 8


def other_constant(data):
    before, after = (number.to_bytes(4, sys.byteorder) for number in (CONSTANT, CONSTANT + 1))
    return data.replace(before, after) if before in data else data[:-99] + bytes([data[-99] ^ 1]) + data[-98:]


@pytest.mark.parametrize(
    "damage",
    [lambda data: b"", lambda data: data[: len(data) // 2], lambda data: data[::-1], other_constant],
    ids=["empty", "truncated", "garbage", "machine code"],
)
def test_a_damaged_entry_is_replaced(source, folder, damage):
    afresh(source)
    (file,) = folder.iterdir()
    file.write_bytes(damage(file.read_bytes()))
    assert [afresh(source), afresh(source)] == [(CONSTANT + 1, True), (CONSTANT + 1, False)]


def test_a_stale_entry_is_not_used_even_under_the_new_name(source, folder):
    afresh(source)
    (stale,) = folder.iterdir()
    source.write_text(SOURCE.replace(str(CONSTANT), "7"))
    assert afresh(source) == (8, True)
    (new,) = set(folder.iterdir()) - {stale}
    shutil.copy(stale, new)
    assert afresh(source) == (8, True)


def test_another_numba_compiles_for_itself(source, folder, monkeypatch):
    afresh(source)
    monkeypatch.setattr(numba, "__version__", "99.0")
    assert afresh(source) == (CONSTANT + 1, True)


def test_a_full_disk_leaves_no_entry(source, folder, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(os, "fsync", full)
    assert afresh(source) == (CONSTANT + 1, True)
    assert not list(folder.iterdir())


def test_kernels_run_without_a_folder(source, folder, monkeypatch):
    folder.rmdir()
    assert afresh(source) == (CONSTANT + 1, True)
    monkeypatch.setattr(cache, "folder", lambda: None)
    assert afresh(source) == (CONSTANT + 1, True)


def test_first_runs_at_once_keep_each_others_signatures(source, tmp_path):
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path), "PYTHONPATH": os.pathsep.join(sys.path)}

    def start(*numbers):
        script = (
            "from tiny import shifted; from heuristics.kernels.compiler import _dispatcher;"
            f"print(*(shifted(number) for number in {numbers}), end=' ');"
            "print(len(_dispatcher(shifted.__wrapped__).stats.cache_misses))"
        )
        command = [sys.executable, "-c", script]
        return subprocess.Popen(command, cwd=tmp_path, env=environment, stdout=subprocess.PIPE, text=True)

    answers = [str(CONSTANT + 1), str(CONSTANT + 0.5), str(CONSTANT + 2)]
    assert [run.communicate()[0].split()[0] for run in [start(1), start(0.5), start(2)]] == answers
    assert start(1, 0.5, 2).communicate()[0].split() == [*answers, "0"]


class Lags(NamedTuple):
    amounts: object


def test_load_compiles_each_signature_and_looks_at_the_types_once(folder, monkeypatch):
    @compiler.kernel
    def constant(lags):
        return 1

    kinds = [None, Lags(None), Lags(np.zeros(1, np.int32)), Lags(np.zeros(1, np.int64))]
    for lags in kinds:
        compiler.load(constant, lags)
    assert compiler._dispatcher(unwrap(constant)).signatures == [(numba.typeof(lags),) for lags in kinds]
    monkeypatch.delattr(numba, "typeof")
    compiler.load(constant, Lags(np.ones(5, np.int32)))
