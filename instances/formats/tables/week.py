"""The working week that a table's own durations and dates imply, where it states none."""

from collections.abc import Iterable
from datetime import date
from typing import NamedTuple

from instances.model.calendars import WEEKDAYS

WEEKS = (WEEKDAYS[:5], WEEKDAYS[:6], WEEKDAYS, ("sun", *WEEKDAYS[:4]))
"""The usual one first."""
MOST_MISFITS = 0.1
"""The share of tasks that may contradict a habit. People overwrite a formula here and there."""
LEAST_GAIN = 2
"""How many more tasks a habit must explain than the usual one. A single one may be a slip."""


class Habit(NamedTuple):
    days: tuple[str, ...] = WEEKS[0]
    works_last_day: bool = True
    """Not so where a finish is the start plus the duration."""


def implied(spans: list[tuple[date, date, int]], holidays: Iterable[date], habits: list[Habit]) -> Habit:
    """`spans` are each task's start, finish and days of work. The first habit holds unless they refute it."""
    if len(spans) < LEAST_GAIN:
        return habits[0]
    import numpy as np

    starts, finishes, days = zip(*spans, strict=True)
    first, last, free = (np.array(list(each), "datetime64[D]") for each in (starts, finishes, holidays))

    def misfits(habit: Habit) -> int:
        week = [day in habit.days for day in WEEKDAYS]
        counted = np.busday_count(first, last + int(habit.works_last_day), week, free)
        return int(((counted != np.array(days)) | ~np.is_busday(first, week, free)).sum())

    counts = {habit: misfits(habit) for habit in habits}
    best = min(counts, key=counts.__getitem__)
    is_clear = counts[best] <= MOST_MISFITS * len(spans) and counts[habits[0]] - counts[best] >= LEAST_GAIN
    return best if is_clear else habits[0]
