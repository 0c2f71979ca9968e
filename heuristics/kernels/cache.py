"""Where compiled kernels are kept, and how. None of that needs numba."""

import hashlib
import os
import shutil
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

from instances import problem
from instances.errors import InputError
from instances.output import write_whole

UNUSED_DAYS = 30
"""Other installations keep their folders beside ours, so only a long rest shows that one is obsolete."""

_NAME_LENGTH = 16


@cache
def folder() -> Path | None:
    """A writable folder for these very sources, or None if there is none.

    numba notices a change only in a kernel's own file, so a kernel that calls into another file could go
    stale. Here any change to any source leads to another folder.
    """
    digest = hashlib.sha256(
        f"{sys.version} {__file__} {__name__} {os.environ.get('NUMBA_BOUNDSCHECK')}".encode()
    )
    for package in (Path(__file__).parents[1], Path(problem.__file__).parent):  # whose constants kernels use
        for source in sorted(package.rglob("*.py")):
            digest.update(source.read_bytes())
    for root in _roots():
        with suppress(OSError):
            root.mkdir(mode=0o700, parents=True, exist_ok=True)
            if hasattr(os, "getuid") and root.stat().st_uid != os.getuid():
                continue  # the cache holds code, so it must be our own
            path = root / digest.hexdigest()[:_NAME_LENGTH]
            path.mkdir(exist_ok=True)
            tempfile.TemporaryFile(dir=path).close()
            os.utime(path)
            _remove_unused(path)
            return path
    return None


@cache
def note(name: str) -> None:
    """Remember that the kernels which go by this name have been compiled, so that loading them is quick."""
    if not noted(name):
        save(name, b"", b"")


def noted(name: str) -> bool:
    return read(name, b"") is not None


def read(kernel: str, key: bytes) -> bytes | None:
    """What was saved under this key, unless a single bit has changed: damaged code would still run."""
    with suppress(OSError):
        if path := _file(kernel, key):
            seal, _, content = path.read_bytes().partition(b"\n")
            if seal == _seal(key, content):
                return content
    return None


def save(kernel: str, key: bytes, content: bytes) -> None:
    """Each key has a file of its own, so processes that save at once cannot mix up their entries."""
    with suppress(InputError):  # a full disk only means compiling again next time
        if path := _file(kernel, key):
            write_whole(path, _seal(key, content) + b"\n" + content)


def _file(kernel: str, key: bytes) -> Path | None:
    path = folder()
    return path and path / f"{kernel}-{hashlib.sha256(key).hexdigest()[:_NAME_LENGTH]}.kernel"


def _seal(key: bytes, content: bytes) -> bytes:
    return hashlib.sha256(key + content).hexdigest().encode()


def _remove_unused(ours: Path) -> None:
    for other in ours.parent.glob("[0-9a-f]" * _NAME_LENGTH):
        with suppress(OSError):
            if other != ours and time.time() - other.stat().st_mtime > UNUSED_DAYS * 24 * 3600:
                shutil.rmtree(other)


def _roots() -> Iterator[Path]:
    for variable in ("NUMBA_CACHE_DIR", "XDG_CACHE_HOME", "LOCALAPPDATA"):
        if value := os.environ.get(variable):
            yield Path(value, "rcpsp-cp")
    with suppress(RuntimeError):
        yield Path.home() / ".cache" / "rcpsp-cp"
    with suppress(OSError):
        yield Path(tempfile.gettempdir(), f"rcpsp-cp-{os.getuid() if hasattr(os, 'getuid') else 'cache'}")
