"""Runs a method in a thread, since a caller inside CP-SAT or the compiler would not see Ctrl-C."""

import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import replace
from functools import wraps
from typing import ParamSpec, TypeVar

from cpsolver.results.result import Result
from cpsolver.solving import interrupts
from heuristics.run.budget import Budget

Answer = TypeVar("Answer")
Arguments = ParamSpec("Arguments")

POLL_SECONDS = 0.05
"""Between looks at Ctrl-C."""
REPEAT_SECONDS = 0.001
"""CP-SAT forgets a request to stop that comes just before it starts."""
PATIENCE_SECONDS = 0.2
"""After Ctrl-C. A method that takes longer is compiling or loading a model, and has nothing to add."""


def interruptible(solve: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Lets `solve` hold Ctrl-C back, and marks its result if one came."""

    @wraps(solve)
    def watched(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Result:
        with interrupts.watch() as ctrl_c:
            result = solve(*arguments, **keywords)
        return replace(result, interrupted=True) if ctrl_c.pressed else result

    return watched


def supervise(method: Callable[[], Answer], budget: Budget) -> Answer | None:
    """What the method returns, unless Ctrl-C leaves it no time to. For use in what is `interruptible`."""
    answer: Future[Answer] = Future()

    def work() -> None:
        try:
            answer.set_result(method())
        except BaseException as error:
            answer.set_exception(error)
        finally:
            budget.stopped.set()

    ctrl_c, thread = interrupts.hold(), threading.Thread(target=work, name="rcpsp-cp", daemon=True)
    if ctrl_c.pressed:
        return None
    try:
        thread.start()
        while not (budget.stopped.wait(POLL_SECONDS) or ctrl_c.pressed):
            pass
        _wind_up(thread, budget, until=lambda: ctrl_c.pressed)
        deadline = time.perf_counter() + PATIENCE_SECONDS
        _wind_up(thread, budget, until=lambda: time.perf_counter() > deadline)
    finally:
        budget.stopped.set()
        if budget.blocking_calls:
            # Python aborts if it exits while a thread is inside CP-SAT, but it waits for this thread.
            arguments = thread, budget, lambda: not budget.blocking_calls
            threading.Thread(target=_wind_up, args=arguments, name="rcpsp-cp", daemon=False).start()
    return answer.result() if answer.done() else None


def _wind_up(thread: threading.Thread, budget: Budget, until: Callable[[], bool]) -> None:
    budget.stopped.set()
    while thread.is_alive() and not until():
        for stop in budget.blocking_calls.copy():
            stop()
        thread.join(REPEAT_SECONDS)
