import random

import pytest

from cpsolver.exact import windows
from heuristics.construct.serial import serial
from instances import verify
from tests import naive


@pytest.mark.parametrize("free_modes", [False, True])
@pytest.mark.parametrize("contiguous", [False, True])
def test_any_window_gives_a_valid_schedule_that_is_no_longer(free_modes, contiguous):
    rng, gains = random.Random(1), 0
    for instance, problem in naive.random_problems(150, size=14, longest=8, budgets=False):
        schedule = serial(problem, problem.windows.order, [len(modes) - 1 for modes in problem.modes])
        first, size = rng.randrange(problem.size), rng.randint(0, 7)
        window = (
            problem.by_start(schedule)[first : first + size]
            if contiguous
            else rng.sample(range(problem.size), size)
        )
        found, proved = windows.Solver(naive.run(instance, problem))(
            schedule, window, 5, free_modes=free_modes
        )
        assert proved
        assert verify.violations(instance, problem.restore(found)) == []
        assert problem.makespan(found) <= problem.makespan(schedule)
        changed = {a for a in range(problem.size) if found.modes[a] != schedule.modes[a]}
        assert changed <= set(window if free_modes else ())
        gains += problem.makespan(found) < problem.makespan(schedule)
    assert gains > 0


def test_a_window_over_everything_finds_the_optimum():
    for instance, problem in naive.random_problems(40, budgets=False):
        schedule = serial(problem, problem.windows.order, [len(modes) - 1 for modes in problem.modes])
        found, _ = windows.Solver(naive.run(instance, problem))(
            schedule, problem.windows.order, 5, free_modes=True
        )
        assert problem.makespan(found) * problem.period == naive.optimum(instance)
