"""A file's bytes and name: the one place that opens input and decodes text."""

import json
import logging
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path, PurePath
from typing import BinaryIO, Self

from instances import limits, samples
from instances.errors import InputError
from instances.model.changes import Changes
from instances.output import StrPath

log = logging.getLogger("cpsolver")

ARCHIVE_SIGNATURES = (b"PK\x03\x04", b"\x1f\x8b", b"\xfd7zXZ")
HEAD_BYTES = 4096
_STRAY = re.compile("[\udc80-\udcff]")


def read_all(stream: BinaryIO) -> bytes:
    """All of it, unless that is too much: a pipe or a device need never end."""
    data = stream.read(limits.FILE_BYTES.most + 1)
    limits.FILE_BYTES.check(len(data))
    return data


@dataclass(frozen=True)
class Source:
    data: bytes
    name: str
    """What messages call the file."""
    changes: Changes = field(default_factory=Changes, compare=False)
    """The user's flags, which may give what the file leaves open. A reader does not apply them."""
    warnings: list[str] = field(default_factory=list, compare=False)
    """What was ignored, assumed or approximated. `named_in_errors` ends by giving it as one warning."""

    @classmethod
    def open(cls, path: StrPath) -> Self:
        try:
            is_sample = isinstance(path, str) and path.startswith(samples.PREFIX)
            file = samples.path(str(path).removeprefix(samples.PREFIX)) if is_sample else Path(path)
            with file.open("rb") as stream:
                return cls(read_all(stream), str(path))
        except (OSError, ValueError) as error:
            raise InputError(f"cannot read {path}: {getattr(error, 'strerror', None) or error}") from None

    @property
    def stem(self) -> str:
        return PurePath(self.name).stem

    @cached_property
    def head(self) -> str:
        """How it begins, to tell its format by. Unlike `text`, this neither warns nor fails."""
        return self.data[:HEAD_BYTES].decode(json.detect_encoding(self.data), "replace").lstrip("\ufeff")

    @cached_property
    def text(self) -> str:
        """The same text however it was saved: no byte-order mark, and every line ends in a line feed."""
        if self.data.startswith(ARCHIVE_SIGNATURES):
            raise InputError("this is an archive, not a project; unpack it first")
        text = self._decoded()
        if "\0" in text:
            raise InputError("this is not a text file")
        # DOS programs end a file with Ctrl-Z, and some editors add a second byte-order mark.
        return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")

    def _decoded(self) -> str:
        # JSON's rule for telling UTF-8, -16 and -32 apart suits any text that begins in ASCII.
        encoding = json.detect_encoding(self.data)
        try:
            return self.data.decode(encoding)
        except UnicodeDecodeError as error:
            if encoding != "utf-8" or b"\0" in self.data:
                raise InputError("this is not a text file, or it is cut off inside a character") from None
            line = self.data.count(b"\n", 0, error.start) + 1
        guess = "so the file is read as Western European text; if names look wrong, save it as UTF-8"
        self.warnings.append(f"line {line} is not UTF-8, {guess}")
        # A stray byte in what is otherwise UTF-8 should not spoil the other letters.
        mixed = self.data.decode("utf-8", "surrogateescape")
        letters, strays = len(re.sub(r"[\0-\x7f]+", "", mixed)), len(_STRAY.findall(mixed))
        if letters > 2 * strays:
            return _STRAY.sub(lambda stray: _western(bytes([ord(stray[0]) & 0xFF])), mixed)
        return _western(self.data)

    @contextmanager
    def named_in_errors(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            raise InputError(f"{self.name}: {error}") from None
        finally:
            if self.warnings:
                log.warning("%s: %s", self.name, "; ".join(self.warnings))
                self.warnings.clear()


def _western(data: bytes) -> str:
    try:
        return data.decode("cp1252")
    except UnicodeDecodeError:
        return data.decode("latin-1")
