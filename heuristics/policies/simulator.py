"""Runs the kernel in threads, on batches that are short enough to stop between."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from heuristics.kernels.compiler import load
from heuristics.kernels.tables import Floats, Index, Indices
from heuristics.policies.chain import GATED_BY, ON_CHAIN
from heuristics.policies.durations import Durations
from heuristics.policies.network import tabulate
from heuristics.policies.policy import Policy
from heuristics.policies.simulation import MODES, simulate
from heuristics.policies.state import new_state
from instances.problem import Problem
from instances.problem.constraints import Lag

BATCH = 1 << 16
"""Activities simulated in one call of the kernel, which then takes some ten milliseconds."""

_UNTRACED = np.zeros((0, 0)), np.zeros((0, 0, 0), np.int32)


class Histories(NamedTuple):
    """What happened in some scenarios: [scenario] for `makespans`, and otherwise [scenario, activity]."""

    makespans: Floats
    durations: Floats
    starts: Floats
    finishes: Floats
    critical: NDArray[np.int32]
    gated_by: NDArray[np.int32]


class Simulator:
    """Its answers do not depend on the number of workers."""

    def __init__(
        self, problem: Problem, durations: Durations, pool: Executor, workers: int, links: Sequence[Lag] = ()
    ) -> None:
        self.problem, self.durations, self.workers = problem, durations, workers
        self.network = tabulate(problem, durations, links)
        self._pool, self._states = pool, [new_state(self.network) for _ in range(workers)]

    def load(self) -> None:
        nothing = np.zeros((0, 0))
        load(
            simulate, self.network, self._states[0], np.zeros((0, 0, 0), Index), nothing, nothing, *_UNTRACED
        )

    def with_links(self, links: Sequence[Lag]) -> "Simulator":
        return Simulator(self.problem, self.durations, self._pool, self.workers, links) if links else self

    def player(self, policy: Policy) -> Callable[[Floats], Floats]:
        """From scenarios to the makespans under a policy that has links in place of gates."""
        linked, rows = self.with_links(policy.links), policy.row(self.problem)[None]

        def play(scenarios: Floats) -> Floats:
            found, shares = np.empty(len(scenarios)), self._shares(len(scenarios))
            linked._run([(rows.copy(), scenarios[each], found[None, each], *_UNTRACED) for each in shares])
            return found

        return play

    def makespans(self, policies: Indices, scenarios: Floats) -> Floats:
        """[policy, scenario]"""
        found = np.empty((len(policies), len(scenarios)))
        self._run(
            [(policies[rows], scenarios, found[rows], *_UNTRACED) for rows in self._shares(len(policies))]
        )
        return found

    def scenarios(self, count: int, random: np.random.Generator) -> Iterator[Floats]:
        """So many fresh ones, a batch at a time."""
        step = max(BATCH // len(self.network.modes), 1) * self.workers
        return (self.durations.draw(min(step, count - done), random) for done in range(0, count, step))

    def histories(self, policy: Indices, scenarios: Floats) -> Histories:
        count, size = len(scenarios), self.problem.size
        makespans, times = np.empty(count), np.empty((count, 2 * size))
        causes = np.empty((count, 2, size), np.int32)
        self._run(
            [
                (policy[None].copy(), scenarios[rows], makespans[None, rows], times[rows], causes[rows])
                for rows in self._shares(count)
            ]
        )
        ends = times[:, 0::2], times[:, 1::2]
        return Histories(
            makespans, scenarios[:, policy[MODES]], *ends, causes[:, ON_CHAIN], causes[:, GATED_BY]
        )

    def _shares(self, count: int) -> list[slice]:
        each = -(-count // self.workers)
        return [slice(first, first + each) for first in range(0, count, each)]

    def _run(self, calls: list[tuple[Indices, Floats, Floats, Floats, NDArray[np.int32]]]) -> None:
        own, *others = (
            (self.network, state, *call) for state, call in zip(self._states, calls, strict=False)
        )
        waiting = [self._pool.submit(simulate, *arguments) for arguments in others]
        simulate(*own)
        for call in waiting:
            call.result()
