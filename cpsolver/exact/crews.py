"""The part of the interval model that chooses crews: how many units each pool gives for each skill."""

from collections import Counter
from collections.abc import Callable, Sequence

from ortools.sat.python.cp_model import CpModel, IntVar, LinearExpr

from cpsolver.exact.choice import ModeChoice
from cpsolver.exact.engine import Values
from cpsolver.exact.variables import Amount
from instances.problem import Feature, Mode, Problem
from instances.problem.pool import Crew, Pool


class CrewChoice:
    """An activity's modes share its variables."""

    def __init__(self, model: CpModel, problem: Problem, choice: ModeChoice, *, wanted: bool = True) -> None:
        self._model, self._problem, self._choice = model, problem, choice
        self._shares: dict[int, dict[tuple[int, int], IntVar]] = {}
        self.units: dict[int, dict[int, tuple[IntVar, int]]] = {}
        """By activity and pool: the units for all skills, and the most that they can be."""
        for activity in range(problem.size) if wanted and problem.pools else ():
            if any(mode.skills for mode in choice.allowed(activity)):
                self._add(activity)

    def total(self, rate: Callable[[Pool], int]) -> Amount:
        """Of all crews, from what a unit takes in each period that it works."""
        model, pools, totals = self._model, self._problem.pools, []
        for activity, units in self.units.items():
            rows = [(rate(pools[pool]), *each) for pool, each in units.items() if rate(pools[pool])]
            if not rows:
                continue
            per_period = LinearExpr.sum([price * given for price, given, _ in rows])
            durations = [mode.duration for mode in self._choice.allowed(activity)]
            if len(set(durations)) == 1:
                totals.append(durations[0] * per_period)
                continue
            most = max(durations) * sum(price * most for price, _, most in rows)
            totals.append(total := model.new_int_var(0, min(most, 2**62), ""))
            for duration, chosen in zip(durations, self._choice.literals[activity], strict=True):
                model.add(total == duration * per_period).only_enforce_if(chosen)
        return LinearExpr.sum(totals) if totals else 0

    def spent(self, budget: int) -> Amount:
        return self.total(lambda pool: pool.spend * (pool.budget == budget))

    def stoppers(self, activity: int, mode: Mode) -> dict[int, IntVar]:
        """For each calendar that a crew may add to an elastic mode's own, whether it does."""
        pools, units = self._problem.pools, self.units[activity]

        def any_member(test: Callable[[Pool], bool]) -> IntVar:
            given = LinearExpr.sum([units[pool][0] for pool in units if test(pools[pool])])
            self._model.add(given >= 1).only_enforce_if(some := self._model.new_bool_var(""))
            self._model.add(given <= 0).only_enforce_if(~some)
            return some

        found = {k: any_member(lambda pool: pool.calendar == k) for k in self._problem.stoppers(mode)}  # noqa: B023
        if mode.usual in found:
            named, either = any_member(lambda pool: pool.named), self._model.new_bool_var("")
            self._model.add_max_equality(either, [found[mode.usual], 1 - named])
            found[mode.usual] = either
        return found

    def hint(self, crews: Sequence[Crew]) -> None:
        for activity, shares in self._shares.items():
            given = Counter({(pool, skill): units for pool, skill, units in crews[activity]})
            for key, share in shares.items():
                self._model.add_hint(share, given[key])

    def read(self, values: Values) -> tuple[Crew, ...]:
        crews: list[Crew] = [()] * self._problem.size * (Feature.NEEDS in self._problem.features)
        for activity, shares in self._shares.items():
            crews[activity] = tuple((*key, n) for key, share in shares.items() if (n := values.value(share)))
        return tuple(crews)

    def _add(self, activity: int) -> None:
        model, problem, modes = self._model, self._problem, self._choice.allowed(activity)
        needs = [Counter(dict(mode.skills)) for mode in modes]
        shares, units = self._shares.setdefault(activity, {}), self.units.setdefault(activity, {})
        for number in sorted({pool for mode in modes for pool in problem.candidates(mode)}):
            pool = problem.pools[number]
            room = problem.capacities[pool.resource] // pool.amount
            own = []
            for skill in sorted(pool.skills):
                if most := min(room, max(each[skill] for each in needs)):
                    own.append(shares.setdefault((number, skill), model.new_int_var(0, most, "")))
            most = min(room, max(sum(each[skill] for skill in pool.skills) for each in needs))
            units[number] = (own[0] if len(own) == 1 else model.new_int_var(0, most, "")), most
            if len(own) > 1:
                model.add(units[number][0] == sum(own))
        for skill in sorted(set[int]().union(*needs)):
            given = sum(shares[pool, skill] for pool in problem.able[skill])
            model.add(given == self._choice.follow(activity, [each[skill] for each in needs]))
        if len(shares) > len(units):  # implied, but hard to see across skills
            headcount = self._choice.follow(activity, [mode.headcount for mode in modes])
            model.add(sum(given for given, _ in units.values()) == headcount)
