"""Large neighbourhood search: CP-SAT on small stretches of the incumbent, in calls of milliseconds."""

from cpsolver.exact import stretches, windows
from cpsolver.hybrid.subsolver import Subsolver
from heuristics.evolution.standing import Standing
from heuristics.run import Run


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
        self._standing, self._size = standing, float(self.FIRST_SIZE)

    def claim(self) -> float:
        return self.share if self.run.incumbent.schedule else 0.0

    def step(self, allowance: float) -> float:
        gain, seconds = self.improve()
        share = self.share * (self.REWARD if gain else self.DECAY)
        self.share = min(max(share, self.LEAST_SHARE), self.MOST_SHARE)
        return seconds

    def improve(self) -> tuple[float, float]:
        """One window: the gain, and the seconds."""
        run, size, gain, proved = self.run, min(self._size, self.run.problem.size), 0.0, False
        if stretch := self._standing.stretch(round(size)):
            part = stretch.part
            if stretches.affordable(part.problem, part.problem.value(part.schedule)):
                found, answer = windows.improve(
                    run, part, stretch.state.value - run.incumbent.lower_bound, self.SECONDS
                )
                gain, proved = (
                    self._standing.merge(stretch, found, self.name) if found else 0,
                    answer.complete,
                )
        self._size = max(size * self.GROWTH if proved else size / self.GROWTH, self.SMALLEST)
        return gain, self.SECONDS / 4 if proved else self.SECONDS
