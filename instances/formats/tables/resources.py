"""Who does what: cells such as `Fitter[50%],Crane`, a column for each resource, and the capacities."""

import re
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from math import lcm

from instances.formats.remarks import Remarks
from instances.formats.tables import amounts, headings
from instances.formats.tables.layout import Layout
from instances.formats.tables.sheets import BLANKS, Cell, Row, folded, quoted, word
from instances.formats.tables.table import Table
from instances.formats.tables.tasks import Demand, Task
from instances.formats.tables.timeline import Timeline
from instances.model import Resource
from instances.model.changes import Changes
from instances.model.values import plain

CAPACITY_ROWS = {"capacity", "capacities", "available", "availability", "maxunits", "limit", "kapazitat"}
MATERIALS = {"material", "cost", "consumable", "kosten", "materiel", "cout", "costo"}
NOBODY = {*BLANKS, "tbd", "tbc", "tba", "unassigned", "?"}
LONGEST = 300
MOST_UNITS = 1_000

_AMOUNT = rf"(?P<amount>{amounts.NUMBER} ?%?)"
_DEMANDS = [
    re.compile(r"(?P<name>.+?) ?\[(?P<amount>[^\[\]]*)\]"),
    re.compile(rf"(?P<name>.+?) ?\({_AMOUNT}\)"),
    re.compile(rf"(?P<name>.+?)(?: ?[:=*\u00d7]| x) ?{_AMOUNT}"),
    re.compile(rf"{_AMOUNT} ?(?:[*\u00d7]|x ) ?(?P<name>.+)"),
]
_BRACKET = re.compile(r"(?P<amount>.*?)(?: ?# ?(?P<capacity>\S+))?(?: from (?P<first>.+?) to (?P<last>.+))?")
"""ProTrack's `2 #4` is two of four."""
_AND = re.compile(r" ?[&/+] ?| (?:and|und|et) ")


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
        self._with_demand: dict[str, Fraction] = {}
        """The capacities that stand beside demands."""
        self._columns = self._demand_columns(bool(layout.resources or layout.assignments))

    def demands(self, row: Row, timeline: Timeline) -> list[Demand]:
        found = [
            demand for cell in self._table.cells(row, "resources") for demand in self._listed(cell, timeline)
        ]
        for column, cell in row.cells.items():
            if column in self._columns and not cell.blank:
                found.append(Demand(self._columns[column], demand_of(cell)))
        return [demand for demand in found if demand.resource not in self._materials]

    def worker(self, text: str) -> str | None:
        """The name of this resource; None if it is a material."""
        return None if (name := self._name(text)) in self._materials else name

    def resources(self, tasks: Sequence[Task], periods_per_unit: Fraction) -> list[Resource]:
        """The total of a resource that has a capacity too is counted in the unit of the durations."""
        stated: dict[str, set[Fraction]] = {name: set() for name in self._limits}
        asked: dict[str, list[Fraction]] = {name: [] for name in self._limits}
        for mode in (mode for task in tasks for mode in task.demands):
            for demand in mode:
                stated[demand.resource].add(demand.units)
            for name, peak in _peaks(mode).items():
                asked[name].append(peak)
        found = []
        for name, (capacity, total) in self._limits.items():
            if capacity is None and total is None:
                capacity = self._with_demand.get(name)
                capacity = self._assumed(name, asked[name]) if capacity is None else capacity
            elif capacity is not None and total is not None:
                total *= periods_per_unit
            scale = lcm(*(n.denominator for n in (capacity, total, *stated[name]) if n is not None))
            most, in_all = (None if n is None else int(n * scale) for n in (capacity, total))
            found.append(Resource(name, capacity=most, total=in_all, scale=scale))
        return found

    def _assumed(self, name: str, asked: list[Fraction]) -> Fraction:
        capacity = max([Fraction(1), *asked])
        if asked and not self._overridden(name):
            if capacity > MOST_UNITS:
                kind = f"resources with a demand over {MOST_UNITS:,} are taken for money, and limit nothing"
                self._remarks.add(kind, quoted(name))
                return sum(asked, Fraction())
            kind = "assumed capacities (give others with --capacity NAME=N)"
            self._remarks.add(kind, f"{name}={plain(capacity)}")
        return capacity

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
            if kind in MATERIALS:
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
        chosen = table.columns.pop("demand", [])
        numeric = {column for column, cells in table.filled.items() if all(map(_is_demand, cells))}
        is_closed = (
            listed_elsewhere or bool(chosen) or any(c in table.filled and c not in numeric for c in lists)
        )
        for column in sorted({*table.others(), *figures, *lists, *chosen} & table.titles.keys()):
            marked = headings.MARKED.fullmatch(title := table.titles[column])
            is_named = folded(title) in self._names or title in self._changes.capacity
            is_stated = marked or is_named or column in limits.cells or column in lists or column in chosen
            if column in lists and column not in numeric:
                continue
            if is_stated or (
                not is_closed and column not in table.known and _mostly_demands(table.filled[column])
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

    def _listed(self, cell: Cell, timeline: Timeline) -> Iterator[Demand]:
        for text in self._parts(cell):
            if len(text) > LONGEST:
                raise cell.error(f"{quoted(text)} is too long for a resource's name")
            if folded(text) in self._names and text.casefold() not in BLANKS:
                yield Demand(self._name(text), Fraction(1))
            elif found := next(filter(None, (p.fullmatch(text) for p in _DEMANDS)), None):
                yield from self._stated(found["name"], found["amount"], cell, timeline)
            elif re.fullmatch(r"[0-9.]+%?", text) or re.search(r"[\[\]]", text):
                raise cell.error(f"{quoted(text)} is not a resource such as Fitter or Fitter[50%]")
            elif text.casefold() not in NOBODY:
                yield from (Demand(self._name(name), Fraction(1)) for name in self._people(text))

    def _parts(self, cell: Cell) -> list[str]:
        whole = " ".join(cell.label.split())
        # A comma in brackets is a decimal one; and where semicolons separate, one may be part of a name.
        marks = ";\n" if ";" in whole else ",\n"
        pattern = rf"(?:\[[^\[\]]*\]|\([^()]*\)|[^{marks}])+"
        parts = [whole] if folded(whole) in self._names else re.findall(pattern, cell.text)
        return [" ".join(part.split()) for part in parts]

    def _stated(self, name: str, text: str, cell: Cell, timeline: Timeline) -> Iterator[Demand]:
        found = _BRACKET.fullmatch(text)
        assert found is not None
        if (amount := amounts.amount(found["amount"], cell)) is None:
            if not re.match(r"[^-]*[0-9]", text):
                raise cell.error(
                    f"{quoted(f'{name}[{text}]')} is not a demand such as Fitter[50%] or Fitter[2]"
                )
            self._remarks.add("materials and costs, which limit nothing", quoted(name))
            return
        if name.casefold() in BLANKS:
            return
        name, part = self._name(name), None
        capacity = amounts.amount(found["capacity"] or "", cell)
        if capacity is not None and self._with_demand.setdefault(name, capacity) != capacity:
            raise cell.error(f"{quoted(name)} has another capacity after the # here than above")
        if found["first"]:
            first, last = (
                timeline.duration(cell._replace(raw=found[end])).seconds for end in ("first", "last")
            )
            part = first, last
        yield Demand(name, amount, part)

    def _people(self, text: str) -> list[str]:
        """`Ann & Bob` are two if one of them is also named alone. `R&D` is one."""
        names = [name for name in _AND.split(text) if name]
        if len(names) < 2 or self._alone.isdisjoint(map(folded, names)):
            return [text]
        self._remarks.add("read as several resources", quoted(text))
        return names

    @cached_property
    def _alone(self) -> set[str]:
        cells = (cell for cell in self._table.column("resources") if cell.kind == "text")
        return {*self._names, *(folded(part) for cell in cells for part in self._parts(cell))}


def _peaks(demands: list[Demand]) -> dict[str, Fraction]:
    """The most that they ask of each resource at once."""
    steps = [(d.part[0] if d.part else -1, d.units, d.resource) for d in demands]
    steps += [(d.part[1], -d.units, d.resource) for d in demands if d.part]
    held: dict[str, Fraction] = {}
    peaks: dict[str, Fraction] = {}
    for _, units, name in sorted(steps):
        held[name] = held.get(name, 0) + units
        peaks[name] = max(peaks.get(name, held[name]), held[name])
    return peaks


def _gives_capacities(row: Row, table: Table) -> bool:
    return word(next(iter(row.cells.values())).raw) in CAPACITY_ROWS and not table.cell(row, "duration").raw


def _is_demand(cell: Cell) -> bool:
    text = cell.raw.strip().casefold()
    return text in BLANKS or text == "x" or re.fullmatch(_AMOUNT, text) is not None


def _mostly_demands(cells: list[Cell]) -> bool:
    """So that a slip in one cell is an error, and does not drop the column."""
    given = [cell for cell in cells if cell.raw.strip().casefold() not in BLANKS]
    return 2 * sum(map(_is_demand, given)) > len(given)


def demand_of(cell: Cell) -> Fraction:
    return Fraction(1) if cell.text.casefold() == "x" else amounts.required_amount(cell, "a demand")


def _limit(cell: Cell, what: str) -> Fraction | None:
    number = cell._replace(raw=cell.label.partition(" #")[0])
    return None if cell.blank else amounts.required_amount(number, f"the {what}")
