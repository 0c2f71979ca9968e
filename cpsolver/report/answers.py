"""What a planner asks of a levelled plan. The terminal and the page give the same words and tables."""

import re
import shlex
from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple

from cpsolver.report.moves import Moves, dates_to_meet, named
from cpsolver.report.story import GROUP, Table
from cpsolver.results import wording
from cpsolver.results.delay import Delay
from cpsolver.results.findings import Findings
from cpsolver.results.wording import counted
from instances.model import Instance, Resource
from instances.model.levelling import Levelling

MOST_ALIKE = 3
"""Of more tasks that miss the same date, only the last to finish is listed."""
FAR_OVER = 5
"""A plan that uses so many times a limit was not made with that limit in mind."""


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


class Answers:
    def __init__(self, moves: Moves) -> None:
        self._moves, self._result, self._instance = moves, moves.result, moves.instance
        self._lengths, self._conceded = moves.lengths, moves.result.changes.levelling or Levelling()
        self._raised = {c["resource"]: c for c in self._result.concessions or () if c["kind"] == "capacity"}
        self._unfinished = sum(activity.status != "finished" for activity in self._instance.activities)
        self.finish = self._result.makespan or 0
        self.finish_before = max((row.finish for row in moves.before.values()), default=0)

    @property
    def change(self) -> str:
        """`3 working days later`, or empty."""
        apart = self._lengths.between(self.finish_before, self.finish)
        return apart and f"{apart} {'later' if self.finish > self.finish_before else 'earlier'}"

    def headline(self, *, spelt: bool = False) -> str:
        end = wording.capital(wording.ending(self._instance, self.finish))
        if spelt and self._instance.start is not None:
            end = f"The plan now finishes on {wording.spelt(self._instance, self.finish)}"
        if not self.change:
            return f"{end}, as before."
        before = "" if spelt else f" ({wording.time(self._instance, self.finish_before)})"
        return f"{end}, {self.change} than before{before}."

    def summary(self) -> list[str]:
        """For where there is no room for tables."""
        titles = [f"{each.title}." for each in (self.raised, self.missed, self.moved(1)) if each.rows]
        return list(filter(None, [self.headline(), self.resolution(), " ".join(titles), self.warning()]))

    def figures(self) -> list[tuple[str, str, str, bool]]:
        """Each with its label, a note, and whether it needs attention."""
        date, overloads = self._lengths.date, self.overloads
        resolved, later = overloads["resolved"] + overloads["raised"], self.finish > self.finish_before
        raised, missed = len(self.raised.rows), len(self.missed.rows)
        already = sum(bool(row["Late before"]) for row in self.missed.rows)
        moved = f"of {self._unfinished:,}"
        eased = f", {overloads['raised']:,} with a raised limit" * bool(overloads["raised"])
        return [
            ("Finish before", date(self.finish_before), "", False),
            ("Finish now", date(self.finish), self.change or "unchanged", later and bool(self.change)),
            (
                "Overloads resolved",
                f"{resolved:,}",
                f"of {overloads.total():,}{eased}",
                resolved < overloads.total(),
            ),
            ("Limits raised", f"{raised:,}", "", bool(raised)),
            ("Dates missed", f"{missed:,}", f"{already:,} of them before too" * bool(already), bool(missed)),
            ("Tasks moved", f"{len(self._moves.by):,}", moved, False),
        ]

    @cached_property
    def overloads(self) -> Counter[str]:
        """Those of before, by what became of them."""
        lifted = self._conceded.lifted if not self._result.changes.unlimited else self._moves.limits
        fates: Counter[str] = Counter()
        for key, count in self._moves.overloads.items():
            fate = "ignored" if key in lifted else "raised" if key in self._raised else "resolved"
            fates["remaining" if key in self._conceded.overloads else fate] += count
        return fates

    def resolution(self) -> str:
        if not (total := self.overloads.total()):
            return "There was no overload."
        fates = {
            "resolved": "resolved by moving work",
            "raised": "resolved with a raised limit",
            "remaining": "on resources that stay over their limit",
            "ignored": "on resources that were not levelled",
        }
        found = f"{counted(total, 'overload')} on {counted(len(self._moves.overloads), 'resource')}"
        told = [(self.overloads[fate], words) for fate, words in fates.items() if self.overloads[fate]]
        if len(told) == 1:
            return f"{found}, {'all ' * (total > 1)}{told[0][1]}."
        return f"{found}: {', '.join(f'{count:,} {words}' for count, words in told)}."

    def warning(self) -> str:
        """Of limits that cost time although nobody seems to have set them."""
        finishes = [self.finish, *(each.makespan for each in self._moves.delays)]
        gains = {
            each.resource: before - each.makespan
            for each, before in zip(self._moves.delays, finishes, strict=False)
            if self._looks_unset(each.resource)
        }
        if not (added := self._lengths.between(self.finish - sum(gains.values()), self.finish)):
            return ""
        first, *others = gains
        resource = self._moves.limits[first]
        subject, verb = ("Limits", "add") if others else ("A limit", "adds")
        text = (
            f"{subject} that may never have been set {verb} {added}. "
            f"The file gives {first} a limit of {_limit(resource)}, "
            f"but the plan uses up to {_units(resource, self._moves.peaks[0].get(first, 0))}. "
        )
        text += f"The same goes for {wording.some(others)}. " if others else ""
        return text + "Check the limits before you rely on these dates."

    def _proof(self) -> str:
        """Whether the finish could be sooner."""
        if self._conceded.finish is not None:
            proved = any(
                name == "overload" and value == bound for name, value, bound in self._result.objective
            )
            lowest = "as low as can be" if proved else "the lowest found; more time may lower them"
            return f"The overloads that remain are {lowest}." if self._conceded.overloads else ""
        bound = self._result.lower_bound
        if bound is not None and not self._lengths.between(bound, self.finish):
            return "No schedule within these limits finishes sooner."
        for name, value, least in self._result.objective:
            if name == "makespan" and value == least:
                return "No schedule within these limits keeps the dates as well and finishes sooner."
            if name not in ("lateness", "tardiness"):
                break
        if self._result.status == "optimal":
            levels = ", then ".join(level.name for level in self._result.objective)
            return f"No schedule within these limits is better by {levels}."
        if not bound:
            return "A longer search may find a better schedule."
        return (
            "A longer search may gain some time, but within these limits no schedule finishes before "
            f"{self._lengths.date(bound)}."
        )

    def footnotes(self) -> list[str]:
        """How far to trust it, and what was run."""
        result, own, lifted = self._result, self._instance.comparison, list(self._conceded.lifted)
        as_late = self._instance.origin.as_late if self._instance.origin else ()
        doubtful = own and any(each.activity.id not in as_late for each in own.sources)
        effort = [counted(len(self._instance.activities), "task"), f"{result.seconds:.1f} s"]
        project = " with ".join(
            filter(None, [self._instance.name, replace(result.changes, objective=None).typed()])
        )
        notes = [
            self._proof(),
            f"Not levelled: {wording.some(lifted)}." if lifted else "",
            f"{wording.capital(own.headline)}; `info` says why." if own and doubtful else "",
            f"{project}: {', '.join(effort + ['interrupted'] * result.interrupted)}.",
        ]
        return list(filter(None, notes))

    def sections(self) -> list[Section]:
        """Those that have any rows, but for what moved."""
        return [each for each in (self.delays, self.remaining, self.raised, self.missed) if each.rows]

    @cached_property
    def delays(self) -> Section:
        rows, finish = Table(), self.finish
        for each in self._moves.delays:
            resource = self._moves.limits[each.resource]
            limit = _limit(resource)
            if concession := self._raised.get(resource.id):
                limit += f", raised to {wording.number(concession['to'], 2)}"
            rows.append(
                {
                    "Resource": resource.id,
                    "Limit": limit,
                    "Plan uses": _units(resource, self._moves.peaks[0].get(resource.id, 0)),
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
                        "Limit": _limit(resource),
                        "Peak before": _units(resource, before.get(key, 0)),
                        "Peak now": _units(resource, after.get(key, 0)),
                        "Largest task at the peak": _forced_by(self._instance, self._raised[key])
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
                "From": wording.number(self._raised[key]["from"], 2),
                "To": wording.number(units, 2),
                "After": self._lengths.date(after) if (after := self._raised[key].get("after")) else "",
                "Forced by": _forced_by(self._instance, self._raised[key]),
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
        tasks = counted(
            self._unfinished, "unfinished task" if self._unfinished < len(moves.placed) else "task"
        )
        earlier = sum(by < 0 for by in moves.by.values())
        note = f"{earlier:,} of them earlier, to shorten the plan or to make room." if earlier else ""
        return Section(f"{len(moves.by):,} of {tasks} moved" if moves.by else "Nothing moved", note, rows)

    @cached_property
    def _shortest(self) -> int:
        return self._moves.layout.unlimited.makespan(self._moves.layout.early)

    def _looks_unset(self, key: str) -> bool:
        origin, resource = self._instance.origin, self._moves.limits[key]
        if key in self._result.changes.capacity or resource.periods or origin is None:
            return False
        far_over = self._moves.peaks[0].get(key, 0) >= FAR_OVER * (resource.capacity or 0)
        return far_over or key in origin.without_limit or key in self._conceded.limits


def concession_lines(result: Findings) -> list[str]:
    """A sentence for each limit that rose, for other commands than `level`."""
    lines = []
    for each in (each for each in result.concessions or () if each["kind"] == "capacity"):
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


def _units(resource: Resource, amount: int) -> str:
    return wording.number(resource.units(amount), 2)


def _limit(resource: Resource) -> str:
    amounts = [capacity for _, capacity in resource.steps]
    return " to ".join(_units(resource, amount) for amount in sorted({min(amounts), max(amounts)}))
