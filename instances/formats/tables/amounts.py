"""Numbers and lengths of time, as people write them."""

import re
import unicodedata
from fractions import Fraction
from typing import NamedTuple

from instances.formats.tables.sheets import Cell, quoted, word

UNITS = {
    spelling: unit
    for unit, spellings in {
        "second": "s sec secs second seconds",
        "minute": "m min mins minute minutes minuten",
        "hour": "h hr hrs hour hours std stunde stunden heure heures hora horas workhours workinghours",
        "day": "d dy dys day days wd workday workdays workingday workingdays businessday businessdays t tag "
        "tage tagen at arbeitstag arbeitstage arbeitstagen j jr jrs jour jours jourouvre joursouvres "
        "dia dias",
        "week": "w wk wks week weeks wo woche wochen sm sem semaine semaines semana semanas",
        "month": "mo mon mons month months monat monate monaten ms moi mois mes meses",
    }.items()
    for spelling in spellings.split()
}
DECIMALS = 6

NUMBER = r"(?:[0-9]{1,24}(?:[.,][0-9]{0,24})?|[.,][0-9]{1,24})(?:[eE][-+]?[0-9]{1,2})?"
_GROUPING = re.compile(r"(?<=[0-9])[ '\u2019](?=[0-9]{3}\b)")
_FULL_WIDTH = {code + 0xFEE0: code for code in range(ord("!"), ord("~") + 1)}
_TERM = re.compile(rf"({NUMBER}) *([^\W\d_]*(?: [^\W\d_]+)?)\.? *")
_ELAPSED = (
    re.compile("(?:elapsed|calendar|kalender|fortlaufende[rn]?|e|f)(.+)"),
    re.compile("(.+?)(?:ecoulee?s?|calendaires?|transcurrid[ao]s?|naturales|e)"),
)
"""As in `2ed`, the German `2ft` and the French `2je`."""
_CLOCK = re.compile(r"([0-9]{1,9}):([0-5][0-9])(?::([0-5][0-9]))?")


class Unit(NamedTuple):
    name: str
    elapsed: bool = False


class Term(NamedTuple):
    size: Fraction
    unit: Unit | None
    spelling: str = ""


def unit(spelling: str, *, romance: bool = False) -> Unit | None:
    """`spelling` is a `word`. In French and Spanish, `s` is a week."""
    names = [spelling, *(found[1] for pattern in _ELAPSED if (found := pattern.fullmatch(spelling)))]
    # A final e makes only the French letters elapsed: `mine` and `date` are no units.
    names = [
        name for name in names if f"{name}e" != spelling or name in ("m", "h", "j", "jr", "s", "sm", "ms")
    ]
    for name in (name for name in names if name in UNITS):
        is_week = name == "s" and (romance or spelling == "se")
        return Unit("week" if is_week else UNITS[name], elapsed=name != spelling)
    return None


def number(text: str, cell: Cell) -> Fraction | None:
    """The number of at least 0 that this part of the cell is, with a decimal point or comma."""
    text = _GROUPING.sub("", text.translate(_FULL_WIDTH).strip().removeprefix("+"))
    if not re.fullmatch(NUMBER, text):
        return None
    if grouped := re.fullmatch(r"[1-9][0-9]{0,2}([.,])[0-9]{3}", text):
        is_decimal = (grouped[1] == ",") == cell.decimal_comma and not (grouped[1] == "," and text[-1] == "0")
        if not is_decimal:
            decimal = text.replace(",", ".")
            decimal = decimal.rstrip("0").rstrip(".") if text[-1] == "0" else f"{decimal}0"
            either = f"{re.sub('[.,]', '', text)} or {decimal}"
            raise cell.error(f"the mark in {text!r} may be for thousands or decimals; write {either}")
    return Fraction(text.replace(",", "."))


def amount(text: str, cell: Cell) -> Fraction | None:
    """A number of a resource's units: `2`, `0.5` or `50%`."""
    text = text.strip()
    found = number(text.removesuffix("%"), cell)
    return None if found is None else round(found / (100 if text.endswith("%") else 1), DECIMALS)


def required_amount(cell: Cell, what: str) -> Fraction:
    if (found := amount(cell.label, cell)) is None:
        raise cell.error(f"{what} must be an amount such as 2, 0.5 or 50%, not {quoted(cell.text)}")
    return found


def terms(text: str, cell: Cell, *, romance: bool = False) -> list[Term] | None:
    """The parts of a length of time: `3`, `3 days?`, `1d 4h`, `2ed`, `4:30` or `PT8H`. None if it is none."""
    text = unicodedata.normalize("NFC", text.translate(_FULL_WIDTH))
    text = _GROUPING.sub("", text.strip().rstrip("?* ").removeprefix("+").removeprefix("~"))
    if clock := _CLOCK.fullmatch(text):
        hours, minutes, seconds = (int(part or 0) for part in clock.groups())
        return [Term(Fraction(3600 * hours + 60 * minutes + seconds), Unit("second"))]
    if iso := re.fullmatch(r"P((?:[0-9.]+[WD])*)(?:T([0-9.HMS]+))?", text):
        text = iso[1] + (iso[2] or "").replace("S", "sec").replace("M", "min")
    found: list[Term] = []
    position = 0
    while position < len(text) and len(found) < len(set(UNITS.values())):
        if not (term := _TERM.match(text, position)) or (count := number(term[1], cell)) is None:
            return None
        name, position = word(term[2]), term.end()
        if not (named := unit(name, romance=romance)) and (name or found or position < len(text)):
            return None
        found.append(Term(count, named, name))
    return found if found and position == len(text) else None
