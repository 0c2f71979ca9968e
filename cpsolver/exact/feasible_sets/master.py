"""The master problem, in GLOP: give time to the feasible sets known so far, so that all work is done."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from ortools.linear_solver import linear_solver_pb2, pywraplp  # type: ignore[import-untyped]

from cpsolver.exact.feasible_sets.slices import Slices
from cpsolver.exact.feasible_sets.tasks import Tasks

Floats = NDArray[np.float64]
Column = tuple[int, tuple[int, ...]]
"""A slice, and items that can run together in it."""

SETTINGS = "use_preprocessing: false use_scaling: false max_number_of_iterations: 20000"
"""With preprocessing, GLOP would not start from its last basis."""
UNDONE = 100.0
"""The cost of work that is left undone, which keeps the program feasible. Work that is done costs about 1."""


class Solution(NamedTuple):
    stretch: float
    """By how much the slices must grow. More sets can only lower it."""
    weights: Floats
    """The duals: of each item's work,"""
    prices: Floats
    """of each budget,"""
    capacities: Floats
    """and of each slice, which no known set in it outweighs."""


class Master:
    def __init__(self, tasks: Tasks, slices: Slices) -> None:
        self._solver = solver = pywraplp.Solver.CreateSolver("GLOP")
        solver.SetSolverSpecificParametersAsString(SETTINGS)
        self._infinity, self._total = solver.infinity(), float(slices.lengths.sum())
        self._unit = unit = max(float(tasks.lengths.mean()), 1.0)
        self._totals = np.maximum(tasks.budgets, 1) / len(tasks.firsts)
        self._items = [solver.Constraint(0, self._infinity) for _ in tasks.lengths]
        self._slices = [solver.Constraint(0, self._infinity) for _ in slices.lengths]
        budgets = [solver.Constraint(-b, self._infinity) for b in (tasks.budgets / self._totals).tolist()]
        time = self._variable(1.0)
        for row, length in zip(self._slices, slices.lengths.tolist(), strict=True):
            row.SetCoefficient(time, length / self._total)
        for items in np.split(np.arange(len(tasks.lengths)), tasks.firsts[1:]):
            choice = solver.Constraint(1, 1)
            for item in items.tolist():
                share = self._variable()
                choice.SetCoefficient(share, 1)
                self._items[item].SetCoefficient(share, -float(tasks.lengths[item]) / unit)
                self._items[item].SetCoefficient(self._variable(UNDONE), 1)
                for row, spent in zip(budgets, (tasks.spending[item] / self._totals).tolist(), strict=True):
                    row.SetCoefficient(share, -spent)
        self._first_column = solver.NumVariables()
        self.columns: dict[Column, None] = {}
        self.times: Floats = np.zeros(0)
        """Given to each column, when it was last solved."""
        self.effort = 0
        """Of the last solve: its pivots and its loading, times the size of the program."""

    def add(self, column: Column) -> bool:
        """Says whether it is new."""
        if column in self.columns:
            return False
        self.columns[column], time = None, self._variable()
        self._slices[column[0]].SetCoefficient(time, -1)
        for item in column[1]:
            self._items[item].SetCoefficient(time, 1)
        return True

    def solve(self, seconds: float) -> Solution | None:
        """None if GLOP finds no optimum."""
        solver, response = self._solver, linear_solver_pb2.MPSolutionResponse()
        solver.SetTimeLimit(int(1000 * min(seconds, 3600)) + 1)
        if solver.Solve() != solver.OPTIMAL:
            return None
        solver.FillSolutionResponseProto(response)
        self.effort = (solver.iterations() + 20) * (solver.NumVariables() + solver.NumConstraints())
        self.times = np.array(response.variable_value)[self._first_column :]
        ends = np.cumsum([len(self._items), len(self._slices), len(self._totals)])
        weights, capacities, prices, _ = np.split(np.array(response.dual_value).clip(0), ends)
        stretch = response.objective_value * self._unit / self._total
        return Solution(stretch, weights, prices * self._unit / self._totals, capacities)

    def _variable(self, cost: float = 0.0) -> pywraplp.Variable:
        variable = self._solver.NumVar(0, self._infinity, "")
        if cost:
            self._solver.Objective().SetCoefficient(variable, cost)
        return variable
