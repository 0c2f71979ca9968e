"""Compile the kernels once, so that worker processes find them in the cache."""

from collections.abc import Iterable
from contextlib import suppress

from cpsolver.bench.settings import Settings
from cpsolver.solving.methods import find
from cpsolver.solving.solver import solve
from instances.model import Activity, Instance, Mode, Resource

SECONDS = 0.1
"""Compilation does not count towards it."""


def warm_up(variants: Iterable[Settings]) -> None:
    """Run each heuristic briefly, with one mode and with two, and with no CP-SAT to forestall it."""
    for method, settings in {variant.method: variant for variant in variants}.items():
        for modes in () if find(method).exact else (1, 2):
            # A project may be outside the method's scope. Any other fault will show in the runs' records.
            with suppress(Exception):
                result = solve(
                    _ring(modes),
                    method=method,
                    set=settings.set,
                    time_limit=SECONDS,
                    exact_limit=0,
                    workers=1,
                )
                if result.interrupted:
                    raise KeyboardInterrupt


def _ring(modes: int) -> Instance:
    """Five activities, each in conflict with its neighbours. No simple bound is tight, so it is searched."""
    size = 5
    activities = []
    for position in range(size):
        shared = {f"R{position}": 1, f"R{(position + 1) % size}": 1}
        duration = 10 + position
        ways = [Mode(duration, shared | {"N": 2}), Mode(duration + 1, shared | {"N": 1})]
        activities.append(Activity(str(position), modes=ways[-modes:]))
    resources = [Resource(f"R{position}", capacity=1) for position in range(size)]
    return Instance(activities, [*resources, Resource("N", total=size + 2)])
