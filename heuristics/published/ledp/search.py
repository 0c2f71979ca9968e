"""What the layers share: the best solution so far, and a way to run a kernel within the limits."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np

from heuristics.kernels import compiler, lists
from heuristics.kernels.compiler import inline
from heuristics.kernels.tables import (
    Index,
    Indices,
    Integers,
    Tables,
    Workspace,
    tabulate,
    to_list,
    to_schedule,
    workspace,
)
from heuristics.run import Run
from instances.model.schedule import Schedule

BATCH_PLACEMENTS = 100_000
"""A few milliseconds' worth, after which the clock and Ctrl-C are looked at."""
UNSOLVED = np.iinfo(np.int64).max


class Solution(NamedTuple):
    order: Indices
    modes: Indices
    finish: Integers
    makespan: Integers
    """One number."""


class Batch(NamedTuple):
    """A kernel's share of a loop: the steps from `first` up to `last`, building at most `schedules`."""

    first: int
    last: int
    schedules: int


class Search:
    """`best` is the paper's W, and `trial` is scratch."""

    def __init__(self, run: Run) -> None:
        self.run = run
        self.tables = tabulate(run.problem)
        self.work = workspace(self.tables, run.random)
        self.best, self.trial = blank(self.tables), blank(self.tables)
        self.layers: dict[str, dict[str, float | None]] = {}
        """For each layer that is on, what it reached, gained and spent, in the project's own periods."""
        self._source = ""

    @property
    def makespan(self) -> int:
        return int(self.best.makespan[0])

    @property
    def schedule(self) -> Schedule:
        return to_schedule(self.run.problem, self.tables, self.best.modes, self.best.finish)

    @contextmanager
    def layer(self, name: str) -> Iterator[None]:
        """Credit what is found within to this layer."""
        budget, period = self.run.budget, self.run.problem.period
        self._source, before, schedules, seconds = name, self.makespan, budget.schedules, budget.seconds
        yield
        self.layers[name] = {
            "makespan": None if self.makespan == UNSOLVED else self.makespan * period,
            "gain": None if before == UNSOLVED else (before - self.makespan) * period,
            "schedules": budget.schedules - schedules,
            "seconds": round(budget.seconds - seconds, 6),
        }

    def adopt(self, schedule: Schedule) -> bool:
        """Make this the best if it is shorter, and say whether it was."""
        best, finishes = self.best, self.run.problem.finishes(schedule)
        if max(finishes) >= self.makespan:
            return False
        best.order[:], best.modes[:] = to_list(self.tables, schedule)
        best.finish[:], best.makespan[0] = finishes, max(finishes)
        self.run.incumbent.offer(schedule, self._source)
        return True

    def repeat(self, kernel: Callable[..., None], steps: int, cost: int, *arguments: object) -> bool:
        """Have a kernel do `steps` steps of at most `cost` schedules each. Says whether the best improved.

        It is called as `kernel(tables, work, best, trial, batch, *arguments)` until the run is over.
        """
        run, size, before = self.run, self.tables.size, self.makespan
        shared = self.tables, self.work, self.best, self.trial
        if not run.over:
            with run.budget.paused():
                compiler.load(kernel, *shared, Batch(0, 0, 0), *arguments)
        stride = max(BATCH_PLACEMENTS // (cost * size), 1)
        for first in range(0, steps, stride):
            if run.over:
                break
            last = min(first + stride, steps)
            reserved = run.budget.reserve((last - first) * cost * size)
            self.work.placements[0] = 0
            kernel(*shared, Batch(first, last, reserved // size), *arguments)
            run.budget.settle(reserved, int(self.work.placements[0]))
            if self.makespan < run.incumbent.value:
                run.incumbent.offer(self.schedule, self._source)
        return self.makespan < before


def blank(tables: Tables) -> Solution:
    size = tables.size
    return Solution(
        np.zeros(size, Index), np.zeros(size, Index), np.zeros(size, np.int64), np.full(1, UNSOLVED)
    )


@inline
def affords(tables: Tables, work: Workspace, batch: Batch, schedules: int) -> bool:
    """Whether the batch may build this many more."""
    return bool(work.placements[0] <= (batch.schedules - schedules) * tables.size)


@inline
def keep_if_shorter(best: Solution, trial: Solution, makespan: int) -> bool:
    if makespan >= best.makespan[0]:
        return False
    lists.copy(trial.order, best.order)
    lists.copy(trial.modes, best.modes)
    lists.copy(trial.finish, best.finish)
    best.makespan[0] = makespan
    return True
