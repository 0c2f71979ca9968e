"""The line that shows a solve's objective, bound and gap while it runs."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from cpsolver.cli import terminal
from cpsolver.results import wording
from heuristics.run.progress import Progress
from instances.model import Instance

REFRESHES_PER_SECOND = 8


@contextmanager
def status(instance: Instance) -> Iterator[Callable[[Progress], None] | None]:
    """Gives the callback for `solve`, or None if standard error is no terminal."""
    if not terminal.is_terminal(sys.stderr):
        yield None
        return
    from rich.console import Console
    from rich.live import Live
    from rich.text import Text

    began, steps = time.monotonic(), list[Progress]()

    def line() -> Text:
        text = describe(instance, steps[-1] if steps else None, time.monotonic() - began)
        return Text(text, no_wrap=True, overflow="crop")

    # Drawn by rich's own thread, so that the clock moves between steps and the solver never waits.
    with Live(
        get_renderable=line,
        console=Console(stderr=True),
        refresh_per_second=REFRESHES_PER_SECOND,
        transient=True,
        redirect_stdout=False,
    ):
        yield steps.append


def describe(instance: Instance, step: Progress | None, elapsed: float) -> str:
    parts = () if step is None else (_levels if step.objective else _makespan)(instance, step)
    return "   ".join([f"{elapsed:5.1f} s", *parts, "(Ctrl-C: stop, keep the best)"])


def _makespan(instance: Instance, step: Progress) -> Iterator[str]:
    yield "no schedule yet" if step.makespan is None else wording.ending(instance, step.makespan)
    yield f"bound {wording.time(instance, step.lower_bound)}"
    if step.gap is not None:
        yield f"gap {wording.percent(step.gap)}"


def _levels(instance: Instance, step: Progress) -> Iterator[str]:
    """Up to the first that is not proved, which is the one being worked on."""
    for name, value, bound in step.objective:
        yield "no schedule yet" if value is None else f"{name} {wording.value(instance, name, value)}"
        if value != bound:
            yield f"bound {wording.value(instance, name, bound or 0)}"
            if value is not None and bound:
                yield f"gap {wording.percent((value - bound) / bound)}"
            return
