"""Writes an edited file back with every byte that was not edited: encoding, line ends, quotes and all."""

import codecs
import json
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from xml.etree.ElementTree import Element
from xml.sax.saxutils import escape, quoteattr

from instances.errors import InputError

_MARKUP = re.compile(
    r"""<!\[CDATA\[.*?\]\]>|<!--.*?-->|<\?.*?\?>|<[^>"']*(?:(?:"[^"]*"|'[^']*')[^>"']*)*>""", re.DOTALL
)
_ATTRIBUTE = re.compile(r"""([ \t\r\n]+)([^ \t\r\n=]+)[ \t\r\n]*=[ \t\r\n]*(?:"[^"]*"|'[^']*')""")
_NAME = re.compile(r"<([^ \t\r\n/>]+)")


class Text:
    """A file's bytes as a string whose ASCII can be edited. Other letters may show wrong, but are kept."""

    def __init__(self, data: bytes) -> None:
        codec: str = json.detect_encoding(data)
        if codec in ("utf-16", "utf-32"):  # the byte-order mark then stays in the text
            codec += "-le" if data.startswith(codecs.BOM_UTF16_LE) else "-be"
        self._codec = "latin-1" if codec.startswith("utf-8") else codec
        self.text = data.decode(self._codec)
        self.newline = found[0] if (found := re.search(r"\r\n|\r|\n", self.text)) else "\n"

    def encoded(self, text: str) -> bytes:
        return text.encode(self._codec)


@dataclass(slots=True)
class _Written:
    """An element as it was read, and as the file spells each part of it."""

    attributes: dict[str, str]
    text: str | None
    tail: str | None
    opening: str
    inside: str = ""
    closing: str = ""
    after: str = ""


class Markup:
    """Made from a parsed XML file before its tree is edited."""

    def __init__(self, root: Element, data: bytes) -> None:
        self.root, self._file = root, Text(data)
        self._written: dict[Element, _Written] = {}
        text, nodes, above = self._file.text, root.iter(), list[_Written]()
        last, is_open, position = None, False, 0
        for found in _MARKUP.finditer(text):
            if (tag := found[0]).startswith("<![") or (not above and tag[1] in "!?"):
                continue
            between, position = text[position : found.start()], found.end()
            if last is None:
                self._prologue = between
            elif is_open:
                last.inside = between
            else:
                last.after = between
            if tag[1] == "/" and above:
                last, is_open = above.pop(), False
                last.closing = tag
            elif (node := next(nodes, None)) is not None:
                last = self._written[node] = _Written(dict(node.attrib), node.text, node.tail, tag)
                if is_open := tag[1] not in "!?" and tag[-2] != "/":
                    above.append(last)
        if above or next(nodes, None) is not None:
            raise InputError("a file in this encoding cannot be edited; save it as UTF-8")
        self._epilogue = text[position:]
        self._prefix = _name(self._written[root].opening).removesuffix(root.tag)

    def content(self) -> bytes:
        return self._file.encoded("".join([self._prologue, *self._spelt(self.root), self._epilogue]))

    def _spelt(self, node: Element) -> Iterator[str]:
        old = self._written.get(node) or _Written({}, None, None, f"<{self._prefix}{node.tag}/>")
        opening, closing = old.opening, old.closing
        if node.attrib != old.attributes:
            opening = _with_attributes(opening, old.attributes, node.attrib)
        inside = old.inside if node.text == old.text else self._escaped(node.text)
        if not closing and (inside or len(node)):
            opening, closing = opening[:-2].rstrip() + ">", f"</{_name(opening)}>"
        yield opening + inside
        for child in node:
            yield from self._spelt(child)
        yield closing + (old.after if node.tail == old.tail else self._escaped(node.tail))

    def _escaped(self, text: str | None) -> str:
        return _ascii(escape(text or "")).replace("\n", self._file.newline)


def insert(parent: Element, place: int, child: Element) -> None:
    """Indented like its neighbours."""
    child.tail = parent[place - 1].tail if place else parent.text
    if place:
        parent[place - 1].tail = parent.text
    parent.insert(place, child)


def remove(parent: Element, children: Iterable[Element]) -> None:
    for child in children:
        if child is parent[-1] and len(parent) > 1:
            parent[-2].tail = child.tail
        parent.remove(child)


def _with_attributes(tag: str, old: dict[str, str], new: dict[str, str]) -> str:
    def spelt(key: str, space: str = " ") -> str:
        return f"{space}{key}={_ascii(quoteattr(new[key]))}" if key in new else ""

    tag = _ATTRIBUTE.sub(lambda m: m[0] if old.get(m[2]) == new.get(m[2]) else spelt(m[2], m[1]), tag)
    end = len(tag[:-1].removesuffix("/").rstrip(" \t\r\n"))
    return tag[:end] + "".join(spelt(key) for key in new if key not in old) + tag[end:]


def _name(tag: str) -> str:
    return found[1] if (found := _NAME.match(tag)) else ""


def _ascii(text: str) -> str:
    return text.encode("ascii", "xmlcharrefreplace").decode()
