import numpy as np
import pytest

from heuristics.construct.serial import left_justify
from heuristics.kernels import decoding, lists
from heuristics.kernels.tables import BACKWARD, FORWARD, tabulate, to_list, to_schedule, workspace
from instances import verify
from instances.model import Activity, Instance, Resource
from instances.presolve.reduction import reduce
from tests import naive


def cases(packed, direction=FORWARD, longest=6, count=40):
    """Random lists and modes, twice for each workspace so that a stale profile would show."""
    for instance, problem in naive.random_problems(count, size=16, longest=longest, budgets=False):
        tables, rng = tabulate(problem, packed=packed), np.random.default_rng(1)
        work = workspace(tables, rng)
        for _ in range(2):
            order, finish = tables.order.copy(), np.zeros(tables.size, np.int64)
            lists.sample(tables, work, direction, np.zeros(tables.size), 1, order)
            modes = rng.integers(tables.first_mode[:-1], tables.first_mode[1:]).astype(np.uint32)
            yield instance, problem, tables, work, order, modes, finish


@pytest.mark.parametrize("scheme", ["serial", "parallel"])
@pytest.mark.parametrize("direction", [FORWARD, BACKWARD])
@pytest.mark.parametrize(("packed", "longest"), [(True, 6), (True, 48), (False, 6)])
def test_decoders_agree_with_naive_ones(scheme, direction, packed, longest):
    for _, problem, tables, work, order, modes, finish in cases(packed, direction, longest, 25):
        assert bool(tables.periods) == packed
        placed = work.placements[0]
        makespan = getattr(decoding, scheme)(tables, work, direction, order, modes, finish)
        links = problem.successors if direction == BACKWARD else problem.windows.predecessors
        durations, demands = tables.duration[modes].tolist(), tables.demand[modes].tolist()
        expected = getattr(naive, scheme)(order.tolist(), links, durations, demands, problem.capacities)
        assert finish.tolist() == expected
        assert makespan == max(expected)
        assert work.placements[0] == placed + tables.size


@pytest.mark.parametrize("longest", [3, 10**4, 10**15])
def test_turn_is_a_stable_sort_of_the_reversed_list(longest):
    for _, _, tables, work, order, modes, finish in cases(True, longest=longest):
        makespan = decoding.serial(tables, work, FORWARD, order, modes, finish)
        expected = sorted(order[::-1].tolist(), key=lambda activity: -finish[activity])
        decoding.turn(work, order, finish, makespan)
        assert order.tolist() == expected


@pytest.mark.parametrize("longest", [6, 10**12])
def test_justification_gives_a_valid_left_justified_schedule_that_is_no_longer(longest):
    gained = 0
    for instance, problem, tables, work, order, modes, finish in cases(True, longest=longest):
        before = decoding.serial(tables, work, FORWARD, order, modes, finish)
        after = decoding.justify(tables, work, order, modes, finish, before)
        schedule = to_schedule(problem, tables, modes, finish)
        assert verify.violations(instance, problem.restore(schedule)) == []
        assert problem.makespan(schedule) == after <= before
        assert left_justify(problem, schedule) == schedule
        gained += before - after
    assert gained > 0


def test_a_backward_schedule_converts_to_a_forward_list():
    for instance, problem, tables, work, order, modes, finish in cases(True, BACKWARD):
        makespan = decoding.serial(tables, work, BACKWARD, order, modes, finish)
        schedule = to_schedule(problem, tables, modes, finish.max() - finish + tables.duration[modes])
        assert verify.violations(instance, problem.restore(schedule)) == []
        assert decoding.serial(tables, work, FORWARD, *to_list(tables, schedule), finish) <= makespan


@pytest.mark.parametrize("capacity", [255, 256, 65_535, 65_536, 2**40])
def test_capacities_at_the_edge_of_a_cell(capacity):
    demands = [capacity - 1, 1, 1, capacity]
    activities = [Activity(str(index), 1, {"r": demand}) for index, demand in enumerate(demands)]
    tables = tabulate(reduce(Instance(activities, [Resource("r", capacity=capacity)])))
    finish = np.zeros(4, np.int64)
    work = workspace(tables, np.random.default_rng(1))
    decoding.serial(tables, work, FORWARD, tables.order, tables.first_mode[:-1], finish)
    assert finish.tolist() == [1, 1, 2, 3]
