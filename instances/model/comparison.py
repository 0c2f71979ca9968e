"""How a file's own dates compare with ours without levelling: as data, in words and as JSON."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime
from typing import Any, NamedTuple

from instances.model.activities import Activity

Dates = tuple[datetime, datetime]
"""A start and a finish."""


class Difference(NamedTuple):
    """An activity that gets other dates than the file's, even if its predecessors have theirs."""

    activity: Activity
    ours: Dates
    theirs: Dates
    symptom: str
    """What the file's dates do not fit."""
    cause: str
    """The likely one, in the same words for all activities that share it."""

    def to_dict(self) -> dict[str, str]:
        keys = ("start_date", "finish_date", "file_start_date", "file_finish_date")
        return {
            "id": self.activity.id,
            "name": self.activity.name or self.activity.id,
            **{key: time.isoformat() for key, time in zip(keys, self.ours + self.theirs, strict=True)},
            "symptom": self.symptom,
            "cause": self.cause,
        }


class Comparison(NamedTuple):
    compared: int
    """The activities that have dates in the file and are not finished."""
    different: int
    sources: Sequence[Difference]
    """By their starts in the file. The other activities that differ only follow these."""

    @property
    def headline(self) -> str:
        if not self.different:
            return "without levelling, every unfinished task gets the dates that it has in the file"
        count = f"{self.different:,} of {self.compared:,} unfinished task{'s' * (self.compared > 1)}"
        return f"without levelling, {count} get{'s' * (self.different == 1)} other dates than in the file"

    @property
    def causes(self) -> dict[str, list[Activity]]:
        """With the sources that have each, the most common first."""
        found = defaultdict(list)
        for source in self.sources:
            found[source.cause].append(source.activity)
        return dict(sorted(found.items(), key=lambda pair: -len(pair[1])))

    def sentences(self) -> list[str]:
        """How many differ, the first of them, and why."""
        if not self.sources:
            return [self.headline]
        activity, ours, theirs, symptom, cause = self.sources[0]
        first = f"the first is {activity.label}, with {span(ours)} in place of {span(theirs)}"
        return [self.headline, first, symptom, f"the likely cause: {cause}"]

    def to_dict(self) -> dict[str, Any]:
        return {
            "compared": self.compared,
            "different": self.different,
            "first": self.sources[0].to_dict() if self.sources else None,
            "causes": [
                {"cause": cause, "activities": [activity.id for activity in activities]}
                for cause, activities in self.causes.items()
            ],
        }


def span(dates: Dates) -> str:
    return " to ".join(str(time).removesuffix(":00") for time in dict.fromkeys(dates))
