"""The linear program over feasible sets, as a subsolver."""

from collections.abc import Iterator
from functools import cached_property

from cpsolver.exact import relaxation
from cpsolver.exact.feasible_sets import slices
from cpsolver.exact.feasible_sets.generation import Generation, Proof
from cpsolver.exact.feasible_sets.tasks import Tasks, Timed, countable
from cpsolver.hybrid.subsolver import Subsolver
from heuristics.pricing import pricer
from heuristics.run import Run
from instances.presolve.bounds import Bottleneck, critical_path_bound
from instances.presolve.energy import Energy

Steps = Iterator[float]
"""Work in pieces, each of which gives its seconds."""


class FeasibleSets(Subsolver):
    """First over all time, which gives a derived resource. Then over slices of time, to refute makespans."""

    SHARE = 0.15
    name = "sets"
    UP_TO = 5000
    """Activities. The program sees too few of any more."""
    QUICK_UP_TO = 400
    """Activities. With more, the rounds are slow and the search needs the time."""
    PATIENCE = 2.0
    """So many seconds without a gain halve the share."""
    IMPATIENCE = 3
    """A round whose pricing does not finish counts so many times more."""
    WORTHWHILE = 0.01
    """A gain, as a share of the bound. If neither that nor half the gap can be had, the share shrinks."""
    LEAST_SHARE = 0.03
    FINEST = 0.001
    """No stride is a smaller share of the bound."""
    RELAXATION_SECONDS = 0.25
    SECONDS_PER_ACTIVITY = 5e-5

    def __init__(self, run: Run) -> None:
        super().__init__(run)
        with run.budget.paused():
            pricer.load()
        self.share = self._full_share = self.SHARE * min(self.QUICK_UP_TO / run.problem.size, 1)
        self._steps, self._proved, self._idle, self._hope = self._work(), 0, 0.0, 1.0

    def step(self, allowance: float) -> float:
        if (seconds := next(self._steps, None)) is None:
            self.share = 0.0
            return 0.0
        self._idle += seconds
        self.share = max(self._full_share * self._hope, self.LEAST_SHARE) / (1 + self._idle / self.PATIENCE)
        return seconds

    @property
    def _range(self) -> tuple[int, int]:
        """The makespans that are still open."""
        incumbent = self.run.incumbent
        shortest, longest = self.run.problem.makespans(incumbent.lower_bound, incumbent.value - 1)
        return max(shortest, self._proved), longest

    def _work(self) -> Steps:
        run = self.run
        energy = Energy(run.problem, self._range[1])
        if not countable(energy):
            return
        tasks, schedule = Tasks(energy), run.incumbent.schedule
        if not tasks.lengths.any():
            return
        sets = tasks.running(schedule) if schedule else []
        yield run.problem.size * self.SECONDS_PER_ACTIVITY
        start = tasks.first_weights, 0 * tasks.budgets
        generation = Generation(tasks, slices.whole(tasks, self._range[0]), sets, *start)
        yield from self._over_all_time(generation, tasks, energy)
        yield from self._in_slices(generation.sets() or sets, generation.best, tasks)

    def _over_all_time(self, generation: Generation, tasks: Tasks, energy: Energy) -> Steps:
        length, used = int(generation.slices.lengths[0]), generation.best
        while not generation.stuck and generation.ceiling * length > tasks.measure.worked(self._range[0]):
            generation.round(self.run.budget.seconds_left)
            best, known = generation.best, max(tasks.measure.worked(self._range[0]), 1)
            self._hope = max(self._worth(generation.ceiling * length / known - 1), self._sliced)
            if best is not used and best.stretch * length > known * (1 - self.WORTHWHILE):
                used, derived = best, tasks.derived(best.weights, best.capacity)
                self._record(energy.bound([derived], self._range[0]))
                self._record(tasks.blamed(best.weights, tasks.measure.reach(-(-best.work // best.capacity))))
            yield self._taken(generation)
        if self.run.problem.multi_mode and (best := generation.best).stretch > 1 - self.WORTHWHILE:
            derived = tasks.derived(best.weights, best.capacity)
            yield relaxation.bound(self.run, self.RELAXATION_SECONDS, [derived]).seconds

    def _in_slices(self, sets: list[Timed], proof: Proof, tasks: Tasks) -> Steps:
        """In strides that lengthen with each refutation, up to half of what is left below a failure."""
        stride, too_long = max(round(4 * self.FINEST * self._range[0]), 1), self._range[1] + 1
        while True:
            shortest, longest = self._range
            if (room := min(too_long, longest + 1) - shortest) <= self.FINEST * shortest:
                return
            trial = shortest + min(stride - 1, room // 2)
            if (cut := slices.cut(tasks, trial)) is None:
                self._record(Bottleneck(trial + 1))
                stride *= 2
                continue
            generation = Generation(tasks, cut, sets, proof.weights, proof.prices)
            # Another subsolver may get past the trial meanwhile.
            while (
                not (generation.best.refutes or generation.stuck)
                and generation.ceiling > 1
                and trial >= self._range[0]
            ):
                yield self._taken(generation)
                generation.round(self.run.budget.seconds_left)
                self._hope = self._worth(generation.ceiling - shortest / (trial + 1)) * self._sliced
            sets = generation.sets() or sets
            if generation.best.refutes:
                proof = generation.best
                self._record(tasks.blamed(proof.weights, trial + 1))
                stride += stride // 2 + (generation.ceiling > 1 + 2 * self.WORTHWHILE) * (stride == 1)
            elif trial >= self._range[0]:
                too_long = trial
            yield self._taken(generation)

    @cached_property
    def _sliced(self) -> float:
        """The hope in slices. Where links fill little of the time, most of it is one slice."""
        return min(2 * critical_path_bound(self.run.problem) / max(self._range[0], 1), 1) ** 2

    def _taken(self, generation: Generation) -> float:
        seconds = generation.taken()
        self._idle += self.IMPATIENCE * seconds * generation.cut_short
        return seconds

    def _worth(self, gain: float) -> float:
        """Up to 1."""
        shortest, longest = self._range
        return min(gain / min(self.WORTHWHILE, max(longest + 1 - shortest, 1) / (2 * shortest + 1)), 1)

    def _record(self, bottleneck: Bottleneck) -> None:
        """Lengths on a calendar hold only for the makespans that were open, so no more is refuted."""
        shortest, longest = self._range
        if (bound := min(bottleneck.bound, longest + 1)) > shortest:
            self._proved, self._idle = bound, 0.0
            self.run.incumbent.blame(bottleneck._replace(bound=bound), self.name)
