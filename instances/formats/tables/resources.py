"""Who does what: cells such as `Fitter[50%],Crane`, a column for each resource, and the capacities."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from math import lcm
from typing import Any

from instances.formats.remarks import Remarks
from instances.formats.tables import amounts, headings, traits
from instances.formats.tables.layout import Layout
from instances.formats.tables.sheets import BLANKS, Cell, Row, folded, quoted, word
from instances.formats.tables.table import Table
from instances.formats.tables.tasks import Demand, Task
from instances.formats.tables.timeline import Timeline
from instances.formats.tables.traits import Traits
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
        self._traits: defaultdict[str, Traits] = defaultdict(Traits)
        self.assumed: set[str] = set()
        """Those whose capacity nothing gives."""
        for table in layout.resources:
            self._list(table)
        self._skills = {
            folded(skill): skill for each in reversed(self._traits.values()) for skill in each.skills
        }
        if not self._skills and self._table.has("needs"):
            self._table.known -= set(self._table.columns.pop("needs"))
            remarks.add("needs count only beside a list of resources with a column 'Skills'")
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
        found += (need for cell in self._table.cells(row, "needs") for need in self._needs(cell))
        return [demand for demand in found if demand.is_need or demand.resource not in self._materials]

    def worker(self, text: str) -> str | None:
        """The name of this resource; None if it is a material."""
        return None if (name := self._name(text)) in self._materials else name

    def resources(self, tasks: Sequence[Task], timeline: Timeline, period: int) -> list[Resource]:
        """The total of a resource that has a capacity too is counted in the unit of the durations."""
        stated: dict[str, set[Fraction]] = {name: set() for name in self._limits}
        asked: dict[str, list[Fraction]] = {name: [] for name in self._limits}
        for mode in ([d for d in mode if not d.is_need] for task in tasks for mode in task.demands):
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
                total *= Fraction(timeline.seconds[timeline.unit], period)
            scale = lcm(*(n.denominator for n in (capacity, total, *stated[name]) if n is not None))
            most, in_all = (None if n is None else int(n * scale) for n in (capacity, total))
            keys = self._traits_of(name, None if most is None else timeline, period)
            found.append(Resource(name, capacity=most, total=in_all, scale=scale, **keys))
        return found

    def _traits_of(self, name: str, timeline: Timeline | None, period: int) -> dict[str, Any]:
        """As `Resource` takes them. A budget has no `timeline`, since its cost is for a unit alone."""
        own = self._traits[name]
        cost = own.rate and (own.rate.per_second(timeline) * period if timeline else own.rate.amount)
        skills = [self._skills.get(folded(skill), skill) for skill in own.skills]
        return {"cost": cost or 0, "peak_weight": own.peak_weight, "skills": skills}

    def _assumed(self, name: str, asked: list[Fraction]) -> Fraction:
        capacity = max([Fraction(1), *asked])
        if (asked or self._traits[name].skills) and not self._overridden(name):
            self.assumed.add(name)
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
        # A planning program exports its standard rates beside costs of tasks that already include them.
        is_exported = table.has("rate") and re.search("st(andar|d)", word(table.title_of("rate")))
        if is_exported and self._table.has("cost") and headings.is_whole_cost(self._table.title_of("cost")):
            del table.columns["rate"]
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
            self._traits[name] = traits.read(row, table, self._remarks)
            if self._traits[name].skills and limits[0] is None and limits[1] is not None:
                raise table.cell(row, "skills").error(f"{quoted(name)} has skills, and so needs a capacity")

    def _demand_columns(self, listed_elsewhere: bool) -> dict[int, str]:
        """Takes the columns of demands, and a row of their capacities, out of the table."""
        table, found = self._table, {}
        limits = next((row for row in table.rows if _gives_capacities(row, table)), Row("", {}))
        table.rows = [row for row in table.rows if row is not limits]
        lists = table.columns.get("resources", [])
        figures = [column for role in headings.ASIDE for column in table.columns.get(role, ())]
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
        for role in {"resources", "figure"} | (headings.ASIDE & table.columns.keys()):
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
            elif either := self._either(text, Fraction(1), cell):
                yield either
            elif text.casefold() not in NOBODY:
                yield from (Demand(self._name(name), Fraction(1)) for name in self._people(text))

    def _parts(self, cell: Cell) -> list[str]:
        whole = " ".join(cell.label.split())
        return [whole] if folded(whole) in self._names else traits.listed(cell)

    def _needs(self, cell: Cell) -> Iterator[Demand]:
        for text in (
            text for text in traits.listed(cell._replace(raw=cell.label)) if text.casefold() not in NOBODY
        ):
            if len(text) > LONGEST:
                raise cell.error(f"{quoted(text)} is too long for a skill's name")
            patterns = () if folded(text) in self._skills else _DEMANDS
            found = next(filter(None, (pattern.fullmatch(text) for pattern in patterns)), None)
            skill, units = (
                (found["name"], amounts.amount(found["amount"], cell)) if found else (text, Fraction(1))
            )
            yield _need(self._skills.get(folded(skill), skill), units, cell)

    def _either(self, text: str, units: Fraction, cell: Cell) -> Demand | None:
        """`Ann|Bob` needs a skill of that name, which those two are given."""
        members = [each for each in text.split("|") if each.strip()]
        if len(members) < 2 or folded(text) in self._names:
            return None
        names = list(dict.fromkeys(map(self._name, members)))
        skill = "|".join(sorted(names))
        for name in names:
            capacity, total = self._limits.get(name, (None, Fraction()))
            if capacity is None and total is not None:
                raise cell.error(f"{quoted(name)} has no capacity, so it cannot be one of {quoted(text)}")
            self._traits[name].skills += [skill] * (skill not in self._traits[name].skills)
        return _need(skill, units, cell)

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
        if either := self._either(name, amount, cell):
            if found["first"]:
                raise cell.error(f"a choice such as {quoted(name)} is for the whole task, not for a part")
            yield either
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


def _need(skill: str, units: Fraction | None, cell: Cell) -> Demand:
    if units is None or units.denominator != 1:
        raise cell.error(f"a need for {quoted(skill)} takes a whole number of resources, as in weld[2]")
    return Demand(skill, units, is_need=True)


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
