"""Output files, written whole or not at all."""

import os
import stat
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path

from instances.errors import InputError

StrPath = str | os.PathLike[str]

PATIENCE = (0.05, 0.15, 0.3)
"""Seconds between attempts to replace a file. On Windows, virus scanners hold a new one for a moment."""


class InUseError(InputError):
    """The target could not be replaced, but the content is safe in the file that the message names."""


def write_whole(path: StrPath, content: str | bytes, *, keep: bool = False) -> None:
    """Replace the file in one step, so that a crash or a full disk leaves what was there before.

    With `keep`, the content goes to a new file beside a target that another program has open.
    """
    data = content.encode("utf-8", "backslashreplace") if isinstance(content, str) else content
    with _explained(path):
        if _is_stream(path):
            Path(path).write_bytes(data)
            return
        with _draft_of(path) as (draft, target):
            with draft.open("wb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                draft.chmod(stat.S_IMODE(target.stat().st_mode))
            if _replaced(draft, target):
                return
            cause = "another program has it open, or you may not replace it"
            if not keep:
                raise InputError(cause)
            kept = _set_aside(draft, target)
    raise InUseError(f"cannot write {path}: {cause}. It is saved as {kept} instead")


def check_writable(path: StrPath) -> None:
    """Raise now what `write_whole` would raise after a long solve."""
    with _explained(path):
        if not _is_stream(path):
            with _draft_of(path):
                pass


def is_in_use(path: StrPath) -> bool:
    """Whether Windows would refuse to replace it. A program that shares writing is not seen until then."""
    try:
        if Path(path).is_file():
            Path(path).open("r+b").close()
    except PermissionError:
        return True
    return False


def is_input(path: StrPath, given: StrPath) -> bool:
    """Whether it is the file that was given, under any name. `-` is whatever standard input comes from."""
    with suppress(OSError, ValueError, AttributeError):
        read = os.fstat(sys.stdin.fileno()) if given == "-" else Path(given).stat()
        # Some of Windows' network drives give every file the number 0.
        if read.st_ino:
            return Path(path).is_file() and os.path.samestat(read, Path(path).stat())
        return Path(path).resolve() == Path(given).resolve()
    return False


def _replaced(draft: Path, target: Path) -> bool:
    for seconds in (0, *PATIENCE):
        time.sleep(seconds)
        with suppress(PermissionError):
            draft.replace(target)
            return True
    return False


def _set_aside(draft: Path, target: Path) -> Path:
    """Under the first free name such as `levelled (2).xer`."""
    stem, dot, extensions = target.name.partition(".")
    names = (target.with_name(f"{stem} ({number}){dot}{extensions}") for number in count(2))
    return draft.rename(next(name for name in names if not os.path.lexists(name)))


def _is_stream(path: StrPath) -> bool:
    """A device or a pipe must be written to, not replaced."""
    return Path(path).is_char_device() or Path(path).is_fifo()


@contextmanager
def _draft_of(path: StrPath) -> Iterator[tuple[Path, Path]]:
    """An empty file beside the target, and the target itself with symbolic links followed."""
    target = Path(os.path.realpath(path))
    if target.is_dir():
        raise InputError("it is a folder")
    if not target.parent.is_dir():
        raise InputError(f"there is no folder {Path(path).parent}")
    if target.exists() and not os.access(target, os.W_OK):
        raise InputError("it is read-only")
    draft = target.with_name(f".rcpsp-cp-{os.urandom(6).hex()}.tmp")
    try:
        draft.touch(exist_ok=False)
        yield draft, target
    finally:
        draft.unlink(missing_ok=True)


@contextmanager
def _explained(path: StrPath) -> Iterator[None]:
    try:
        yield
    except (OSError, ValueError) as error:
        raise InputError(f"cannot write {path}: {getattr(error, 'strerror', None) or error}") from None
