"""Both decoders on projects beyond the classic model, against the one in plain Python and the verifier."""

import numpy as np
import pytest

from heuristics.construct import first_schedule, serial
from heuristics.kernels import FAST, dates, decoding, form
from heuristics.kernels.crews import Hiring
from heuristics.kernels.placing import place_all
from heuristics.kernels.staff import MEMBER
from heuristics.kernels.tables import BACKWARD, FORWARD, Index, tabulate, workspace
from heuristics.kernels.timetable import timetable
from instances import verify
from instances.model.schedule import Schedule
from instances.presolve.reduction import ImpossibleError, reduce
from tests.naive_general import random_project


def decodings():
    for seed in [*range(1500), *range(10_000, 10_400)]:
        instance, rng = random_project(seed, size=7), np.random.default_rng(seed)
        try:
            problem = reduce(instance)
        except ImpossibleError:
            continue
        if problem.features:
            modes = [int(rng.integers(len(row))) for row in problem.modes]
            if first_schedule.repair(problem, modes):
                yield instance, problem, modes, rng


def decode(problem, order, modes, rng, mirror=None):
    tables, finish = tabulate(problem, packed=False), np.zeros(problem.size, np.int64)
    order, rows = np.array(order, Index), tables.first_mode[:-1] + np.array(modes, Index)
    work, direction = workspace(tables, rng), FORWARD if mirror is None else BACKWARD
    work.mirror[0] = mirror or 0
    arguments = tables, work, timetable(problem), None, Hiring(0.0, 0.0), direction
    makespan, lateness = place_all(
        *arguments, (serial.PATIENCE - 1) * problem.size, order, rows, np.zeros(0, MEMBER), finish
    )
    return order.tolist(), finish.tolist(), makespan, lateness


def test_forward_it_equals_the_plain_decoder_and_backward_it_mirrors_it():
    valid = late = mirrored = 0
    for instance, problem, modes, rng in decodings():
        order, finish, makespan, lateness = decode(problem, rng.permutation(problem.size), modes, rng)
        assert all(order.index(p) < order.index(a) for a in order for p in problem.windows.predecessors[a])
        plain = serial.serial(problem, order, modes)
        plain = plain if plain and problem.makespan(plain) <= problem.horizon else None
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
        if mended == by_finish and not problem.looped and min(problem.last_starts) > makespan:
            right = type(plain)(plain.modes, tuple(makespan - time for time in backward))
            if all(lag.implies_plain for lag in problem.lags):
                mirrored += 1
                assert all(new >= old for new, old in zip(right.starts, plain.starts, strict=True))
                assert verify.violations(instance, problem.restore(right)) == []
    assert min(valid, late, mirrored) > 20


@pytest.mark.parametrize("packed", [True, False])
def test_the_fast_decoder_keeps_dates_and_varying_capacities_as_the_general_one_does(packed):
    late = on_time = moved = 0
    for instance, problem, modes, rng in decodings():
        if form(problem) != FAST:
            continue
        tables, finish = tabulate(problem, packed=packed), np.zeros(problem.size, np.int64)
        work, rows = workspace(tables, rng), tables.first_mode[:-1] + np.array(modes, Index)
        assert bool(tables.periods) == packed
        order, expected, makespan, lateness = decode(problem, rng.permutation(problem.size), modes, rng)
        decoding.serial(tables, work, FORWARD, np.array(order, Index), rows, finish)
        assert (finish.tolist(), *dates.assess(tables, FORWARD, rows, finish)) == (
            expected,
            makespan,
            lateness,
        )
        late, on_time = late + (lateness > 0), on_time + (lateness == 0)

        work.mirror[0] = mirror = int(rng.integers(problem.horizon + 1))
        order, expected, *_ = decode(problem, order[::-1], modes, rng, mirror)
        decoding.serial(tables, work, BACKWARD, np.array(order, Index), rows, finish)
        assert finish.tolist() == expected
        makespan, lateness = dates.assess(tables, BACKWARD, rows, finish)
        if not lateness and not len(tables.shortages):
            moved += 1
            right = Schedule(tuple(modes), tuple((makespan - finish).tolist()))
            assert verify.violations(instance, problem.restore(right)) == []
    assert min(late, on_time, moved) > 3
