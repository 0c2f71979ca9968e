"""How the search chooses modes. Every choice is weighed by `price[mode]`, where lower is better."""

import math

from heuristics.evolution.parameters import Tuning
from heuristics.kernels import profile
from heuristics.kernels.budgets import measure_slack, other_mode, overspent, saving, switch
from heuristics.kernels.compiler import inline, kernel
from heuristics.kernels.decoding import ready_time
from heuristics.kernels.randomness import pick, uniform
from heuristics.kernels.tables import Floats, Indices, Integers, Tables, Workspace, signed, unsigned

DRAWS_PER_RIVAL = 8
DEAD_ENDS = 10
"""A repair that finds no helpful change makes a random one, and gives up after this many."""


@inline
def draw(tables: Tables, work: Workspace, price: Floats, noise: float, modes: Indices) -> None:
    """For each activity the cheapest mode, after adding exponential noise of this mean to each price."""
    for activity in range(tables.size):
        cheapest = math.inf
        for mode in range(tables.first_mode[activity], tables.first_mode[activity + 1]):
            blurred = price[mode] - noise * math.log(1 - uniform(work))
            if blurred < cheapest:
                cheapest, modes[activity] = blurred, mode


@inline
def random_change(tables: Tables, work: Workspace, modes: Indices, first: int, end: int) -> tuple[int, int]:
    """A random activity of those from `first` up to `end`, and another of its modes if it has one."""
    activity = first + pick(work, end - first)
    return unsigned(activity), unsigned(other_mode(tables, work, activity, signed(modes[activity])))


@inline
def mutate(tables: Tables, work: Workspace, price: Floats, modes: Indices) -> int:
    """Make the cheaper of two random changes, and return the activity."""
    activity, mode = random_change(tables, work, modes, 0, tables.size)
    rival, its_mode = random_change(tables, work, modes, 0, tables.size)
    cheaper = price[its_mode] - price[modes[rival]] < price[mode] - price[modes[activity]]
    if mode == modes[activity] or (cheaper and its_mode != modes[rival]):
        activity, mode = rival, its_mode
    modes[activity] = mode
    return activity


@kernel
def repair(tables: Tables, work: Workspace, price: Floats, rivals: int, spared: int, modes: Indices) -> bool:
    """Meet the budgets by changes that add the least price per unit saved, and say whether that worked.

    The activity `spared` keeps its mode if possible, so that a mutation becomes a trade and is not undone.
    """
    excess, dead_ends = measure_slack(tables, work, modes), 0
    while excess > 0:
        chosen, new, least, found = unsigned(0), unsigned(0), math.inf, 0
        budget = pick(work, len(work.slack))
        while work.slack[budget] >= 0:
            budget = budget + 1 if budget + 1 < len(work.slack) else 0
        first, end = signed(tables.spenders[budget, 0]), signed(tables.spenders[budget, 1])
        for _ in range(rivals * DRAWS_PER_RIVAL):
            activity, mode = random_change(tables, work, modes, first, end)
            saved = saving(tables, work, activity, modes[activity], mode)
            if saved > 0 and activity != spared:
                found += 1
                rate = (price[mode] - price[modes[activity]]) / saved
                if rate < least:
                    chosen, new, least = activity, mode, rate
                if found == rivals:
                    break
        if not found:
            dead_ends += 1
            if dead_ends > DEAD_ENDS + len(work.slack):
                return False
            chosen, new = random_change(tables, work, modes, first, end)
        switch(tables, work, modes, chosen, new)
        excess = overspent(work)
    return True


@kernel
def serial_with_trials(
    tables: Tables,
    work: Workspace,
    price: Floats,
    tuning: Tuning,
    trials: int,
    direction: int,
    order: Indices,
    modes: Indices,
    finish: Integers,
) -> int:
    """The serial scheme, taking another mode where the budgets allow it and it is worth its price.

    Tries at most `trials` modes, each of which counts as a placement. `work.slack` must be true of `modes`.
    """
    profile.clear(tables, work, direction)
    makespan = tried = 0
    for position in range(tables.size):
        activity = order[position]
        mode, ready = modes[activity], ready_time(tables, work, direction, activity, finish)
        end = profile.earliest_fit(tables, work, mode, ready) + tables.duration[mode]
        if tried < trials and uniform(work) < tuning.mode_trials:
            other = unsigned(other_mode(tables, work, signed(activity), signed(mode)))
            start_by = end - tables.duration[other] - tuning.thrift * (price[other] - price[mode])
            if other != mode and ready < start_by and saving(tables, work, activity, mode, other) == 0:
                tried += 1
                start = profile.earliest_fit(tables, work, other, ready)
                if start < start_by:
                    switch(tables, work, modes, activity, other)
                    mode, end = other, start + tables.duration[other]
        profile.occupy(tables, work, mode, end - tables.duration[mode])
        finish[activity], makespan = end, max(makespan, end)
    work.placements[0] += tables.size + tried
    return makespan
