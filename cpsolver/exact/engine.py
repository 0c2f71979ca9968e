"""The one place that calls CP-SAT, and so the one that keeps the limits on such calls."""

import logging
import math
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import NamedTuple

from ortools.sat.python import cp_model

from heuristics.run import Run
from instances.problem import Problem

log = logging.getLogger("cpsolver")

SOURCE = "cpsat"

Settings = Mapping[str, object]
Values = cp_model.CpSolver | cp_model.CpSolverSolutionCallback

LEAN: Settings = {"linearization_level": 0, "cp_model_probing_level": 0, "symmetry_level": 0}
"""For small models, where CP-SAT's usual preparation costs more than it saves."""
PROOF: Settings = {
    **LEAN,
    "use_disjunctive_constraint_in_cumulative": False,
    "cp_model_presolve": False,
    "use_sat_inprocessing": False,
    "use_implied_bounds": False,
    "auto_detect_greater_than_at_least_one_of": False,
    "transitive_precedences_work_limit": 0,
    "new_linear_propagation": False,
}
"""For the interval model with a tight horizon. It is written as presolve would leave it, and needs none."""
PROOF_SLOWNESS = 10
"""CP-SAT's deterministic clock misses most of that model's work: one of its seconds takes about this many."""
LAGGED_PROOF: Settings = {**PROOF, "new_linear_propagation": True}
LAGGED_FROM = 20_000
"""A horizon. The older propagation is quicker, but goes round a loop of lags one period at a time."""


def for_proofs(problem: Problem, level: int = 0, *, cores: bool = False) -> Settings:
    """For work on one level. Propagation alone says little of a sum: that takes an LP, or else `cores`."""
    settings = LAGGED_PROOF if problem.features and problem.horizon > LAGGED_FROM else PROOF
    if cores:
        return {**settings, "optimize_with_core": True, "cover_optimization": False}
    summed = any(each.summed for each in problem.objective.levels[: level + 1])
    return {**settings, "linearization_level": 1} if summed else settings


class Answer(NamedTuple):
    values: Values | None = None
    """The best solution, if one was found."""
    complete: bool = False
    """Whether it is proved that there is no better solution, or none at all."""
    bound: int | None = None
    """On the objective of any solution of this model."""
    seconds: float = 0.0
    """Deterministic seconds in a repeatable run."""
    refused: bool = False
    """Whether CP-SAT would not take the model."""


FAILURE = Answer(seconds=1.0)
"""It counts as a long call, so that it is not soon tried again."""


def call(
    run: Run,
    model: cp_model.CpModel,
    seconds: float,
    settings: Settings = LEAN,
    *,
    workers: int = 1,
    on_solution: Callable[[Values], object] | None = None,
    on_bound: Callable[[int], None] | None = None,
    outdated: Callable[[], bool] = lambda: False,
) -> Answer:
    """Solve for at most `seconds`, the run's exact limit and the time left. A failure is no answer.

    The call ends early if `outdated` holds after a change of the incumbent.
    """
    seconds = min(seconds, math.inf if run.exact_limit is None else run.exact_limit)
    if seconds <= 0 or run.budget.seconds_left == 0 or outdated():
        return Answer()
    solver = cp_model.CpSolver()
    parameters = solver.parameters
    for name, value in settings.items():
        with suppress(AttributeError):  # each is only for speed, and another version may lack it
            setattr(parameters, name, value)
    parameters.num_workers = workers
    parameters.random_seed = int(run.random.integers(2**31))
    parameters.catch_sigint_signal = False  # it would abort the process when solving in a thread
    slowness = PROOF_SLOWNESS if settings.keys() >= PROOF.keys() else 1
    if run.repeatable:
        parameters.max_deterministic_time, seconds = seconds / slowness, math.inf
    parameters.max_time_in_seconds = min(seconds, run.budget.seconds_left)
    if on_bound is not None:
        # A float is exact only up to 2**53.
        solver.best_bound_callback = lambda bound: on_bound(math.floor(bound)) if bound < 2**53 else None

    def reconsider(_: object) -> None:
        if outdated():
            solver.stop_search()

    watcher = None if on_solution is None else _Watcher(on_solution)
    try:
        with run.budget.stoppable(solver.stop_search), run.incumbent.listening(reconsider):
            status = solver.solve(model, watcher)
    except Exception as error:
        if run.incumbent.distrust(SOURCE):
            log.warning("CP-SAT failed, so none of its proofs count: %s", error)
        return FAILURE
    if watcher is not None and watcher.error is not None:
        raise watcher.error
    taken = solver.deterministic_time * slowness if run.repeatable else solver.wall_time
    return _answer(solver, model, status, taken)


def _answer(
    solver: cp_model.CpSolver, model: cp_model.CpModel, status: cp_model.CpSolverStatus, seconds: float
) -> Answer:
    response = solver.response_proto
    if status == cp_model.MODEL_INVALID:  # such as numbers whose products could overflow
        log.debug("CP-SAT refused a model: %s", response.solution_info)
        return FAILURE._replace(refused=True)
    if status == cp_model.INFEASIBLE:
        return Answer(complete=True, seconds=seconds)
    values = None if status == cp_model.UNKNOWN else solver
    # The inner bound is exact where a float would not be, but lacks the objective's constant.
    constant = model.proto.objective.offset if model.has_objective() else 0
    bound = response.inner_objective_lower_bound + int(constant) if abs(constant) < 2**53 else None
    return Answer(values, status == cp_model.OPTIMAL, bound, seconds)


class _Watcher(cp_model.CpSolverSolutionCallback):
    def __init__(self, on_solution: Callable[[Values], object]) -> None:
        super().__init__()
        self._on_solution = on_solution
        self.error: Exception | None = None

    def on_solution_callback(self) -> None:
        try:
            self._on_solution(self)
        except Exception as error:  # ours or the user's, and not to be thrown through CP-SAT's threads
            self.error = error
            self.stop_search()
