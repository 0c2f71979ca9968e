from heuristics.run.budget import Budget


def test_reservations_never_pass_the_limit_nor_split_the_last_schedule():
    budget = Budget(10, schedules=5)
    assert [budget.reserve(25), budget.reserve(20), budget.reserve(20)] == [25, 20, 0]
    budget.settle(25, 12)
    assert (budget.schedules, budget.exhausted) == (2, False)
    assert budget.reserve(100) == 18
    budget.settle(20, 20)
    budget.settle(18, 10)
    assert (budget.schedules, budget.exhausted) == (5, True)


def test_the_clock_stands_still_while_paused():
    budget = Budget(1)
    with budget.paused():
        before = budget.seconds
        with budget.paused():
            sum(range(10_000))
        assert budget.seconds == before
