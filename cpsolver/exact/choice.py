"""The part of a CP-SAT model that chooses modes within the budgets."""

from collections.abc import Callable, Iterable, Mapping, Sequence

from ortools.sat.python import cp_model
from ortools.sat.python.cp_model import LinearExpr

from cpsolver.exact.engine import Values
from cpsolver.exact.variables import Amount, following
from instances.problem import Mode, Problem


class ModeChoice:
    """A literal for each allowed mode of each activity that has more than one."""

    def __init__(
        self, model: cp_model.CpModel, problem: Problem, allowed: Mapping[int, Sequence[int]] | None = None
    ) -> None:
        self._model, self._problem = model, problem
        self.modes = [(allowed or {}).get(a, range(len(modes))) for a, modes in enumerate(problem.modes)]
        self.literals: dict[int, list[cp_model.IntVar]] = {}
        for activity, modes in enumerate(self.modes):
            if len(modes) != 1:
                self.literals[activity] = [model.new_bool_var("") for _ in modes]
                model.add_exactly_one(self.literals[activity])

    def allowed(self, activity: int) -> list[Mode]:
        return [self._problem.modes[activity][mode] for mode in self.modes[activity]]

    def follow(self, activity: int, amounts: Sequence[int]) -> Amount:
        """The chosen mode's amount, from one for each that is allowed."""
        return following(self._model, self.literals.get(activity, ()), amounts)

    def total(self, weight: Callable[[Mode], int], activities: Iterable[int] | None = None) -> Amount:
        """The sum of the chosen modes' weights, over these activities or all."""
        activities = range(self._problem.size) if activities is None else activities
        return self.weighted({a: list(map(weight, self.allowed(a))) for a in activities})

    def weighted(self, weights: Mapping[int, Sequence[int]]) -> Amount:
        """The same, from a weight for each allowed mode."""
        literals, extras, least = [], [], 0
        for activity, row in weights.items():
            least += (base := min(row))
            for literal, weight in zip(self.literals.get(activity, ()), row, strict=False):
                if weight > base:
                    literals.append(literal)
                    extras.append(weight - base)
        return LinearExpr.weighted_sum(literals, extras) + least if literals else least

    def keep_budgets(
        self, budgets: Iterable[int] | None = None, more: Callable[[int], Amount] = lambda _: 0
    ) -> None:
        """`more` gives what is spent of one besides."""
        for budget in range(len(self._problem.budgets)) if budgets is None else budgets:
            spent = self.total(lambda mode: mode.nonrenewable[budget])  # noqa: B023
            self._model.add(spent + more(budget) <= self._problem.budgets[budget])

    def hint(self, modes: Sequence[int]) -> None:
        for activity, literals in self.literals.items():
            for mode, literal in zip(self.modes[activity], literals, strict=True):
                self._model.add_hint(literal, mode == modes[activity])

    def read(self, values: Values) -> tuple[int, ...]:
        chosen = [modes[0] for modes in self.modes]
        for activity, literals in self.literals.items():
            chosen[activity] = self.modes[activity][[values.value(x) for x in literals].index(1)]
        return tuple(chosen)
