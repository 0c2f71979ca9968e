"""Excel workbooks, through openpyxl."""

import io
import re
import warnings
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Mapping
from datetime import date, datetime, time, timedelta
from functools import lru_cache
from typing import Any

from instances.errors import InputError
from instances.extras import require_excel
from instances.formats.tables import package
from instances.formats.tables.sheets import Cell, Grid, Row, Sheet, Value, visible

MOST_PLACES = 3_000_000
"""Cells and empty rows up to the last that is filled, in all sheets."""
MOST_CHARACTERS = 50_000_000
"""One long text may stand in any number of cells, and take no room in the file."""
MOST_MERGED = 500_000
DEEPEST_INDENT = 50
LONGEST_TEXT = 32_767
WIDEST_COLUMN = 50
UNCOMPUTED = "its formula has no saved value; open the workbook in a spreadsheet program and save it"

_ILLEGAL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")

Place = tuple[str, int, int]
Cells = dict[int, dict[int, Cell]]
"""By row and column."""


def read(data: bytes, warned: list[str]) -> list[Sheet]:
    """The sheets, the hidden ones last."""
    require_excel()
    try:
        with warnings.catch_warnings(action="ignore"):
            return _sheets(package.repacked(data), warned)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # zipfile, zlib, expat and openpyxl raise all kinds on a damaged file
        raise InputError(f"the workbook is damaged ({str(error)[:200] or type(error).__name__})") from None


def write(grids: Mapping[str, Grid]) -> bytes:
    openpyxl = require_excel()
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, grid in grids.items():
        sheet = book.create_sheet(name)
        sheet.freeze_panes = "A2"
        widths: dict[str, int] = {}
        for number, row in enumerate(grid, 1):
            for column, value in enumerate(row, 1):
                cell = sheet.cell(number, column)
                _fill(cell, value)
                widths[cell.column_letter] = max(widths.get(cell.column_letter, 0), len(str(value)))
        for cell in sheet[1]:
            cell.font = openpyxl.styles.Font(name=cell.font.name, size=cell.font.size, bold=True)
        for letter, width in widths.items():
            sheet.column_dimensions[letter].width = min(width + 2, WIDEST_COLUMN)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def _sheets(data: bytes, warned: list[str]) -> list[Sheet]:
    book = _opened(data, computed=True)
    found, from_1904 = dict(_cells(book)), book.epoch.year == 1904
    uncomputed = _uncomputed(data, found, warned)
    sheets: dict[str, Cells] = {}
    for place, source in found.items():
        name, number, column = place
        where = f"sheet {name!r}, cell {source.coordinate}"
        cell = Cell(UNCOMPUTED, where, "broken") if place in uncomputed else _cell(source, where, from_1904)
        if cell.raw.strip():
            sheets.setdefault(name, {}).setdefault(number, {})[column] = cell
    room = MOST_MERGED
    for name, rows in sheets.items():
        # In its quick mode openpyxl skips merged cells, and has no public name for a sheet's part.
        room = _fill_down(rows, package.merged(data, book[name]._worksheet_path), room)
    cells = (cell for rows in sheets.values() for row in rows.values() for cell in row.values())
    if sum(len(cell.raw) for cell in cells) > MOST_CHARACTERS:
        raise _too_much_text()
    return [
        Sheet(name, [Row(f"sheet {name!r}, row {n}", dict(sorted(row.items()))) for n, row in rows.items()])
        for name, rows in sheets.items()
    ]


def _opened(data: bytes, *, computed: bool) -> Any:
    return require_excel().load_workbook(
        io.BytesIO(data), read_only=True, data_only=computed, keep_links=False
    )


def _cells(book: Any) -> Iterator[tuple[Place, Any]]:
    from openpyxl.cell.read_only import EMPTY_CELL

    room, characters = MOST_PLACES, 0
    for sheet in sorted(book.worksheets, key=lambda sheet: sheet.sheet_state != "visible"):
        sheet.reset_dimensions()  # the size that a sheet claims may be too small, or a million rows
        for number, row in enumerate(sheet.iter_rows(), 1):
            if (room := room - len(row) - 1) < 0:
                raise InputError(f"sheet {sheet.title!r} has cells too far out; save the tasks as .csv")
            for column, cell in enumerate(row):
                if cell is not EMPTY_CELL:
                    if (
                        isinstance(cell.value, str)
                        and (characters := characters + len(cell.value)) > MOST_CHARACTERS
                    ):
                        raise _too_much_text()
                    yield (sheet.title, number, column), cell


def _too_much_text() -> InputError:
    return InputError("the workbook holds more text than a task table can need")


def _uncomputed(data: bytes, found: Mapping[Place, Any], warned: list[str]) -> set[Place]:
    """A library that cannot compute a formula saves no value, or saves 0 and asks Excel to compute all."""
    empty = {place for place, cell in found.items() if cell.value is None and cell.data_type == "n"}
    is_asked = package.awaits_computing(data)
    zeros = {place for place, cell in found.items() if is_asked and cell.value in (0, time(), timedelta())}
    if not (empty or zeros) or not package.has_formulas(data):
        return set()
    formulas = {place for place, cell in _cells(_opened(data, computed=False)) if cell.data_type == "f"}
    if not any(found[place].value for place in (formulas & found.keys()) - zeros):
        return formulas & (empty | zeros)
    if doubtful := sorted(formulas & zeros):
        where = f"sheet {doubtful[0][0]!r}, cell {found[doubtful[0]].coordinate}"
        warned.append(f"formulas saved as 0 may never have been computed, such as that of {where}")
    return formulas & empty


def _fill_down(rows: Cells, merged: Iterable[tuple[int, int, int]], room: int) -> int:
    """A merged cell stands in each of its rows. Not in each column: there it is a title over several."""
    numbers = list(rows)
    for column, first, last in merged:
        if cell := rows.get(first, {}).get(column):
            covered = numbers[bisect_right(numbers, first) : bisect_right(numbers, last)]
            if (room := room - len(covered)) < 0:
                raise InputError("the workbook has more merged cells than a task table can need")
            for number in covered:
                rows[number][column] = cell
    return room


def _cell(source: Any, place: str, from_1904: bool) -> Cell:
    value = source.value
    if source.data_type == "e":
        return Cell(f"it holds the error {value}", place, "broken")
    if isinstance(value, time):
        value = datetime.combine(date.min, value) - datetime.min
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return Cell(f"{minutes // 60}:{minutes % 60:02}:{seconds:02}", place)
    if isinstance(value, datetime):
        return Cell((value + timedelta(seconds=0.5)).isoformat(" ", "seconds"), place, "date")
    if isinstance(value, int | float) and not isinstance(value, bool):
        # Excel shows 15 digits, which hides that 1.1 + 0.1 is not quite 1.2.
        text = str(value) if isinstance(value, int) else f"{value:.15g}"
        return Cell(text, place, "number", suffix=_suffix(source.number_format), from_1904=from_1904)
    text = "" if value is None else visible(str(value).replace("_x000D_", ""))
    # Excel's own indent shows an outline as spaces do.
    indent = int(min(source.alignment.indent, DEEPEST_INDENT)) if source.has_style else 0
    return Cell("  " * indent + text, place, from_1904=from_1904)


@lru_cache(256)
def _suffix(number_format: str | None) -> str:
    """The words of a format such as `0.0 "h"` or `[=1]0" day";0" days"`, or `%` if it shows hundredths."""
    first = re.sub(r"\[[^\[\]]*\]|[_*].", "", (number_format or "")[:255]).split(";")[0]
    shown = "".join(quote or escaped for quote, escaped in re.findall(r'"([^"]*)"|\\(.)', first))
    return "%" if "%" in first and "%" not in shown else shown.strip(" %")


def _fill(cell: Any, value: Value) -> None:
    if isinstance(value, int) and abs(value) >= 10**15:
        value = str(value)  # more digits than Excel keeps
    if isinstance(value, str):
        if len(value) > LONGEST_TEXT:
            raise InputError(f"a cell holds {LONGEST_TEXT:,} characters, and {value[:30]!r}... has more")
        cell.value = _ILLEGAL.sub("\ufffd", value)
        # Text now, whatever it begins with, and still text after someone edits it.
        cell.data_type, cell.number_format = "s", "@"
        cell.quotePrefix = value.startswith(("=", "+", "-", "@"))
        return
    cell.value = value
    if isinstance(value, datetime):
        cell.number_format = "yyyy-mm-dd hh:mm:ss" if value.second else "yyyy-mm-dd hh:mm"
