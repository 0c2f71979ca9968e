"""Rows below a header, whose cells are found by the role of their column."""

from collections.abc import Iterable

from instances.errors import InputError
from instances.formats.tables import headings
from instances.formats.tables.amounts import Unit
from instances.formats.tables.headings import Glossary, Heading, Kind
from instances.formats.tables.sheets import Cell, Row, quoted

REPEATABLE = ("predecessors", "successors", "resources", "demand", "remark", "figure", "contact")
OPTIONAL = {
    *("progress", "status", "owner", "remark", "work", *headings.ASIDE),
    *("rate", "hourly rate", "daily rate", "peak weight", "skills"),
}
"""A second column of one of these is ignored."""
MOST_COLUMNS = 2_000
MOST_OF_A_ROLE = 200


class Table:
    def __init__(self, header: Row, rows: Iterable[Row], glossary: Glossary, kind: Kind = "tasks") -> None:
        if len(header.cells) > MOST_COLUMNS:
            raise InputError(f"{header.place}: a table may have {MOST_COLUMNS:,} columns at most")
        self.header = header
        self.titles = {column: " ".join(cell.raw.split()) for column, cell in header.cells.items()}
        # A printed report repeats its header on each page.
        repeated = header.texts
        self.rows = [row for row in rows if row.cells.keys() != self.titles.keys() or row.texts != repeated]
        self.filled: dict[int, list[Cell]] = {}
        for row in self.rows:
            for column, cell in row.cells.items():
                self.filled.setdefault(column, []).append(cell)
        meant = [(c, h) for c, title in self.titles.items() for h in glossary.meanings(title, kind)]
        self.known = {column for column, _ in meant}
        self.headings: dict[str, Heading] = {}
        """Of each role's first column."""
        self.columns: dict[str, list[int]] = {}
        meant.sort(
            key=lambda pair: (pair[1].rank != headings.CHOSEN, pair[0] not in self.filled, pair[1].rank)
        )
        for column, heading in meant:
            self._add(column, heading)

    def has(self, role: str) -> bool:
        return any(column in self.filled for column in self.columns.get(role, ()))

    def cell(self, row: Row, role: str) -> Cell:
        return next(iter(self.cells(row, role)), Cell(place=row.place))

    def cells(self, row: Row, role: str) -> list[Cell]:
        return [row.cells[column] for column in self.columns.get(role, ()) if column in row.cells]

    def column(self, *roles: str) -> list[Cell]:
        return [cell for role in roles for c in self.columns.get(role, ()) for cell in self.filled.get(c, ())]

    def unit(self, role: str) -> Unit | None:
        return self.headings[role].unit if role in self.headings else None

    def is_usual(self, role: str) -> bool:
        """Whether the column has the first of the names for its role, or was given that role."""
        return self.headings[role].rank <= 0

    def others(self) -> list[int]:
        """The columns that hold something and have no role."""
        taken = {column for columns in self.columns.values() for column in columns}
        return sorted(self.filled.keys() - taken)

    def title(self, column: int) -> str:
        return quoted(self.titles[column]) if column in self.titles else f"number {column + 1}"

    def title_of(self, role: str) -> str:
        return self.titles[self.columns[role][0]]

    def _add(self, column: int, heading: Heading) -> None:
        same, first = (
            self.columns.setdefault(heading.role, []),
            self.headings.setdefault(heading.role, heading),
        )
        if first.rank == headings.CHOSEN != heading.rank and heading.role != "remark":
            return
        if not same or (heading.role in REPEATABLE and len(same) < MOST_OF_A_ROLE):
            same.append(column)
        elif (
            first == heading and column in self.filled and column != same[0] and heading.role not in OPTIONAL
        ):
            raise InputError(
                f"{self.header.place}: two columns give the {heading.role}; rename or delete one"
            )
