"""Where the tasks, the resources and the settings stand in a file's sheets."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches

from instances.errors import InputError
from instances.formats.remarks import Remarks
from instances.formats.tables import headings
from instances.formats.tables.headings import Glossary
from instances.formats.tables.sheets import Row, Sheet, quoted, word
from instances.formats.tables.table import Table

STAND_INS = (
    ("owner", "resources", ("resources",)),
    ("baseline finish", "finish", ("start", "finish")),
    ("baseline start", "start", ("start",)),
    ("deadline", "finish", ("duration", "finish")),
)
"""A column of the first role has the second, in a table that has none of the rest."""


@dataclass
class Layout:
    tasks: Table
    above: list[Row]
    """Titles and settings above the tasks."""
    resources: list[Table] = field(default_factory=list)
    assignments: list[Table] = field(default_factory=list)
    rest: list[Sheet] = field(default_factory=list)


def survey(sheets: Sequence[Sheet], glossary: Glossary, remarks: Remarks) -> Layout:
    number, top = _header(sheets, glossary)
    name, rows = sheets[number]
    end = next((at for at in range(top + 1, len(rows)) if _heads_resources(rows[at], glossary)), len(rows))
    layout = Layout(Table(rows[top], rows[top + 1 : end], glossary), rows[:top])
    for sheet in (Sheet(name, rows[end:]), *sheets[:number], *sheets[number + 1 :]):
        _place(sheet, layout, glossary, remarks)
    lists = (title for table in (*layout.resources, *layout.assignments) for title in table.titles.values())
    glossary.check_found(rows[top].texts, lists)
    _stand_in(layout, remarks)
    _check_spelling(layout.tasks)
    if name is None:
        _check_widths(layout.tasks)
    return layout


def _header(sheets: Sequence[Sheet], glossary: Glossary) -> tuple[int, int]:
    """The sheet and the row of the tasks' header."""
    rows = {
        (number, top): row.texts
        for number, sheet in enumerate(sheets)
        for top, row in enumerate(sheet.rows[: headings.ROWS_ABOVE])
    }
    if not rows:
        raise InputError("the table is empty")
    merits = {key: glossary.merit(titles) for key, titles in rows.items()}
    if any(merits.values()):
        # The first sheet that is plainly one of tasks: a later one may be an old copy with a column more.
        number = max(merits, key=lambda key: min(merits[key], 4))[0]
        return max((key for key in merits if key[0] == number), key=merits.__getitem__)
    number, top = max(rows, key=lambda key: glossary.promise(rows[key]))
    header, *below = sheets[number].rows[top : top + headings.ROWS_ABOVE]
    glossary.check_found(rows[number, top])
    samples = {
        title: [row.cells[column].raw.strip() for row in below if column in row.cells]
        for column, title in zip(header.cells, rows[number, top], strict=True)
    }
    raise InputError(f"{header.place}: {glossary.complaint(samples)}")


def _place(sheet: Sheet, layout: Layout, glossary: Glossary, remarks: Remarks) -> None:
    for top, row in enumerate(sheet.rows[: headings.ROWS_ABOVE]):
        titles, below = row.texts, sheet.rows[top + 1 :]
        roles = glossary.roles(titles, "assignments")
        is_of_tasks = glossary.merit(titles) > 2
        if {"task", "resource"} <= roles and ("units" in roles or not is_of_tasks):
            layout.assignments.append(Table(row, below, glossary, "assignments"))
        elif is_of_tasks:
            remarks.add("ignored sheets", repr(sheet.name))
            return
        elif _heads_resources(row, glossary):
            layout.resources.append(Table(row, below, glossary, "resources"))
        else:
            continue
        layout.above += sheet.rows[:top]
        return
    if sheet.rows:
        layout.rest.append(sheet)


def _stand_in(layout: Layout, remarks: Remarks) -> None:
    table = layout.tasks
    for role, other, wanting in STAND_INS:
        is_assigned = other == "resources" and (layout.assignments or table.has("demand"))
        if not table.has(role) or any(map(table.has, wanting)) or is_assigned:
            continue
        if role == "deadline":
            remarks.add(f"with no durations, {quoted(table.title_of(role))} is a finish and no deadline")
        table.columns[other], table.headings[other] = table.columns.pop(role), table.headings.pop(role)
    for role in ("owner", "baseline start", "baseline finish"):
        table.columns.pop(role, None)


def _heads_resources(row: Row, glossary: Glossary) -> bool:
    if any(cell.raw.strip().isdecimal() for cell in row.cells.values()):
        return False
    roles = glossary.roles(titles := row.texts, "resources")
    return (
        "name" in roles
        and bool(roles & {"capacity", "total", "contact", "skills"})
        and not glossary.merit(titles)
    )


def _check_spelling(table: Table) -> None:
    """To ignore a misspelt column of links or dates would give a schedule that is of no use."""
    roles = {"predecessors", "deadline", "release", "resources", "duration"} - table.columns.keys()
    wanted = [name for name, heading in headings.TASKS.items() if heading.role in roles and len(name) > 6]
    for column in (column for column in table.others() if column in table.titles.keys() - table.known):
        if headings.MARKED.fullmatch(title := table.titles[column]):
            continue
        if near := get_close_matches(word(title[: headings.LONGEST]), wanted, 1, 0.85):
            role = headings.TASKS[near[0]].role
            raise InputError(
                f"{table.header.place}: the column {quoted(title)} is unknown; did you mean {role!r}? "
                f"Give {headings.flag(role, title)} or {headings.flag('ignore', title)}"
            )


def _check_widths(table: Table) -> None:
    width = max(table.header.cells) + 1
    for row in table.rows:
        if max(row.cells) >= width and not next(iter(row.cells.values())).raw.startswith("#"):
            raise InputError(
                f"{row.place}: it has {max(row.cells) + 1} cells, but the header has {width}; "
                'put a list such as "3,5" in quotes'
            )
