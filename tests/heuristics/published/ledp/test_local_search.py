import pytest

from heuristics.published.ledp import Parameters
from heuristics.published.ledp.local_search import mode_sweep, search_locally, shift_sweep
from heuristics.published.ledp.sampling import sample
from heuristics.published.ledp.search import Batch
from instances.model import Activity, Instance, Mode, Resource
from tests import naive
from tests.heuristics.specimens import respects

# Three jobs share a machine, and a long one follows the third: the makespan is 5 plus the third's finish.
QUEUE = Instance(
    [*(Activity(name, 1, {"machine": 1}) for name in "abc"), Activity("d", 5, predecessors=["c"])],
    [Resource("machine", capacity=1)],
)


@pytest.mark.parametrize(
    ("position", "radius", "order", "makespan", "schedules"),
    [
        (0, 1, [0, 1, 2, 3], 8, 1),  # b a c d is no gain, and there is nothing to the left
        (0, 2, [1, 2, 0, 3], 7, 2),  # two places to the right
        (2, 3, [0, 2, 1, 3], 7, 1),  # d bars the right; the first gain to the left is kept
        (3, 3, [0, 1, 2, 3], 8, 0),  # c bars the left
    ],
)
def test_a_shift_stops_at_the_first_gain_the_radius_or_a_link(
    begin, position, radius, order, makespan, schedules
):
    search = begin(QUEUE, [0, 1, 2, 3])
    shift_sweep(
        search.tables, search.work, search.best, search.trial, Batch(position, position + 1, 9), radius, 0.0
    )
    assert (search.best.order.tolist(), search.makespan) == (order, makespan)
    assert search.work.placements[0] == 4 * schedules


def test_a_swap_finds_what_the_shift_alone_cannot(begin):
    """After a b c d becomes b a c d, of the three swaps only the middle one gains."""
    found = set()
    search = begin(QUEUE, [0, 1, 2, 3])
    for _ in range(30):
        search.best.order[:], search.best.makespan[0] = [0, 1, 2, 3], 8
        shift_sweep(search.tables, search.work, search.best, search.trial, Batch(0, 1, 9), 1, 1.0)
        found.add((*search.best.order.tolist(), search.makespan))
    assert found == {(0, 1, 2, 3, 8), (1, 2, 0, 3, 7)}


def test_a_mode_changes_if_that_gains_and_the_budget_allows_it(begin):
    """There is money to hurry one activity. Hurrying `a` gains nothing, so `b` gets it, and keeps it."""
    modes = [Mode(1, {"money": 1}), Mode(3)]
    activities = [Activity("a", modes=modes), Activity("b", modes=modes)]
    activities.append(Activity("c", modes=modes, predecessors=["b"]))
    search = begin(Instance(activities, [Resource("money", total=1)]), [0, 1, 2], [1, 1, 1])
    assert search.repeat(mode_sweep, 3, 2)
    assert (search.schedule.modes, search.makespan, search.run.budget.schedules) == ((1, 0, 1), 4, 3)


def makespan_of(problem, order, modes):
    chosen = problem.chosen(modes)
    durations, demands = [mode.duration for mode in chosen], [mode.demands for mode in chosen]
    return max(naive.serial(order, problem.windows.predecessors, durations, demands, problem.capacities))


def neighbours(problem, order, modes, radius):
    for old in range(problem.size):
        for new in range(max(old - radius, 0), min(old + radius + 1, problem.size)):
            moved = order.tolist()
            moved.insert(new, moved.pop(old))
            if all(moved.index(p) < moved.index(a) for a in moved for p in problem.windows.predecessors[a]):
                yield moved, modes
        for mode in range(len(problem.modes[old])):
            changed = [*modes[:old], mode, *modes[old + 1 :]]
            spent = map(sum, zip(*(option.nonrenewable for option in problem.chosen(changed)), strict=True))
            if all(cost <= total for cost, total in zip(spent, problem.budgets, strict=True)):
                yield order.tolist(), changed


def test_the_result_is_a_local_optimum_in_all_three_neighbourhoods(begin):
    gains = 0
    for instance, problem in naive.random_problems(60, size=9):
        search = begin(instance)
        sample(search, Parameters())
        if search.run.incumbent.schedule is not None:
            before = search.makespan
            search_locally(search, Parameters(radius=2))
            assert respects(search.best.order, problem.windows.predecessors)
            around = neighbours(problem, search.best.order, search.schedule.modes, 2)
            assert min(makespan_of(problem, *neighbour) for neighbour in around) == search.makespan
            gains += search.makespan < before
    assert gains > 10
