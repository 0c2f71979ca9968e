import pytest

from heuristics.run.incumbent import Incumbent
from instances.model import Activity, Instance, Resource
from instances.model.schedule import Schedule
from instances.presolve.reduction import reduce

PROJECT = Instance(
    [Activity("a", 10, {"r": 1}), Activity("b", 20, {"r": 1}), Activity("c", 20)], [Resource("r", capacity=1)]
)
BEST, SLOW, OVERLAPPING = (Schedule((0, 0, 0), starts) for starts in [(0, 1, 0), (0, 1, 2), (0, 0, 0)])


@pytest.fixture
def incumbent():
    return Incumbent(PROJECT, reduce(PROJECT))


def test_it_keeps_the_shortest_and_ends_when_the_bound_meets_it(incumbent):
    heard = []
    with incumbent.listening(heard.append):
        assert [incumbent.offer(schedule, "test") for schedule in (SLOW, BEST, SLOW)] == [True, True, False]
        assert not incumbent.done
        incumbent.raise_bound(3, "proof")
    assert incumbent.done
    assert [(step.makespan, step.lower_bound) for step in heard] == [(40, 0), (30, 0), (30, 30)]


def test_an_invalid_schedule_is_turned_away(incumbent, caplog):
    assert not incumbent.offer(OVERLAPPING, "test")
    assert incumbent.schedule is None
    assert "invalid schedule from test" in caplog.text


@pytest.mark.parametrize("claim_first", [True, False])
def test_a_source_that_a_schedule_contradicts_is_not_believed_again(incumbent, caplog, claim_first):
    incumbent.raise_bound(2, "honest")
    steps = [lambda: incumbent.raise_bound(4, "liar"), lambda: incumbent.offer(BEST, "test")]
    for step in steps if claim_first else steps[::-1]:
        step()
    incumbent.raise_bound(3, "liar")
    assert (incumbent.lower_bound, incumbent.done) == (2, False)
    assert "liar contradicts" in caplog.text


def test_a_schedule_outranks_a_refutation(incumbent):
    incumbent.offer(SLOW, "test")
    incumbent.refute("nothing fits", "liar")
    assert (incumbent.reason, incumbent.done, incumbent.lower_bound) == (None, False, 0)


def test_it_ends_within_the_gap():
    incumbent = Incumbent(PROJECT, reduce(PROJECT), gap=0.4)
    incumbent.offer(SLOW, "test")
    incumbent.raise_bound(2, "proof")
    assert not incumbent.done
    incumbent.raise_bound(3, "proof")
    assert incumbent.done
