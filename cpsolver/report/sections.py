"""The tables about a levelled plan, for the terminal and the page."""

import re
import shlex
from collections import defaultdict
from collections.abc import Mapping
from functools import cached_property
from typing import Any, NamedTuple

from cpsolver.report.moves import Moves, dates_to_meet, named
from cpsolver.report.story import GROUP, Table
from cpsolver.results import wording
from cpsolver.results.delay import Delay
from cpsolver.results.findings import Findings
from cpsolver.results.wording import counted
from instances.analysis.concessions import raised_limits
from instances.model import Instance, Resource
from instances.model.levelling import Levelling

MOST_ALIKE = 3
"""Of more tasks that miss the same date, only the last to finish is listed."""


class Section(NamedTuple):
    title: str
    note: str
    rows: Table


class Miss(NamedTuple):
    """A date that is passed `by` so many working periods, and `was` by so many before."""

    by: int
    was: int
    position: int
    time: int


class Sections:
    def __init__(self, moves: Moves) -> None:
        self._moves, self._instance, self._lengths = moves, moves.instance, moves.lengths
        self._conceded = moves.result.changes.levelling or Levelling()
        self.raised_limits = {each["resource"]: each for each in raised_limits(moves.result.concessions)}
        self.unfinished = sum(activity.status != "finished" for activity in self._instance.activities)

    def main(self) -> list[Section]:
        """Those that have any rows, but for what moved."""
        return [each for each in (self.delays, self.remaining, self.raised, self.missed) if each.rows]

    @cached_property
    def delays(self) -> Section:
        rows, finish = Table(), self._moves.result.makespan or 0
        for each in self._moves.delays:
            resource = self._moves.limits[each.resource]
            limit = limit_of(resource)
            if concession := self.raised_limits.get(resource.id):
                limit += f", raised to {wording.number(concession['to'], 2)}"
            rows.append(
                {
                    "Resource": resource.id,
                    "Limit": limit,
                    "Plan uses": units(resource, self._moves.peaks[0].get(resource.id, 0)),
                    "Costs": self._lengths.between(each.makespan, finish) or "with the next",
                    "Flag": flag(each),
                    "Finish then": self._lengths.date(finish := each.makespan),
                }
            )
        if not rows:
            return Section("", "", rows)
        note = "Each row assumes the flags above it. " * (len(rows) > 1)
        note += f"With no limits at all the finish is {self._lengths.date(self._shortest)}."
        return Section("What costs the delay, worst first", note, rows)

    @cached_property
    def remaining(self) -> Section:
        (before, after), rows = self._moves.peaks, Table()
        for key in sorted(self._moves.overloads, key=lambda key: -self._conceded.overloads.get(key, 0)):
            if self._conceded.finish is not None and key not in self._conceded.lifted:
                resource, stays = self._moves.limits[key], key in self._conceded.overloads
                rows.append(
                    {
                        "Resource": key,
                        "Limit": limit_of(resource),
                        "Peak before": units(resource, before.get(key, 0)),
                        "Peak now": units(resource, after.get(key, 0)),
                        "Largest task at the peak": _forced_by(self._instance, self.raised_limits[key])
                        if stays
                        else "",
                    }
                )
        sums = [
            sum(self._moves.limits[row["Resource"]].units(peaks.get(row["Resource"], 0)) for row in rows)
            for peaks in (before, after)
        ]
        note = "Together the peaks fall from {} to {} units.".format(
            *(wording.number(each, 2) for each in sums)
        )
        return Section("Peaks of the resources that were overloaded", note * (sums[1] < sums[0]), rows)

    @cached_property
    def raised(self) -> Section:
        rows = [
            {
                "Resource": key,
                "From": wording.number(self.raised_limits[key]["from"], 2),
                "To": wording.number(units, 2),
                "After": self._lengths.date(after) if (after := self.raised_limits[key].get("after")) else "",
                "Forced by": _forced_by(self._instance, self.raised_limits[key]),
            }
            for key, units in sorted(self._conceded.limits.items(), key=lambda pair: -pair[1])
        ]
        note = "Each was too low for a single assignment. The file keeps its own limits."
        return Section(f"{counted(len(rows), 'limit')} had to rise", note, rows)

    @cached_property
    def missed(self) -> Section:
        """Those that lost most come first, since a plan under way may have missed many already."""
        moves, lengths = self._moves, self._lengths
        alike: defaultdict[tuple[str, int], list[Miss]] = defaultdict(list)
        for position, row in enumerate(moves.placed):
            old = moves.before.get(position)
            for kind, date, time in dates_to_meet(row):
                if by := moves.past(row, date, time):
                    was = moves.past(old, date, old.start if kind == "fixed at" else old.finish) if old else 0
                    alike[kind, date].append(Miss(by, was, position, time))
        listed = [
            (miss, kind, date, len(misses) - 1 if len(misses) > MOST_ALIKE else 0)
            for (kind, date), misses in alike.items()
            for miss in ([max(misses)] if len(misses) > MOST_ALIKE else misses)
        ]
        listed.sort(key=lambda each: (each[0].was - each[0].by, -each[0].by))
        rows = [
            {
                "Id": (activity := self._instance.activities[miss.position]).id,
                "Task": (activity.name or "") + f" (and {others:,} more)" * bool(others),
                "Date": f"{kind} {lengths.date(date)}",
                "Now": lengths.date(miss.time),
                "Late by": lengths.short(miss.by),
                "Late before": lengths.short(miss.was) if miss.was else "",
            }
            for miss, kind, date, others in listed
        ]
        old_ones = sum(miss.was >= miss.by for miss, *_ in listed)
        note = f"{old_ones:,} of them by no more than before." * bool(old_ones)
        note = "None by more than before." if old_ones == len(rows) else note
        return Section(counted(len(rows), "date is missed", "dates are missed"), note, rows)

    def moved(self, most: int | None = None) -> Section:
        """In the order of the WBS; with `most`, only so many that moved furthest."""
        moves, date = self._moves, self._lengths.date
        shown = set(sorted(moves.by, key=lambda position: -abs(moves.by[position]))[:most])
        rows = [
            {
                GROUP: " > ".join(heading.name or heading.id for heading in headings),
                "Id": (activity := self._instance.activities[position]).id,
                "Task": activity.name or "",
                "Start before": date(moves.before[position].start),
                "Start now": date(moves.placed[position].start),
                "Moved": self._lengths.signed(moves.by[position]),
                "Waits for": moves.waits_for(position),
            }
            for position, headings in moves.outline.items()
            if position in shown
        ]
        tasks = counted(self.unfinished, "unfinished task" if self.unfinished < len(moves.placed) else "task")
        earlier = sum(by < 0 for by in moves.by.values())
        note = f"{earlier:,} of them earlier, to shorten the plan or to make room." if earlier else ""
        return Section(f"{len(moves.by):,} of {tasks} moved" if moves.by else "Nothing moved", note, rows)

    @cached_property
    def _shortest(self) -> int:
        return self._moves.layout.unlimited.makespan(self._moves.layout.early)


def concession_lines(result: Findings) -> list[str]:
    """A sentence for each limit that rose, for other commands than `level`."""
    lines = []
    for each in raised_limits(result.concessions):
        old, new = (wording.number(each[key], 2) for key in ("from", "to"))
        task = _forced_by(result.instance, each)
        lines.append(f"The limit of {each['resource']} rose from {old} to {new}{task and f', for {task}'}.")
    return lines


def _forced_by(instance: Instance, concession: Mapping[str, Any]) -> str:
    key = concession["activity"]
    return "" if key is None else named(instance.activities[instance.position[key]])


def flag(delay: Delay) -> str:
    """In double quotes where those do, since Windows' command prompt knows no others."""
    name, value = (
        ("--except", delay.resource)
        if delay.capacity is None
        else ("--capacity", f"{delay.resource}={delay.capacity}")
    )
    if re.fullmatch(r"[\w=.+-]+", value):
        return f"{name} {value}"
    return f"{name} " + (shlex.quote(value) if re.search(r'["$`!\\]', value) else f'"{value}"')


def units(resource: Resource, amount: int) -> str:
    return wording.number(resource.units(amount), 2)


def limit_of(resource: Resource) -> str:
    amounts = [capacity for _, capacity in resource.steps]
    return " to ".join(units(resource, amount) for amount in sorted({min(amounts), max(amounts)}))
