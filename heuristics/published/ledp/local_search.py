"""Layer 2: first-improvement search over right shifts, left shifts and changes of mode (figures 5 and 6)."""

from heuristics.kernels import budgets, decoding, lists
from heuristics.kernels.compiler import inline, kernel, spliced
from heuristics.kernels.randomness import pick, uniform
from heuristics.kernels.tables import FORWARD, Indices, Tables, Workspace
from heuristics.published.ledp.parameters import Parameters
from heuristics.published.ledp.search import Batch, Search, Solution, affords, keep_if_shorter

RIGHT, LEFT = 1, -1


def search_locally(search: Search, parameters: Parameters) -> None:
    """Go on until no shift and no change of mode shortens the schedule."""
    size = search.tables.size
    radius, most_modes = min(parameters.radius, size), max(map(len, search.run.problem.modes))
    restart = True
    while restart:
        while search.repeat(shift_sweep, size, 2 * radius, radius, parameters.swap_rate):
            pass
        restart = False
        while search.repeat(mode_sweep, size, most_modes):
            restart = True


@kernel
def shift_sweep(
    tables: Tables, work: Workspace, best: Solution, trial: Solution, batch: Batch, radius: int, swaps: float
) -> None:
    """At each position of the batch, shift to the right, or to the left if that is no gain."""
    lists.copy(best.modes, trial.modes)
    for position in range(batch.first, batch.last):
        for step in (RIGHT, LEFT):
            if shift_and_swap(tables, work, best, trial, batch, position, step, radius, swaps):
                break


@spliced
def shift_and_swap(
    tables: Tables,
    work: Workspace,
    best: Solution,
    trial: Solution,
    batch: Batch,
    position: int,
    step: int,
    radius: int,
    swap_rate: float,
) -> bool:
    """Move an activity a place at a time, up to `radius` or a link, and keep the first shorter schedule."""
    order = trial.order
    lists.copy(best.order, order)
    for _ in range(radius):
        if not affords(tables, work, batch, 1) or not swap(tables, order, min(position, position + step)):
            break
        position += step
        if uniform(work) < swap_rate:
            swap(tables, order, pick(work, tables.size - 1))
        if keep_if_shorter(
            best, trial, decoding.serial(tables, work, FORWARD, order, trial.modes, trial.finish)
        ):
            return True
    return False


@inline
def swap(tables: Tables, order: Indices, position: int) -> bool:
    """Exchange the activities at `position` and the next, if both exist and no link joins them."""
    if not 0 <= position < tables.size - 1:
        return False
    if lists.directly_before(tables, FORWARD, order[position], order[position + 1]):
        return False
    order[position], order[position + 1] = order[position + 1], order[position]
    return True


@kernel
def mode_sweep(tables: Tables, work: Workspace, best: Solution, trial: Solution, batch: Batch) -> None:
    """Try each other mode of the batch's activities that the budgets allow, and keep each that gains."""
    order, modes = trial.order, trial.modes
    lists.copy(best.order, order)
    lists.copy(best.modes, modes)
    budgets.measure_slack(tables, work, modes)
    for activity in range(batch.first, batch.last):
        for mode in range(tables.first_mode[activity], tables.first_mode[activity + 1]):
            if mode == modes[activity] or budgets.excess_after(tables, work, modes[activity], mode):
                continue
            if not affords(tables, work, batch, 1):
                return
            budgets.switch(tables, work, modes, activity, mode)
            if not keep_if_shorter(
                best, trial, decoding.serial(tables, work, FORWARD, order, modes, trial.finish)
            ):
                budgets.switch(tables, work, modes, activity, best.modes[activity])
