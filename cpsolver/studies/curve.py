"""`trade_off`: the least cost, or the lowest peak, for each finish. By the epsilon-constraint method."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

from cpsolver.results.deviations import has_costs
from cpsolver.results.result import Result
from cpsolver.solving.solver import solve
from cpsolver.studies.additions import finish_date
from cpsolver.version import __version__
from heuristics.run.progress import Level
from instances.errors import InputError
from instances.model import Instance, whole_number
from instances.model.changes import Changes
from instances.model.objective import Levels, levels
from instances.presolve.calendars import Calendars
from instances.problem.calendar import CONTINUOUS

TRADE_OFF_FORMAT = 1
POINTS = 8


@dataclass(frozen=True)
class Point:
    makespan: int
    value: float
    lower_bound: float | None
    """On the value of any schedule that finishes by then."""
    proved: bool
    """Whether no schedule is better in one way without being worse in the other."""
    result: Result = field(repr=False)


@dataclass(frozen=True)
class TradeOff:
    level: str
    base: Result
    """Of the first solve, for the soonest finish. If it has no schedule, there are no points."""
    points: tuple[Point, ...]
    """The soonest first. Each has a lower value than the one before."""
    complete: bool
    """Whether these are proved to be all."""
    interrupted: bool

    def rows(self) -> list[dict[str, Any]]:
        return [
            {"makespan": point.makespan, **finish_date(self.base.instance, point.makespan)}
            | {"value": point.value, "lower_bound": point.lower_bound, "proved": point.proved}
            for point in self.points
        ]

    def to_dict(self) -> dict[str, Any]:
        return {
            "format": TRADE_OFF_FORMAT,
            "version": __version__,
            "instance": self.base.instance.name,
            "changes": replace(self.base.changes, objective=[self.level]).to_dict(),
            "status": self.base.status,
            "reason": self.base.reason,
            "level": self.level,
            "complete": self.complete,
            "interrupted": self.interrupted,
            "points": self.rows(),
        }


def trade_off(
    instance: Instance,
    *,
    points: int = POINTS,
    announce: Callable[[int, int], object] | None = None,
    **keywords: Any,
) -> TradeOff:
    """Solve for the soonest finish, for the lowest value, and with deadlines between: `points` times at most.

    `keywords` are those of `solve`, and its limits hold for each solve. The value is that of the objective's
    first level with `cost` or `peak`. Without one it is the cost, or the peak if nothing costs anything.
    `announce` is called before each further solve with its number and `points`.
    """
    if (points := whole_number(points, "the number of points")) < 2:
        raise InputError("the number of points must be at least 2")
    level = _traded(instance, levels(keywords.get("objective") or instance.objective))
    keywords["objective"] = ["makespan", level]
    base = solve(instance, **keywords)
    found, interrupted = [base], True
    study = _Study(base, level, {key: v for key, v in keywords.items() if key not in Changes().keywords})
    with suppress(KeyboardInterrupt):
        for number, deadline in enumerate(study.deadlines(found, points), 2):
            if announce is not None:
                announce(number, points)
            found.append(study.solve(found, deadline))
        interrupted = found[-1].interrupted
    complete = not (interrupted or study.untried) and all(each.status == "optimal" for each in found)
    return TradeOff(level, base, tuple(_front(found, level)), complete, interrupted)


def _traded(instance: Instance, objective: Levels) -> str:
    for level in (level for level in objective if {"cost", "peak"} & set(level)):
        return "+".join(level)
    return "cost" if has_costs(instance) else "peak"


class _Study:
    """Finishes count here as the objective counts them, so that no solve is spent on a night."""

    def __init__(self, base: Result, level: str, keywords: dict[str, Any]) -> None:
        self._base, self._level, self._keywords = base, level, keywords
        self._calendar = CONTINUOUS if base.instance.calendar is None else Calendars(base.instance).usual
        self.untried: list[range] = []
        """The finishes at which there may be further points."""

    def deadlines(self, found: list[Result], most: int) -> Iterator[int | None]:
        """The caller adds the result for each to `found`."""
        if self._base.schedule is None or self._base.interrupted:
            return
        yield None
        self.untried = list(filter(None, [range(_time(found[0]) + 1, _time(found[-1]))]))
        while self.untried and len(found) < most and not found[-1].interrupted:
            widest = max(self.untried, key=lambda span: span.stop - span.start)
            # From the end, each solve finds the next point. Halving spreads a few solves evenly instead.
            affordable = sum(span.stop - span.start for span in self.untried) <= most - len(found)
            time = widest.stop - 1 if affordable else (widest.start + widest.stop) // 2
            yield self._calendar.reach(time + 1) - 1
            rest = range(widest.start, min(_time(found[-1]), time)), range(time + 1, widest.stop)
            self.untried = [span for span in (*self.untried, *rest) if span and span is not widest]

    def solve(self, found: list[Result], deadline: int | None) -> Result:
        base, objective = self._base, (self._level, "makespan")
        timely = (r for r in found if r.makespan is not None and (deadline is None or r.makespan <= deadline))
        first = min(timely, key=lambda result: _level(result, self._level).value or 0).schedule
        self._keywords.update(start_from=first, objective=objective, deadline=deadline)
        result = solve(base.instance, **self._keywords)
        changes = replace(base.changes, objective=objective)
        changes = changes if deadline is None else replace(changes, deadline=deadline)
        return replace(result, original=base.original, changes=changes)


def _level(result: Result, name: str) -> Level:
    return next(level for level in result.objective if level.name == name)


def _time(result: Result) -> int:
    return int(_level(result, "makespan").value or 0)


def _front(found: list[Result], level: str) -> Iterator[Point]:
    """Without the results that another is as good as in both ways."""
    lowest = None
    for result in sorted(found, key=lambda r: (_time(r), _level(r, level).value or 0, r.status != "optimal")):
        _, value, bound = _level(result, level)
        if result.makespan is not None and value is not None and (lowest is None or value < lowest):
            yield Point(result.makespan, lowest := value, bound, result.status == "optimal", result)
