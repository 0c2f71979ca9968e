"""A schedule against the plan as it was before: what moved, what it waits for, and the overloads."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

from cpsolver.report.lengths import Lengths
from cpsolver.results import delay
from cpsolver.results.findings import Findings
from instances.analysis import levelling
from instances.analysis.concessions import overrun
from instances.analysis.layout import Layout
from instances.analysis.usage import highest_uses
from instances.analysis.waits import Waits
from instances.formats.plan.document import Heading, document_of
from instances.model import Activity, Resource
from instances.model.changes import Changes
from instances.model.schedule import Schedule
from instances.verify import Placed, Verifier


class Moves:
    """Of a result that has a schedule. Activities go by their positions."""

    def __init__(self, result: Findings) -> None:
        assert result.schedule is not None
        self.result, self.instance, self._schedule = result, result.instance, result.schedule
        self.lengths = Lengths(self.instance, result.makespan or 0)
        self.placed = Verifier(self.instance).place(self._schedule)
        self._stated = Changes(result.changes.singular, result.changes.capacity).apply(result.original)
        self.limits: dict[str, Resource] = {resource.id: resource for resource in self._stated.resources}
        """The resources as the user stated them, before anything gave way."""
        self.before = levelling.earlier(
            self.instance, self._schedule, replanned=bool(result.changes.baseline)
        )
        """Empty if there is nothing to compare with."""
        if not self.before and result.changes.levelling:
            unlevelled = replace(self._schedule, starts=self.layout.early.starts)
            self.before = dict(enumerate(Verifier(self.instance).place(unlevelled)))

    @cached_property
    def layout(self) -> Layout:
        return Layout(self.instance, self._schedule)

    @cached_property
    def by(self) -> dict[int, int]:
        """The working periods by which each activity that moved is later, or with a minus sign earlier."""
        found = {}
        for position, old in self.before.items():
            new = self.placed[position]
            if periods := self.past(new, old.start, new.start) or -self.past(new, new.start, old.start):
                found[position] = periods
        return found

    def past(self, row: Placed, date: int | None, time: int) -> int:
        """The working periods by which one of the row's times is after a date."""
        if date is None or time <= date:
            return 0
        return overrun(self.lengths.calendars, self.instance, row.activity, row.mode, date, time)

    @cached_property
    def outline(self) -> dict[int, tuple[Heading, ...]]:
        """The headings above each activity, in the order of the WBS. Without any, the order is by start."""
        wbs, position = document_of(self.instance).wbs or {}, self.instance.position
        known = {position[key]: headings for key, headings in wbs.items() if key in position}
        known = known if any(known.values()) else {}
        others = (other for other in range(len(self.placed)) if other not in known)
        by_start = sorted(others, key=lambda other: (self.placed[other].start, self.placed[other].finish))
        return known | dict.fromkeys(by_start, ())

    def waits_for(self, position: int) -> str:
        """Why a moved activity is where it is."""
        activity, origin = self.instance.activities[position], self.instance.origin
        if origin and activity.id in origin.as_late and self.result.changes.levelling:
            return "nothing: as late as possible"
        if self.by[position] < 0:
            return ""
        if (wait := self._waits.of(position)) is None:
            return "nothing"
        other = None if wait.activity is None else named(self.instance.activities[wait.activity])
        if wait.resource is None:
            return f"its link with {other}" if other else "its earliest date"
        return f"{wait.resource}, busy with {other}" if other else f"more of {wait.resource}"

    @cached_property
    def _waits(self) -> Waits:
        schedule = Schedule(self.layout.modes, self._schedule.starts)
        return Waits(self.layout.limited(self.instance.resources), schedule)

    @cached_property
    def peaks(self) -> tuple[dict[str, int], dict[str, int]]:
        """Each resource's highest use by unfinished work, before and after."""
        return highest_uses(self.before.values()), highest_uses(self.placed)

    @cached_property
    def overloads(self) -> Counter[str]:
        """How often each resource was over its limit before."""
        working = (row for row in self.before.values() if row.mode.duration)
        return Counter(each.resource.id for each in levelling.overloads(self._stated, working))

    @cached_property
    def delays(self) -> list[delay.Delay]:
        recorded, last = delay.recorded(self.result.details), self.result.makespan or 0
        fit = all(each.resource in self.limits and 0 <= each.makespan <= last for each in recorded)
        return recorded if fit else []


def dates_to_meet(row: Placed) -> Iterator[tuple[str, int, int]]:
    """Each with its kind, and the row's time that should not be later."""
    activity = row.activity
    dates = {"fixed at": activity.soft_start, "finish by": activity.soft_deadline, "due": activity.due}
    for kind, date in dates.items():
        if date is not None and activity.status != "finished":
            yield kind, date, row.start if kind == "fixed at" else row.finish


def named(activity: Activity) -> str:
    return f"{activity.id} {activity.name}" if activity.name and activity.name != activity.id else activity.id
