"""The tables of an XER file."""

import json
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from xml.etree.ElementTree import Element

from instances.errors import InputError
from instances.formats.plan.fields import Fields
from instances.formats.remarks import Remarks
from instances.formats.source import Source


class Row(Fields):
    """`at` is where the file has it: the index of its line, or its element."""

    def __init__(
        self, values: Mapping[str, str], place: str, at: int | Element, names: Mapping[str, str] | None = None
    ) -> None:
        super().__init__(values, place, names)
        self.at = at

    def moved(self, at: int | Element) -> "Row":
        return Row(self._values, self.place, at, self._names)


Tables = defaultdict[str, list[Row]]

NAMES = (("RSRC", "rsrc_name"), ("TASK", "task_code"), ("TASK", "task_name"), ("PROJECT", "proj_short_name"))
"""The columns that the user gets to see."""


def read(source: Source, remarks: Remarks) -> Tables:
    tables = _tables(source)
    names = (row.text(column) for table, column in NAMES for row in tables[table])
    if _is_legacy(source) and not all(map(str.isascii, names)):
        remarks.add("the file is not UTF-8, so it is read as Western European text unless --encoding says")
    return tables


def lines(source: Source) -> Iterator[list[str]]:
    """The cells of each, beginning with the mark that says what it is."""
    data = source.data.decode("cp1252", "replace").encode() if _is_legacy(source) else source.data
    # Primavera leaves null bytes in some notes.
    if json.detect_encoding(data) == "utf-8":
        data = data.replace(b"\0", b"")
    return (
        [cell.strip() for cell in line.split("\t")] for line in replace(source, data=data).text.split("\n")
    )


def _is_legacy(source: Source) -> bool:
    """Whether it is in a Windows code page, as is usual, and no flag says which."""
    try:
        source.data.decode()
    except UnicodeDecodeError:
        return source.encoding is None and json.detect_encoding(source.data) == "utf-8"
    return False


def _tables(source: Source) -> Tables:
    tables: Tables = defaultdict(list)
    table, columns = "", None
    for number, (mark, *cells) in enumerate(lines(source), 1):
        if mark == "%T":
            table, columns = "".join(cells).upper(), None
        elif mark == "%F":
            columns = [cell.lower() for cell in cells]
        elif mark == "%R":
            if columns is None:
                raise InputError(f"line {number}: a row comes before the %F line that names its columns")
            values = {column: cell.replace('""', '"') for column, cell in zip(columns, cells, strict=False)}
            tables[table].append(Row(values, f"line {number} ({table[:40]})", number - 1))
        elif mark == "%E":
            return tables
    raise InputError("the file is cut off: an XER file ends with a line %E")
