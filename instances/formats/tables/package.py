"""A workbook's zip archive, made safe and quick for openpyxl to read."""

import io
import re
import zipfile
from collections.abc import Iterator

from instances.errors import InputError

MOST_BYTES = 100_000_000
MOST_PARTS = 5_000
MOST_TAGS = 1_500_000
"""About 30,000 tasks of 15 columns."""
MOST_STYLE_TAGS = 100_000
"""openpyxl takes ten times as long over a tag outside the cells."""

_EMPTY_CELL = re.compile(rb'<c r="[^<>]*+(?:(?<=/)>|></c>)')
_EMPTY_ROW = re.compile(rb"<row\b[^<>]*+(?:(?<=/)>|></row>)")
_FAR_ROW = re.compile(rb'<row r="(?![0-9]{1,7}(?:\.0*)?")')
"""openpyxl would count up to it."""
_MERGED = re.compile(rb"""mergeCell\s+ref=["']([A-Z]{1,3})([0-9]{1,7}):[A-Z]{1,3}([0-9]{1,7})["']""")
_UNREAD = ("xl/drawings/", "xl/charts/", "xl/pivotCache/", "xl/calcChain", "xl/externalLinks/", "customXml/")


def repacked(data: bytes) -> bytes:
    """Only the XML, of a bounded size, and without the empty cells that formatting leaves behind."""
    packed, room, tags = io.BytesIO(), MOST_BYTES, 0
    with zipfile.ZipFile(io.BytesIO(data)) as archive, zipfile.ZipFile(packed, "w") as copy:
        names = {name for name in archive.namelist() if name.endswith((".xml", ".rels"))}
        parts = [archive.getinfo(name) for name in sorted(names) if not name.startswith(_UNREAD)]
        if len(parts) > MOST_PARTS or sum(part.file_size for part in parts) > MOST_BYTES:
            raise _too_large()
        for part in parts:
            # Only these two can be unpacked a bounded piece at a time.
            if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise InputError("the workbook is packed in a way that Excel does not use")
            with archive.open(part) as file:
                xml = file.read(room + 1)
            room -= len(xml)
            if b"<!DOCTYPE" in xml.replace(b"\0", b""):
                raise InputError(f"the workbook's part {part.filename} declares XML entities")
            xml = _EMPTY_ROW.sub(b"", _EMPTY_CELL.sub(b"", xml))
            if _FAR_ROW.search(xml):
                raise InputError(f"the workbook's part {part.filename} has a row number that no sheet has")
            holds_cells = part.filename.startswith(("xl/worksheets/", "xl/sharedStrings"))
            tags += xml.count(b"<") * (1 if holds_cells else MOST_TAGS // MOST_STYLE_TAGS)
            if tags > MOST_TAGS:
                raise _too_large()
            copy.writestr(part.filename, xml)
    return packed.getvalue()


def merged(data: bytes, sheet: str) -> Iterator[tuple[int, int, int]]:
    """Of each merged range in this part: its first column, from 0, and its first and last row."""
    from openpyxl.utils import column_index_from_string

    for letters, first, last in _MERGED.findall(_part(data, sheet)):
        yield column_index_from_string(letters.decode()) - 1, int(first), int(last)


def awaits_computing(data: bytes) -> bool:
    """openpyxl says so of any workbook that does not deny it."""
    return re.search(rb"""fullCalcOnLoad=["'](?:1|true)""", _part(data, "xl/workbook.xml")) is not None


def has_formulas(data: bytes) -> bool:
    """The repacked archive is not compressed."""
    return re.search(rb"[<:]f[ >/]", data) is not None


def _part(data: bytes, name: str) -> bytes:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return archive.read(name)


def _too_large() -> InputError:
    return InputError("the workbook unpacks to more than a task table can need; save the tasks as .csv")
