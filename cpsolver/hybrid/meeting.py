"""The parts for general problems: a first schedule under deadlines, and patience with a large model."""

from cpsolver.exact import conflicts, engine
from cpsolver.exact.stretches import affordable
from cpsolver.hybrid.dispatcher import Part
from cpsolver.results.claim import Row
from cpsolver.solving import warm_start
from heuristics.run import Run
from instances.analysis.rules import Relaxer, all_rules


class Meeting:
    """CP-SAT schedules only the activities that could not simply come last, which in a large plan are few."""

    name, threads = "deadlines", 1
    SHARE = 0.5
    FIRST_SECONDS = 0.2
    GROWTH = 4

    def __init__(self, run: Run) -> None:
        self._run, self._seconds, self._share = run, self.FIRST_SECONDS, self.SHARE
        instance = run.incumbent.instance
        self.core = Relaxer(instance).keeping(all_rules(instance))[0]

    def share(self) -> float:
        return self._share if self._run.incumbent.schedule is None else 0.0

    def step(self, allowance: float) -> float:
        run, seconds, instance = self._run, self._seconds, self._run.incumbent.instance
        schedule, impossible = conflicts.attempt(run, self.core, seconds)
        if impossible:
            run.incumbent.raise_bound(run.problem.horizon + 1, engine.SOURCE)
        elif schedule is not None:
            placed = zip(self.core.activities, schedule.starts, schedule.modes, strict=True)
            rows = {activity.id: Row(activity.id, start, mode + 1, None) for activity, start, mode in placed}
            warm_start.offer([rows.get(activity.id) for activity in instance.activities], run, self.name)
        if schedule is not None or seconds > min(allowance, run.exact_limit or allowance):
            self._share = 0.0
        self._seconds *= self.GROWTH
        return min(seconds, run.exact_limit or seconds)


class OnceAffordable:
    """Holds a part back until the incumbent is so short that the model spells out few enough breaks."""

    def __init__(self, run: Run, part: Part) -> None:
        self.name, self.threads = part.name, part.threads
        self._run, self._part = run, part
        self._tried, self._affordable = -1, False

    def share(self) -> float:
        if not self._affordable and self._tried != (makespan := self._run.incumbent.makespan):
            self._tried, self._affordable = makespan, affordable(self._run.problem, makespan)
        return self._part.share() if self._affordable else 0.0

    def step(self, allowance: float) -> float:
        return self._part.step(allowance)
