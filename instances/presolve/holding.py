"""Work holds its resources through its own breaks. So how much of another calendar's time does it take?"""

from collections import Counter
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from instances.problem import Problem
from instances.problem.calendar import Calendar, Integers

MOST_EFFORT = 20_000_000
"""In all, counted in times looked up. Past that, only what is plain without looking counts."""
EFFORT_OF_A_PAIR, EFFORT_OF_A_SPAN, EFFORT_OF_A_DURATION = 20_000, 30, 500
TABLE_UP_TO = 40
"""Working periods for each knot, up to which it is quicker to try every start."""
EXACT_FLOATS = 2**53


class Overlap:
    """One calendar's working periods before `until`, numbered from 0, and when they fall on a measure."""

    def __init__(self, own: Calendar, measure: Calendar, until: int) -> None:
        starts, ends = own.spans(until)
        before = np.concatenate([[0], np.cumsum(ends - starts)])
        edges = np.union1d(before, own.worked_at(np.concatenate(measure.spans(until))))
        self._count, self._knots = int(before[-1]), np.union1d(edges[1:] - 1, edges[:-1])
        span = np.searchsorted(before, self._knots, side="right") - 1
        times = starts[span] + self._knots - before[span]
        self._begun, self._ended = measure.worked_at(times), measure.worked_at(times + 1)
        self._small = self._count <= TABLE_UP_TO * len(self._knots)
        self.effort = EFFORT_OF_A_DURATION + (self._count // 10 if self._small else 4 * len(self._knots))

    def least(self, duration: int) -> int | None:
        """Between the starts at which either end of the work meets a knot, the time held is linear."""
        if duration > self._count:
            return None
        if self._small:
            begun, ended = self._table
            return int((ended[duration - 1 :] - begun[: self._count - duration + 1]).min())
        firsts = np.concatenate([self._knots, self._knots - duration + 1]).clip(0, self._count - duration)
        return int((self._at(firsts + duration - 1, self._ended) - self._at(firsts, self._begun)).min())

    @cached_property
    def _table(self) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        return self._at(np.arange(self._count), self._begun), self._at(np.arange(self._count), self._ended)

    def _at(self, periods: Integers, values: Integers) -> NDArray[np.float64]:
        """Exact, since the slope is 0 or 1 wherever the knots are not neighbours."""
        return np.interp(periods, self._knots, values)


class Holding:
    """For schedules that end by `longest`."""

    def __init__(self, problem: Problem, longest: int) -> None:
        self._calendars, self._longest, self._effort = problem.calendars, longest, MOST_EFFORT
        self._most: Counter[int] = Counter()
        for mode in (mode for row in problem.modes for mode in row):
            self._most[mode.calendar] = max(self._most[mode.calendar], mode.duration)
        self._pairs: dict[tuple[int, Calendar], tuple[Overlap | None, dict[int, int | None]]] = {}

    def least(self, numbers: Integers, durations: Integers, measure: Calendar, *, covers: bool) -> Integers:
        """The fewest working periods of `measure` that pass during each duration, on its own calendar.

        It `covers` them if it runs whenever one of them does.
        """
        held = durations.copy()
        for number in np.unique(numbers).tolist():
            own, these = self._calendars[number], numbers == number
            if own is not measure and not (own.continuous and measure.continuous):
                within = covers or measure.continuous or measure.sources <= own.sources
                distinct, places = np.unique(durations[these], return_inverse=True)
                found = [(each, self._look(number, measure, each)) for each in distinct.tolist()]
                held[these] = np.array([d * within if least is None else least for d, least in found])[places]
        return held

    def _look(self, number: int, measure: Calendar, duration: int) -> int | None:
        if (number, measure) not in self._pairs:
            self._pairs[number, measure] = self._overlap(number, measure), {0: 0}
        overlap, known = self._pairs[number, measure]
        if duration not in known and overlap and self._affords(overlap.effort):
            known[duration] = overlap.least(duration)
        return known.get(duration)

    def _overlap(self, number: int, measure: Calendar) -> Overlap | None:
        """Once both calendars repeat, a later start is like an earlier one."""
        own = self._calendars[number]
        repeats = max(own.settled, measure.settled) + max(own.cycle, measure.cycle)
        until = min(own.after(repeats, self._most[number] + 1), self._longest)
        effort = EFFORT_OF_A_PAIR + EFFORT_OF_A_SPAN * (own.span_count(until) + measure.span_count(until))
        return Overlap(own, measure, until) if 0 < until < EXACT_FLOATS and self._affords(effort) else None

    def _affords(self, effort: int) -> bool:
        if affords := effort <= self._effort:
            self._effort -= effort
        return affords
