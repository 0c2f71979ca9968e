"""The genetic algorithm's operators (section 3.4). Each leaves the modes within the budgets."""

from heuristics.kernels import budgets, decoding, lists
from heuristics.kernels.compiler import kernel
from heuristics.kernels.randomness import pick, uniform
from heuristics.kernels.tables import FORWARD, Indices, Tables, Workspace
from heuristics.published.ledp.sampling import repair
from heuristics.published.ledp.search import Solution


@kernel
def cross_modes(tables: Tables, work: Workspace, mother: Indices, father: Indices, child: Indices) -> None:
    """The mother's modes, each replaced by the father's with an even chance, if the budgets allow it."""
    lists.copy(mother, child)
    budgets.measure_slack(tables, work, child)
    first = pick(work, tables.size)  # lest the same activities always get to the slack first
    for step in range(first, first + tables.size):
        activity = step if step < tables.size else step - tables.size
        old, new = child[activity], father[activity]
        if old != new and pick(work, 2) and not budgets.excess_after(tables, work, old, new):
            budgets.switch(tables, work, child, activity, new)


@kernel
def mutate(tables: Tables, work: Workspace, genome: Solution, rate: float, changes: int) -> None:
    """With chance `rate`, shift each position towards a random one, and give each activity another mode.

    Modes that overspend are repaired as in layer 1, or restored if that fails.
    """
    for position in range(tables.size):
        if uniform(work) < rate:
            lists.shift(tables, work, FORWARD, genome.order, position, pick(work, tables.size) - position)
    modes, before = genome.modes, work.spare[0]
    lists.copy(modes, before)
    for activity in range(tables.size):
        if uniform(work) < rate:
            modes[activity] = budgets.other_mode(tables, work, activity, modes[activity])
    if not repair(tables, work, modes, changes):
        lists.copy(before, modes)


@kernel
def decode(tables: Tables, work: Workspace, genome: Solution, parallel_share: float, justify: bool) -> None:
    """Set the genome's finish times and makespan by one of the two schemes, then justify it twice."""
    order, modes, finish = genome.order, genome.modes, genome.finish
    if uniform(work) < parallel_share:
        makespan = decoding.parallel(tables, work, FORWARD, order, modes, finish)
    else:
        makespan = decoding.serial(tables, work, FORWARD, order, modes, finish)
    genome.makespan[0] = (
        decoding.justify(tables, work, order, modes, finish, makespan) if justify else makespan
    )
