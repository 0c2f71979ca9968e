"""Large neighbourhood search: CP-SAT on windows of the incumbent, in calls of milliseconds."""

from cpsolver.exact import windows
from cpsolver.hybrid.subsolver import Subsolver
from heuristics.run import Run


class NeighbourhoodSearch(Subsolver):
    """Reschedules random windows of the incumbent, modes and all. They grow after a proof, else shrink."""

    name, share = "windows", 0.02
    LEAST_SHARE, MOST_SHARE = 0.003, 0.1
    REWARD, DECAY = 2.0, 0.85
    SECONDS = 0.03
    SMALLEST, FIRST_SIZE = 6, 20
    GROWTH = 1.15

    def __init__(self, run: Run) -> None:
        super().__init__(run)
        self._solve, self._size = windows.Solver(run), float(self.FIRST_SIZE)

    def claim(self) -> float:
        return 0.0 if self.run.incumbent.schedule is None else self.share

    def step(self, allowance: float) -> float:
        run, schedule = self.run, self.run.incumbent.schedule
        assert schedule is not None
        size = min(round(self._size), run.problem.size)
        first = int(run.random.integers(run.problem.size - size + 1))
        window = run.problem.by_start(schedule)[first : first + size]
        found, proved = self._solve(schedule, window, self.SECONDS, free_modes=True)
        gained = run.incumbent.offer(found, self.name)
        share = self.share * (self.REWARD if gained else self.DECAY)
        self.share = min(max(share, self.LEAST_SHARE), self.MOST_SHARE)
        self._size = max(size * self.GROWTH if proved else size / self.GROWTH, self.SMALLEST)
        return self.SECONDS / 4 if proved else self.SECONDS
