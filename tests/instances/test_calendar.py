import random
from datetime import datetime
from itertools import accumulate

import numpy as np
import pytest

from cpsolver.exact.stretches import stretches
from instances.model import Instance
from instances.problem.calendar import NEVER, Calendar, any_of, together
from tests.naive_general import HOURS, Naive, random_calendar, random_spans

LENGTH = 120


def clock_and_periods(seed):
    """A clock of calendars and breaks combined at random, and whether it runs in each period."""
    rng, start = random.Random(seed), datetime(2026, 3, 1 + seed % 7, 12 * (seed % 2))
    clocks, rows = [], []
    for _ in range(rng.randint(1, 3)):
        if rng.random() < 0.6:
            calendar = random_calendar(rng, "c")
            naive = Naive(Instance([], start=start, period_seconds=HOURS * 3600, calendars=[calendar]))
            clocks.append(Calendar.weekly(calendar, start, HOURS * 3600))
            rows.append([naive.open("c", period) for period in range(LENGTH)])
        else:
            breaks = random_spans(rng, 2)[:1]
            clocks.append(Calendar.with_breaks(breaks))
            rows.append([not breaks[0][0] <= period < breaks[0][1] for period in range(LENGTH)])
    combine, rule = rng.choice([(together, all), (any_of, any)])
    return combine(clocks), list(map(rule, zip(*rows, strict=True)))


@pytest.mark.parametrize("seed", range(40))
def test_a_clock_counts_its_working_periods(seed):
    clock, runs = clock_and_periods(seed)
    worked = [0, *accumulate(map(int, runs))]
    assert [clock.worked(time) for time in range(LENGTH + 1)] == worked
    assert clock.worked_at(np.arange(LENGTH + 1)).tolist() == worked
    assert [clock.reach(work) for work in range(worked[-1] + 1)] == [
        worked.index(w) for w in range(worked[-1] + 1)
    ]
    assert (clock.reach(worked[-1] + 1) == NEVER) == (not any(runs[-14:]))
    spelt_out = [period for span in zip(*clock.spans(LENGTH), strict=True) for period in range(*span)]
    assert spelt_out == [period for period in range(LENGTH) if runs[period]]


@pytest.mark.parametrize("seed", range(40))
def test_stretches_give_each_start_its_length(seed):
    clock, runs = clock_and_periods(seed)
    work, first, last, longest = seed % 9 - 3, seed % 5, 50 - seed % 7, 52
    found = {
        start: length
        for length, domain in stretches(clock, work, first, last, longest).items()
        for start in range(LENGTH)
        if domain.contains(start) and start + length <= longest
    }
    ends = {start: clock.after(start, work) for start in range(first, last + 1) if runs[start]}
    assert found == {start: end - start for start, end in ends.items() if end <= longest}
