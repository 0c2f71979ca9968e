"""Changes to single cells of an XER file. Every other byte stays."""

import re
from dataclasses import dataclass, field
from datetime import datetime

from instances.formats.plan import memo
from instances.formats.plan.verbatim import Text
from instances.formats.primavera import holds
from instances.formats.primavera.holds import Values
from instances.formats.primavera.tables import Row, Tables, lines
from instances.formats.source import Source

NEW_TABLES = {
    "UDFTYPE": "udf_type_id table_name udf_type_name udf_type_label logical_data_type super_flag",
    "UDFVALUE": "udf_type_id fk_id proj_id udf_date udf_number udf_text udf_code_id",
}
_LINE = re.compile(r"([^\r\n]*)(\r\0*\n|\r|\n|\Z)")


@dataclass
class _Table:
    title: int
    header: int = 0
    columns: list[str] = field(default_factory=list)
    rows: list[int] = field(default_factory=list)
    """These three numbers count the file's lines from 0."""
    added: list[Values] = field(default_factory=list)


class XerEditor:
    def __init__(self, source: Source, tables: Tables) -> None:
        self._file, self._tables = Text(source.data), tables
        self._field, self._memos = holds.field(tables), holds.memo_rows(tables)
        pairs = _LINE.findall(self._file.text)
        self._lines, self._ends = [line for line, _ in pairs], [end for _, end in pairs]
        self._named: dict[str, _Table] = {}
        self._table_of: dict[int, _Table] = {}
        self._new: dict[str, list[Values]] = {}
        table = _Table(0)
        for number, (mark, *cells) in enumerate(lines(source)):
            if mark == "%T":
                table = self._named["".join(cells).upper()] = _Table(number)
            elif mark == "%F":
                table = table if not table.columns else _Table(table.title)
                table.header, table.columns = number, [cell.lower() for cell in cells]
            elif mark == "%R":
                table.rows.append(number)
                self._table_of[number] = table
            elif mark == "%E":
                self._last = number
                break

    def put(self, row: Row, values: Values) -> None:
        assert isinstance(row.at, int)
        table = self._table_of[row.at]
        self._widen(table, values)
        cells = self._lines[row.at].split("\t")
        cells += [""] * (len(table.columns) + 1 - len(cells))
        for place, column in enumerate(table.columns, 1):
            if column in values:
                cells[place] = _spelt(values[column])
        self._lines[row.at] = "\t".join(cells)

    def repeat(self, row: Row, values: Values) -> None:
        """Add a copy of the row as it stands now, with these values."""
        assert isinstance(row.at, int)
        self._widen(table := self._table_of[row.at], values)
        cells = self._lines[row.at].split("\t")[1:]
        cells += [""] * (len(table.columns) - len(cells))
        pairs = zip(table.columns, cells, strict=False)
        line = self._line("%R", *(_spelt(values[key]) if key in values else cell for key, cell in pairs))
        self._ends[row.at] += line

    def note(self, row: Row, text: str | None) -> None:
        if (old := self._memos.get(row.text("task_id"))) is None:
            if text is not None:
                keys = {"udf_type_id": self._field or self._claim(), "fk_id": row.text("task_id")}
                self._add("UDFVALUE", {**keys, "proj_id": row.text("proj_id"), "udf_text": text})
        elif text is not None:
            self.put(old, {"udf_text": text})
        else:
            assert isinstance(old.at, int)
            self._lines[old.at] = self._ends[old.at] = ""

    def content(self) -> bytes:
        parts = [line + end for line, end in zip(self._lines, self._ends, strict=True)]
        for table in self._named.values():
            parts[max(table.rows, default=table.header)] += self._rows(table.columns, table.added)
        for name, rows in self._new.items():
            # Primavera defines a field before the projects, and gives its values last.
            columns, place = NEW_TABLES[name].split(), self._named["PROJECT"].title
            place = place if name == "UDFTYPE" else self._last
            head = self._line("%T", name) + self._line("%F", *columns)
            parts[place] = head + self._rows(columns, rows) + parts[place]
        return self._file.encoded("".join(parts))

    def _claim(self) -> str:
        self._field = key = str(
            max((row.whole("udf_type_id") for row in self._tables["UDFTYPE"]), default=0) + 1
        )
        cells = (key, "TASK", f"user_field_{key}", memo.TITLE, "FT_TEXT", "N")
        self._add("UDFTYPE", dict(zip(NEW_TABLES["UDFTYPE"].split(), cells, strict=True)))
        return key

    def _add(self, name: str, values: Values) -> None:
        if (table := self._named.get(name)) and table.columns:
            self._widen(table, values)
            table.added.append(values)
        else:
            self._new.setdefault(name, []).append(values)

    def _widen(self, table: _Table, values: Values) -> None:
        """A file that another program wrote may lack a column."""
        if missing := [key for key, value in values.items() if value and key not in table.columns]:
            table.columns += missing
            self._lines[table.header] += "".join(f"\t{key}" for key in missing)
            for number in filter(self._lines.__getitem__, table.rows):
                cells = self._lines[number].split("\t")
                if len(cells) <= len(table.columns):
                    self._lines[number] += "\t" * (len(table.columns) + 1 - len(cells))

    def _rows(self, columns: list[str], rows: list[Values]) -> str:
        return "".join(self._line("%R", *(_spelt(row.get(key)) for key in columns)) for row in rows)

    def _line(self, *cells: str) -> str:
        return "\t".join(cells) + self._file.newline


def _spelt(value: datetime | str | None) -> str:
    if isinstance(value, datetime):
        return value.isoformat(" ", "seconds" if value.second else "minutes")
    return (value or "").encode("ascii", "replace").decode()
