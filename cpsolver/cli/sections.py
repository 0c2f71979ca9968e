"""A report's sentences and tables, fitted to the terminal."""

import shutil
import textwrap
from collections.abc import Iterator
from typing import TYPE_CHECKING

from cpsolver.cli import terminal

if TYPE_CHECKING:
    from cpsolver.report.sections import Section

SHORTENED, LEAST_WIDTH = ("Task", "Waits for", "Forced by", "Largest task at the peak"), 20
"""The columns that are cut to fit the terminal, but to no fewer characters."""
DISPENSABLE = "Start before"
"""It goes if that is not enough, since the other columns imply it."""


def wrapped(*sentences: str) -> list[str]:
    return [line for each in sentences for line in textwrap.wrap(terminal.printable(each), _width() - 1)]


def table(section: "Section") -> Iterator[str]:
    from cpsolver.cli import columns
    from cpsolver.report.story import GROUP

    rows = section.rows
    yield from wrapped(f"{section.title}. {section.note}")
    if not rows:
        return
    keys = [key for key in rows[0] if key != GROUP and any(row[key] for row in rows)]
    cells = {key: columns.align(key.lower(), [row[key] for row in rows]) for key in keys}
    cut = [key for key in keys if key in SHORTENED]
    room = _width() - 1 - sum(len(cells[key][0]) * (key not in cut) + len(columns.GAP) for key in keys)
    if DISPENSABLE in cells and room < LEAST_WIDTH * len(cut):
        room += len(cells.pop(DISPENSABLE)[0] + columns.GAP)
    for done, key in enumerate(sorted(cut, key=lambda key: len(cells[key][0]))):
        limit = max(room // (len(cut) - done), LEAST_WIDTH)
        cells[key] = columns.align(key.lower(), [row[key] for row in rows], limit)
        room -= len(cells[key][0])
    heading, *lines = (columns.GAP + line.rstrip() for line in columns.join(list(cells.values())))
    yield heading
    group = ""
    for row, line in zip(rows, lines, strict=True):
        if row.get(GROUP, "") != group:
            yield f"[{terminal.printable((group := row[GROUP]) or 'outside the WBS')}]"
        yield line


def _width() -> int:
    return shutil.get_terminal_size((120, 24)).columns
