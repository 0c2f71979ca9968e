"""The executor for a cluster: the workers of a Dask scheduler. `remote` is the workers' side."""

import logging
import pickle
import time
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import ExitStack, contextmanager, suppress
from itertools import islice
from typing import Any

from cpsolver.bench import remote
from cpsolver.bench.record import Record
from cpsolver.bench.task import Task, checked_jobs
from instances import extras
from instances.errors import InputError

log = logging.getLogger("cpsolver")

CONNECT_SECONDS = 5.0
CLOSE_SECONDS = 0.3
POLL_SECONDS = 1.0
"""How often the workers are counted."""
SPARE_RUNS = 16
"""Sent beyond two for each thread. The rest wait here, since each run carries its instance."""


class DaskCluster:
    """Runs on the scheduler at `address`, with at most `jobs` at once. Workers may come and go."""

    def __init__(self, address: str, jobs: int | None = None) -> None:
        if not address.strip():
            raise InputError("the cluster's address is empty; it looks like tcp://HOST:8786")
        self.address, self.jobs = address.strip(), None if jobs is None else checked_jobs(jobs)
        self._dask = extras.require("distributed", extra="cluster", purpose="running on a cluster")

    def __call__(self, tasks: Iterable[Task]) -> Generator[Record, None, None]:
        if tasks := list(tasks):
            with _quiet(), self._connected() as client:
                _check_workers(client)
                yield from self._records(client, iter(tasks))

    @contextmanager
    def _connected(self) -> Iterator[Any]:
        try:
            client = self._dask.Client(self.address, timeout=CONNECT_SECONDS, set_as_default=False)
        except Exception as error:  # which one depends on the protocol, and on what answers there
            cause = error.__cause__ if isinstance(error.__cause__, OSError) else error
            cause_text = str(cause).rpartition(">: ")[2] or "it does not answer"
            raise InputError(f"cannot reach a Dask scheduler at {self.address}: {cause_text}") from None
        try:
            yield client
        except Exception as error:
            if isinstance(error, OSError) or client.status != "running":
                raise InputError(f"lost the connection to the Dask scheduler at {self.address}") from None
            raise
        finally:
            with suppress(OSError):  # the scheduler drops the runs of a client that just vanishes, too
                client.close(timeout=CLOSE_SECONDS)

    def _records(self, client: Any, waiting: Iterator[Task]) -> Iterator[Record]:
        executor, windows = client.get_executor(pure=False), self._windows(client)
        running: dict[Future[Record], Task] = {}
        try:
            while True:
                for task in islice(waiting, max(next(windows) - len(running), 0)):
                    call = _packed(remote.perform, remote.installation(), pickle.dumps(task))
                    running[executor.submit(pickle.loads, call)] = task
                if not running:
                    return
                done = wait(running, POLL_SECONDS, FIRST_COMPLETED).done
                yield from _finished(running)
                for future in done & running.keys():
                    yield self._failure(client, running.pop(future), future)
        except (KeyboardInterrupt, Exception):
            yield from _finished(running)
            raise

    def _windows(self, client: Any) -> Iterator[int]:
        """How many runs the scheduler should have now."""
        threads, counted = -1, -POLL_SECONDS
        while client.status == "running":
            if time.monotonic() >= counted + POLL_SECONDS:
                before, threads, counted = threads, sum(client.nthreads().values()), time.monotonic()
                if before and not threads:
                    log.info("waiting for workers to join %s", self.address)
            yield self.jobs or 2 * threads + SPARE_RUNS
        raise ConnectionError

    def _failure(self, client: Any, task: Task, future: Future[Record]) -> Record:
        """A run's own errors come as records, so any other than this one is a fault of the cluster."""
        if future.cancelled():
            raise InputError(f"the Dask scheduler at {self.address} dropped the runs")
        error = future.exception()
        if isinstance(error, self._dask.KilledWorker):
            return task.failure("each Dask worker that tried this run died")
        _check_workers(client)
        raise InputError(f"a Dask worker cannot do runs: {error}")


@contextmanager
def _quiet() -> Iterator[None]:
    """Dask's client prints a traceback for faults that we report in a line."""
    with ExitStack() as stack:
        for logger in map(logging.getLogger, ["distributed.client", "distributed.batched"]):
            stack.callback(setattr, logger, "disabled", logger.disabled)
            logger.disabled = True
        yield


def _finished(running: dict[Future[Record], Task]) -> Iterator[Record]:
    for future in [each for each in running if each.done() and not each.cancelled()]:
        if future.exception() is None:
            del running[future]
            yield future.result()


def _check_workers(client: Any) -> None:
    """Name a worker whose installation is not ours. Each run checks that too, for those that join later."""
    answers = client.run(pickle.loads, _packed(remote.check, remote.installation()), on_error="return")
    for address, error in sorted(answers.items()):
        if error is not None and not isinstance(error, OSError):  # that one has just left
            cause = error if isinstance(error, InputError) else f"cannot load this rcpsp-cp ({error})"
            raise InputError(f"the Dask worker {address} {cause}; install the same there, and restart it")


def _packed(function: Callable[..., object], *arguments: object) -> bytes:
    """A call that `pickle.loads` makes. To Dask it is only bytes, so the scheduler needs no rcpsp-cp, and
    a worker that lacks it answers with an ordinary error."""

    class Call:
        def __reduce__(self) -> tuple[Callable[..., object], tuple[object, ...]]:
            return function, arguments

    return pickle.dumps(Call())
