"""The overloads of a file's own dates, against a count for each minute."""

import random
from datetime import datetime, timedelta

import pytest

from cpsolver import Activity, Instance, Resource
from instances.analysis import levelling
from instances.model import Origin

START = datetime(2026, 3, 2, 8)
MINUTE = timedelta(minutes=1)


@pytest.mark.parametrize("seed", range(20))
def test_overloads(seed):
    rng = random.Random(seed)
    # The file's dates are not whole periods, and some lie before the start.
    spans = {str(id): sorted(rng.sample(range(-60, 300), 2)) for id in range(5)}
    demands = {id: rng.randint(1, 3) for id in spans}
    plan = Instance(
        [Activity(id, 1, {"r": demand}) for id, demand in demands.items()],
        [Resource("r", capacity=4, periods=[(1, 2, 2)], scale=2)],
        start=START,
        period_seconds=3600,
        origin=Origin({id: (START + a * MINUTE, START + b * MINUTE) for id, (a, b) in spans.items()}),
    )
    load = {t: sum(demands[id] for id, (a, b) in spans.items() if a <= t < b) for t in range(-60, 300)}
    excess = {t: load[t] - (2 if 60 <= t < 120 else 4) for t in load}

    before = levelling.before(plan)
    assert before.finish == START + max(b for _, b in spans.values()) * MINUTE
    stretches = [range((o.start - START) // MINUTE, (o.end - START) // MINUTE) for o in before.overloads]
    assert [t for stretch in stretches for t in stretch] == [t for t in load if excess[t] > 0]
    for overload, stretch in zip(before.overloads, stretches, strict=True):
        assert excess.get(stretch.stop, 0) <= 0
        assert overload.load - overload.capacity == max(excess[t] for t in stretch) / 2


def test_a_plan_with_no_dates_of_its_own_has_no_before():
    assert levelling.before(Instance([Activity("a", 1)], start=START, period_seconds=60)) is None
