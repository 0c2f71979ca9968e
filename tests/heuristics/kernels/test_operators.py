import numpy as np
import pytest

from heuristics.kernels import budgets, lists, vectors
from heuristics.kernels.compiler import kernel
from heuristics.kernels.randomness import pick
from heuristics.kernels.tables import BACKWARD, FORWARD, tabulate, workspace
from tests import naive


def cases(direction=FORWARD, **shape):
    rng = np.random.default_rng(1)
    for _, problem in naive.random_problems(60, size=14, **shape):
        tables = tabulate(problem)
        work, orders = workspace(tables, rng), np.zeros((2, tables.size), np.uint32)
        for order in orders:
            lists.sample(tables, work, direction, rng.random(tables.size), 2, order)
        yield (
            problem.successors if direction == BACKWARD else problem.windows.predecessors,
            tables,
            work,
            orders,
            rng,
        )


def respects(predecessors, order):
    return sorted(order) == list(range(len(order))) and all(
        set(predecessors[activity]) <= set(order[:position]) for position, activity in enumerate(order)
    )


@pytest.mark.parametrize("direction", [FORWARD, BACKWARD])
def test_sampled_lists_respect_precedence(direction):
    for links, _, _, orders, _ in cases(direction):
        assert all(respects(links, order) for order in orders.tolist())


def test_two_point_crossover_agrees_with_its_definition():
    for links, tables, work, (mother, father), rng in cases():
        first, last = sorted(rng.integers(tables.size + 1, size=2).tolist())
        child = np.zeros_like(mother)
        lists.two_point(work, mother, father, first, last, child)
        expected = mother[:first].tolist()
        expected += [a for a in father.tolist() if a not in expected][: last - first]
        expected += [a for a in mother.tolist() if a not in expected]
        assert child.tolist() == expected
        assert respects(links, expected)


@pytest.mark.parametrize("direction", [FORWARD, BACKWARD])
def test_shift_goes_as_far_as_precedence_allows(direction):
    for links, tables, work, (order, _), rng in cases(direction):
        position, reach = int(rng.integers(tables.size)), int(rng.integers(-9, 10))
        rest = order.tolist()
        activity = rest.pop(position)
        targets = range(max(position + min(reach, 0), 0), min(position + max(reach, 0), len(rest)) + 1)
        legal = [t for t in targets if respects(links, [*rest[:t], activity, *rest[t:]])]
        rest.insert(max(legal, key=lambda t: abs(t - position)), activity)
        lists.shift(tables, work, direction, order, position, reach)
        assert order.tolist() == rest


@pytest.mark.parametrize("direction", [FORWARD, BACKWARD])
def test_drag_takes_along_just_what_is_linked(direction):
    for links, tables, work, (order, _), rng in cases(direction):
        position, reach = int(rng.integers(tables.size)), int(rng.integers(1, 9) * rng.choice([-1, 1]))
        old, first, last = order.tolist(), max(position + min(reach, 0), 0), position + max(reach, 0) + 1
        passed, carried = old[first:last], [old[position]]
        for other in passed[1:] if reach > 0 else passed[-2::-1]:
            if any(each in links[other] if reach > 0 else other in links[each] for each in carried):
                carried.append(other)
        passed.sort(key=lambda activity: (activity in carried) == (reach > 0))
        lists.drag(tables, work, direction, order, position, reach)
        assert order.tolist() == old[:first] + passed + old[last:]
        assert respects(links, order.tolist())


def test_slack_follows_the_modes():
    for _, tables, work, _, rng in cases():
        modes, new = rng.integers(tables.first_mode[:-1], tables.first_mode[1:], (2, tables.size)).astype(
            np.uint32
        )
        excess = budgets.measure_slack(tables, work, modes)
        for activity in range(tables.size):
            slack = tables.budget - tables.nonrenewable[modes].sum(axis=0)
            assert (work.slack.tolist(), excess) == (slack.tolist(), -slack[slack < 0].sum())
            excess = budgets.excess_after(tables, work, modes[activity], new[activity])
            budgets.switch(tables, work, modes, activity, new[activity])


def test_random_picks_are_even():
    @kernel
    def tally(work, counts):
        for _ in range(70_000):
            counts[pick(work, 7)] += 1

    counts = np.zeros(7, np.int64)
    tally(next(cases())[2], counts)
    assert abs(counts - 10_000).max() < 400


def test_vector_instructions_agree_with_their_python():
    def each(cells, rows, first, count, amount):
        bits = vectors.below(cells, first, amount)
        vectors.subtract(cells, first, count, 3)
        return bits, vectors.trailing_ones(bits), vectors.distance(rows[0], rows[1])

    compiled, rng = kernel(each), np.random.default_rng(1)
    for _ in range(200):
        cells = rng.integers(3, 2**16, 100, dtype=np.uint16)
        rows, twin = rng.integers(256, size=(2, vectors.TRAITS), dtype=np.uint8), cells.copy()
        numbers = int(rng.integers(36)), int(rng.integers(30)), min(int(rng.integers(80_000)), 2**16 - 1)
        assert compiled(cells, rows, *numbers) == each(twin, rows, *numbers)
        assert cells.tolist() == twin.tolist()
