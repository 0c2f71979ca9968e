"""One run of a campaign, complete in itself, so that any process on any machine can do it."""

import platform
from collections.abc import Callable, Generator, Iterable
from dataclasses import dataclass
from functools import cache, lru_cache
from importlib.metadata import version
from typing import Any

from cpsolver.bench.record import Identity, Record
from cpsolver.bench.settings import Settings
from cpsolver.bench.sources import Source
from cpsolver.solving.solver import solve
from cpsolver.version import __version__
from instances.analysis.summary import critical_path
from instances.errors import InputError
from instances.model import Instance, whole_number
from instances.model.objective import DEFAULT


@dataclass(frozen=True, slots=True)
class Task:
    source: Source
    settings: Settings
    seed: int

    @property
    def identity(self) -> Identity:
        return Identity(self.source.set, self.source.name, self.source.digest, self.settings.key, self.seed)

    def perform(self) -> Record:
        """Solve. An error becomes a failed record; a run that Ctrl-C cut short gives none."""
        try:
            result = solve(_instance(self.source), seed=self.seed, **self.settings.keywords())
        except InputError as error:
            return self.failure(str(error))
        except Exception as error:
            return self.failure(f"{type(error).__name__}: {error}")
        if result.interrupted:
            raise KeyboardInterrupt
        return self._record(
            status=result.status,
            makespan=result.makespan,
            lower_bound=result.lower_bound,
            objective=() if result.instance.objective == DEFAULT else result.objective,
            seconds=round(result.seconds, 6),
            schedules=result.schedules,
            reason=result.reason,
            activities=len(result.instance.activities),
            critical_path=critical_path(result.instance)
            if result.instance.objective[:1] == DEFAULT
            else None,
            details=dict(result.details),
            schedule=result.schedule,
            trace=tuple(step._replace(seconds=round(step.seconds, 6)) for step in result.trace),
        )

    def failure(self, reason: str) -> Record:
        return self._record(status="failed", reason=reason)

    def _record(self, **outcome: Any) -> Record:
        return Record(
            set=self.source.set,
            instance=self.source.name,
            digest=self.source.digest,
            settings=self.settings,
            seed=self.seed,
            versions=versions(),
            **outcome,
        )


Executor = Callable[[Iterable[Task]], Generator[Record, None, None]]
"""Yields one record for each task, in any order, also if its worker dies. Closing it stops the work."""


def in_this_process(tasks: Iterable[Task]) -> Generator[Record, None, None]:
    """The executor for one job."""
    for task in tasks:
        yield task.perform()


def checked_jobs(jobs: int) -> int:
    if whole_number(jobs, "the number of jobs") == 0:
        raise InputError("the number of jobs must be at least 1")
    return int(jobs)


@cache
def versions() -> dict[str, str]:
    """Of all that can change a seeded run."""
    libraries = {name: version(name) for name in ("numba", "numpy", "ortools")}
    return {"rcpsp-cp": __version__, "python": platform.python_version(), **libraries}


@lru_cache(maxsize=1)
def _instance(source: Source) -> Instance:
    """The runs of an instance follow each other, so it is parsed once."""
    return source.read()
