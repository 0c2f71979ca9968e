"""The memory in which one thread simulates."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from heuristics.kernels.tables import Floats, Index, Indices, Integers, Records, _unshared
from heuristics.kernels.vectors import LANES, Cell
from heuristics.policies.network import DENSE, Network

Bits = NDArray[np.uint64]
"""A bit for each rank in the policy's order."""

NOBODY = -1
CLAIM = np.dtype([("since", np.float64), ("until", np.float64), ("amount", np.int64), ("need", np.int64)])
"""From the earliest that a need can begin to the latest that it can end."""


class State(NamedTuple):
    order: Indices
    """The policy in hand;"""
    rank: Indices
    mode: Indices
    """[activity]"""
    cells: NDArray[Cell]
    """For each `LANES` ranks, a row of demands for each dense resource, and one of gates."""
    roots: Bits
    """Those that no link holds."""

    eligible: Bits
    """Those whose links are met, and that have not started."""
    awake: Bits
    """Those not known to be waiting for an alarm, or for a resource that is not dense."""
    parked: Bits
    """[resource]: those to wake when some of it comes free."""
    started: Bits
    missing: Indices
    """[node]: how many things it still waits for."""
    times: Floats
    """[node]: when it happened."""
    dense: Integers
    free: Integers
    """What is free of the dense resources; of the others, or how many claims a timed one has."""
    claims: Records
    alarm: Floats
    events: Indices
    event_times: Floats
    pending: Integers
    """One number: how many events there are."""

    cause: Integers
    """[node]: the node whose link was the last to be met, or `NOBODY`;"""
    met: Floats
    """[activity]: when that was, for its start."""
    holder: Integers
    """[activity]: the one that had the resource that it last waited for."""
    freed_by: Integers
    freed_at: Floats
    """[resource]: who last gave some back, and when."""
    opener: Integers
    """[gate]: which of those before it was the last to start."""


def new_state(network: Network) -> State:
    size, resources, words = network.size, len(network.capacity), network.size // LANES + 1
    most_events = 2 * size + len(network.links) + len(network.needs) + 2
    return State(
        order=np.zeros(size, Index),
        rank=np.zeros(size, Index),
        mode=np.zeros(size, Index),
        cells=np.zeros(words * (DENSE + 1) * LANES, Cell),
        roots=_unshared(words, np.uint64),
        eligible=_unshared(words, np.uint64),
        awake=_unshared(words, np.uint64),
        parked=np.zeros((resources, words), np.uint64),
        started=_unshared(words, np.uint64),
        missing=np.zeros(2 * size, Index),
        times=np.zeros(2 * size),
        dense=_unshared(DENSE, np.int64),
        free=_unshared(resources, np.int64),
        claims=np.zeros(network.first_claim[-1], CLAIM),
        alarm=np.full(size, np.inf),
        events=np.zeros(most_events, Index),
        event_times=np.full(most_events, np.inf),
        pending=_unshared(1, np.int64),
        cause=np.zeros(2 * size, np.int64),
        met=np.zeros(size),
        holder=np.zeros(size, np.int64),
        freed_by=np.zeros(resources, np.int64),
        freed_at=np.zeros(resources),
        opener=np.zeros(size + 1, np.int64),
    )
