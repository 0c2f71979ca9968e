"""The objective in the interval model, a level at a time. CP-SAT never sees a packed value."""

from typing import Protocol

from ortools.sat.python.cp_model import CpModel, IntervalVar, IntVar, LinearExpr

from cpsolver.exact.choice import ModeChoice
from cpsolver.exact.crews import CrewChoice
from cpsolver.exact.scope import Scope
from cpsolver.exact.variables import Amount, between
from instances.model.load import Steps
from instances.problem import Problem
from instances.problem.objective import Peak

Ranged = tuple[Amount, int, int]


class Intervals(Protocol):
    """What the objective needs of the interval model."""

    problem: Problem
    model: CpModel
    choice: ModeChoice
    crews: CrewChoice
    uses: list[list[tuple[IntervalVar, Amount]]]

    def event(self, activity: int | None, finish: bool) -> Ranged: ...

    def fixed(self, loads: Steps) -> list[tuple[IntervalVar, int]]: ...


class Goal:
    """Minimises the first level on which the scope's ends differ, and holds the earlier ones.

    It is also the `Variables` that the terms ask for.
    """

    def __init__(self, intervals: Intervals, scope: Scope) -> None:
        self._intervals, self._scope, self.model = intervals, scope, intervals.model
        self._moments: dict[tuple[int | None, bool], Ranged] = {}
        self._objective = objective = intervals.problem.objective
        self.level = level = objective.open_level(scope.lowest, scope.highest)
        lows, highs = objective.unpack(scope.lowest), objective.unpack(scope.highest)
        ceilings = objective.unpack(intervals.problem.ceiling)
        # A tie on this level is a matter for the later ones.
        ties_count = all(
            high >= most for high, most in zip(highs[level + 1 :], ceilings[level + 1 :], strict=True)
        )
        self._earlier, self._most = highs[:level], highs[level] - (not ties_count)
        limits = [*((0, high) for high in self._earlier), (lows[level], self._most)]
        for number, (least, most) in enumerate(limits):
            each, ceiling = objective.levels[number], ceilings[number]
            parts = [term.expression(self) for term in each.terms]
            value = parts[0] if len(parts) == 1 else LinearExpr.sum(parts)
            if number == level:
                self.model.minimize(value)
            if least > min(most, ceiling):
                self.model.add_bool_or([])
            elif not objective.plain:
                self._limit(value, least, min(most, ceiling), minimised=number == level)

    def _limit(self, value: Amount, least: int, most: int, *, minimised: bool) -> None:
        """As a constraint, a limit on the objective slows the search for cores several times over."""
        if minimised and (own := self.model.proto.objective).vars and abs(own.offset) < 2**53:
            own.domain.extend([least - int(own.offset), most - int(own.offset)])
        else:
            self.model.add_linear_constraint(value, least, most)

    @property
    def beyond(self) -> int:
        """The least value that the model leaves out."""
        return min(self._objective.pack([*self._earlier, self._most + 1]), self._scope.highest + 1)

    def bound(self, least: int) -> int:
        """On the scope's values, from CP-SAT's bound on the level."""
        packed = self._objective.pack([*self._earlier, max(min(least, self._most), 0)])
        return max(packed, self._scope.lowest)

    def moment(self, activity: int | None, finish: bool) -> Ranged:
        if (activity, finish) not in self._moments:
            self._moments[activity, finish] = self._worked(*self._intervals.event(activity, finish))
        return self._moments[activity, finish]

    def cost(self) -> Amount:
        intervals = self._intervals
        return intervals.choice.total(lambda mode: mode.cost) + intervals.crews.total(lambda pool: pool.cost)

    def highest(self, peak: Peak) -> IntVar:
        intervals, model = self._intervals, self.model
        highest = between(model, peak.allowance, peak.most(intervals.problem))
        uses = intervals.uses[peak.resource].copy()
        for interval, load in intervals.fixed(peak.base):
            if load > peak.allowance:  # which counts only if other work joins it
                model.add_min_equality(held := between(model, peak.allowance, load), [highest, load])
            uses.append((interval, held if load > peak.allowance else load))
        model.add_cumulative([use[0] for use in uses], [use[1] for use in uses], highest)
        return highest

    def _worked(self, time: Amount, first: int, last: int) -> Ranged:
        """The two reach each edge of a span of work together, and within it they keep their distance."""
        measure, model, last = self._objective.measure, self.model, max(first, last)
        if measure.continuous:
            return time, first, last
        least, most = measure.worked(first), measure.worked(last)
        worked = between(model, least, most)
        starts, ends = (edges.tolist() for edges in measure.spans(last))
        for start, end in zip(starts, ends, strict=True):
            if end > first:
                before, begun, done = measure.worked(start), model.new_bool_var(""), model.new_bool_var("")
                for literal, edge, work in (
                    (begun, start + 1, before + 1),
                    (done, end, before + end - start),
                ):
                    model.add(time >= edge).only_enforce_if(literal)
                    model.add(time < edge).only_enforce_if(~literal)
                    model.add(worked >= work).only_enforce_if(literal)
                    model.add(worked < work).only_enforce_if(~literal)
                model.add(worked - time == before - start).only_enforce_if([begun, ~done])
        return worked, least, most
