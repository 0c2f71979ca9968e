"""What a schedule must keep, in positions and periods."""

import threading
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import cached_property
from typing import NamedTuple

from instances import network
from instances.model.load import Steps, Use
from instances.problem.calendar import NEVER, Calendar, together
from instances.problem.mode import Mode, Modes
from instances.problem.pool import Crew, Pool

LATEST = 2**56
"""Beyond the classic model no time may be later, so that the solvers can add a few in 64 bits."""
MOST_STAFFED = 50_000
"""Modes with crews that are remembered."""
_JOINING = threading.Lock()


class Feature(Enum):
    """What a problem may have besides modes, budgets, plain links and constant capacities."""

    DATES = auto()
    """Releases, deadlines or pinned work."""
    VARYING = auto()
    """Capacities that change over time."""
    LAGS = auto()
    """Links that are not plain, or that form loops."""
    CALENDARS = auto()
    PARTS = auto()
    """Demands on part of an activity."""
    NEEDS = auto()
    """Modes that need skills, and so a crew."""


class Lag(NamedTuple):
    """From an end of `before` to an end of `after` at least `least` passes on a calendar.

    A maximal lag is a lag the other way round, with a negative `least`.
    """

    before: int
    after: int
    from_finish: bool = True
    to_finish: bool = False
    least: int = 0
    calendar: int = 0

    @property
    def plain(self) -> bool:
        return self[2:] == (True, False, 0, 0)

    @property
    def implies_plain(self) -> bool:
        return self.plain or (self.from_finish and not self.to_finish and self.least > 0)


@dataclass(frozen=True)
class Constraints:
    """A doubly constrained resource is here twice, as a capacity and as a budget."""

    modes: Modes
    """Each activity's, shortest first."""
    lags: Sequence[Lag]
    """All links, the plain ones too."""
    releases: Sequence[int]
    last_starts: Sequence[int]
    deadlines: Sequence[int]
    """`NEVER`, like a last start, if there is none."""
    calendars: list[Calendar]
    """Modes, lags and pools name one by its position. The first never stops. `staffed` appends to them."""
    capacities: Sequence[int]
    """Where one varies, the most that it reaches."""
    steps: Sequence[Steps]
    """For each capacity, what the placed activities leave of it."""
    budgets: Sequence[int]
    placed: frozenset[int]
    """The pinned activities with one mode. They demand nothing, and their duration is the time they take."""
    leads: Mapping[int, int] = field(default_factory=dict, kw_only=True)
    """Activities that start a fixed time before the end. The search lets them start sooner."""
    pools: Sequence[Pool] = field(default=(), kw_only=True)
    implied: Sequence[frozenset[int]] = field(default=(), kw_only=True)
    """The last capacities are not real: each is all units that have a skill of one of these sets."""

    @property
    def size(self) -> int:
        return len(self.modes)

    @cached_property
    def multi_mode(self) -> bool:
        return any(len(modes) > 1 for modes in self.modes)

    @cached_property
    def features(self) -> frozenset[Feature]:
        """None in a classic problem, which a general project may become once it is reduced."""
        has = {
            Feature.DATES: any(self.releases) or min([NEVER, *self.last_starts, *self.deadlines]) < NEVER,
            Feature.VARYING: list(self.steps) != [[(0, capacity)] for capacity in self.capacities],
            Feature.LAGS: self.looped or not all(lag.plain for lag in self.lags),
            Feature.CALENDARS: not all(calendar.continuous for calendar in self.calendars),
            Feature.PARTS: any(mode.parts for row in self.modes for mode in row),
            Feature.NEEDS: bool(self.pools) and any(mode.skills for row in self.modes for mode in row),
        }
        return frozenset(feature for feature in has if has[feature])

    @cached_property
    def incoming(self) -> list[list[Lag]]:
        return network.rows(self.size, ((lag.after, lag) for lag in self.lags))

    @cached_property
    def outgoing(self) -> list[list[Lag]]:
        return network.rows(self.size, ((lag.before, lag) for lag in self.lags))

    @cached_property
    def groups(self) -> list[list[int]]:
        """The activities that loops of lags join, each group after those that it has lags from."""
        return network.components([[lag.before for lag in row] for row in self.incoming])

    @cached_property
    def looped(self) -> bool:
        """Whether lags form loops. Otherwise whatever a decoder builds is left-justified."""
        return len(self.groups) < self.size or any(lag.before == lag.after for lag in self.lags)

    @cached_property
    def calendar_users(self) -> Counter[int]:
        """How many modes, ends of parts and lags count on each calendar, or may with some crew."""
        modes = [m.calendar for row in self.modes for m in row for _ in range(1 + 2 * len(m.parts))]
        modes += [
            k for mode in self.elastic for k in self.stoppers(mode) for _ in range(1 + 2 * len(mode.parts))
        ]
        return Counter(modes + [lag.calendar for lag in self.lags])

    @cached_property
    def elastic(self) -> list[Mode]:
        return [mode for row in self.modes for mode in row if mode.elastic] if self.pools else []

    @cached_property
    def able(self) -> dict[int, list[int]]:
        """For each skill, the pools that have it."""
        able: dict[int, list[int]] = {}
        for number, pool in enumerate(self.pools):
            for skill in pool.skills:
                able.setdefault(skill, []).append(number)
        return able

    def candidates(self, mode: Mode) -> list[int]:
        """The pools that could be in its crew."""
        return sorted({pool for skill, _ in mode.skills for pool in self.able[skill]})

    def stoppers(self, mode: Mode) -> set[int]:
        """The calendars that some crew adds to an elastic mode's own."""
        return {mode.usual, *(self.pools[pool].calendar for pool in self.candidates(mode))} - {
            0,
            mode.calendar,
        }

    def meets(self, mode: Mode, crew: Crew) -> bool:
        given = Counter[int]()
        for pool, skill, units in crew:
            given[skill] += units * (skill in self.pools[pool].skills)
        return given == Counter(dict(mode.skills)) and all(given[skill] for _, skill, _ in crew)

    def staffed(self, mode: Mode, crew: Crew) -> Mode:
        """The plain mode that a mode amounts to with this crew."""
        if not crew:
            return mode
        if (known := self._staffed.get((mode, crew))) is None:
            if len(self._staffed) >= MOST_STAFFED:
                self._staffed.clear()
            known = self._staffed[mode, crew] = self._with_crew(mode, crew)
        return known

    @cached_property
    def _staffed(self) -> dict[tuple[Mode, Crew], Mode]:
        return {}

    @cached_property
    def _joint(self) -> dict[frozenset[int], int]:
        return {}

    def _with_crew(self, mode: Mode, crew: Crew) -> Mode:
        members = [(self.pools[pool], units) for pool, _, units in crew]
        spent, calendar = list(mode.nonrenewable), mode.calendar
        for pool, units in members:
            mode = mode.with_more(pool.resource, units * pool.amount)
            if pool.budget >= 0:
                spent[pool.budget] += units * pool.spend * mode.duration
        if mode.elastic:
            usual = 0 if any(pool.named for pool, _ in members) else mode.usual
            calendar = self._together([calendar, usual, *(pool.calendar for pool, _ in members)])
        cost = mode.cost + mode.duration * sum(units * pool.cost for pool, units in members)
        return Mode(mode.duration, mode.demands, tuple(spent), mode.original, calendar, mode.parts, cost)

    def _together(self, calendars: Iterable[int]) -> int:
        if len(numbers := frozenset(calendars) - {0}) <= 1:
            return sum(numbers)
        with _JOINING:
            if numbers not in self._joint:
                self.calendars.append(together(self.calendars[number] for number in numbers))
                self._joint[numbers] = len(self.calendars) - 1
            return self._joint[numbers]

    def finish(self, mode: Mode, start: int) -> int:
        return self.calendars[mode.calendar].after(start, mode.duration)

    def uses(self, mode: Mode, start: int) -> list[tuple[int, Use]]:
        """Each resource that the mode holds if it starts then, with when and how much."""
        calendar = self.calendars[mode.calendar]
        return [(k, (*calendar.span(start, first, last), amount)) for k, amount, first, last in mode.needs]

    def first_start(self, lag: Lag, start: int, finish: int, mode: Mode) -> int:
        """The first start that it allows this mode of `after`, if `before` runs from `start` to `finish`.

        For a lag to the finish of an elastic mode, a crew may allow an earlier one.
        """
        time = self.calendars[lag.calendar].after(finish if lag.from_finish else start, lag.least)
        return self.calendars[mode.calendar].start_for(time, mode.duration) if lag.to_finish else time
