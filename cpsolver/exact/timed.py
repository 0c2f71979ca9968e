"""The interval model of a general problem: dates, lags, breaks and capacities that vary."""

from itertools import pairwise

from ortools.sat.python import cp_model

from cpsolver.exact.choice import Amount
from cpsolver.exact.intervals import IntervalModel, Scope
from cpsolver.exact.stretches import stretches
from instances.problem import Problem
from instances.problem.calendar import NEVER
from instances.problem.constraints import Lag


def interval_model(problem: Problem, scope: Scope) -> IntervalModel:
    return (IntervalModel if problem.timing is None else TimedModel)(problem, scope)


class TimedModel(IntervalModel):
    """Its scope may limit modes and starts, but has no surroundings."""

    def __init__(self, problem: Problem, scope: Scope) -> None:
        assert problem.timing is not None
        assert problem.windows is not None
        self._timing, self._windows = problem.timing, problem.windows
        super().__init__(problem, scope)

    def _add_activities(self) -> None:
        scope, windows = self.scope, self._windows
        for activity in self._free:
            options = self.choice.options(activity)
            first, last = scope.ranges.get(activity, (0, NEVER))
            latest = min(scope.longest - windows.tails[activity], windows.latest[activity])
            first = max(first, windows.heads[activity])
            last = min(last, self._timing.last_starts[activity], latest - options[0].duration)
            start = self.starts[activity] = self._variable(first, last)
            if any(option.clock for option in options):
                length = self._stretched(activity, start, first, last)
            else:
                length = self._follow_mode(activity, [option.duration for option in options])
            self._add_interval(activity, length, windows.feet[activity], latest)
            if isinstance(length, int):
                self.model.add(start + length <= latest)

    def _stretched(self, activity: int, start: cp_model.IntVar, first: int, last: int) -> Amount:
        """The time that the activity takes, with a literal for each mode and length."""
        literals: list[cp_model.IntVar] = []
        lengths: list[int] = []
        chosen = self.choice.literals.get(activity, [1])
        for option, is_chosen in zip(self.choice.options(activity), chosen, strict=True):
            clock = self._timing.clocks[option.clock]
            cases = self._cases(start, stretches(clock, option.duration, first, last, self.scope.longest))
            self.model.add(sum(cases.values()) == is_chosen)
            literals += cases.values()
            lengths += cases
        return self._follow(literals, lengths) if lengths else 0

    def _cases(
        self, time: cp_model.IntVar, domains: dict[int, cp_model.Domain]
    ) -> dict[int, cp_model.IntVar]:
        literals = {length: self.model.new_bool_var("") for length in domains}
        for length, domain in domains.items():
            self.model.add_linear_expression_in_domain(time, domain).only_enforce_if(literals[length])
        return literals

    def _add_links(self) -> None:
        for lag in self._timing.lags:
            source = (self.finishes if lag.from_finish else self.starts)[lag.before]
            target = (self.finishes if lag.to_finish else self.starts)[lag.after]
            if lag.clock:
                self._add_working_lag(lag, source, target)
            else:
                self.model.add(target >= source + max(lag.least, -self.scope.longest))
        for activity in self._free:
            if not self._windows.tails[activity]:
                self.model.add(self.finishes[activity] <= self.makespan)

    def _add_working_lag(self, lag: Lag, source: Amount, target: Amount) -> None:
        """The lag is like an activity without demands, which starts in a working period after the source."""
        first, longest = self._windows.heads[lag.before], self.scope.longest
        start = self._variable(first, longest + 1)
        self.model.add(start >= source)
        domains = stretches(
            self._timing.clocks[lag.clock], max(lag.least, -longest - 1), first, longest + 1, longest
        )
        cases = self._cases(start, domains)
        self.model.add_exactly_one(cases.values())
        for length, literal in cases.items():
            self.model.add(target >= start + length).only_enforce_if(literal)

    def _reserved(self, resource: int) -> list[tuple[cp_model.IntervalVar, Amount]]:
        capacity, longest = self.problem.capacities[resource], self.scope.longest
        return [
            (self.model.new_fixed_size_interval_var(start, min(end, longest) - start, ""), capacity - left)
            for (start, left), (end, _) in pairwise([*self._timing.steps[resource], (NEVER, 0)])
            if left < capacity and start < longest
        ]
