"""Timed resources. Work starts only if they suffice however long it, and all that runs, turns out to take."""

import numpy as np

from heuristics.kernels.compiler import inline
from heuristics.kernels.tables import Record, signed
from heuristics.policies.network import Network
from heuristics.policies.state import NOBODY, State
from heuristics.policies.times import after, resumed


@inline
def span(network: Network, mode: Record, need: Record, start: float) -> tuple[float, float]:
    """From the earliest that the need can begin to the latest that it can end."""
    since, calendars, calendar = start, network.calendars, mode["calendar"]
    if need["start"]:
        since = resumed(calendars, calendar, start, offset(need, need["start"], mode["shortest"]))
    return since, after(calendars, calendar, start, offset(need, need["end"], mode["longest"]))


@inline
def offset(need: Record, periods: float, duration: float) -> float:
    """The work that is done after so many of the planned periods, if all of it takes this long."""
    return duration if periods == need["duration"] else float(periods * duration / need["duration"])


@inline
def add(network: Network, state: State, index: int, since: float, until: float) -> None:
    resource = network.needs[index]["resource"]
    claim = state.claims[network.first_claim[resource] + state.free[resource]]
    claim["since"], claim["until"] = since, until
    claim["amount"], claim["need"] = network.needs[index]["amount"], index
    state.free[resource] += 1


@inline
def remove(network: Network, state: State, index: int) -> None:
    resource = network.needs[index]["resource"]
    place = signed(network.first_claim[resource])
    state.free[resource] -= 1
    last = state.claims[place + state.free[resource]]
    while state.claims[place]["need"] != index:
        place += 1
    claim = state.claims[place]
    claim["since"], claim["until"] = last["since"], last["until"]
    claim["amount"], claim["need"] = last["amount"], last["need"]


@inline
def relief(network: Network, state: State, need: Record, since: float, until: float) -> float:
    """0 if the need fits in this span. Otherwise the latest that its first shortage can begin to ease."""
    resource, steps, time = need["resource"], network.steps, since
    step, first = signed(network.first_step[resource]), signed(network.first_claim[resource])
    count = signed(network.first_step[resource + 1]) - step - 1
    while count > 1:
        half = count >> 1
        step, count = step + half if steps[step + half]["time"] <= time else step, count - half
    while time < until:
        last = step + 2 == network.first_step[resource + 1]
        change = np.inf if last else float(steps[step + 1]["time"])
        load, grows, eases, holder = need["amount"], change, change, NOBODY
        for place in range(first, first + state.free[resource]):
            claim = state.claims[place]
            if claim["since"] > time:
                grows = min(grows, claim["since"])
            elif claim["until"] > time:
                load += claim["amount"]
                if claim["until"] <= eases:
                    eases, holder = claim["until"], signed(network.needs[claim["need"]]["activity"])
        if load > steps[step]["free"]:
            state.holder[need["activity"]] = holder
            return eases
        time, step = grows, step + int(grows == change)
    return 0.0
