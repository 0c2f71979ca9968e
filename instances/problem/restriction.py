"""Part of a schedule as a problem of its own, whose time begins with the part."""

from collections.abc import Collection, Sequence
from itertools import repeat
from typing import Any

from instances.model.load import Steps, Use, changing, sweep
from instances.model.schedule import Schedule
from instances.problem.calendar import CONTINUOUS, NEVER
from instances.problem.constraints import Constraints, Lag
from instances.problem.mode import Mode, Modes
from instances.problem.objective import Hinge, Objective, Peak, Runs, Term
from instances.problem.pool import pooled


class Restriction:
    """Each activity is free, fixed at its `early` run, or sliding: its `late` run moves up with the end.

    A free one has *room* in the span and in its own two runs. Of the others, only those that matter are kept.
    After the kept come milestones: one for each time at which a room ends or, if nothing slides, just one
    at the last finish of what stays.
    """

    def __init__(
        self,
        whole: Constraints,
        modes: Sequence[int],
        early: Runs,
        late: Runs | None,
        free: Collection[int],
        span: tuple[int, int],
    ) -> None:
        self._whole, self._early, self._late, self._slides = whole, early, late or early, late is not None
        self._chosen = modes
        self._opens, self._closes = opens, closes = span
        starts, finishes = self._late.starts, self._late.finishes
        self._rooms = {a: (min(opens, early.starts[a]), max(closes, finishes[a])) for a in sorted(free)}
        outside = [a for a in range(whole.size) if a not in self._rooms]
        later = [a for a in outside if late and min(starts[a], early.finishes[a]) > opens]
        self._sliding = {a for a in later if whole.last_starts[a] == NEVER}
        self._fixed = set(outside) - self._sliding
        self._lags = [
            x for x in whole.lags if (x.before in self._rooms or x.after in self._rooms) and self._binds(x)
        ]
        # The others could not meet a free or a fixed activity, however far they moved.
        last = max([opens, *(early.finishes[a] for a in self._fixed - whole.placed)])
        self._near = {a for a in later if starts[a] < last + closes - opens and early.modes[a].needs}
        self._near &= self._sliding
        self._kept = sorted(self._near.union(free, *(lag[:2] for lag in self._lags)))
        self._ends = sorted({closes, *(end for _, end in self._rooms.values())})
        self._last = self._ends[-1]
        if late is None:
            self._ends = [min(max([opens, *(early.finishes[a] for a in self._fixed)]), self._last)]
        self._gain = self._most_gain()
        ends = [
            finishes[a] if a in self._sliding else early.finishes[a] + self._gain
            for a in self._kept
            if a not in self._rooms
        ]
        self._end = max([self._last, *ends])
        self._earliest = max(2 * opens - closes, 0) if self._near else opens
        self._origin = min([self._earliest, *(early.starts[a] for a in self._kept)])

    def constraints(self, free_modes: bool) -> dict[str, Any]:
        """The fields of `Constraints` that differ from the whole's."""
        whole, kept, origin = self._whole, self._kept, self._origin
        place = {activity: place for place, activity in enumerate(kept)}
        milestone = {end: len(kept) + number for number, end in enumerate(self._ends)}
        lags = [lag._replace(before=place[lag.before], after=place[lag.after]) for lag in self._lags]
        spent = (
            [mode.nonrenewable for a, mode in enumerate(self._early.modes) if a not in place]
            if whole.budgets
            else []
        )
        rooms = self._rooms.items() if self._slides else ()
        lags += [Lag(place[activity], milestone[end]) for activity, (_, end) in rooms]
        nothing = Mode(0, (0,) * len(whole.capacities), (0,) * len(whole.budgets), 0)
        leads = {place[a]: self._end - self._late.starts[a] for a in kept if a in self._sliding}
        leads |= {number: self._end - end for end, number in milestone.items() if self._slides}
        dates = [
            *map(self._dates, kept),
            *((end - self._gain, NEVER if self._slides else end, NEVER) for end in milestone),
        ]
        releases, last_starts, deadlines = (
            [time if time == NEVER else time - origin for time in column]
            for column in zip(*dates, strict=True)
        )
        modes = [self._modes(activity, free_modes) for activity in kept]
        # Of the joint calendars of crews, which are many, the part needs few.
        used = {*whole.calendar_users, *(mode.calendar for row in modes for mode in row)}
        return {
            "modes": modes + [[nothing]] * len(milestone),
            "lags": lags,
            "releases": [max(release, 0) for release in releases],
            "last_starts": last_starts,
            "deadlines": deadlines,
            "calendars": [
                c.since(origin) if k in used or not whole.pools else CONTINUOUS
                for k, c in enumerate(whole.calendars)
            ],
            "steps": self._left_over(),
            "budgets": [total - sum(row[k] for row in spent) for k, total in enumerate(whole.budgets)],
            "placed": frozenset(place[a] for a in kept if a in self._fixed or a in whole.placed),
            "leads": leads,
        }

    def objective(self, whole: Objective) -> Objective:
        """Without what only the activities that stay contribute. Nothing may slide."""
        place = {activity: place for place, activity in enumerate(self._kept) if activity in self._rooms}
        early, passed = self._early, whole.measure.worked(self._origin)
        stay = sorted(self._fixed)
        fixed = early._replace(modes=[early.modes[a] for a in stay], starts=[early.starts[a] for a in stay])

        def part(term: Term) -> Term | None:
            if isinstance(term, Hinge):
                moved = term._replace(activity=place.get(term.activity, -1), target=term.target - passed)
                return moved if term.activity in place else None
            if isinstance(term, Peak):
                loads = term.loads(fixed)
                base = {max(t - self._origin, 0): below + use for t, below, use in loads if t <= self._end}
                return term._replace(allowance=term.highest(loads), base=changing(base.items()))
            return term

        return whole.mapped(part, whole.measure.since(self._origin))

    def own(self, modes: Modes, schedule: Schedule) -> Schedule:
        """The part of the schedule, in the part's `modes`."""
        originals = [[mode.original for mode in row] for row in modes]
        chosen = [
            originals[k].index(schedule.modes[a]) if a in self._rooms else 0 for k, a in enumerate(self._kept)
        ]
        starts = [
            (self._late if a in self._sliding else self._early).starts[a] for a in self._kept
        ] + self._ends
        crews = [schedule.crews[a] if self._inside(a) else () for a in self._kept] if schedule.crews else []
        return Schedule(
            (*chosen, *[0] * len(self._ends)),
            tuple(start - self._origin for start in starts),
            (*crews, *[()] * len(self._ends)) if any(mode.skills for row in modes for mode in row) else (),
        )

    def merge(self, schedule: Schedule, found: Runs) -> Schedule:
        """The whole schedule, with the part as it was found."""
        modes, starts, crews = list(schedule.modes), list(schedule.starts), list(schedule.crews)
        gain = self._end - self._origin - found.makespan
        for activity in self._sliding:
            starts[activity] = self._late.starts[activity] - gain
        for activity, mode, start in zip(self._kept, found.modes, found.starts, strict=False):
            if activity in self._rooms:
                modes[activity], starts[activity] = mode.original, start + self._origin
        for activity, crew in zip(self._kept, found.crews or repeat(()), strict=False) if crews else ():
            if self._inside(activity):
                crews[activity] = crew
        return Schedule(tuple(modes), tuple(starts), tuple(crews))

    def _inside(self, activity: int) -> bool:
        """Whether it is free, and runs within the span. Only then may its mode and its crew change."""
        return self._rooms.get(activity) == (self._opens, self._closes)

    def _binds(self, lag: Lag) -> bool:
        """Of a lag from or to a free activity: whether it could hold that back within its room."""
        whole, before, after, rooms = self._whole, lag.before, lag.after, self._rooms
        if before in self._fixed and after in rooms:
            run = self._early.starts[before], self._early.finishes[before]
            return any(whole.first_start(lag, *run, mode) > rooms[after][0] for mode in whole.modes[after])
        if before in rooms and after not in rooms and (after in self._sliding or not self._slides):
            end = rooms[before][1]
            return whole.first_start(lag, end, end, self._late.modes[after]) > self._late.starts[after]
        return True

    def _most_gain(self) -> int:
        """What slides keeps its releases and its lags from what is fixed, and the end follows all that is."""
        whole, early, late = self._whole, self._early, self._late
        room = [late.starts[activity] - whole.releases[activity] for activity in self._sliding]
        room += [early.makespan - early.finishes[activity] for activity in self._fixed]
        room += [
            late.starts[lag.after]
            - whole.first_start(
                lag, early.starts[lag.before], early.finishes[lag.before], late.modes[lag.after]
            )
            for lag in whole.lags
            if lag.before in self._fixed and lag.after in self._sliding
        ]
        return max(min([self._closes - self._opens, *room]), 0) * self._slides

    def _left_over(self) -> list[Steps]:
        """Before the span, a free activity holds no more than it did."""
        whole, early, earliest, origin = self._whole, self._early, self._earliest, self._origin
        uses: list[list[Use]] = [[(earliest, earliest, 0)] for _ in whole.capacities]
        for activity in (a for a in self._fixed if early.finishes[a] > earliest):
            for resource, use in whole.uses(early.modes[activity], early.starts[activity]):
                uses[resource].append(use)
        left: list[Steps] = [
            changing(
                ((time - origin) * (time > earliest), capacity - load)
                for time, capacity, load in sweep(steps, row)
                if earliest <= time <= self._end
            )
            for steps, row in zip(whole.steps, uses, strict=True)
        ]
        # The crews that stay are known, and may take more from an implied resource than their needs did.
        implied = [pooled((p for p in whole.pools if p.skills & skills), left) for skills in whole.implied]
        return left[: len(left) - len(implied)] + implied

    def _dates(self, activity: int) -> tuple[int, int, int]:
        """Its release, last start and deadline."""
        whole, start = self._whole, self._early.starts[activity]
        if activity in self._rooms:
            release = max(whole.releases[activity], self._rooms[activity][0])
            deadline = min(whole.deadlines[activity], NEVER if self._slides else self._rooms[activity][1])
            return release, whole.last_starts[activity], deadline
        return (start, start, NEVER) if activity in self._fixed else (0, NEVER, NEVER)

    def _modes(self, activity: int, free_modes: bool) -> list[Mode]:
        runs = self._late if activity in self._sliding else self._early
        mode = runs.modes[activity]
        if activity not in self._rooms and activity not in self._near:
            duration = runs.finishes[activity] - runs.starts[activity]
            return [Mode(duration, (0,) * len(mode.demands), mode.nonrenewable, 0)]
        if not self._inside(activity):
            return [mode._replace(original=self._chosen[activity])]
        modes = enumerate(self._whole.modes[activity])
        return [each._replace(original=k) for k, each in modes if free_modes or k == self._chosen[activity]]
