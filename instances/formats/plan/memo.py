"""What an export notes on a task, so that levelling the file again starts from what the planner had."""

import re
from datetime import datetime
from typing import NamedTuple, Self
from urllib.parse import quote, unquote

from instances.formats.plan.fields import Fields

TITLE = "Before levelling (rcpsp-cp)"
"""Of the text field that holds it. Each planning program keeps such fields when it saves."""
EXPORTED = "the file is an export with levelled dates"
NOTHING = "NA"

_MEMO = re.compile(r"v1; levelled to (?P<levelled>\S+); start was (?P<start>\S+); constraint was (\S.*)")


class Memo(NamedTuple):
    levelled: datetime
    """The task's new start, or its finish if that is what a constraint holds."""
    start: datetime | None
    """Of the work that remains."""
    constraint: tuple[str, ...]
    """The former values of the fields that hold the task, in the format's own order."""

    def __str__(self) -> str:
        was = " ".join(quote(word, safe=":") or NOTHING for word in self.constraint) or NOTHING
        start = word_for(self.start) or NOTHING
        return f"v1; levelled to {word_for(self.levelled)}; start was {start}; constraint was {was}"

    @classmethod
    def read(cls, text: str, place: str) -> Self | None:
        """None if the planner has put something else in the field."""
        if not (match := _MEMO.fullmatch(text)):
            return None
        dates = Fields(match.groupdict(), f"{place}, {TITLE}")
        words = tuple("" if word == NOTHING else unquote(word) for word in match[3].split())
        return cls(levelled, dates.date("start"), words) if (levelled := dates.date("levelled")) else None

    def is_ours(self, time: datetime | None) -> bool:
        """Whether a date is still as it was levelled. A program may drop the seconds when it saves."""
        return time is not None and abs((time - self.levelled).total_seconds()) < 60

    def stated(self, start: datetime | None) -> datetime | None:
        """The task's start before levelling, unless the planner has moved it since."""
        return self.start if self.is_ours(start) else start


def word_for(value: object) -> str:
    return value.isoformat() if isinstance(value, datetime) else "" if value is None else str(value)
