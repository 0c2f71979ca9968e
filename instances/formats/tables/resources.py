"""Who does what: cells such as `Fitter[50%],Crane`, a column for each resource, and the capacities."""

import re
from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import lcm

from instances.formats.remarks import Remarks
from instances.formats.tables import amounts, headings
from instances.formats.tables.layout import Layout, Table
from instances.formats.tables.links import Directory
from instances.formats.tables.sheets import BLANKS, Cell, Row, folded, quoted, word
from instances.formats.tables.tasks import Task
from instances.model import Resource
from instances.model.changes import Changes
from instances.model.values import plain

CAPACITY_ROWS = {"capacity", "capacities", "available", "availability", "maxunits", "limit", "kapazitat"}
LONGEST = 300

_AMOUNT = rf"(?P<amount>{amounts.NUMBER} ?%?)"
_DEMANDS = [
    re.compile(r"(?P<name>.+?) ?\[(?P<amount>[^\[\]]*)\]"),
    re.compile(rf"(?P<name>.+?) ?\({_AMOUNT}\)"),
    re.compile(rf"(?P<name>.+?)(?: ?[:=*\u00d7]| x) ?{_AMOUNT}"),
    re.compile(rf"{_AMOUNT} ?(?:[*\u00d7]|x ) ?(?P<name>.+)"),
]


class Roster:
    """The resources of a table. Names that differ only in letter case are one, unless both are listed."""

    def __init__(self, layout: Layout, changes: Changes, remarks: Remarks) -> None:
        self._table, self._changes, self._remarks = layout.tasks, changes, remarks
        self._names: dict[str, str] = {}
        self._limits: dict[str, tuple[Fraction | None, Fraction | None]] = {}
        """The capacity and the total of each."""
        self._materials: set[str] = set()
        for table in layout.resources:
            self._list(table)
        self._columns = self._demand_columns(bool(layout.resources or layout.assignments))

    def demands(self, row: Row) -> dict[str, Fraction]:
        found: dict[str, Fraction] = {}
        given = [pair for cell in self._table.cells(row, "resources") for pair in self._listed(cell)]
        for column, cell in row.cells.items():
            if column in self._columns and not cell.blank:
                given.append((self._columns[column], _demand(cell)))
        for name, amount in given:
            if name not in self._materials:
                found[name] = found.get(name, 0) + amount
        return found

    def assign(self, table: Table, directory: Directory) -> None:
        """A row for each task and resource, as in MS Project's own export."""
        for row in table.rows:
            cell, units, resource = (table.cell(row, role) for role in ("task", "units", "resource"))
            if not resource.blank and (name := self._name(resource.text)) not in self._materials:
                for demands in directory.get(cell.label, cell).demands:
                    demands[name] = Fraction(1) if units.blank else _demand(units)

    def resources(self, tasks: Sequence[Task], periods_per_unit: Fraction) -> list[Resource]:
        """The total of a resource that has a capacity too is counted in the unit of the durations."""
        asked: dict[str, set[Fraction]] = {name: set() for name in self._limits}
        for name, amount in (pair for task in tasks for mode in task.demands for pair in mode.items()):
            asked[name].add(amount)
        found = []
        for name, (capacity, total) in self._limits.items():
            if capacity is None and total is None:
                capacity = max([Fraction(1), *asked[name]])
                if asked[name] and not self._overridden(name):
                    kind = "assumed capacities (give others with --capacity NAME=N)"
                    self._remarks.add(kind, f"{name}={plain(capacity)}")
            elif capacity is not None and total is not None:
                total *= periods_per_unit
            scale = lcm(*(n.denominator for n in (capacity, total, *asked[name]) if n is not None))
            most, in_all = (None if n is None else int(n * scale) for n in (capacity, total))
            found.append(Resource(name, capacity=most, total=in_all, scale=scale))
        return found

    def _overridden(self, name: str) -> bool:
        return self._changes.unlimited or name in self._changes.capacity

    def _name(self, text: str) -> str:
        if (text := " ".join(text.split())) not in self._limits:
            text = self._names.setdefault(folded(text), text)
            if text not in self._materials:
                self._limits.setdefault(text, (None, None))
        return text

    def _list(self, table: Table) -> None:
        for column in table.others():
            if word(table.titles.get(column, "")) != "id":
                self._remarks.add("ignored columns of the resources", table.title(column))
        for row in table.rows:
            if not (name := " ".join(table.cell(row, "name").label.split())):
                continue
            self._names.setdefault(folded(name), name)
            kind = word(table.cell(row, "type").text)
            if kind in ("material", "cost"):
                self._materials.add(name)
                continue
            capacity, total = (_limit(table.cell(row, role), role) for role in ("capacity", "total"))
            limits = (None, capacity) if kind == "nonrenewable" and total is None else (capacity, total)
            if self._limits.setdefault(name, limits) != limits:
                raise table.cell(row, "name").error(f"resource {quoted(name)} is listed twice")

    def _demand_columns(self, listed_elsewhere: bool) -> dict[int, str]:
        """Takes the columns of demands, and a row of their capacities, out of the table."""
        table, found = self._table, {}
        limits = next((row for row in table.rows if _gives_capacities(row, table)), Row("", {}))
        table.rows = [row for row in table.rows if row is not limits]
        lists, figures = table.columns.get("resources", []), table.columns.get("figure", [])
        numeric = {column for column, cells in table.filled.items() if all(map(_is_demand, cells))}
        is_closed = listed_elsewhere or any(c in table.filled and c not in numeric for c in lists)
        for column in sorted({*table.others(), *figures, *lists} & table.titles.keys()):
            marked = headings.MARKED.fullmatch(title := table.titles[column])
            is_named = folded(title) in self._names or title in self._changes.capacity
            is_stated = marked or is_named or column in limits.cells or column in lists
            if column in lists and column not in numeric:
                continue
            if is_stated or (
                not is_closed and column not in table.headings and _mostly_demands(table.filled[column])
            ):
                found[column] = name = self._name(marked[1] if marked else title)
                if column in limits.cells:
                    self._limits[name] = (_limit(limits.cells[column], "capacity"), None)
                if not is_stated and not self._overridden(name):
                    self._remarks.add("columns taken for resources", quoted(title))
        for role in ("resources", "figure"):
            table.columns[role] = [column for column in table.columns.get(role, ()) if column not in found]
        table.columns["demands"] = list(found)
        return found

    def _listed(self, cell: Cell) -> Iterator[tuple[str, Fraction]]:
        whole = " ".join(cell.label.split())
        # A comma in brackets is a decimal one; and where semicolons separate, one may be part of a name.
        marks = ";\n" if ";" in whole else ",\n"
        pattern = rf"(?:\[[^\[\]]*\]|\([^()]*\)|[^{marks}])+"
        for part in [whole] if folded(whole) in self._names else re.findall(pattern, cell.text):
            name, amount = " ".join(part.split()), Fraction(1)
            if len(name) > LONGEST:
                raise cell.error(f"{quoted(name)} is too long for a resource's name")
            is_known = folded(name) in self._names
            if not is_known and (found := next(filter(None, (p.fullmatch(name) for p in _DEMANDS)), None)):
                name = found["name"]
                if (stated := amounts.amount(found["amount"], cell)) is None:
                    if not re.match(r"[^-]*[0-9]", found["amount"]):
                        raise cell.error(f"{quoted(part)} is not a demand such as Fitter[50%] or Fitter[2]")
                    self._remarks.add("materials and costs, which limit nothing", quoted(name))
                    continue
                amount = stated
            elif not is_known and (re.fullmatch(r"[0-9.]+%?", name) or re.search(r"[\[\]]", name)):
                raise cell.error(f"{quoted(name)} is not a resource such as Fitter or Fitter[50%]")
            if name.casefold() not in BLANKS:
                yield self._name(name), amount


def _gives_capacities(row: Row, table: Table) -> bool:
    return word(next(iter(row.cells.values())).raw) in CAPACITY_ROWS and not table.cell(row, "duration").raw


def _is_demand(cell: Cell) -> bool:
    text = cell.raw.strip().casefold()
    return text in BLANKS or text == "x" or re.fullmatch(_AMOUNT, text) is not None


def _mostly_demands(cells: list[Cell]) -> bool:
    """So that a slip in one cell is an error, and does not drop the column."""
    given = [cell for cell in cells if cell.raw.strip().casefold() not in BLANKS]
    return 2 * sum(map(_is_demand, given)) > len(given)


def _demand(cell: Cell) -> Fraction:
    return Fraction(1) if cell.text.casefold() == "x" else amounts.required_amount(cell, "a demand")


def _limit(cell: Cell, what: str) -> Fraction | None:
    return None if cell.blank else amounts.required_amount(cell, f"the {what}")
