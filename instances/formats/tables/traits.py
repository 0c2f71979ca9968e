"""What a list of resources says of each besides its limits: rate, weight and skills."""

import re
from dataclasses import dataclass, field

from instances.formats.remarks import Remarks
from instances.formats.tables import headings, money
from instances.formats.tables.money import Rate
from instances.formats.tables.sheets import BLANKS, Cell, Row
from instances.formats.tables.table import Table
from instances.model.values import Exact


@dataclass
class Traits:
    rate: Rate | None = None
    peak_weight: Exact = 1
    skills: list[str] = field(default_factory=list)


def read(row: Row, table: Table, remarks: Remarks) -> Traits:
    traits = Traits(skills=_skills(table.cell(row, "skills")))
    for role, unit in money.RATES.items():
        with remarks.forgiving("cost"):
            if not (cell := table.cell(row, role)).blank:
                traits.rate = money.rate(cell, unit or headings.unit_of_rate(table.title_of(role)))
    with remarks.forgiving("peak"):
        if not (cell := table.cell(row, "peak weight")).blank:
            traits.peak_weight = money.amount(cell, "a weight")
    return traits


def listed(cell: Cell) -> list[str]:
    """The members of a list of names, each with any amount in brackets."""
    # A comma in brackets is a decimal one; and where semicolons separate, one may be part of a name.
    marks = ";\n" if ";" in cell.raw else ",\n"
    parts = re.findall(rf"(?:\[[^\[\]]*\]|\([^()]*\)|[^{marks}])+", cell.raw.strip())
    return [" ".join(part.split()) for part in parts]


def _skills(cell: Cell) -> list[str]:
    return [] if cell.kind == "broken" else [each for each in listed(cell) if each.casefold() not in BLANKS]
