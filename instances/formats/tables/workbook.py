"""Excel workbooks, through openpyxl."""

import io
import re
import warnings
from collections.abc import Iterator, Mapping
from datetime import date, datetime, time, timedelta
from typing import Any

from instances.errors import InputError
from instances.extras import require_excel
from instances.formats.tables import package
from instances.formats.tables.sheets import Cell, Grid, Row, Sheet, Value, visible

MOST_PLACES = 3_000_000
"""Cells and empty rows up to the last that is filled, in all sheets."""
MOST_CHARACTERS = 50_000_000
"""One long text may stand in any number of cells, and take no room in the file."""
LONGEST_TEXT = 32_767
WIDEST_COLUMN = 50
UNCOMPUTED = "its formula has no saved value; open the workbook in a spreadsheet program and save it"

_ILLEGAL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")

Place = tuple[str, int, int]


def read(data: bytes) -> list[Sheet]:
    """The sheets, the hidden ones last."""
    require_excel()
    try:
        with warnings.catch_warnings(action="ignore"):
            return _sheets(package.repacked(data))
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


def _sheets(data: bytes) -> list[Sheet]:
    found = dict(_cells(data, computed=True))
    # A formula that was never computed looks empty, until the workbook is read for its formulas.
    unsure = {place for place, cell in found.items() if cell.value is None and cell.data_type == "n"}
    formulas = {place for place, cell in _cells(data, computed=False) if cell.value} if unsure else set()
    if sum(len(cell.value) for cell in found.values() if isinstance(cell.value, str)) > MOST_CHARACTERS:
        raise InputError("the workbook holds more text than a task table can need")
    sheets: dict[str, dict[int, dict[int, Cell]]] = {}
    for place, source in found.items():
        name, number, column = place
        where = f"sheet {name!r}, cell {source.coordinate}"
        cell = (
            Cell(UNCOMPUTED, where, "broken")
            if place in unsure and place in formulas
            else _cell(source, where)
        )
        if cell.raw.strip():
            sheets.setdefault(name, {}).setdefault(number, {})[column] = cell
    return [
        Sheet(name, [Row(f"sheet {name!r}, row {number}", cells) for number, cells in rows.items()])
        for name, rows in sheets.items()
    ]


def _cells(data: bytes, *, computed: bool) -> Iterator[tuple[Place, Any]]:
    from openpyxl.cell.read_only import EMPTY_CELL

    book = require_excel().load_workbook(
        io.BytesIO(data), read_only=True, data_only=computed, keep_links=False
    )
    room = MOST_PLACES
    for sheet in sorted(book.worksheets, key=lambda sheet: sheet.sheet_state != "visible"):
        sheet.reset_dimensions()  # the size that a sheet claims may be too small, or a million rows
        for number, row in enumerate(sheet.iter_rows(), 1):
            if (room := room - len(row) - 1) < 0:
                raise InputError(f"sheet {sheet.title!r} has cells too far out; save the tasks as .csv")
            for column, cell in enumerate(row):
                if cell is not EMPTY_CELL:
                    yield (sheet.title, number, column), cell


def _cell(source: Any, place: str) -> Cell:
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
        return Cell(str(value) if isinstance(value, int) else f"{value:.15g}", place, "number")
    return Cell("" if value is None else visible(str(value).replace("_x000D_", "")), place)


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
