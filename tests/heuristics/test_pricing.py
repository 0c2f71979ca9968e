from itertools import combinations

import numpy as np
import pytest

from heuristics.pricing.pricer import HEAVIEST, Pricer


def cases(count=60, size=8):
    """A pricer with its weights, the items that are allowed, and all feasible sets of them."""
    for seed in range(count):
        rng = np.random.default_rng(seed)
        capacities = rng.integers(1, rng.choice([8, 2**50]), rng.integers(1, 4))
        demands = rng.integers(0, capacities // rng.integers(1, 4) + 1, (size, len(capacities)))
        pairs = np.triu(rng.random((size, size)) < rng.choice([0.5, 0.9]), 1)
        pairs, allowed = pairs | pairs.T, rng.random(size) < 0.9
        sets = [
            list(members)
            for length in range(size + 1)
            for members in combinations(np.flatnonzero(allowed).tolist(), length)
            if all(pairs[pair] for pair in combinations(members, 2))
            and (demands[list(members)].sum(axis=0) <= capacities).all()
        ]
        pricer = Pricer(pairs, demands, capacities)
        pricer.weigh(rng.integers(0, rng.choice([4, HEAVIEST]), size))
        yield pricer, allowed, sets


def test_it_finds_the_heaviest_set_and_fills_it_up():
    for pricer, allowed, sets in cases():
        found, most = pricer.sweep(allowed, None, 0, 10**6)
        members = found[0] if found else []
        assert most == pricer.weights[members].sum() == max(pricer.weights[each].sum() for each in sets)
        filled = sorted(pricer.filled(members, allowed))
        assert [each for each in sets if {*members, *filled} <= set(each)] == [filled]


@pytest.mark.parametrize(("slack", "effort"), [(0, 10**6), (0.1, 10**6), (0, 0), (0, 150)])
def test_no_set_passes_the_bound_once_the_weights_are_lowered(slack, effort):
    for pricer, allowed, sets in cases():
        limit = int(max(pricer.weights[each].sum() for each in sets)) // 2
        found, most = pricer.sweep(allowed, limit, slack, effort)
        assert all(sorted(each) in sets for each in found)
        assert max(pricer.weights[each].sum() for each in sets) <= most
        assert effort < 10**6 or most <= limit * (1 + slack)
