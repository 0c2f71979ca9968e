"""The interval model. It serves whole projects, cases of a proof, and windows."""

from itertools import pairwise
from typing import cast

from ortools.sat.python.cp_model import CpModel, IntervalVar, IntVar

from cpsolver.exact.choice import ModeChoice
from cpsolver.exact.crews import CrewChoice
from cpsolver.exact.elastic import done_at
from cpsolver.exact.engine import Values
from cpsolver.exact.scope import Scope
from cpsolver.exact.stretches import stretches
from cpsolver.exact.terms import Goal, Ranged
from cpsolver.exact.variables import Amount, between, cases, digits, following
from instances.errors import ClashError
from instances.model.load import Steps
from instances.model.schedule import Schedule
from instances.presolve.division import LARGEST_SUM
from instances.problem import Feature, Mode, Problem
from instances.problem.calendar import NEVER
from instances.problem.constraints import Lag
from instances.problem.pool import Pool


class IntervalModel:
    """One interval per activity, whose length and demands follow its mode. Minimises the objective."""

    def __init__(self, problem: Problem, scope: Scope, *, crews: bool = True) -> None:
        """Without `crews`, only the implied resources stand for the needs."""
        self.problem, self._scope, self.model = problem, scope, CpModel()
        shortest, self._longest = problem.makespans(scope.lowest, scope.highest)
        try:
            self._windows = scope.narrowed(problem).windows
        except ClashError:
            self._windows = problem.windows
            self.model.add_bool_or([])
        for activity, lead in problem.leads.items():
            shortest = max(shortest, problem.releases[activity] + lead)
            self._longest = min(self._longest, problem.last_starts[activity] + lead)
        self.makespan = between(self.model, shortest, self._longest)
        self.choice = ModeChoice(self.model, problem, scope.modes)
        self.crews = CrewChoice(self.model, problem, self.choice, wanted=crews)
        self.starts: dict[int, Amount] = {}
        self.finishes: dict[int, Amount] = {}
        self._ranges: dict[int, tuple[int, int, int]] = {}
        """The first start, the last, and the latest finish."""
        self._intervals: dict[int, IntervalVar] = {}
        self.uses: list[list[tuple[IntervalVar, Amount]]] = [[] for _ in problem.capacities]
        self._free = [activity for activity in problem.windows.order if activity not in problem.leads]
        for activity in self._free:
            self._add_activity(activity)
        for activity, lead in problem.leads.items():
            self._add_interval(activity, self.makespan - lead, problem.modes[activity][0].duration, 0)
        for activity in range(problem.size) if Feature.PARTS in problem.features else ():
            self._add_parts(activity)
        for lag in problem.lags:
            self._add_lag(lag)
        for activity in self._free:
            if not any(lag.implies_plain for lag in problem.outgoing[activity]) or problem.looped:
                self.model.add(self.finishes[activity] <= self.makespan)
        for activity, units in self.crews.units.items():
            for pool, (given, most) in units.items():
                self._add_members(activity, problem.pools[pool], given, most)
        for resource in range(len(problem.capacities)):
            self._add_capacity(resource)
        self.choice.keep_budgets(more=self.crews.spent)
        self.goal = Goal(self, scope)

    def hint(self, schedule: Schedule) -> None:
        self.choice.hint(schedule.modes)
        self.crews.hint(schedule.crews)
        for activity in self._free:
            self.model.add_hint(cast(IntVar, self.starts[activity]), schedule.starts[activity])

    def read(self, values: Values) -> Schedule:
        starts = tuple(values.value(self.starts[activity]) for activity in range(self.problem.size))
        return Schedule(self.choice.read(values), starts, self.crews.read(values))

    def event(self, activity: int | None, finish: bool) -> Ranged:
        """A start or a finish, or for None the makespan, with the least and the most that it can be."""
        if activity is None:
            return self.makespan, 0, self._longest
        first, last, latest = self._ranges[activity]
        if finish:
            return self.finishes[activity], self._windows.earliest_finishes[activity], latest
        return self.starts[activity], first, last

    def fixed(self, loads: Steps) -> list[tuple[IntervalVar, int]]:
        return [
            (self.model.new_fixed_size_interval_var(start, min(end, self._longest) - start, ""), load)
            for (start, load), (end, _) in pairwise([*loads, (NEVER, 0)])
            if load and start < self._longest
        ]

    def _add_activity(self, activity: int) -> None:
        windows, modes = self._windows, self.choice.allowed(activity)
        first, last = self._scope.ranges.get(activity, (0, NEVER))
        latest = min(self._longest - windows.tails[activity], windows.latest_finishes[activity])
        first = max(first, windows.heads[activity])
        last = min(last, self.problem.last_starts[activity], latest - modes[0].duration)
        start, self._ranges[activity] = between(self.model, first, last), (first, last, latest)
        if any(mode.elastic for mode in modes):
            length: Amount = self._elastic(activity, start)
        elif any(mode.calendar for mode in modes):
            length = self._stretched(activity, start, first, last)
        else:
            length = self.choice.follow(activity, [mode.duration for mode in modes])
        if isinstance(length, int) and last + length > latest:
            self.model.add(start + length <= latest)
        self._add_interval(activity, start, length, latest)

    def _add_interval(self, activity: int, start: Amount, length: Amount, latest: int) -> None:
        self.starts[activity] = start
        if isinstance(length, int):
            self.finishes[activity] = start + length
            self._intervals[activity] = self.model.new_fixed_size_interval_var(start, length, "")
        else:
            finish = between(self.model, self._windows.earliest_finishes[activity], latest)
            self.finishes[activity] = finish
            self._intervals[activity] = self.model.new_interval_var(start, length, finish, "")

    def _stretched(self, activity: int, start: IntVar, first: int, last: int) -> Amount:
        """The time that the activity takes, with a literal for each mode and length."""
        literals: list[IntVar] = []
        lengths: list[int] = []
        choices = self.choice.literals.get(activity, [1])
        for mode, chosen in zip(self.choice.allowed(activity), choices, strict=True):
            calendar = self.problem.calendars[mode.calendar]
            found = cases(self.model, start, stretches(calendar, mode.duration, first, last, self._longest))
            self.model.add(sum(found.values()) == chosen)
            literals += found.values()
            lengths += found
        return following(self.model, literals, lengths)

    def _elastic(self, activity: int, start: IntVar) -> IntVar:
        """The same, where it depends on the crew."""
        (first, _, latest), modes = self._ranges[activity], self.choice.allowed(activity)
        length, self.starts[activity] = between(self.model, modes[0].duration, latest - first), start
        for mode, chosen in zip(modes, self._chosen(activity), strict=True):
            finish = self._after(activity, mode, mode.duration, chosen)
            self.model.add(start + length == finish).only_enforce_if(chosen)
        return length

    def _chosen(self, activity: int) -> list[IntVar]:
        return self.choice.literals.get(activity) or [self.model.new_constant(1)]

    def _add_members(self, activity: int, pool: Pool, given: IntVar, most: int) -> None:
        """Optional intervals propagate better than a demand that varies, which can also crash presolve."""
        model, start, finish = self.model, self.starts[activity], self.finishes[activity]
        length = cast(Amount, self._intervals[activity].size_expr())
        for units, present in digits(model, given, most):
            interval = model.new_optional_interval_var(start, length, finish, present, "")
            self.uses[pool.resource].append((interval, units * pool.amount))

    def _add_parts(self, activity: int) -> None:
        """Each is an interval of its own, which is there if its mode is chosen."""
        for mode, chosen in zip(self.choice.allowed(activity), self._chosen(activity), strict=True):
            for resource, amount, first, last in mode.parts:
                since, until = (self._after(activity, mode, work, chosen) for work in (first + 1, last))
                length = between(self.model, 0, max(self._longest, 0))
                interval = self.model.new_optional_interval_var(since - 1, length, until, chosen, "")
                self.uses[resource].append((interval, amount))

    def _after(self, activity: int, mode: Mode, work: int, chosen: IntVar) -> Amount:
        """When so much of the mode's work is done, if it is chosen."""
        start, longest = self.starts[activity], self._longest
        if mode.elastic:
            stoppers = {mode.calendar: chosen} | self.crews.stoppers(activity, mode)
            window = self._ranges[activity][::2]
            return done_at(self.model, start, work, window, stoppers, self.problem.calendars, chosen)
        if not mode.calendar:
            return start + work
        calendar, time = self.problem.calendars[mode.calendar], between(self.model, 0, longest)
        found = cases(
            self.model, start, stretches(calendar, work, self._windows.heads[activity], longest, longest)
        )
        self.model.add(sum(found.values()) == chosen)
        for length, literal in found.items():
            self.model.add(time == start + length).only_enforce_if(literal)
        return time

    def _add_lag(self, lag: Lag) -> None:
        source, longest = (self.finishes if lag.from_finish else self.starts)[lag.before], self._longest
        target = (self.finishes if lag.to_finish else self.starts)[lag.after]
        if not lag.calendar:
            self.model.add(target >= source + max(lag.least, -longest))
            return
        # It is like an activity without demands, which starts in a working period after the source.
        first, calendar = self._windows.heads[lag.before], self.problem.calendars[lag.calendar]
        start = between(self.model, first, longest + 1)
        self.model.add(start >= source)
        lengths = stretches(calendar, max(lag.least, -longest - 1), first, longest + 1, longest)
        self.model.add_exactly_one((found := cases(self.model, start, lengths)).values())
        for length, literal in found.items():
            self.model.add(target >= start + length).only_enforce_if(literal)

    def _add_capacity(self, resource: int) -> None:
        capacity = self.problem.capacities[resource]
        uses = [
            (interval, self.choice.follow(activity, amounts))
            for activity, interval in self._intervals.items()
            if any(amounts := [mode.demands[resource] for mode in self.choice.allowed(activity)])
        ]
        self.uses[resource][:0] = uses
        lacking = [(time, capacity - left) for time, left in self.problem.steps[resource]]
        uses = [*self.uses[resource], *self.fixed(lacking)]
        self.model.add_cumulative([use[0] for use in uses], [use[1] for use in uses], capacity)
        # Implied, but the cumulative constraint is slow to see it while modes are open.
        if self.choice.literals and capacity * self.problem.horizon <= LARGEST_SUM:
            work = self.choice.total(lambda mode: mode.duration * mode.demands[resource])
            self.model.add(work <= capacity * self.makespan)
