"""Operators on activity lists. Each keeps a list in an order that respects precedence."""

import numpy as np

from heuristics.kernels.compiler import inline, kernel
from heuristics.kernels.randomness import pick
from heuristics.kernels.tables import Floats, Indices, Integers, Tables, Workspace, signed, unsigned


@inline
def copy(source: np.ndarray, target: np.ndarray) -> None:
    for index in range(len(source)):
        target[index] = source[index]


@inline
def links_to(tables: Tables, direction: int, activity: int) -> range:
    """Where in `tables.links` the activities stand that come directly before this one in the direction."""
    return range(tables.first_link[direction, activity], tables.first_link[direction, activity + 1])


@inline
def open_list(tables: Tables, work: Workspace, direction: int) -> int:
    """Put the activities that can come first in `work.spare[0]`, the eligible, and return their number."""
    eligible, missing, count = work.spare[0], work.spare[1], 0
    for activity in range(tables.size):
        missing[activity] = len(links_to(tables, direction, activity))
        if missing[activity] == 0:
            eligible[count] = activity
            count += 1
    return count


@inline
def take_eligible(tables: Tables, work: Workspace, direction: int, chosen: int, count: int) -> int:
    """Replace one of the eligible by those that waited only for it, and return the new number."""
    eligible, missing, activity, count = work.spare[0], work.spare[1], work.spare[0, chosen], count - 1
    eligible[chosen] = eligible[count]
    for link in links_to(tables, 1 - direction, activity):
        after = tables.links[link]
        missing[after] -= 1
        if missing[after] == 0:
            eligible[count] = after
            count += 1
    return count


@kernel
def sample(
    tables: Tables, work: Workspace, direction: int, urgency: Floats, rivals: int, order: Indices
) -> None:
    """Draw a list: of `rivals` random eligible activities the most urgent goes next. One rival is no bias."""
    eligible, count = work.spare[0], open_list(tables, work, direction)
    for position in range(tables.size):
        chosen = pick(work, count)
        for _ in range(rivals - 1):
            rival = pick(work, count)
            if urgency[eligible[rival]] > urgency[eligible[chosen]]:
                chosen = rival
        order[position] = eligible[chosen]
        count = take_eligible(tables, work, direction, chosen, count)


@kernel
def two_point(
    work: Workspace, mother: Indices, father: Indices, first: int, last: int, child: Indices
) -> None:
    """Hartmann's crossover: the mother's list, with positions `first` up to `last` from the father's."""
    taken, size = work.spare[0], len(child)
    for activity in range(size):
        taken[activity] = 0
    filled = 0
    for parent, end in ((mother, first), (father, last), (mother, size)):
        position = 0
        while filled < end:  # without a branch on `taken`, which no processor could predict
            child[unsigned(filled)] = activity = parent[unsigned(position)]
            filled += int(taken[activity] == 0)
            taken[activity] = 1
            position += 1


@kernel
def shift(tables: Tables, work: Workspace, direction: int, order: Indices, position: int, reach: int) -> None:
    """Move the activity at `position` by up to `reach` places, later if positive, as far as links allow."""
    activity, step = order[position], 1 if reach > 0 else -1
    side = 1 - direction if reach > 0 else direction
    target = min(max(position + reach, 0), tables.size - 1)
    while position != target and not directly_before(tables, side, order[position + step], activity):
        order[position] = order[position + step]
        position += step
    order[position] = activity


@kernel
def drag(tables: Tables, work: Workspace, direction: int, order: Indices, position: int, reach: int) -> None:
    """Like `shift`, but all the way: what is linked to the activity goes along."""
    moves, carried, step = work.spare[0], work.spare[1], 1 if reach > 0 else -1
    side, count = 1 - direction if reach > 0 else direction, 0
    target = min(max(position + reach, 0), tables.size - 1)
    for activity in range(tables.size):
        moves[activity] = 0
    moves[order[position]] = 1
    for place in range(position, target + step, step):
        activity = order[place]
        if moves[activity]:
            carried[count], count = activity, count + 1
            for link in links_to(tables, side, activity):
                moves[tables.links[link]] = 1
        else:
            order[place - step * count] = activity
    for number in range(count):
        order[target - step * (count - 1 - number)] = carried[number]


@inline
def directly_before(tables: Tables, direction: int, first: int, second: int) -> bool:
    found = False
    for link in links_to(tables, direction, second):
        found |= tables.links[link] == first
    return found


@kernel
def mend(tables: Tables, work: Workspace, next_link: Integers, direction: int, order: Indices) -> None:
    """Bring forward what must come earlier in the list. A list by finish need not keep lags from starts.

    `next_link` is scratch, with a place for each activity.
    """
    given, path = work.spare[0], work.spare[1]
    copy(order, given)
    for activity in range(tables.size):
        next_link[activity] = -1
    filled = 0
    for position in range(tables.size):
        depth, found = 0, signed(given[position])
        while depth or next_link[found] == -1:
            if next_link[found] == -1:
                path[depth], next_link[found] = found, links_to(tables, direction, found).start
                depth += 1
            last = signed(path[depth - 1])
            if next_link[last] < signed(tables.first_link[direction, last + 1]):
                found = signed(tables.links[next_link[last]])
                next_link[last] += 1
            else:
                order[filled] = last
                filled, depth = filled + 1, depth - 1
