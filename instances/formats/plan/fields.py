"""The values of a record in a planner's file. An error names the record and the field."""

import re
from collections.abc import Mapping
from copy import copy
from datetime import datetime
from typing import Self

from instances.errors import InputError
from instances.model.calendars import DAY

MOST_SECONDS = 200 * 366 * DAY
MOST_UNITS = 10**15
"""Planners keep money in these fields too."""

_NUMBER = re.compile(r"[-+]?([0-9]{1,15}([.,][0-9]{0,30})?|[.,][0-9]{1,30})([eE][-+]?[0-9]{1,2})?")
_CLOCK = re.compile(r"([0-9]{1,2}):([0-5][0-9])(?::([0-5][0-9]))?(?:\.[0-9]+)?(?:Z|[-+][0-9:]{5})?")


class Fields:
    """`names` has the file's own word for each key that the reader knows by another."""

    def __init__(self, values: Mapping[str, str], place: str, names: Mapping[str, str] | None = None) -> None:
        self._values, self.place, self._names = values, place, names or {}

    def changed(self, values: Mapping[str, str]) -> Self:
        other = copy(self)
        other._values = {**self._values, **values}
        return other

    def text(self, key: str) -> str:
        return self._values.get(key, "").strip()

    def name(self, key: str) -> str:
        return self._names.get(key, key)

    def required(self, key: str) -> str:
        if not (text := self.text(key)):
            raise InputError(f"{self.place} has no {self.name(key)}")
        return text

    def number(self, key: str, default: float = 0) -> float:
        if not (text := self.text(key)):
            return default
        if not _NUMBER.fullmatch(text):
            raise self.error(key, "a number")
        return float(text.replace(",", "."))

    def whole(self, key: str, default: int = 0) -> int:
        if (number := self.number(key, default)) % 1:
            raise self.error(key, "a whole number")
        return int(number)

    def units(self, key: str, default: float) -> float:
        if not 0 <= (number := self.number(key, default)) <= MOST_UNITS:
            raise self.error(key, f"from 0 to {MOST_UNITS:,}")
        return round(number, 9)

    def seconds(self, key: str, amount: float, step: int = 1) -> int:
        """The field's value, once it has been worked out in seconds, to the nearest step."""
        if abs(amount) > MOST_SECONDS:
            raise self.error(key, "less than 200 years")
        return step * round(amount / step)

    def date(self, key: str) -> datetime | None:
        if (text := self.text(key)) in ("", "NA"):
            return None
        try:
            return datetime.fromisoformat(text).replace(tzinfo=None, microsecond=0)
        except ValueError:
            raise self.error(key, "a date such as 2026-03-02 08:00") from None

    def clock(self, key: str) -> int:
        """Seconds from midnight."""
        if match := _CLOCK.fullmatch(self.text(key)):
            hours, minutes, seconds = (int(part or 0) for part in match.groups())
            if (time := 3600 * hours + 60 * minutes + seconds) <= DAY:
                return time
        raise self.error(key, "a time of day such as 08:00")

    def error(self, key: str, expected: str) -> InputError:
        return InputError(f"{self.place}: {self.name(key)} must be {expected}, not {self.text(key)[:40]!r}")
