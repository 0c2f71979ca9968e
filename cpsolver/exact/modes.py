"""Mode choice alone: modes that keep the budgets, or the budgets that clash."""

from collections.abc import Sequence

from ortools.sat.python import cp_model

from cpsolver.exact import engine
from cpsolver.exact.choice import ModeChoice
from heuristics.run import Run

SETTINGS = {**engine.LEAN, "linearization_level": 1, "cp_model_presolve": False}
"""A knapsack needs its linear relaxation, and little else."""
EXPLAIN_SECONDS = 1.0


class Solver:
    """A `ModeSolver`. The model is built once, and each call changes only its objective and hint."""

    def __init__(self, run: Run) -> None:
        self._run = run
        self._model = cp_model.CpModel()
        self._choice = ModeChoice(self._model, run.problem)
        self._choice.keep_budgets()

    def __call__(
        self, weights: Sequence[Sequence[int]], seconds: float, hint: Sequence[int] | None = None
    ) -> tuple[int, ...] | None:
        self._model.minimize(self._choice.weighted(dict(enumerate(weights))))
        self._model.proto.clear_solution_hint()
        if hint is not None:
            self._choice.hint(hint)
        answer = engine.call(self._run, self._model, seconds, SETTINGS)
        if answer.values is not None:
            return self._choice.read(answer.values)
        if answer.complete:
            refute(self._run)
        return None


def refute(run: Run) -> None:
    """After a proof that there is no schedule, tell the incumbent which budgets clash.

    Every mode left fits the capacities, so nothing but budgets can rule out all schedules.
    """
    if not run.problem.budgets:
        # Then the proof is false. As a mere bound, it is discredited by the first schedule.
        run.incumbent.raise_bound(run.problem.ceiling + 1, engine.SOURCE)
        return
    clash = list(range(len(run.problem.budgets)))
    for budget in clash.copy():
        if len(clash) > 2:  # the reduction has shown that each can be kept alone
            model, others = cp_model.CpModel(), [other for other in clash if other != budget]
            ModeChoice(model, run.problem).keep_budgets(others)
            answer = engine.call(run, model, EXPLAIN_SECONDS, SETTINGS)
            if answer.complete and answer.values is None:
                clash = others
    names = " and ".join(repr(run.problem.budget_ids[budget]) for budget in clash)
    run.incumbent.refute(
        f"no choice of modes that fit the capacities keeps within the totals of {names} at once",
        engine.SOURCE,
    )
