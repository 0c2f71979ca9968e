"""CSV files, with whichever delimiter."""

import csv
import io
import re
from datetime import date, datetime

from instances.errors import InputError
from instances.formats.tables import headings
from instances.formats.tables.headings import Glossary
from instances.formats.tables.sheets import Cell, Grid, Row, Sheet, Value, visible

DELIMITERS = ",;\t|"
LONGEST_HEADER = 20_000

_DECLARED = re.compile(r'"?sep=([^\w\s"]|\t)"?[,;\t ]*\n', re.IGNORECASE)
_KEPT_AS_TEXT = re.compile(r'="([^"]*)"')
_ERRORS = re.compile(r"#(?:REF!|VALUE!|NAME\?|DIV/0!|NUM!|NULL!|N/A|WERT!|BEZUG!|NV|#{3,})")
_FORMULA = re.compile(rf"'*\s*(?:[-=+@]|{_ERRORS.pattern})|'+[0-9]+$")
"""What a spreadsheet would not take for text. It is written behind an apostrophe, and read without it."""


def has_header(text: str, glossary: Glossary) -> bool:
    return _delimiter(text, glossary)[1] > 0


def _delimiter(text: str, glossary: Glossary) -> tuple[str, int]:
    """The one by which some line is the best header of a task table, and the merit of that header."""
    lines = [line[:LONGEST_HEADER] for line in text.split("\n", 1000)[:1000] if line.strip(DELIMITERS + " ")]
    top, declared = "\n".join(lines[: headings.ROWS_ABOVE]), _DECLARED.match(text)

    def rows(mark: str) -> list[list[str]]:
        try:
            # Line by line for a title with a stray quote, and together for a heading of two lines.
            found = [next(csv.reader([line], delimiter=mark)) for line in top.split("\n") if line]
            return [[], *found, *csv.reader(io.StringIO(top[: csv.field_size_limit()]), delimiter=mark)]
        except csv.Error:
            return [[]]

    split = {mark: rows(mark) for mark in DELIMITERS + (declared[1] if declared else "")}
    merits = {mark: max(map(glossary.merit, split[mark])) for mark in split}
    if not any(merits.values()):
        return max(split, key=lambda mark: max(map(glossary.promise, split[mark]))), 0
    return max(merits.items(), key=lambda pair: pair[1])


def read(text: str, glossary: Glossary) -> Sheet:
    mark = _delimiter(text, glossary)[0]
    lines = text.split("\n")
    # Spaces before a name may show an outline, so they are skipped only where they hide a quote.
    padded = re.search(f'{re.escape(mark)} +"(?!")', text) is not None
    tidy = (
        re.sub(f'" ++(?={re.escape(mark)}|$)', '"', line) if padded else line.rstrip(" ") for line in lines
    )
    reader = csv.reader((line + "\n" for line in tidy), delimiter=mark, skipinitialspace=padded, strict=True)
    rows: list[Row] = []
    begins, below_header = 1, False
    while begins <= len(lines):
        place = f"line {begins}"
        try:
            texts = next(reader)
        except csv.Error as error:
            if below_header or reader.line_num > begins:
                raise InputError(
                    f"{place}: its quotes do not pair up, or a cell is too long ({error})"
                ) from None
            texts = []
        begins = reader.line_num + 1
        below_header = below_header or glossary.merit(texts) > 0
        cells = {column: _cell(text, place, mark) for column, text in enumerate(texts) if text}
        if cells := {column: cell for column, cell in cells.items() if cell.raw.strip()}:
            rows.append(Row(place, cells))
    return Sheet(None, rows)


def write(grid: Grid) -> bytes:
    file = io.StringIO()
    csv.writer(file).writerows([_spelt(value) for value in row] for row in grid)
    text = file.getvalue()
    # Without a byte-order mark, Excel takes the file for one in the local code page.
    return text.encode("ascii" if text.isascii() else "utf-8-sig", "backslashreplace")


def _cell(text: str, place: str, mark: str) -> Cell:
    text = visible(text)
    if _ERRORS.fullmatch(text):
        return Cell(f"a cell holds the spreadsheet's error {text}", place, "broken")
    if text.startswith("'") and _FORMULA.match(text):
        text = text[1:]
    elif kept := _KEPT_AS_TEXT.fullmatch(text):
        text = kept[1]
    return Cell(text, place, decimal_comma=mark == ";")


def _spelt(value: Value) -> Value:
    if isinstance(value, datetime):
        return value.isoformat(" ", "seconds" if value.second else "minutes")
    if isinstance(value, date):
        return value.isoformat()
    return f"'{value}" if isinstance(value, str) and _FORMULA.match(value) else value
