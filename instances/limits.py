"""How large the input may be. Each limit is far above real use; docs/limits.md lists them for users."""

from typing import NamedTuple

from instances.errors import InputError


class Limit(NamedTuple):
    most: int
    what: str
    """What is counted, as it reads after a number."""

    def check(self, count: int, place: str = "") -> None:
        if count > self.most:
            raise InputError(f"{place}{': ' * bool(place)}more than the limit of {self.most:,} {self.what}")


FILE_BYTES = Limit(250_000_000, "bytes in a file")
NESTING = Limit(64, "levels of nested JSON")
DIGITS = Limit(100, "digits in a number")

ACTIVITIES = Limit(200_000, "activities")
MODES = Limit(1_000, "modes of one activity")
"""Pruning compares each with each."""
ALL_MODES = Limit(1_000_000, "modes in all")
RESOURCES = Limit(20_000, "resources")
DEMANDS = Limit(50_000_000, "modes times resources")
"""The solvers keep a demand for each pair, even if it is 0."""
LINKS = Limit(2_000_000, "links")

CALENDARS = Limit(5_000, "calendars")
SHIFTS = Limit(48, "stretches of work in a day")
EXCEPTIONS = Limit(40_000, "days of exceptions in one calendar")
CALENDAR_DAYS = Limit(5_000_000, "days that calendars cover up to their last exceptions")
IRREGULAR_YEARS = Limit(500, "years from the start to a break or an exception")
"""In a project with calendars. Up to there they are spelt out day by day."""

WORKERS = Limit(1_024, "workers")
SCENARIOS = Limit(1_000_000, "scenarios")
GENERATED = Limit(20_000_000, "durations, demands and links in a generated project")
