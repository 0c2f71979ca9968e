"""Costs, rates and weights, as people write them: `1200`, `$1,200.50`, `1.200,50 €`, `45/h`."""

import re
import unicodedata
from fractions import Fraction
from typing import NamedTuple

from instances.errors import located
from instances.formats.tables import amounts
from instances.formats.tables.sheets import Cell, quoted, word
from instances.formats.tables.timeline import Timeline
from instances.model.values import Exact, exact_number

RATES = {"rate": None, "hourly rate": "hour", "daily rate": "day"}
"""The roles of columns and settings that give one, and the unit that each implies."""

_CODE = re.compile(r"^(?:[A-Z]{1,3}|kr\.?|zł)(?=\W|[0-9])|(?<=[0-9 ])(?:[A-Z]{3}|kr\.?|zł)$")
_GROUPED = re.compile(r"[1-9][0-9]{0,2}([.,])[0-9]{3}(?:\1[0-9]{3})*((?!\1)[.,][0-9]*)?")


class Rate(NamedTuple):
    amount: Exact
    unit: str | None
    """None for that of the table's durations."""

    def per_second(self, timeline: Timeline) -> Fraction:
        return Fraction(self.amount, timeline.seconds[self.unit or timeline.unit])


def amount(cell: Cell, what: str) -> Exact:
    text = _CODE.sub("", "".join(each for each in cell.label if unicodedata.category(each) != "Sc").strip())
    text, is_money = text.strip(), text != cell.label
    grouped = _GROUPED.fullmatch(text) if cell.kind == "text" else None
    # Beside a currency, three digits after a mark are no decimals.
    if grouped and (is_money or grouped[2] or text.count(grouped[1]) > 1):
        text = text.replace(grouped[1], "")
    if (number := amounts.number(text, cell)) is None:
        raise cell.error(f"{what} must be a number of at least 0, not {quoted(cell.text)}")
    with located(cell.place):
        return exact_number(number if number.denominator == 1 else float(number), what)


def rate(cell: Cell, unit: str | None) -> Rate:
    """`unit` serves if the cell names none."""
    number, *per = re.split(r" ?/ ?| per ", cell.label, maxsplit=1)
    if per and (named := amounts.unit(word(per[0]))) is None:
        raise cell.error(f"a rate must be for an hour, a day, a week or a month, not {quoted(cell.text)}")
    return Rate(amount(cell._replace(raw=number), "a rate"), named.name if per and named else unit)
