"""The parts in which CP-SAT looks for schedules, in calls of milliseconds."""

from cpsolver.exact import modes, windows
from heuristics.construct import first_schedule
from heuristics.construct.justify import by_start
from heuristics.run import Run


class ChoosingModes:
    """Until there is a schedule: find modes that keep the budgets, or prove that none do."""

    name, threads = "modes", 1
    SHARE = 0.5
    FIRST_SECONDS = 0.05
    GROWTH = 2

    def __init__(self, run: Run) -> None:
        self._run, self._seconds = run, self.FIRST_SECONDS
        self._wanted = bool(run.problem.budgets)

    def share(self) -> float:
        return self.SHARE if self._wanted and self._run.incumbent.schedule is None else 0.0

    def step(self, allowance: float) -> float:
        run, seconds = self._run, self._seconds
        chosen = modes.Solver(run)([[0] * len(options) for options in run.problem.modes], seconds)
        if chosen is not None and (schedule := first_schedule.build(run.problem, chosen)):
            run.incumbent.offer(schedule, self.name)
        self._wanted, self._seconds = chosen is None, seconds * self.GROWTH
        return min(seconds, run.exact_limit or seconds)


class Windowing:
    """Reschedules random windows of the incumbent, modes and all. They grow after a proof, else shrink."""

    name, threads = "windows", 1
    LEAST_SHARE, FIRST_SHARE, MOST_SHARE = 0.003, 0.02, 0.1
    REWARD, DECAY = 2.0, 0.85
    SECONDS = 0.03
    SMALLEST, FIRST_SIZE = 6, 20
    GROWTH = 1.15

    def __init__(self, run: Run) -> None:
        self._run, self._solve = run, windows.Solver(run)
        self._share, self._size = self.FIRST_SHARE, float(self.FIRST_SIZE)

    def share(self) -> float:
        return 0.0 if self._run.incumbent.schedule is None else self._share

    def step(self, allowance: float) -> float:
        run, schedule = self._run, self._run.incumbent.schedule
        assert schedule is not None
        size = min(round(self._size), run.problem.size)
        first = int(run.random.integers(run.problem.size - size + 1))
        window = by_start(run.problem, schedule)[first : first + size]
        found, proved = self._solve(schedule, window, self.SECONDS, free_modes=True)
        gained = run.incumbent.offer(found, self.name)
        self._share = min(
            max(self._share * (self.REWARD if gained else self.DECAY), self.LEAST_SHARE), self.MOST_SHARE
        )
        self._size = max(size * self.GROWTH if proved else size / self.GROWTH, self.SMALLEST)
        return self.SECONDS / 4 if proved else self.SECONDS
