"""Talbot's time-indexed model: a binary variable for each activity, mode and start.

The numbers of the constraints are those of Zamani (2019), section 2.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from ortools.math_opt.model_pb2 import ModelProto

from instances.model.schedule import Schedule
from instances.problem import Mode, Problem

Integers = NDArray[np.int64]


class Block(NamedTuple):
    """The variables of one mode: one for each of the `starts`, numbered from `column`."""

    activity: int
    mode: int
    option: Mode
    starts: range
    column: int


class Row(NamedTuple):
    """`least <= sum(coefficients * variables[columns]) <= most`"""

    columns: Integers
    coefficients: Integers
    least: float
    most: float


class TimeIndexedModel:
    """The schedules with a makespan from `shortest` to `longest`. Its size is known before it is built."""

    def __init__(self, problem: Problem, shortest: int, longest: int) -> None:
        self._problem = problem
        self._end = problem.size
        """A dummy activity after all others, whose start is the makespan."""
        self._links = [(before, a) for a, row in enumerate(problem.windows.predecessors) for before in row]
        self._links += [(a, self._end) for a, row in enumerate(problem.successors) if not row]
        spans = [
            (
                a,
                mode,
                option,
                range(problem.windows.heads[a], longest - problem.windows.tails[a] - option.duration + 1),
            )
            for a, options in enumerate(problem.modes)
            for mode, option in enumerate(options)
        ]
        nothing = Mode(0, (0,) * len(problem.capacities), (0,) * len(problem.budgets), 0)
        spans.append((self._end, 0, nothing, range(shortest, longest + 1)))
        *columns, self.variables = accumulate((len(span[-1]) for span in spans), initial=0)
        self._blocks = [Block(*span, column) for span, column in zip(spans, columns, strict=True)]

    @cached_property
    def nonzeros(self) -> int:
        """How many coefficients the constraints have."""
        links = np.bincount(np.ravel(self._links)).tolist()
        total = 0
        for activity, _, option, starts, _ in self._blocks:
            held = option.duration * sum(map(bool, option.demands))
            total += len(starts) * (1 + links[activity] + held + sum(map(bool, option.nonrenewable)))
        return total

    def build(self, stop: Callable[[], bool]) -> ModelProto | None:
        """The programme, which minimises the start of the end (2.1). None if told to stop first."""
        model, end = ModelProto(), self._blocks[-1]
        model.variables.ids.extend(range(self.variables))
        model.variables.lower_bounds.extend([0] * self.variables)
        model.variables.upper_bounds.extend([1] * self.variables)
        model.variables.integers.extend([True] * self.variables)
        model.objective.linear_coefficients.ids.extend(range(end.column, self.variables))
        model.objective.linear_coefficients.values.extend(end.starts)
        for row in self.rows():
            if stop():
                return None
            _add(model, row)
        return model

    def rows(self) -> Iterator[Row]:
        blocks, problem = self._blocks, self._problem
        block_of = np.repeat(np.arange(len(blocks)), [len(block.starts) for block in blocks])
        start = np.concatenate([np.arange(block.starts.start, block.starts.stop) for block in blocks])
        finish = start + np.array([block.option.duration for block in blocks])[block_of]
        firsts = [block.column for block in blocks if block.mode == 0]
        own = np.split(np.arange(self.variables), firsts[1:])

        for columns in own:  # 2.2: each activity starts once
            yield Row(columns, np.ones_like(columns), 1, 1)
        for before, after in self._links:  # 2.3: after its predecessors finish
            columns = np.concatenate([own[before], own[after]])
            yield Row(columns, np.concatenate([finish[own[before]], -start[own[after]]]), -np.inf, 0)
        for resource, capacity in enumerate(problem.capacities):  # 2.4: within each capacity in each period
            demand = np.array([block.option.demands[resource] for block in blocks])[block_of]
            for columns in _running(np.flatnonzero(demand), start, finish):
                yield Row(columns, demand[columns], -np.inf, capacity)
        for budget, total in enumerate(problem.budgets):  # 2.5: within each budget
            cost = np.array([block.option.nonrenewable[budget] for block in blocks])[block_of]
            yield Row(np.flatnonzero(cost), cost[cost > 0], -np.inf, total)

    def read(self, chosen: Iterable[int]) -> Schedule:
        """The schedule in which these variables are 1."""
        modes, starts = [0] * (self._end + 1), [0] * (self._end + 1)
        firsts = np.array([block.column for block in self._blocks])
        for column in chosen:
            block = self._blocks[np.searchsorted(firsts, column, side="right") - 1]
            modes[block.activity], starts[block.activity] = block.mode, block.starts[column - block.column]
        return Schedule(tuple(modes[:-1]), tuple(starts[:-1]))


def _add(model: ModelProto, row: Row) -> None:
    constraints, matrix = model.linear_constraints, model.linear_constraint_matrix
    number, rising = len(constraints.ids), np.argsort(row.columns)
    constraints.ids.append(number)
    constraints.lower_bounds.append(row.least)
    constraints.upper_bounds.append(row.most)
    matrix.row_ids.extend([number] * len(rising))
    matrix.column_ids.extend(row.columns[rising].tolist())
    matrix.coefficients.extend(row.coefficients[rising].tolist())


def _running(columns: Integers, start: Integers, finish: Integers) -> Iterator[Integers]:
    """For each period, those of the variables that would be under way in it, if there are any."""
    columns = columns[np.argsort(start[columns], kind="stable")]
    start, finish = start[columns], finish[columns]
    longest = int((finish - start).max(initial=0))
    for period in range(int(finish.max(initial=0))):
        first, last = np.searchsorted(start, [period - longest, period], side="right")
        if len(under_way := columns[first:last][finish[first:last] > period]):
            yield under_way
