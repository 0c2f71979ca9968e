"""The command line. It parses and prints; a file per command, listed in `app`."""

import gc
import logging
import math
import os
import signal
import sys
import threading
import time

from cpsolver.cli import terminal
from cpsolver.cli.exit_codes import ExitCode
from cpsolver.solving import interrupts
from instances.errors import InputError

REPEAT_SECONDS = 1.0
"""A signal this soon after the last is the same request: `timeout` sends two, and so do nervous fingers."""
COLLECT_EVERY = 100_000
"""New objects. At Python's usual 700, a large project is walked again and again while it is read."""


def main() -> None:
    """The `rcpsp-cp` program: `run`, in a process that is ours to set up."""
    # No linear algebra is done, so numpy's pool of threads would only cost start-up time.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(COLLECT_EVERY)
    _interrupt_on_signals()
    try:
        code = run(sys.argv[1:])
        _on_signals(lambda *_: os._exit(code))  # all is said and saved, and a traceback would add nothing
    except KeyboardInterrupt:
        os._exit(ExitCode.INTERRUPTED)
    if any(thread.name.startswith("rcpsp-cp") for thread in threading.enumerate()):
        os._exit(code)  # LLVM and CP-SAT abort if Python winds down around them; all is flushed
    # Python's last collection would walk all of OR-Tools and numba, which takes longer than a small solve.
    gc.freeze()
    sys.exit(code)


def run(arguments: list[str]) -> int:
    """Carry out one command line, and return its exit code."""
    log, handler = logging.getLogger("cpsolver"), terminal.LogHandler()
    level = log.level
    _frames: BaseException
    log.addHandler(handler)
    log.setLevel(logging.INFO)
    try:
        from cpsolver.cli.app import app

        app(arguments, prog_name="rcpsp-cp")
    except SystemExit as leaving:
        _frames = leaving  # a cycle, so that a large project is left to the collector, which `main` spares
        return int(leaving.code or 0)
    except (InputError, OSError) as error:
        terminal.note(f"error: {error}")
        return ExitCode.BAD_INPUT
    except MemoryError:
        terminal.note("error: the input is too large for this machine's memory")
        return ExitCode.BAD_INPUT
    except KeyboardInterrupt as leaving:
        _frames = leaving
        return ExitCode.INTERRUPTED
    finally:
        log.removeHandler(handler)
        log.setLevel(level)
    return ExitCode.SUCCESS


def _interrupt_on_signals() -> None:
    """Treat SIGTERM as Ctrl-C, and let no repeat of either cut short the saving of a result."""
    last = -math.inf

    def interrupt(*_: object) -> None:
        nonlocal last
        if time.monotonic() - last > REPEAT_SECONDS:
            last = time.monotonic()
            gc.disable()  # one pass over a large project takes a second
            raise KeyboardInterrupt

    _on_signals(interrupt)


def _on_signals(handler: interrupts.Handler) -> None:
    for number in interrupts.SIGNALS:
        if signal.getsignal(number) is not signal.SIG_IGN:
            signal.signal(number, handler)
