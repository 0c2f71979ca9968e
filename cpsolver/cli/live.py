"""The line that shows a solve's makespan, bound and gap while it runs."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from cpsolver.cli import terminal
from cpsolver.results import wording
from heuristics.run.progress import Progress

REFRESHES_PER_SECOND = 8


@contextmanager
def status() -> Iterator[Callable[[Progress], None] | None]:
    """Gives the callback for `solve`, or None if standard error is no terminal."""
    if not terminal.is_terminal(sys.stderr):
        yield None
        return
    from rich.console import Console
    from rich.live import Live
    from rich.text import Text

    began, steps = time.monotonic(), list[Progress]()

    def line() -> Text:
        text = describe(steps[-1] if steps else None, time.monotonic() - began)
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


def describe(step: Progress | None, elapsed: float) -> str:
    parts = [f"{elapsed:5.1f} s"]
    if step is not None:
        parts.append("no schedule yet" if step.makespan is None else f"makespan {step.makespan}")
        parts.append(f"bound {step.lower_bound}")
        if step.gap is not None:
            parts.append(f"gap {wording.percent(step.gap)}")
    return "   ".join([*parts, "(Ctrl-C: stop, keep the best)"])
