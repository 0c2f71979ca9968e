"""Shares the workers' time between the search and the exact subsolvers."""

import math
import threading
import time
from collections import Counter
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor

from cpsolver.hybrid.subsolver import Subsolver
from heuristics.run import Run

MOST_EXACT_SHARE = 0.8
"""What the exact subsolvers may have together, however promising they look."""
LEAST_SECONDS = 1e-5
HEAD_START = 0.0002
"""Seconds of search per activity before the others start, since a good incumbent makes their work easier."""


class Portfolio:
    """A free worker takes the first exact subsolver that is behind its share, or else the first search."""

    def __init__(self, run: Run, exact: Sequence[Subsolver], searches: Sequence[Subsolver]) -> None:
        self.seconds = dict.fromkeys((subsolver.name for subsolver in (*exact, *searches)), 0.0)
        self._run, self._exact, self._searches = run, exact, searches
        self._busy: Counter[str] = Counter()
        self._lock = threading.Lock()

    def work(self) -> dict[str, float]:
        """Until the run is over, on this thread and the run's other workers. Returns each one's seconds."""
        with ThreadPoolExecutor(self._run.workers, "rcpsp-cp") as pool:
            others = [pool.submit(self._work) for _ in range(self._run.workers - 1)]
            self._work()
        for other in others:
            other.result()
        return self.seconds

    def _work(self) -> None:
        try:
            while not self._run.over:
                subsolver, allowance = self._take()
                began = time.perf_counter()
                counted = subsolver.step(allowance)
                seconds = max(counted, LEAST_SECONDS if self._run.repeatable else time.perf_counter() - began)
                with self._lock:
                    self.seconds[subsolver.name] += seconds
                    self._busy[subsolver.name] -= 1
        finally:
            self._run.budget.stopped.set()

    def _take(self) -> tuple[Subsolver, float]:
        exact, search = self._exact, next(search for search in self._searches if search.claim())
        ahead = math.inf if self._run.repeatable else self._run.workers * self._run.budget.seconds_left
        with self._lock:
            total, shares = sum(self.seconds.values()), [subsolver.claim() for subsolver in exact]
            scale = MOST_EXACT_SHARE / max(sum(shares), MOST_EXACT_SHARE)
            started = total >= HEAD_START * self._run.problem.size
            for subsolver, share in zip(exact, shares, strict=True):
                behind = self.seconds[subsolver.name] < scale * share * total
                if started and behind and self._busy[subsolver.name] < subsolver.threads:
                    self._busy[subsolver.name] += 1
                    return subsolver, scale * share * (total + ahead) - self.seconds[subsolver.name]
            self._busy[search.name] += 1
            return search, ahead
