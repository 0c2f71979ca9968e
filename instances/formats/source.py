"""A file's bytes and name: the one place that opens input and decodes text."""

import codecs
import json
import logging
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path, PurePath
from typing import BinaryIO, Self

from instances import limits, samples
from instances.errors import InputError, located
from instances.model.changes import Changes
from instances.output import StrPath

log = logging.getLogger("cpsolver")

ARCHIVE_SIGNATURES = (b"PK\x03\x04", b"\x1f\x8b", b"\xfd7zXZ")
HEAD_BYTES = 4096
MARKS = (codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE, codecs.BOM_UTF32_BE)
_NO_CHARACTER_SETS = ("unicode-escape", "raw-unicode-escape", "utf-7", "idna", "punycode")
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

    @property
    def projects(self) -> tuple[str, ...]:
        """Those that `--project` chooses; none means all."""
        return tuple(self.changes.reading.get("project", ()))

    @property
    def columns(self) -> list[tuple[str, str]]:
        """The role and the heading of each `--column`."""
        pairs = (pair.partition("=") for pair in self.changes.reading.get("column", ()))
        return [(role.strip(), heading.strip()) for role, _, heading in pairs]

    @cached_property
    def encoding(self) -> str | None:
        """That of `--encoding`, unless a byte-order mark leaves no doubt."""
        if (name := self.changes.reading.get("encoding")) is None:
            return None
        with suppress(LookupError, ValueError):
            if "a".encode(name) and codecs.lookup(name).name not in _NO_CHARACTER_SETS:
                return None if self.data.startswith(MARKS) else str(name)
        raise InputError(f"--encoding takes a name such as utf-8, cp1251 or shift_jis, not {name!r}")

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
        encoding = self.encoding or json.detect_encoding(self.data)
        try:
            return self.data.decode(encoding)
        except UnicodeDecodeError as error:
            line = self.data.count(b"\n", 0, error.start) + 1
            if self.encoding:
                raise InputError(f"line {line} is not in the encoding {encoding}") from None
            if encoding != "utf-8" or b"\0" in self.data:
                raise InputError("this is not a text file, or it is cut off inside a character") from None
        guess = "so the file is read as Western European text; if names look wrong, give --encoding"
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
            with located(self.name):
                yield
        finally:
            if self.warnings:
                log.warning("%s: %s", self.name, "; ".join(self.warnings))
                self.warnings.clear()


def _western(data: bytes) -> str:
    try:
        return data.decode("cp1252")
    except UnicodeDecodeError:
        return data.decode("latin-1")
