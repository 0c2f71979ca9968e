"""The interval model. It serves whole projects, cases of a proof, and windows."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import cast

from ortools.sat.python import cp_model

from cpsolver.exact.choice import Allowed, Amount, ModeChoice
from cpsolver.exact.engine import Values
from instances import network
from instances.model.schedule import Schedule
from instances.presolve.reduction import LARGEST_SUM
from instances.problem import Problem


@dataclass(frozen=True)
class Scope:
    """The schedules to look among.

    The activities in `starts`, like those in `leads`, have one allowed mode each, are valid among themselves,
    and fit within `shortest`.
    """

    shortest: int
    longest: int
    """The makespan is from `shortest` to `longest`."""
    modes: Allowed = field(default_factory=dict)
    ranges: Mapping[int, tuple[int, int]] = field(default_factory=dict)
    """The earliest and the latest start of some activities."""
    starts: Mapping[int, int] = field(default_factory=dict)
    """Activities that start at a fixed time."""
    leads: Mapping[int, int] = field(default_factory=dict)
    """Activities that start a fixed time before the project's end."""
    opens: int = 0
    """No other activity starts before this,"""
    closes: int = 0
    """or finishes later than this before the project's end."""


class IntervalModel:
    """One interval per activity, whose length and demands follow its mode. Minimises the makespan."""

    def __init__(self, problem: Problem, scope: Scope) -> None:
        self.problem, self.scope = problem, scope
        self.model = cp_model.CpModel()
        self.makespan = self._variable(scope.shortest, scope.longest)
        self.choice = ModeChoice(self.model, problem, scope.modes)
        self.starts: dict[int, Amount] = {}
        self.finishes: dict[int, Amount] = {}
        self._intervals: dict[int, cp_model.IntervalVar] = {}
        self._free = [a for a in problem.order if a not in scope.starts and a not in scope.leads]
        self._add_activities()
        self._add_surroundings()
        self._add_links()
        self._add_capacities()
        self.choice.keep_budgets()
        self.model.minimize(self.makespan)

    def hint(self, schedule: Schedule) -> None:
        self.choice.hint(schedule.modes)
        for activity in self._free:
            self.model.add_hint(cast(cp_model.IntVar, self.starts[activity]), schedule.starts[activity])

    def read(self, values: Values) -> Schedule:
        starts = tuple(values.value(self.starts[activity]) for activity in range(self.problem.size))
        return Schedule(self.choice.read(values), starts)

    def _variable(self, least: int, most: int) -> cp_model.IntVar:
        if least > most:  # CP-SAT calls an empty domain invalid rather than infeasible
            self.model.add_bool_or([])
        return self.model.new_int_var(least, max(least, most), "")

    def _follow_mode(self, activity: int, amounts: Sequence[int]) -> Amount:
        return self._follow(self.choice.literals.get(activity, ()), amounts)

    def _follow(self, literals: Sequence[cp_model.IntVar], amounts: Sequence[int]) -> Amount:
        """The true literal's amount: a constant, a multiple of one literal, or an encoded variable."""
        distinct = sorted(set(amounts), key=lambda amount: (amounts.count(amount), amount))
        if len(distinct) == 1:
            return distinct[0]
        if len(distinct) == 2 and amounts.count(distinct[0]) == 1:
            odd, usual = distinct
            return usual + (odd - usual) * literals[amounts.index(odd)]
        variable = self.model.new_int_var_from_domain(cp_model.Domain.from_values(distinct), "")
        for literal, amount in zip(literals, amounts, strict=True):
            self.model.add(variable == amount).only_enforce_if(literal)
            if amounts.count(amount) == 1:
                self.model.add(variable != amount).only_enforce_if(~literal)
        return variable

    def _add_activities(self) -> None:
        problem, scope = self.problem, self.scope
        durations = [[mode.duration for mode in self.choice.options(a)] for a in range(problem.size)]
        least = [min(row) for row in durations]
        heads = network.earliest_starts(problem.order, problem.predecessors, least)
        tails = network.earliest_starts(reversed(problem.order), problem.successors, least)
        for activity in self._free:
            earliest = max(heads[activity], scope.opens)
            latest = scope.longest - max(tails[activity], scope.closes)
            if activity in scope.ranges:
                first, last = scope.ranges[activity]
                earliest, latest = max(earliest, first), min(latest, last + max(durations[activity]))
            self.starts[activity] = self._variable(earliest, latest - least[activity])
            length = self._follow_mode(activity, durations[activity])
            self._add_interval(activity, length, earliest + least[activity], latest)

    def _add_interval(self, activity: int, length: Amount, first_finish: int, last_finish: int) -> None:
        start = self.starts[activity]
        if isinstance(length, int):
            self.finishes[activity] = start + length
            self._intervals[activity] = self.model.new_fixed_size_interval_var(start, length, "")
        else:
            finish = self.finishes[activity] = self._variable(first_finish, last_finish)
            self._intervals[activity] = self.model.new_interval_var(start, length, finish, "")

    def _add_surroundings(self) -> None:
        """Only those that could meet an activity outside their own block need an interval."""
        scope = self.scope
        durations = {a: self.choice.options(a)[0].duration for a in (*scope.starts, *scope.leads)}
        first_moving = min([scope.opens, *(scope.shortest - lead for lead in scope.leads.values())])
        last_fixed = max((time + durations[a] for a, time in scope.starts.items()), default=0)
        for activity, duration in durations.items():
            if activity in scope.starts:
                self.starts[activity] = start = scope.starts[activity]
                near = start + duration > first_moving
            else:
                self.starts[activity] = self.makespan - (lead := scope.leads[activity])
                near = lead > scope.closes or scope.shortest - lead < last_fixed
            self.finishes[activity] = self.starts[activity] + duration
            if near:
                self._intervals[activity] = self.model.new_fixed_size_interval_var(
                    self.starts[activity], duration, ""
                )

    def _add_links(self) -> None:
        scope = self.scope
        for activity, predecessors in enumerate(self.problem.predecessors):
            for before in predecessors:
                if not any(activity in block and before in block for block in (scope.starts, scope.leads)):
                    self.model.add(self.starts[activity] >= self.finishes[before])
        for activity in self._free:
            if scope.closes or not self.problem.successors[activity]:
                self.model.add(self.finishes[activity] + scope.closes <= self.makespan)

    def _reserved(self, resource: int) -> list[tuple[cp_model.IntervalVar, Amount]]:
        """When how much of the resource's highest capacity is not there."""
        return []

    def _add_capacities(self) -> None:
        for resource, capacity in enumerate(self.problem.capacities):
            uses = self._reserved(resource)
            for activity, interval in self._intervals.items():
                amounts = [mode.demands[resource] for mode in self.choice.options(activity)]
                if any(amounts):
                    uses.append((interval, self._follow_mode(activity, amounts)))
            self.model.add_cumulative(
                [interval for interval, _ in uses], [demand for _, demand in uses], capacity
            )
            # Implied, but the cumulative constraint is slow to see it while modes are open.
            if self.choice.literals and capacity * self.problem.horizon <= LARGEST_SUM:
                work = self.choice.total(lambda mode: mode.duration * mode.demands[resource])  # noqa: B023
                self.model.add(work <= capacity * self.makespan)
