import numpy as np
import pytest

from heuristics.kernels.budgets import measure_slack
from heuristics.kernels.tables import BACKWARD, FORWARD
from heuristics.published.coa.batches import ENDLESS
from heuristics.published.hmoea.schemes import multi_mode_serial
from instances.model import Activity, Instance, Mode, Resource
from tests import naive
from tests.heuristics.specimens import indices, start


def schedule(search, direction, order, chosen, reserved=ENDLESS):
    tables, work = search.tables, search.work
    modes, finish = tables.first_mode[:-1] + indices(*chosen), np.zeros(tables.size, np.int64)
    assert measure_slack(tables, work, modes) == 0
    multi_mode_serial(tables, work, direction, indices(*order), modes, finish, reserved)
    return (modes - tables.first_mode[:-1]).tolist(), finish.tolist()


@pytest.mark.parametrize(
    ("order", "given", "reserved", "expected"),
    [
        ([0, 1], [0, 0], 3, ([0, 1], [2, 5])),  # the slow mode starts at once, and wins though it ends later
        ([1, 0], [0, 1], 3, ([0, 0], [3, 1])),  # both start at once, so the quick one wins
        ([0, 1], [0, 0], 2, ([0, 0], [2, 3])),  # no placement is left for another mode
    ],
)
def test_the_mode_that_starts_first_wins_and_then_the_shorter(order, given, reserved, expected):
    activities = [
        Activity("a", 2, {"crew": 1}),
        Activity("b", modes=[Mode(1, {"crew": 2}), Mode(5, {"crew": 1})]),
    ]
    _, search = start(Instance(activities, [Resource("crew", capacity=2)]))
    assert schedule(search, FORWARD, order, given, reserved) == expected
    assert search.work.placements[0] == reserved


@pytest.mark.parametrize("direction", [FORWARD, BACKWARD])
def test_the_schemes_agree_with_algorithm_2_taken_period_by_period(direction):
    """With at most two modes, the other mode is not left to chance."""
    changed = 0
    for instance, problem in naive.random_problems(150, size=7, modes=2):
        given = [len(modes) - 1 for modes in problem.modes]
        if not affordable(problem, given):
            continue
        order = problem.windows.order[:: 1 if direction == FORWARD else -1]
        links = problem.windows.predecessors if direction == FORWARD else problem.successors
        expected = algorithm_2(problem, order, links, given)
        assert schedule(start(instance)[1], direction, order, given) == expected
        changed += expected[0] != given
    assert changed > 20


def affordable(problem, modes):
    costs = zip(*(mode.nonrenewable for mode in problem.chosen(modes)), strict=True)
    return all(sum(column) <= total for column, total in zip(costs, problem.budgets, strict=True))


def algorithm_2(problem, order, links, modes):
    finish = {}
    for activity in order:
        time = max((finish[before] for before in links[activity]), default=0)
        while activity not in finish:
            feasible = []
            for mode in range(len(problem.modes[activity])):
                tried = [*modes[:activity], mode, *modes[activity + 1 :]]
                durations, demands, *_ = zip(*problem.chosen(tried), strict=True)
                fits = naive.fits(activity, time, finish, durations, demands, problem.capacities)
                if fits and affordable(problem, tried):
                    feasible.append((durations[activity], tried != modes, tried))
            if feasible:
                duration, _, modes = min(feasible)
                finish[activity] = time + duration
            time += 1
    return modes, [finish[activity] for activity in range(problem.size)]
