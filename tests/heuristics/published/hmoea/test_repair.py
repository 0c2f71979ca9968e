import pytest

from cpsolver.exact.modes import Solver
from heuristics.published import hmoea
from heuristics.published.coa.population import child_row
from heuristics.published.hmoea.repair import BUSIEST, SHORTEST, Programme
from instances.model import Activity, Instance, Mode, Resource
from tests.heuristics.specimens import start, three_modes

TIGHT = three_modes(8, [Resource("crew", capacity=4), Resource("money", total=11)])


def repaired(objective, seed):
    """There is money for one quick mode. It saves `a` three periods, and `b` one, but `b` then uses more."""
    activities = [
        Activity("a", modes=[Mode(1, {"crew": 1, "money": 1}), Mode(4)]),
        Activity("b", modes=[Mode(1, {"crew": 4, "money": 1}), Mode(2)]),
    ]
    run, search = start(
        Instance(activities, [Resource("crew", capacity=4), Resource("money", total=1)]), seed
    )
    programme = Programme(run, search, Solver(run), keep=1)
    programme.repairs.wanted[0] = objective
    programme.serve()
    return (search.population.modes[child_row(search.population)] - search.tables.first_mode[:-1]).tolist()


def test_equation_9_gives_the_least_total_duration():
    assert repaired(SHORTEST, 1) == [0, 1]


def test_equation_15_prefers_the_greater_use_as_often_as_its_random_weights_say():
    outcomes = [repaired(BUSIEST, seed) for seed in range(120)]
    assert outcomes.count([0, 1]) + outcomes.count([1, 0]) == 120
    assert outcomes.count([0, 1]) / 120 == pytest.approx(1 / 8, abs=0.07)  # the chance that u > 4v


def calls(answers=True, **parameters):
    run, _ = start(TIGHT)
    solver, made = Solver(run), []

    def recorded(weights, seconds, hint):
        made.append((weights[0] == [1, 2, 3], seconds, sum(3 - mode for mode in hint)))
        return solver(weights, seconds, hint) if answers else None

    details = hmoea.run(run, hmoea.Parameters(**parameters), recorded)
    return run, details, made


def test_the_first_individual_gets_equation_9_and_each_hint_is_infeasible():
    _, details, made = calls(evaluations=100, kept_repairs=0)
    assert [shortest for shortest, _, _ in made] == [True] + [False] * (len(made) - 1)
    assert all(spent > 11 for _, _, spent in made)
    assert details["programmes"] == len(made) > 20


def test_repairs_are_reused_once_enough_are_kept():
    assert len(calls(evaluations=100, kept_repairs=3)[2]) == 1 + 3


def test_a_failed_repair_counts_as_a_schedule_and_the_next_gets_more_time():
    run, _, made = calls(answers=False, evaluations=3)
    assert [seconds for _, seconds, _ in made] == [0.02, 0.04, 0.08]
    assert (run.incumbent.schedule, run.budget.schedules) == (None, 3)
