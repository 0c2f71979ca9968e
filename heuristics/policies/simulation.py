"""What happens under a policy in one scenario.

Whenever something ends, the first activity in the order that can start does, until none can. A drawn duration
only ever sets the time of an event, so no decision depends on one that has not run out.

A policy is an order, a mode for each activity and a *gate* for each: how many of the first in the order must
have started before it may. Gates stand for SS links.
"""

import numpy as np
from numpy.typing import NDArray

from heuristics.kernels.compiler import inline, kernel
from heuristics.kernels.lists import copy
from heuristics.kernels.tables import Floats, Indices, Record, signed, unsigned
from heuristics.kernels.vectors import LANES, below, trailing_ones
from heuristics.policies import chain, claims
from heuristics.policies.events import ALARM, DONE, FREE, KINDS, LINK, pop, push, set_alarm
from heuristics.policies.links import AFTER, FINISH_TO_FINISH, LEAD
from heuristics.policies.network import DENSE, MOST_IN_A_CELL, Network
from heuristics.policies.state import NOBODY, Bits, State
from heuristics.policies.times import after, resumed

ORDER, MODES, GATES = range(3)
SOON = 1 + 1e-12
"""Times now, the least that an alarm is set for, lest rounding keep time from moving on."""


@kernel
def simulate(
    network: Network,
    state: State,
    policies: Indices,
    scenarios: Floats,
    makespans: Floats,
    times: Floats,
    causes: NDArray[np.int32],
) -> None:
    """Set `makespans[policy, scenario]` for `policies[policy, 3, activity]` in `scenarios[scenario, mode]`.

    Gates that could deadlock are lowered in place. Unless they are empty, `times[scenario, node]` and
    `causes[scenario, 2, activity]`, which `chain` describes, are filled for the last policy.
    """
    traced = len(times) > 0
    for policy in range(len(policies)):
        _adopt(network, state, policies[policy])
        for scenario in range(len(scenarios)):
            makespans[policy, scenario] = _play(network, state, scenarios[scenario], traced)
            if traced:
                copy(state.times, times[scenario])
                chain.trace(network, state, policies[policy, GATES], causes[scenario])


@inline
def _adopt(network: Network, state: State, policy: Indices) -> None:
    """Nothing may wait for a rank that its own successors reach. Then the first not started can always go."""
    for rank in range(network.size):
        state.order[rank], state.rank[policy[ORDER, rank]] = policy[ORDER, rank], rank
    for word in range(len(state.roots)):
        state.roots[word] = 0
    reached = state.missing
    for activity in network.backward:
        lowest, rank = signed(MOST_IN_A_CELL), state.rank[activity]
        for node in (2 * signed(activity) + 1, 2 * signed(activity)):
            for link in range(network.first_link[node], network.first_link[node + 1]):
                lowest = min(lowest, signed(reached[network.links[link]["target"]]))
            reached[node] = lowest
        reached[2 * activity] = lowest = min(lowest, signed(rank))
        policy[GATES, activity] = min(signed(policy[GATES, activity]), lowest)
        state.mode[activity] = mode = policy[MODES, activity]
        cell = rank // LANES * (DENSE + 1) * LANES + rank % LANES
        for slot in range(DENSE):
            state.cells[cell + slot * LANES] = network.dense_demand[mode, slot]
        state.cells[cell + DENSE * LANES] = policy[GATES, activity]
        if not network.missing[2 * activity]:
            _set(state.roots, rank)


@inline
def _play(network: Network, state: State, durations: Floats, traced: bool) -> float:
    """The makespan, which is infinite if a calendar runs out."""
    _reset(network, state, traced)
    now, makespan, begun, finished = 0.0, 0.0, 0, 0
    while True:
        if begun < len(network.begun):
            activity, begun = signed(network.begun[begun]), begun + 1
            time = network.modes[state.mode[activity]]["release"]
        else:
            while state.event_times[0] <= now:
                if _happen(network, state, pop(state), now, traced):
                    makespan, finished = now, finished + 1
            activity, time = _first_that_can_start(network, state, now), now
        if activity != NOBODY:
            if traced:
                chain.note_start(network, state, activity, time)
            _start(network, state, activity, time, durations[state.mode[unsigned(activity)]])
        elif state.event_times[0] < np.inf:
            now = state.event_times[0]
        else:
            return makespan if finished == network.size else np.inf


@inline
def _reset(network: Network, state: State, traced: bool) -> None:
    copy(network.missing, state.missing)
    copy(network.capacity, state.free)
    copy(network.dense_capacity, state.dense)
    state.pending[0] = 0
    for word in range(len(state.roots)):
        state.eligible[word], state.awake[word], state.started[word] = state.roots[word], ~np.uint64(0), 0
    if traced:
        chain.forget(state)


@inline
def _first_that_can_start(network: Network, state: State, now: float) -> int:
    word = 0
    while state.started[word] == ~np.uint64(0):
        word += 1
    front = min(word * LANES + trailing_ones(state.started[word]), MOST_IN_A_CELL)
    while word < len(state.eligible):
        fitting, cell = state.eligible[word] & state.awake[word], word * (DENSE + 1) * LANES
        if fitting:
            for slot in range(DENSE):
                fitting &= below(state.cells, cell + slot * LANES, state.dense[slot] + 1)
            fitting &= below(state.cells, cell + DENSE * LANES, front + 1)
        while fitting:
            activity = signed(state.order[unsigned(word * LANES + trailing_ones(~fitting))])
            mode = network.modes[state.mode[unsigned(activity)]]
            if mode["simple"] or _can_start(network, state, activity, mode, now):
                return activity
            fitting &= fitting - np.uint64(1)
        word += 1
    return NOBODY


@inline
def _can_start(network: Network, state: State, activity: int, mode: Record, now: float) -> bool:
    """If not, it sleeps until that may have changed."""
    rank, calendars = state.rank[activity], network.calendars
    wake = resumed(calendars, mode["calendar"], max(now, mode["release"]), 0.0)
    for index in range(mode["first_need"], mode["first_dense"] if wake <= now else unsigned(0)):
        need = network.needs[index]
        if need["timed"]:
            since, until = claims.span(network, mode, need, now)
            eases = claims.relief(network, state, need, since, until)
            if eases:
                ahead = claims.offset(need, need["start"], mode["shortest"])
                wake = max(resumed(calendars, mode["calendar"], eases, -ahead), now * SOON + SOON - 1)
        elif need["amount"] > state.free[need["resource"]]:
            wake = np.inf
        if wake > now:
            _set(state.parked[need["resource"]], rank)
            break
    if wake > now:
        _clear(state.awake, rank)
        set_alarm(state, activity, wake)
    return wake <= now


@inline
def _start(network: Network, state: State, activity: int, time: float, duration: float) -> None:
    activity, calendars = unsigned(activity), network.calendars
    row, rank = state.mode[activity], state.rank[activity]
    mode = network.modes[row]
    _clear(state.eligible, rank)
    _set(state.started, rank)
    state.times[2 * activity] = time
    done = max(after(calendars, mode["calendar"], time, duration), time)
    push(state, done, DONE, activity)
    for slot in range(DENSE):
        state.dense[slot] -= network.dense_demand[row, slot]
    for index in range(mode["first_need"], mode["first_dense"]):
        need = network.needs[index]
        if need["timed"]:
            since, until = claims.span(network, mode, need, time)
            claims.add(network, state, index, since, until)
            end = after(calendars, mode["calendar"], time, claims.offset(need, need["end"], duration))
            push(state, max(end, time), FREE, index)
        else:
            state.free[need["resource"]] -= need["amount"]
    for index in range(network.first_link[2 * activity], network.first_link[2 * activity + 1]):
        push(state, max(_met_at(network, state, network.links[index], mode, time, done), time), LINK, index)


@inline
def _met_at(network: Network, state: State, link: Record, mode: Record, start: float, done: float) -> float:
    """Of a link from the start of an activity in this mode."""
    calendars, kind, time = network.calendars, link["kind"], start
    if kind in (LEAD, FINISH_TO_FINISH):
        time = after(
            calendars, mode["calendar"], start, mode["longest"] if kind == LEAD else mode["shortest"]
        )
    time = after(calendars, link["calendar"], time, link["least"])
    if kind == LEAD:
        return min(time, done)
    if kind == AFTER:
        return time
    other = network.modes[state.mode[link["target"] >> 1]]
    if other["longest"] == np.inf:
        return start
    return resumed(calendars, other["calendar"], np.floor(time) - 1, 1 - np.ceil(other["longest"]))


@inline
def _happen(network: Network, state: State, event: int, now: float, traced: bool) -> bool:
    """Says whether an activity finishes."""
    kind, subject = event % KINDS, unsigned(event // KINDS)
    if kind == ALARM:
        state.alarm[subject] = np.inf
        _set(state.awake, state.rank[subject])
        return False
    if kind == FREE:
        claims.remove(network, state, subject)
        _wake(state, network.needs[subject]["resource"])
        if traced:
            chain.note_freed(state, network.needs[subject], now)
        return False
    if kind == DONE:
        _give_back(network, state, state.mode[subject], now, traced)
        source, node = unsigned(2 * subject), unsigned(2 * subject + 1)
    else:
        source, node = network.links[subject]["source"], network.links[subject]["target"]
    _meet(state, source, node, now, traced)
    if state.missing[node] or not node & 1:
        return False
    state.times[node] = now
    for index in range(network.first_link[node], network.first_link[node + 1]):
        link = network.links[index]
        if link["least"] or link["target"] & 1:
            push(state, max(after(network.calendars, link["calendar"], now, link["least"]), now), LINK, index)
        else:
            _meet(state, node, link["target"], now, traced)
    return True


@inline
def _meet(state: State, source: int, node: int, now: float, traced: bool) -> None:
    state.missing[node] -= 1
    rank, ready = state.rank[node >> 1], (state.missing[node] | node & 1) == 0
    state.eligible[rank // LANES] |= np.uint64(ready) << np.uint64(rank % LANES)
    if traced:
        chain.note_met(state, source, node, now)


@inline
def _give_back(network: Network, state: State, row: int, now: float, traced: bool) -> None:
    mode = network.modes[row]
    for slot in range(DENSE):
        state.dense[slot] += network.dense_demand[row, slot]
    for index in range(mode["first_need"], mode["end_need"] if traced else mode["first_dense"]):
        need = network.needs[index]
        if not need["timed"]:
            state.free[need["resource"]] += need["amount"]
            _wake(state, need["resource"])
            if traced:
                chain.note_freed(state, need, now)


@inline
def _wake(state: State, resource: int) -> None:
    for word in range(len(state.awake)):
        state.awake[word] |= state.parked[resource, word]
        state.parked[resource, word] = 0


@inline
def _set(bits: Bits, rank: int) -> None:
    bits[rank // LANES] |= np.uint64(1) << np.uint64(rank % LANES)


@inline
def _clear(bits: Bits, rank: int) -> None:
    bits[rank // LANES] &= ~(np.uint64(1) << np.uint64(rank % LANES))
