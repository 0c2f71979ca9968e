"""From rows to tasks: which rows count, what they are called, and which are modes of one task."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from instances.errors import InputError
from instances.formats.remarks import Remarks
from instances.formats.tables.sheets import Cell, Row, quoted, word
from instances.formats.tables.table import Table
from instances.formats.tables.timeline import Length
from instances.model import Link
from instances.model.values import Exact

TOTALS = {"total", "totals", "sum", "grandtotal", "subtotal", "summe", "gesamt"}


class Demand(NamedTuple):
    resource: str
    units: Fraction
    part: tuple[int, int] | None = None
    """From when to when of the task's own work; None if throughout."""
    is_need: bool = False
    """If so, `resource` is a skill."""

    def within(self, done: int, rest: int) -> "Demand":
        """On the work that remains."""
        if self.part is None:
            return self
        first, last = (min(max(time - done, 0), rest) for time in self.part)
        return self._replace(part=(first, last))


class Spread(NamedTuple):
    """A three-point estimate, in seconds."""

    low: int
    usual: int
    high: int

    def about(self, duration: int) -> tuple[int, int]:
        """The range of what remains, which varies in proportion."""
        share = Fraction(duration, self.usual) if self.usual else Fraction(1)
        return round(self.low * share), max(round(self.high * share), duration)


@dataclass(eq=False)
class Task:
    """Its times are seconds, and its demands are in the user's units."""

    id: str
    name: str
    rows: list[Row]
    """One for each mode."""
    children: list["Task"] = field(default_factory=list)
    lengths: list[Length] = field(default_factory=list)
    demands: list[list[Demand]] = field(default_factory=list)
    links: list[Link] = field(default_factory=list)
    release: int | None = None
    deadline: int | None = None
    pinned: int | None = None
    dates: tuple[int, int] | None = None
    """The start and finish that the table gave it."""
    cause: str = ""
    """Why our dates may differ from those."""
    began: int | None = None
    finished: bool = False
    due: int | None = None
    baseline: int | None = None
    weights: dict[str, Exact] = field(default_factory=dict)
    """By their keys in the model."""
    costs: dict[int, Exact] = field(default_factory=dict)
    spreads: dict[int, Spread] = field(default_factory=dict)
    """These two are by the positions of the modes."""

    def error(self, cause: str) -> InputError:
        return InputError(f"{self.rows[0].place}: task {quoted(self.id)} {cause}")

    def cells(self, table: Table, role: str) -> list[Cell]:
        """What holds for all of its modes: it may stand in any of the rows, or be repeated."""
        given = [cells for row in self.rows if (cells := [c for c in table.cells(row, role) if c.text])]
        if len(given) > 1:
            given = [cells for cells in given if not cells[0].blank] or given[:1]
        for cells in given[1:]:
            if [cell.text for cell in cells] != [cell.text for cell in given[0]]:
                raise cells[0].error(
                    f"the rows of task {quoted(self.id)} are its modes, but differ in {role}"
                )
        return given[0] if given else []

    def cell(self, table: Table, role: str) -> Cell:
        return next(iter(self.cells(table, role)), Cell(place=self.rows[0].place))


def gather(table: Table, remarks: Remarks) -> list[Task]:
    rows = [row for row in _joined(table) if _counts(row, table, remarks)]
    for role in (role for role in ("id", "wbs") if table.has(role) and not table.has("mode")):
        rows = list(_with_lost_zeros(rows, table.columns[role][0], remarks))
    key = _key(table, rows, remarks)
    named_by = next((role for role in ("name", "task", "description") if role != key and table.has(role)), "")
    ids = [table.cell(row, key).label if key else str(number) for number, row in enumerate(rows, 1)]
    if all(re.fullmatch(r"([0-9]+\.0)?", id) for id in ids):  # they have been through a column of floats
        ids = [id.removesuffix(".0") for id in ids]
    tasks: dict[str, Task] = {}
    last = None
    for id, row in zip(ids, rows, strict=True):
        name = " ".join(table.cell(row, named_by).text.split())
        if not id and last is not None and name in ("", last.name) and table.cell(row, "mode").text:
            id = last.id
        if not id:
            raise InputError(f"{row.place}: the task has no id")
        last = tasks.setdefault(id, Task(id, name, []))
        if name not in ("", last.name) and not table.cell(row, "mode").text:
            raise InputError(
                f"{row.place}: {quoted(name)} has the id {quoted(id)}, and so has {quoted(last.name)}; "
                "give it its own, in a column of text, or add a column 'Mode' if they are modes of one task"
            )
        last.rows.append(row)
    return list(tasks.values())


def _joined(table: Table) -> list[Row]:
    """Rows that share their merged duration and name are one task, which lists something row by row."""
    groups: list[list[Row]] = []
    columns = [c for role in ("id", "name", "task", "duration", "start") for c in table.columns.get(role, ())]
    for row in table.rows:
        own = {column: row.cells[column] for column in columns if column in row.cells}
        is_shared = groups and len(own) > 1 and all(groups[-1][0].cells.get(c) is own[c] for c in own)
        if is_shared and not table.cell(row, "mode").raw:
            groups[-1].append(row)
        else:
            groups.append([row])
    return [group[0] if len(group) == 1 else _merged(group) for group in groups]


def _merged(rows: list[Row]) -> Row:
    columns: dict[int, dict[Cell, None]] = {}
    for column, cell in (pair for row in rows for pair in row.cells.items()):
        columns.setdefault(column, {})[cell] = None
    cells = {}
    for column, (first, *more) in sorted(columns.items()):
        broken = next((cell for cell in (first, *more) if cell.kind == "broken"), None)
        text = "\n".join(dict.fromkeys(cell.raw for cell in (first, *more)))
        cells[column] = broken or first._replace(raw=text)
    return Row(rows[0].place, cells)


def _with_lost_zeros(rows: list[Row], column: int, remarks: Remarks) -> Iterator[Row]:
    """A spreadsheet makes 2.1 of the outline number 2.10. A second 2.1, after 2.9, was that."""
    seen: set[str] = set()
    for row in rows:
        cell = row.cells.get(column, Cell())
        text = cell.raw.strip()
        found = re.fullmatch(r"([0-9]+)\.([1-9][0-9]?)", text) if text in seen else None
        if found and f"{found[1]}.{10 * int(found[2]) - 1}" in seen and f"{text}0" not in seen:
            remarks.add("outline numbers that had lost a zero", text := f"{text}0")
            row = Row(row.place, {**row.cells, column: cell._replace(raw=text, kind="number")})
        seen.add(text)
        yield row


def _counts(row: Row, table: Table, remarks: Remarks) -> bool:
    """Not so a comment, a heading between the tasks, a footer or a sum."""
    if table.has("name") and table.cell(row, "level").raw == "0" and not table.cell(row, "name").raw:
        # MS Project's empty rows. As summaries of level 0, they would cut the outline in two.
        remarks.add("rows that are no tasks", row.place)
        return False
    first = next(iter(row.cells.values())).raw.strip()
    has_id = bool(table.cell(row, "id").raw) and word(table.cell(row, "id").raw) not in TOTALS
    is_comment = re.match(r"#\s|#$|//", first) is not None
    is_sum = word(first) in TOTALS and not has_id and not table.cell(row, "predecessors").raw
    is_text = len(row.cells) == 1 and not table.cell(row, "duration").raw
    if (is_sum or is_text) and not is_comment and not first.isdecimal():
        remarks.add("rows that are no tasks", quoted(first))
    return not (is_comment or is_sum or is_text)


def _key(table: Table, rows: list[Row], remarks: Remarks) -> str | None:
    """The column that gives the ids; None if the rows are to be counted."""
    if table.has("id"):
        return "id"
    by_number = any(cell.raw.strip()[:1].isdecimal() for cell in table.column("predecessors", "successors"))
    for role in (role for role in ("wbs", "task", "name", "description") if table.has(role)):
        keys = [table.cell(row, role).text for row in rows]
        are_distinct = table.has("mode") or (all(keys) and len(set(keys)) == len(keys))
        if are_distinct and (not by_number or all(key[:1].isdecimal() for key in keys if key)):
            if by_number and role == "wbs":
                remarks.add("with no column of ids, links name tasks by their outline numbers")
            return role
    if by_number:
        remarks.add("with no column of ids, tasks are numbered from 1 without counting empty rows")
    return None
