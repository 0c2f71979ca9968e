"""Cells, rows and sheets, whichever kind of file they came from."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from datetime import date
from typing import Literal, NamedTuple

from instances.errors import InputError

Value = str | int | float | date | None
Grid = Sequence[Sequence[Value]]
"""What is to be written: a header, and the rows below it."""

BLANKS = {"", "-", "--", "\u2013", "\u2014", "na", "n/a", "nan", "nat", "none", "null"}
YES = {"yes", "y", "true", "1", "x", "ja", "oui", "si", "wahr", "vrai"}
NO = {"no", "n", "false", "0", "nein", "non", "falsch", "faux"}
LONGEST_QUOTED = 60

_INVISIBLE = re.compile("[\u200b\u200e\u200f\ufeff\u00ad]")
_SPACE = re.compile("[\x00-\x09\x0b-\x1f\u00a0\u202f]")


class Cell(NamedTuple):
    raw: str = ""
    place: str = ""
    kind: Literal["text", "number", "date", "broken"] = "text"
    """What a workbook says it is. A date's text is ISO, and a broken cell's says what is wrong."""
    decimal_comma: bool = False
    """Whether the file was likely saved where a comma marks decimals."""
    suffix: str = ""
    """What a number's format shows behind it, such as `h` or `%`."""
    from_1904: bool = False
    """Whether its workbook counts days from 1904."""

    @property
    def text(self) -> str:
        if self.kind == "broken":
            raise self.error(self.raw)
        return self.raw.strip()

    @property
    def blank(self) -> bool:
        """Empty, or one of the ways in which people say so."""
        return self.text.casefold() in BLANKS

    @property
    def label(self) -> str:
        """The text of a cell that must not be a date, such as an id."""
        if self.kind == "date":
            cause = f"Excel has turned this into the date {self.text[:10]}"
            raise self.error(f"{cause}; format the column as text and type it again")
        return self.text

    def error(self, cause: str) -> InputError:
        return InputError(f"{self.place}: {cause}")


class Row(NamedTuple):
    place: str
    cells: Mapping[int, Cell]
    """By column. Empty cells are left out, and so are empty rows."""

    @property
    def texts(self) -> list[str]:
        """As headings, in which a line break is a space."""
        return [" ".join(cell.raw.split()) for cell in self.cells.values()]


class Sheet(NamedTuple):
    name: str | None
    """None for a CSV file."""
    rows: list[Row]


def visible(text: str) -> str:
    """Without the characters that come along with pasted text, and that nobody can see."""
    return text if text.isascii() and text.isprintable() else _SPACE.sub(" ", _INVISIBLE.sub("", text))


def word(text: str) -> str:
    """`Durée`, `DUREE` and `duree:` are one word, and so are `Task Name` and `task_name`."""
    return re.sub(r"[^\w#%]|_", "", unicodedata.normalize("NFKD", text.casefold()))


def folded(name: str) -> str:
    """The same for two spellings of a name that a person would not tell apart."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split()).removesuffix(".")


def quoted(text: str) -> str:
    return repr(text if len(text) <= LONGEST_QUOTED else text[:LONGEST_QUOTED] + "...")
