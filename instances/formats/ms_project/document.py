"""An XML file as a tree that can be written back unchanged, and the values in its elements."""

import json
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple, NoReturn
from xml.etree.ElementTree import Element, TreeBuilder, tostring
from xml.parsers import expat

from instances.errors import InputError
from instances.formats.plan.fields import Fields
from instances.formats.source import Source

NAMESPACE = "http://schemas.microsoft.com/project"
DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
MOST_DEPTH = 100
TICK = 6
"""Seconds: MS Project counts in tenths of a minute."""

_AMOUNT = r"([0-9]{1,12}(?:\.[0-9]{1,20})?)"
_DURATION = re.compile(f"P(?:0Y)?(?:0M)?(?:{_AMOUNT}D)?(?:T(?:{_AMOUNT}H)?(?:{_AMOUNT}M)?(?:{_AMOUNT}S)?)?")


class Original(NamedTuple):
    """The file that a project came from."""

    text: str


class Record(Fields):
    def __init__(self, element: Element, place: str) -> None:
        super().__init__({child.tag: child.text or "" for child in element}, place)
        self.element = element

    def records(self, path: str) -> Iterator["Record"]:
        kind = path.rpartition("/")[2]
        for element in self.element.iterfind(path):
            uid = element.findtext("UID", "").strip()[:20]
            yield Record(element, f"the {kind} with UID {uid}" if uid else f"{self.place}, {kind}")

    def flag(self, key: str, default: bool = False) -> bool:
        if (text := self.text(key).lower()) not in ("", "0", "1", "false", "true"):
            raise self.error(key, "0 or 1")
        return text in ("1", "true") if text else default

    def duration(self, key: str) -> int:
        return self.seconds(key, self._length(key))

    def work(self, key: str) -> int:
        """Units times seconds, which for a large crew is longer than any duration."""
        return round(self._length(key))

    def _length(self, key: str) -> float:
        if not (match := _DURATION.fullmatch(self.text(key) or "PT0S")):
            raise self.error(key, "a duration such as PT8H0M0S")
        parts = zip(match.groups(), (24 * 3600, 3600, 60, 1), strict=True)
        return sum(float(amount or 0) * unit for amount, unit in parts)


def decoded(source: Source) -> str:
    """In the encoding that the file declares, unless its bytes or `--encoding` say otherwise."""
    declared = re.match(rb"""\s*<\?xml[^>]*?encoding\s*=\s*["']([\w.-]+)""", source.data[:200])
    if declared and source.encoding is None and json.detect_encoding(source.data) == "utf-8":
        with suppress(LookupError, ValueError):
            if b"<?xml ".decode(encoding := declared[1].decode()) == "<?xml ":
                return source.data.decode(encoding)
    return source.text


def parse(text: str) -> Element:
    """Tags are left without their namespace, which stays an attribute like any other."""
    builder, parser = TreeBuilder(insert_comments=True, insert_pis=True), expat.ParserCreate()
    prefix, depth = "", 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal prefix, depth
        if not depth and ":" in tag:
            prefix = tag[: tag.index(":") + 1]
            attributes["xmlns"] = attributes.get(f"xmlns:{prefix[:-1]}", "")
        if (depth := depth + 1) > MOST_DEPTH:
            raise InputError(f"line {parser.CurrentLineNumber}: elements are nested too deeply")
        builder.start(tag.removeprefix(prefix), attributes)

    def end(tag: str) -> None:
        nonlocal depth
        depth -= 1
        builder.end(tag.removeprefix(prefix))

    def refuse(*_: object) -> NoReturn:
        raise InputError(f"line {parser.CurrentLineNumber}: a DOCTYPE or an entity is not accepted in a plan")

    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = builder.data, refuse
    parser.CommentHandler, parser.ProcessingInstructionHandler = builder.comment, builder.pi
    try:
        parser.Parse(text.strip(" \t\r\n\x1a"), True)
    except (expat.ExpatError, UnicodeError) as error:
        raise InputError(f"this XML is broken or cut off: {error}") from None
    return builder.close()


def serialised(root: Element) -> str:
    # A parser would turn a bare carriage return in a note into a line feed.
    return DECLARATION + tostring(root, encoding="unicode").replace("\r", "&#13;") + "\n"
