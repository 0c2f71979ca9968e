"""What a solve has found, as data. Its words, charts and files are all made from this."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import zip_longest
from typing import Any, Literal, cast

from cpsolver.results import columns
from cpsolver.version import __version__
from heuristics.run.progress import Level, Progress
from instances import verify
from instances.analysis.slack import Analysis, analyse
from instances.model import Instance
from instances.model.changes import Changes
from instances.model.objective import DEFAULT, names
from instances.model.schedule import Schedule
from instances.model.values import plain

RESULT_FORMAT = 1

Status = Literal["optimal", "feasible", "infeasible", "unknown"]


@dataclass(frozen=True, kw_only=True)
class Findings:
    instance: Instance = field(repr=False)
    """The project that was solved, with `changes` applied."""
    original: Instance = field(default=cast(Instance, None), repr=False, compare=False)
    """The same before them. Left out, it is `instance`."""
    method: str
    seed: int
    status: Status
    makespan: int | None
    lower_bound: int | None
    objective: tuple[Level, ...] = field(default=(), repr=False)
    """Left out, it is taken from the schedule, with a bound only if it is the makespan alone."""
    schedule: Schedule | None = field(repr=False)
    seconds: float
    schedules: int
    reason: str | None = None
    bottleneck: str | None = field(default=None, repr=False)
    """Why no schedule is much shorter, if that can be put in words."""
    interrupted: bool = False
    changes: Changes = field(default_factory=Changes, repr=False)
    concessions: tuple[Mapping[str, Any], ...] | None = field(default=None, repr=False)
    """What had to give, if the project was levelled."""
    trace: tuple[Progress, ...] = field(default=(), repr=False)
    details: Mapping[str, Any] = field(default_factory=dict, repr=False)
    """Figures that only this method has, such as a node count."""
    analysed: bool = field(default=True, repr=False)
    """Whether it has slack and a critical chain, which take a while in a large project."""
    verified: tuple[Schedule, Sequence[int]] | None = field(default=None, repr=False, compare=False)
    """A schedule with its finishes, so that they need not be worked out again."""

    def __post_init__(self) -> None:
        vars(self).update(original=self.original or self.instance, objective=self.objective or self._levels())

    @property
    def gap(self) -> float | None:
        """The most by which the first level can exceed the optimum, as a share of its lower bound."""
        _, value, bound = self.objective[0]
        if self.instance.objective == DEFAULT:
            value, bound = self.makespan, self.lower_bound
        return None if value is None or bound is None else (value - bound) / (bound or 1)

    @property
    def original_schedule(self) -> Schedule | None:
        """As one of `original`, in which the work that has begun still has its modes and needs."""
        if self.schedule is None or not (begun := self.changes.begun(self.original)):
            return self.schedule
        modes = list(self.schedule.modes)
        crews = list(self.schedule.crews or [()] * len(modes))
        for position, row in begun.items():
            modes[position], crews[position] = row.mode - 1, row.crew or crews[position]
        return Schedule(tuple(modes), self.schedule.starts, tuple(crews) if self.original.has_needs else ())

    @property
    def critical_chain(self) -> list[dict[str, Any]] | None:
        """The activities that each hold up the next, by a link or by the `resource` that it waits for."""
        if self.schedule is None or not self.analysed:
            return None
        activities = self.instance.activities
        return [{"id": activities[position].id, "resource": key} for position, key in self._analysis.chain]

    def rows(self) -> list[dict[str, Any]]:
        """A row for each activity, with its mode counted from 1. Empty if there is no schedule."""
        table = self.table()
        return [dict(zip(table, row, strict=True)) for row in zip(*table.values(), strict=True)]

    def table(self) -> columns.Columns:
        """The same by columns."""
        if (schedule := self.original_schedule) is None:
            return {}
        if self.analysed:
            found = self._analysis
            return columns.of(self.instance, schedule, found.finishes, found.slack, found.critical)
        unknown = [None] * len(schedule.starts)
        return columns.of(self.instance, schedule, self._finishes(), unknown, unknown)

    def to_dict(self) -> dict[str, Any]:
        return self.without_rows() | {"schedule": None if self.schedule is None else self.rows()}

    def without_rows(self) -> dict[str, Any]:
        return {
            "format": RESULT_FORMAT,
            "version": __version__,
            "instance": self.instance.name,
            "method": self.method,
            "seed": self.seed,
            "status": self.status,
            "makespan": self.makespan,
            "lower_bound": self.lower_bound,
            "objective": [level._asdict() for level in self.objective],
            **self._dates(
                None if self.schedule is None else min(self.schedule.starts, default=0), self.makespan
            ),
            "seconds": round(self.seconds, 6),
            "schedules": self.schedules,
            "reason": self.reason,
            **({"bottleneck": self.bottleneck} if self.bottleneck else {}),
            "interrupted": self.interrupted,
            "changes": self.changes.to_dict(),
            **({} if self.concessions is None else {"concessions": list(map(dict, self.concessions))}),
            "details": dict(self.details),
            **({"own_dates": self.instance.comparison.to_dict()} if self.instance.comparison else {}),
            "schedule": None,
            "critical_chain": self.critical_chain,
            "trace": [step._asdict() for step in self.trace],
        }

    @cached_property
    def _analysis(self) -> Analysis:
        assert self.schedule is not None
        return analyse(self.instance, self.schedule)

    def _finishes(self) -> Sequence[int]:
        assert self.schedule is not None
        known = self.verified and self.verified[0] is self.schedule and self.verified[1]
        return known or verify.finishes(self.instance, self.schedule)

    def _levels(self) -> tuple[Level, ...]:
        instance = self.instance
        if instance.objective == DEFAULT:
            worked = columns.clock(instance)
            value, bound = (time and worked(time) for time in (self.makespan, self.lower_bound))
            return (Level("makespan", value, bound),)
        values = [] if self.schedule is None else list(map(plain, verify.values(instance, self.schedule)))
        return tuple(Level(name, v, None) for name, v in zip_longest(names(instance.objective), values))

    def _dates(self, start: int | None, finish: int | None) -> dict[str, str | None]:
        if self.instance.start is None:
            return {}
        times = {"start_date": start, "finish_date": finish}
        return {key: None if t is None else self.instance.date_of(t).isoformat() for key, t in times.items()}
