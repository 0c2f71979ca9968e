"""The multi-mode forward and backward serial schemes (section 3.3), which change modes as they go."""

from heuristics.kernels import decoding, profile
from heuristics.kernels.budgets import excess_after, mode_count, other_mode, switch
from heuristics.kernels.compiler import kernel
from heuristics.kernels.tables import BACKWARD, FORWARD, Indices, Integers, Tables, Workspace
from heuristics.published.coa.batches import Limits, has_room
from heuristics.published.coa.population import (
    Population,
    child_row,
    copy_row,
    keep_trial_if_shorter,
    trial_row,
)


@kernel
def multi_mode_serial(
    tables: Tables,
    work: Workspace,
    direction: int,
    order: Indices,
    modes: Indices,
    finish: Integers,
    reserved: int,
) -> int:
    """Algorithm 2: of an activity's mode and a random other, the one that starts first, or else is shorter.

    The budgets must hold, as `work.slack` says, and still do afterwards. Trying another mode counts as a
    placement, and is left out where it would take `work.placements` past `reserved`.
    """
    profile.clear(tables, work, direction)
    work.placements[0] += tables.size
    makespan = 0
    for activity in order:
        mode, ready = modes[activity], decoding.ready_time(tables, work, direction, activity, finish)
        start = profile.earliest_fit(tables, work, mode, ready)
        if mode_count(tables, activity) > 1 and work.placements[0] < reserved:
            other = other_mode(tables, work, activity, mode)
            if excess_after(tables, work, mode, other) == 0:
                work.placements[0] += 1
                other_start = profile.earliest_fit(tables, work, other, ready)
                if (other_start, tables.duration[other]) < (start, tables.duration[mode]):
                    switch(tables, work, modes, activity, other)
                    start = other_start
        profile.occupy(tables, work, modes[activity], start)
        finish[activity] = start + tables.duration[modes[activity]]
        makespan = max(makespan, finish[activity])
    return makespan


@kernel
def evaluate(tables: Tables, work: Workspace, population: Population, limits: Limits) -> None:
    """Schedule the child forward, backward and forward again, and keep the shorter forward schedule."""
    child, trial = child_row(population), trial_row(population)
    order, modes, finish = population.order[child], population.modes[child], population.finish[child]
    makespan = multi_mode_serial(tables, work, FORWARD, order, modes, finish, limits.reserved)
    population.makespan[child] = makespan
    if has_room(tables, work, limits, 2):
        copy_row(population, child, trial)
        order, modes, finish = population.order[trial], population.modes[trial], population.finish[trial]
        for direction, reserved in ((BACKWARD, limits.reserved - tables.size), (FORWARD, limits.reserved)):
            decoding.turn(work, order, finish, makespan)
            makespan = multi_mode_serial(tables, work, direction, order, modes, finish, reserved)
        keep_trial_if_shorter(population, child, makespan)
