"""What a planner asks of a levelled plan, in the same words for the terminal and the page."""

from collections import Counter
from dataclasses import replace
from functools import cached_property

from cpsolver.report.moves import Moves
from cpsolver.report.sections import Sections, limit_of, units
from cpsolver.results import wording
from cpsolver.results.wording import counted
from instances.model.levelling import Levelling

FAR_OVER = 5
"""A plan that uses so many times a limit was not made with that limit in mind."""


class Answers:
    def __init__(self, moves: Moves) -> None:
        self._moves, self._result, self._instance = moves, moves.result, moves.instance
        self._lengths, self._conceded = moves.lengths, moves.result.changes.levelling or Levelling()
        self.sections = Sections(moves)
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
        sections = self.sections.raised, self.sections.missed, self.sections.moved(1)
        titles = [f"{each.title}." for each in sections if each.rows]
        return list(filter(None, [self.headline(), self.resolution(), " ".join(titles), self.warning()]))

    def figures(self) -> list[tuple[str, str, str, bool]]:
        """Each with its label, a note, and whether it needs attention."""
        date, overloads = self._lengths.date, self.overloads
        resolved, later = overloads["resolved"] + overloads["raised"], self.finish > self.finish_before
        raised, missed = len(self.sections.raised.rows), len(self.sections.missed.rows)
        already = sum(bool(row["Late before"]) for row in self.sections.missed.rows)
        moved = f"of {self.sections.unfinished:,}"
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
        raised, fates = self.sections.raised_limits, Counter[str]()
        for key, count in self._moves.overloads.items():
            fate = "ignored" if key in lifted else "raised" if key in raised else "resolved"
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
            f"The file gives {first} a limit of {limit_of(resource)}, "
            f"but the plan uses up to {units(resource, self._moves.peaks[0].get(first, 0))}. "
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
        result, lifted = self._result, list(self._conceded.lifted)
        effort = [counted(len(self._instance.activities), "task"), f"{result.seconds:.1f} s"]
        project = " with ".join(
            filter(None, [self._instance.name, replace(result.changes, objective=None).typed()])
        )
        notes = [
            self._proof(),
            f"Not levelled: {wording.some(lifted)}." if lifted else "",
            *wording.doubt(self._instance),
            f"{project}: {', '.join(effort + ['interrupted'] * result.interrupted)}.",
        ]
        return list(filter(None, notes))

    def _looks_unset(self, key: str) -> bool:
        origin, resource = self._instance.origin, self._moves.limits[key]
        if key in self._result.changes.capacity or resource.periods or origin is None:
            return False
        far_over = self._moves.peaks[0].get(key, 0) >= FAR_OVER * (resource.capacity or 0)
        return far_over or key in origin.without_limit or key in self._conceded.limits
