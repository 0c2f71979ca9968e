"""What a planner asks of a forecast. The terminal and the page give the same words and tables."""

import math
from dataclasses import replace
from datetime import timedelta
from statistics import NormalDist

import numpy as np

from cpsolver.report.lengths import Lengths
from cpsolver.report.sections import MOST_ALIKE, Section, concession_lines
from cpsolver.results import wording
from cpsolver.results.forecast import CONFIDENCE, ERRORS, Finishes, Forecast, Target
from cpsolver.results.wording import counted
from instances.analysis.concessions import raised_limits

HEADLINE = 80
"""The percentile that planners commit to."""
POLICIES = {"fixed_order": "The fixed schedule's order", "latest_finish": "Latest finish first"}
DATES = {"due": "due", "deadline": "finish by", "start": "start by"}


def share(chance: float) -> str:
    """Only what held in every scenario, or in none, reads as 100% or 0%."""
    if 0 < chance < 1 and not 0.005 < chance < 0.995:
        return "<1%" if chance < 0.5 else ">99%"
    return f"{chance:.0%}"


class Outlook:
    def __init__(self, forecast: Forecast) -> None:
        self.forecast, self._instance = forecast, forecast.instance
        self.fixed = forecast.fixed.makespan or 0
        self.percent = forecast.percentile or HEADLINE
        self._lengths = Lengths(self._instance, math.ceil(forecast.finishes.times[-1]))

    def time(self, time: float) -> str:
        """Short, for a table."""
        if self._instance.start is not None:
            return self._lengths.date(math.ceil(time))
        return f"{time:,}" if isinstance(time, int) else f"{time:,.1f}"

    def beyond_fixed(self, time: float) -> str:
        """`3 working days later`, or empty."""
        if self._instance.start is not None:
            apart = self._lengths.between(self.fixed, math.ceil(time))
        else:
            apart = f"{abs(time - self.fixed):,.1f}" * (round(time, 1) != self.fixed)
        return apart and f"{apart} {'later' if time > self.fixed else 'earlier'}"

    def headline(self) -> str:
        time = self.forecast.finishes.percentile(self.percent)
        return f"P{self.percent:g}: {self.percent:g}% of the scenarios finish by {self.time(time)}."

    def chances(self) -> list[str]:
        chance, by = self.forecast.chance, self.forecast.by
        fixed = f"The fixed schedule finishes at {self.time(self.fixed)}"
        lines = [f"{fixed}; the chance of meeting that is {share(chance(self.fixed))}."]
        if by is not None:
            lines.append(f"The chance of finishing by {self.limit(by)} is {share(chance(by))}.")
        return lines

    def limit(self, period: int) -> str:
        """A time that the user gave. Midnight reads as the day that it ends."""
        if self._instance.start is None or not period or not self._instance.when(period).endswith(" 00:00"):
            return self.time(period)
        return str(self._instance.date_of(period).date() - timedelta(days=1))

    def warnings(self) -> list[str]:
        """Where the forecast departs from the project."""
        lines = concession_lines(self.forecast.fixed)
        if len(lines) > MOST_ALIKE:
            lines = [f"{len(lines):,} limits were too low for a single assignment, and had to rise."]
        if leads := self.forecast.lost_leads:
            lines.append(
                f"{counted(leads, 'lead counts', 'leads count')} as no lag, since nobody knows "
                "beforehand the time to count back from. The forecast may be too late for that."
            )
        if overstays := self.forecast.overstays:
            lines.append(
                f"In up to {share(max(overstays.values()))} of the scenarios, work runs beyond the time for "
                f"which there is enough of {wording.some(list(overstays))}. It is taken to stay available."
            )
        return lines + wording.doubt(self._instance)

    def figures(self) -> list[tuple[str, str, str, bool]]:
        """Each with its label, a note, and whether it needs attention."""
        forecast, goals = self.forecast, [("Fixed schedule", self.time(self.fixed), self.fixed)]
        goals += [] if forecast.by is None else [("Asked for", self.limit(forecast.by), forecast.by)]
        found = [
            (label, text, f"{share(forecast.chance(time))} likely", forecast.chance(time) < 0.5)
            for label, text, time in goals
        ]
        times = forecast.percentiles.items()
        return found + [(f"P{p:g}", self.time(time), self.beyond_fixed(time), False) for p, time in times]

    def finishes(self) -> Section:
        forecast = self.forecast

        def row(label: str, finishes: Finishes) -> dict[str, str]:
            times = {f"P{percent:g}": finishes.percentile(percent) for percent in forecast.percentiles}
            cells = {key: self.time(time) for key, time in (times | {"Mean": finishes.mean}).items()}
            return {"Policy": label, **cells}

        rules = (row(POLICIES[name], finishes) for name, finishes in forecast.rules.items())
        return Section("The finish", "", [row("The one found", forecast.finishes), *rules])

    def dates(self, most: int | None = None) -> Section:
        """The least likely first. Many activities that share a date are one row."""
        targets = [
            each
            for target in self.forecast.targets
            for each in (_singly(target) if len(target.chances) <= MOST_ALIKE else [target])
        ]
        rows = []
        for kind, time, chances, chance in sorted(targets, key=lambda each: (each.chance, each.time))[:most]:
            finishes = self.forecast.tasks.finishes[-1]
            last = min(chances, key=lambda position: (chances[position], -finishes[position]))
            row = self._task(last) | {"Date": f"{DATES[kind]} {self.limit(time)}", "Chance": share(chance)}
            row["Task"] += f" (and {len(chances) - 1:,} more)" * (len(chances) > 1)
            rows.append(row)
        note = f"The {len(rows)} least likely of {len(targets):,}." * (len(rows) < len(targets))
        return Section("Dates to meet", note, rows)

    def raised(self) -> Section:
        """The limits, if they are too many for `warnings` to name."""
        rows = [
            {
                "Resource": each["resource"],
                **{key.title(): wording.number(each[key], 2) for key in ("from", "to")},
            }
            | {"Forced by": each["activity"] or ""}
            for each in raised_limits(self.forecast.fixed.concessions)
        ]
        return Section("Limits that had to rise", "", rows * (len(rows) > MOST_ALIKE))

    def critical(self, most: int | None = None) -> Section:
        """Milestones and finished work decide nothing."""
        tasks = self.forecast.tasks
        working = [
            position
            for position, activity in enumerate(self._instance.activities)
            if activity.status != "finished"
            and (tasks.finishes[:, position] > tasks.starts[:, position]).any()
        ]
        ranked = sorted(working, key=lambda at: (-tasks.criticality[at].round(2), -tasks.correlation[at]))
        drivers = set(self.drivers())
        rows = [
            self._task(position)
            | {"Critical in": share(tasks.criticality[position])}
            | {"Correlation": f"{tasks.correlation[position]:.2f}" * (position in drivers)}
            for position in ranked[:most]
            if tasks.criticality[position]
        ]
        note = "Critical is on the chain of links and waits for resources that ends last."
        return Section("The tasks that most often decide the finish", note, rows)

    def drivers(self) -> list[int]:
        """By the correlation of their durations with the finish, where chance could not explain it."""
        forecast, strength = self.forecast, np.abs(self.forecast.tasks.correlation)
        errors = -NormalDist().inv_cdf((1 - CONFIDENCE) / 2 / (forecast.uncertain or 1))  # Bonferroni's
        noise = errors / math.sqrt(forecast.scenarios)
        return list(np.argsort(-strength, kind="stable")[: (strength > noise).sum()].tolist())

    def policy(self) -> str:
        links = len(self.forecast.policy["links"])
        extra = f", with {counted(links, 'extra SS link')}" * bool(links)
        aim = "mean" if self.forecast.percentile is None else f"P{self.percent:g}"
        fixed = self.forecast.fixed.original_schedule
        assert fixed is not None
        modes = zip(fixed.modes, self.forecast.policy["modes"].values(), strict=True)
        switched = sum(old + 1 != new for old, new in modes)
        other = f" It has {counted(switched, 'task')} in another mode than the fixed schedule." * bool(
            switched
        )
        return (
            f"The policy aims at the earliest {aim}. It is an order of the tasks{extra}: "
            f"whenever something ends, start the first that can start.{other}"
        )

    def footnotes(self) -> list[str]:
        """How far to trust it, and what was run."""
        forecast, fixed = self.forecast, self.forecast.fixed
        low, high = map(self.time, forecast.finishes.interval(self.percent))
        points = math.ceil(100 * ERRORS * 0.5 / math.sqrt(forecast.scenarios))
        precision = (
            f"From {forecast.scenarios:,} fresh scenarios: with {CONFIDENCE:.0%} confidence, "
            f"P{self.percent:g} is {low if low == high else f'between {low} and {high}'}, "
            f"and a chance is right to within {counted(points, 'point')}."
        )
        spread = forecast.spread and "{:+.4g}% to {:+.4g}%".format(*(100 * each for each in forecast.spread))
        how = forecast.distribution + (f", {spread} where there is no range" if spread else "")
        drawn = (
            f"{wording.capital(counted(forecast.uncertain, 'duration is', 'durations are'))} "
            f"drawn independently ({how}). Delays with a common cause would widen the range."
        )
        lifted = list(fixed.changes.levelling.lifted) if fixed.changes.levelling else []
        flags = replace(fixed.changes, objective=None).typed()
        effort = [counted(len(self._instance.activities), "task"), f"{forecast.seconds:.1f} s"]
        return [
            *(
                [precision, drawn]
                if forecast.uncertain
                else ["No duration varies, so all scenarios are alike."]
            ),
            *[f"Not levelled: {wording.some(lifted)}."] * bool(lifted),
            f"{self._instance.name}{flags and f' with {flags}'}: "
            f"{', '.join(effort + ['interrupted'] * forecast.interrupted)}.",
        ]

    def _task(self, position: int) -> dict[str, str]:
        activity = self._instance.activities[position]
        return {"Id": activity.id, "Task": activity.name or ""}


def _singly(target: Target) -> list[Target]:
    return [target._replace(chances={at: chance}, chance=chance) for at, chance in target.chances.items()]
