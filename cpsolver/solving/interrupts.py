"""Ctrl-C, once there is something to lose: it then asks for the best so far, and only a second one aborts."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from types import FrameType
from typing import TypeVar

SIGNALS = (signal.SIGINT, signal.SIGTERM)

SMALL = 4000
"""Activities. Up to here, all that follows a search takes about a second."""

Answer = TypeVar("Answer")
Handler = Callable[[int, FrameType | None], object]


class CtrlC:
    """Stands in front of the program's own signal handlers, which decide what counts as Ctrl-C."""

    def __init__(self, handlers: dict[int, Handler]) -> None:
        self.holding = False
        """Whether the first `KeyboardInterrupt` is only noted."""
        self.pressed = False
        self.impatient = False
        """Whether it is raised all the same, once it is noted."""
        self._handlers = handlers

    def __call__(self, number: int, frame: FrameType | None) -> None:
        try:
            self._handlers[number](number, frame)
        except KeyboardInterrupt:
            if self.pressed or not self.holding:
                raise
            self.pressed = True
            if self.impatient:
                raise


@contextmanager
def watch() -> Iterator[CtrlC]:
    """Nothing changes until `hold`. A watch within another is the same one, so no signal falls between."""
    handlers: dict[int, Handler] = {}
    if threading.current_thread() is threading.main_thread():  # no other thread sees signals
        handlers = {number: handler for number in SIGNALS if callable(handler := signal.getsignal(number))}
    if outer := next((handler for handler in handlers.values() if isinstance(handler, CtrlC)), None):
        yield outer
        return
    ctrl_c = CtrlC(handlers)
    try:
        for number in handlers:
            signal.signal(number, ctrl_c)
        yield ctrl_c
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)


def hold() -> CtrlC:
    """From now until the outermost `watch` ends, the first Ctrl-C raises nothing."""
    with watch() as ctrl_c:
        ctrl_c.holding = True
        return ctrl_c


def unless_hurried(work: Callable[[], Answer], size: int) -> Answer | None:
    """For what a result can do without. In a large project, Ctrl-C skips it or cuts it short."""
    ctrl_c = hold()
    if size <= SMALL:
        return work()
    with suppress(KeyboardInterrupt):
        try:
            ctrl_c.impatient = True
            return None if ctrl_c.pressed else work()
        finally:
            ctrl_c.impatient = False
    return None
