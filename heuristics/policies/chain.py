"""Why each activity started when it did, and the chain of links and waits that ends last."""

import numpy as np
from numpy.typing import NDArray

from heuristics.kernels.compiler import inline
from heuristics.kernels.tables import Indices, Record, signed
from heuristics.policies.network import Network
from heuristics.policies.state import NOBODY, State
from heuristics.policies.times import resumed

ON_CHAIN, GATED_BY = range(2)
"""Rows of a scenario's causes: 1 if the activity is on the chain; the one that its gate made it wait for."""


@inline
def forget(state: State) -> None:
    for activity in range(len(state.met)):
        state.met[activity], state.holder[activity] = 0.0, NOBODY
        state.cause[2 * activity] = state.cause[2 * activity + 1] = NOBODY
        state.times[2 * activity] = state.times[2 * activity + 1] = np.inf
    for resource in range(len(state.freed_at)):
        state.freed_at[resource] = -1.0


@inline
def note_met(state: State, source: int, node: int, now: float) -> None:
    state.cause[node] = source
    if not node & 1:
        state.met[node >> 1] = now


@inline
def note_freed(state: State, need: Record, now: float) -> None:
    state.freed_by[need["resource"]], state.freed_at[need["resource"]] = need["activity"], now


@inline
def note_start(network: Network, state: State, activity: int, time: float) -> None:
    """Who has given back one of its resources just now, or in the break that now ends."""
    mode, latest, holder = network.modes[state.mode[activity]], -1.0, NOBODY
    for index in range(mode["first_need"], mode["end_need"]):
        resource = network.needs[index]["resource"]
        if state.freed_at[resource] > latest:
            latest, holder = state.freed_at[resource], state.freed_by[resource]
    if latest >= 0 and resumed(network.calendars, mode["calendar"], latest, 0.0) >= time:
        state.holder[activity] = holder


@inline
def trace(network: Network, state: State, gates: Indices, causes: NDArray[np.int32]) -> None:
    times, opener, node = state.times, state.opener, 1
    opener[0] = NOBODY
    for rank in range(network.size):
        activity, before = signed(state.order[rank]), opener[rank]
        opener[rank + 1] = (
            activity if before == NOBODY or times[2 * activity] >= times[2 * before] else before
        )
    for activity in range(network.size):
        before = opener[gates[activity]]
        waited = before != NOBODY and times[2 * before] > state.met[activity]
        causes[ON_CHAIN, activity], causes[GATED_BY, activity] = 0, before if waited else NOBODY
        # Of those that end together, a milestone comes after what it marks.
        if (times[2 * activity + 1], times[2 * activity]) >= (times[node], times[node - 1]):
            node = 2 * activity + 1
    for _ in range(2 * network.size):
        activity = node >> 1
        causes[ON_CHAIN, activity] = 1
        node = (
            state.cause[node] if node & 1 else _reason(network, state, activity, causes[GATED_BY, activity])
        )
        if node == NOBODY:
            break


@inline
def _reason(network: Network, state: State, activity: int, gated_by: int) -> int:
    """The node that its start waited for."""
    mode, node, ready = network.modes[state.mode[activity]], state.cause[2 * activity], state.met[activity]
    if gated_by != NOBODY:
        node, ready = 2 * gated_by, state.times[2 * gated_by]
    if mode["release"] > ready:
        node, ready = NOBODY, mode["release"]
    if resumed(network.calendars, mode["calendar"], ready, 0.0) >= state.times[2 * activity]:
        return int(node)
    return NOBODY if state.holder[activity] == NOBODY else int(2 * state.holder[activity])
