"""Changes that keep a file's outer form, so that most of them get past the first check."""

import copy
import io
import json
import re
import zipfile
from collections.abc import Callable, Iterator
from random import Random
from typing import Any, TypeVar
from xml.etree import ElementTree

from scripts.fuzzing.words import NUMBERS, any_word

Mutation = Callable[[bytes, Random], bytes]
T = TypeVar("T")

_TOKEN = re.compile(r"([0-9]+|[^\W\d]+)")


def of_text(data: bytes, random: Random) -> bytes:
    """Of a line, or of a number or word."""
    lines = _decoded(data).split("\n")
    if random.random() < 0.25:
        _rearrange(lines, random)
    else:
        line = random.randrange(len(lines))
        lines[line] = _retyped(lines[line], random)
    return _encoded("\n".join(lines))


def of_table(data: bytes, random: Random) -> bytes:
    """Of a cell, mostly."""
    if random.random() < 0.3:
        return of_text(data, random)
    delimiter = max("\t;,", key=_decoded(data).count)
    rows = [line.split(delimiter) for line in _decoded(data).split("\n")]
    row, other = random.choice(rows), random.choice(rows)
    column = random.randrange(len(row))
    row[column] = random.choice(
        [
            "",
            any_word(random),
            _retyped(row[column], random),
            other[column % len(other)],
            random.choice(other),
        ]
    )
    return _encoded("\n".join(map(delimiter.join, rows)))


def of_json(data: bytes, random: Random) -> bytes:
    """Of a value or a member."""
    try:
        top = [json.loads(data)]
        places = list(_places(top))
    except (ValueError, RecursionError):
        return of_text(data, random)
    (parent, key), (donor, other) = random.choice(places), random.choice(places)
    old, borrowed, kind = parent[key], copy.deepcopy(donor[other]), random.random()
    if kind < 0.1 and parent is not top:
        del parent[key]
    elif kind < 0.25 or not isinstance(old, int | str | list | dict):
        parent[key] = random.choice([None, True, [], {}, [old], borrowed, any_word(random), 1])
    elif isinstance(old, dict):
        old[str(other)] = borrowed
    elif isinstance(old, list):
        _rearrange(old, random)
    elif isinstance(old, str):
        parent[key] = _retyped(old, random)
    else:
        parent[key] = random.choice([old + 1, old - 1, random.choice(NUMBERS), random.choice(NUMBERS)])
    return json.dumps(top[0]).encode()


def of_xml(data: bytes, random: Random) -> bytes:
    """Of an element, its text or an attribute."""
    try:
        root = ElementTree.fromstring(data)
    except (ElementTree.ParseError, ValueError, LookupError):
        return of_text(data, random)
    element, other = random.choices(list(root.iter()), k=2)
    if element.attrib and (random.random() < 0.5 or not (len(element) or element.text)):
        old = element.attrib.pop(key := random.choice(list(element.attrib)))
        if random.random() > 0.1:
            element.set(key, random.choice([other.get(key, any_word(random)), _retyped(old, random)]))
    elif children := list(element):
        if random.random() < 0.3:
            children.insert(0, copy.deepcopy(other))
        else:
            _rearrange(children, random)
        element[:] = children
    else:
        element.text = random.choice(
            [other.text, any_word(random), *[_retyped(element.text or "", random)] * 3]
        )
    if root.tag.startswith("{"):
        ElementTree.register_namespace("", root.tag[1:].partition("}")[0])
    return _encoded(ElementTree.tostring(root, "unicode"))


def of_workbook(data: bytes, random: Random) -> bytes:
    """Of a part of the archive, mostly one with cells."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            parts = {name: archive.read(name) for name in archive.namelist()}
        weights = [10 if "sheets/" in name or "Strings" in name else 1 for name in parts]
        [name] = random.choices(list(parts), weights)
    except Exception:  # zipfile has many ways to say that an archive is damaged
        return data
    parts[name] = of_xml(parts[name], random)
    if random.random() < 0.02:
        del parts[name]
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name or "part", content)
    return packed.getvalue()


def _retyped(text: str, random: Random) -> str:
    """With one number or word changed."""
    pieces = _TOKEN.split(text)
    if len(pieces) == 1 or random.random() < 0.1:
        return any_word(random)
    place = random.randrange(1, len(pieces), 2)
    small = [str(random.randrange(14)), str(random.choice(NUMBERS))] * pieces[place].isdigit()
    pieces[place] = random.choice([any_word(random), random.choice(pieces[1::2]), *small, *small[:1]])
    return "".join(pieces)


def _rearrange(members: list[T], random: Random) -> None:
    """Drop one, move it or repeat it."""
    if members:
        member = members.pop(random.randrange(len(members)))
        for _ in range(random.randrange(3)):
            members.insert(random.randint(0, len(members)), copy.deepcopy(member))


def _places(parent: Any) -> Iterator[tuple[Any, Any]]:
    if isinstance(parent, dict | list):
        for key in parent if isinstance(parent, dict) else range(len(parent)):
            yield parent, key
            yield from _places(parent[key])


def _decoded(data: bytes) -> str:
    return data.decode("utf-8", "replace")


def _encoded(text: str) -> bytes:
    return text.encode("utf-8", "surrogatepass")
