"""The events that are still to come: a binary heap by time, with an infinite time after its end."""

import numpy as np

from heuristics.kernels.compiler import inline
from heuristics.kernels.tables import unsigned
from heuristics.policies.state import State

DONE, LINK, FREE, ALARM = range(4)
"""An activity's work is done; a link is met; a claim ends; an activity may be able to start."""
KINDS = 4


@inline
def push(state: State, time: float, kind: int, subject: int) -> None:
    size = state.pending[0]
    state.pending[0], state.event_times[size + 1] = size + 1, np.inf
    _rise(state, size, time, subject * KINDS + kind)


@inline
def pop(state: State) -> int:
    """The soonest event, as `subject * KINDS + kind`."""
    times, events, size = state.event_times, state.events, unsigned(state.pending[0] - 1)
    soonest, time, event = events[0], times[size], events[size]
    state.pending[0], times[size] = size, np.inf
    if size:
        place, child = 0, 1
        while child < size:
            child += int(times[unsigned(child + 1)] < times[unsigned(child)])
            times[unsigned(place)], events[unsigned(place)] = times[unsigned(child)], events[unsigned(child)]
            place, child = child, 2 * child + 1
        _rise(state, place, time, event)
    return int(soonest)


@inline
def set_alarm(state: State, activity: int, time: float) -> None:
    """An activity has one at most, the sooner."""
    if time < state.alarm[activity]:
        event, place = activity * KINDS + ALARM, 0
        if state.alarm[activity] == np.inf:
            push(state, time, ALARM, activity)
        else:
            while state.events[place] != event:
                place += 1
            _rise(state, place, time, event)
        state.alarm[activity] = time


@inline
def _rise(state: State, place: int, time: float, event: int) -> None:
    times, events, place = state.event_times, state.events, unsigned(place)
    while place and times[unsigned(place - 1 >> 1)] > time:
        parent = unsigned(place - 1 >> 1)
        times[place], events[place] = times[parent], events[parent]
        place = parent
    times[place], events[place] = time, event
