"""The general decoder against the one in plain Python, and against the verifier."""

import numpy as np

from heuristics.construct import first_schedule, placement
from heuristics.kernels.placing import place_all
from heuristics.kernels.tables import Index, tabulate, workspace
from heuristics.kernels.timetable import UNMIRRORED, new_draft, timetable
from instances import verify
from instances.presolve.reduction import ImpossibleError, reduce
from tests.naive_general import random_project


def decodings():
    for seed in range(1500):
        instance, rng = random_project(seed, size=7), np.random.default_rng(seed)
        try:
            problem = reduce(instance)
        except ImpossibleError:
            continue
        if problem.timing is not None:
            modes = [int(rng.integers(len(row))) for row in problem.modes]
            if first_schedule.repair(problem, modes):
                yield instance, problem, modes, rng


def decode(problem, order, modes, rng, mirror=UNMIRRORED):
    tables, finish = tabulate(problem), np.zeros(problem.size, np.int64)
    order, rows = np.array(order, Index), tables.first_mode[:-1] + np.array(modes, Index)
    arguments = tables, workspace(tables, rng), timetable(problem), new_draft(problem.size)
    makespan, lateness = place_all(
        *arguments, mirror, (placement.PATIENCE - 1) * problem.size, order, rows, finish
    )
    return order.tolist(), finish.tolist(), makespan, lateness


def test_forward_it_equals_the_plain_decoder_and_backward_it_mirrors_it():
    valid = late = mirrored = 0
    for instance, problem, modes, rng in decodings():
        order, finish, makespan, lateness = decode(problem, rng.permutation(problem.size), modes, rng)
        assert all(order.index(p) < order.index(a) for a in order for p in problem.predecessors[a])
        plain = placement.serial(problem, order, modes)
        assert (plain is None) == (lateness > 0)
        late += plain is None
        if plain is None:
            continue
        valid += 1
        assert (problem.finishing_at(modes, finish), makespan) == (plain, problem.makespan(plain))
        assert verify.violations(instance, problem.restore(plain)) == []

        # Justified to the right, each activity lies no earlier, and that too is a valid schedule.
        by_finish = sorted(order, key=finish.__getitem__)[::-1]
        mended, backward, _, _ = decode(problem, by_finish, modes, rng, mirror=makespan)
        if mended == by_finish and not problem.windows.looped and min(problem.timing.last_starts) > makespan:
            right = type(plain)(plain.modes, tuple(makespan - time for time in backward))
            if all(lag.implies_plain for lag in problem.timing.lags):
                mirrored += 1
                assert all(new >= old for new, old in zip(right.starts, plain.starts, strict=True))
                assert verify.violations(instance, problem.restore(right)) == []
    assert min(valid, late, mirrored) > 20
