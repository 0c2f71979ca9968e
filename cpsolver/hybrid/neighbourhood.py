"""Large neighbourhood search: CP-SAT on small stretches of the incumbent, in calls of milliseconds."""

from cpsolver.exact import windows
from cpsolver.hybrid.subsolver import Subsolver
from heuristics.evolution.standing import Standing, Stretch
from heuristics.run import Run
from instances.model.schedule import Schedule
from instances.problem.objective import RADIX


class NeighbourhoodSearch(Subsolver):
    """Reschedules random windows, modes and all. They grow after a proof, and else shrink."""

    name, share = "windows", 0.1
    LEAST_SHARE, MOST_SHARE = 0.01, 0.3
    REWARD, DECAY = 2.0, 0.93
    SECONDS = 0.05
    SMALLEST, FIRST_SIZE = 6, 20
    GROWTH = 1.15

    def __init__(self, run: Run, standing: Standing) -> None:
        super().__init__(run)
        self._standing, self._turn = standing, 0
        self._sizes = dict.fromkeys((True, False), float(self.FIRST_SIZE))

    def claim(self) -> float:
        return self.share if self.run.incumbent.schedule else 0.0

    def step(self, allowance: float) -> float:
        gain, seconds = self.improve()
        share = self.share * (self.REWARD if gain else self.DECAY)
        self.share = min(max(share, self.LEAST_SHARE), self.MOST_SHARE)
        return seconds

    def improve(self) -> tuple[float, float]:
        """One window: the gain, and the seconds."""
        run, kinds = self.run, self._standing.kinds()
        sliding = kinds[self._turn % len(kinds)]
        size, gain, proved = min(self._sizes[sliding], run.problem.size), 0.0, False
        self._turn += 1
        if stretch := self._standing.stretch(round(size), sliding=sliding):
            found, proved = self._solve(stretch)
            gain = self._merge(stretch, found) if found else 0.0
        self._sizes[sliding] = max(size * self.GROWTH if proved else size / self.GROWTH, self.SMALLEST)
        return gain, self.SECONDS / 4 if proved else self.SECONDS

    def _merge(self, stretch: Stretch, found: Schedule) -> float:
        """Where nothing slides the whole is valid as it is, and the decoder need not give its times back."""
        gain, incumbent = self._standing.merge(stretch, found, self.name), self.run.incumbent
        before = incumbent.value
        if not stretch.sliding and incumbent.offer(stretch.part.merge(found), self.name):
            gain += self._standing.gain(before, incumbent.value)
        return gain

    def _solve(self, stretch: Stretch) -> tuple[Schedule | None, bool]:
        """Level by level until one gains. Also says whether CP-SAT finished in time."""
        run, state, part = self.run, stretch.state, stretch.part
        first, bound, _ = run.incumbent.open_level()
        most_gain = state.value - bound if run.problem.objective.plain else RADIX
        for level in [0] if stretch.sliding else range(min(first, state.depth - 1), state.depth):
            found, answer = windows.improve(run, part, most_gain, self.SECONDS, level)
            if found or not answer.complete:
                return found, answer.complete
        return None, True
