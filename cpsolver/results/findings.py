"""What a solve has found, as data. Its words, charts and files are all made from this."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Any, Literal, NamedTuple

from cpsolver.version import __version__
from heuristics.run.progress import Progress
from instances.analysis.slack import Analysis, analyse
from instances.model import Instance
from instances.model.changes import Changes
from instances.model.schedule import Schedule
from instances.model.values import plain

RESULT_FORMAT = 1

Status = Literal["optimal", "feasible", "infeasible", "unknown"]


class Level(NamedTuple):
    """One level of the objective. Its bound holds among schedules that are no worse on the earlier ones."""

    name: str
    value: float | None
    lower_bound: float | None


@dataclass(frozen=True, kw_only=True)
class Findings:
    instance: Instance = field(repr=False)
    """The project that was solved, with `changes` applied."""
    method: str
    seed: int
    status: Status
    makespan: int | None
    lower_bound: int | None
    objective: tuple[Level, ...] = field(default=(), repr=False)
    """Left out, it is the makespan alone."""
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

    def __post_init__(self) -> None:
        if not self.objective:
            vars(self)["objective"] = (Level("makespan", self.makespan, self.lower_bound),)

    @property
    def gap(self) -> float | None:
        """The most by which the makespan can exceed the optimum, as a share of the lower bound."""
        if self.lower_bound is None:
            return None
        return Progress(self.seconds, self.schedules, self.makespan, self.lower_bound, "").gap

    @property
    def critical_chain(self) -> list[dict[str, Any]] | None:
        """The activities that each hold up the next, by a link or by the `resource` that it waits for."""
        if self.schedule is None:
            return None
        activities = self.instance.activities
        return [{"id": activities[position].id, "resource": key} for position, key in self._analysis.chain]

    def rows(self) -> list[dict[str, Any]]:
        """A row for each activity, with its mode counted from 1. Empty if there is no schedule."""
        if self.schedule is None:
            return []
        schedule, found = self.schedule, self._analysis
        columns = schedule.modes, schedule.starts, found.finishes, found.slack, found.critical
        begun = {a.id: a.actual_start.isoformat() for a in self.instance.activities if a.actual_start}
        return [
            {
                "id": activity.id,
                "name": activity.name or activity.id,
                "mode": mode + 1,
                "start": start,
                "finish": finish,
                **self._dates(start, finish),
                **({"actual_start_date": begun.get(activity.id)} if begun else {}),
                "slack": slack,
                **self._hours(slack),
                "critical": critical,
            }
            for activity, mode, start, finish, slack, critical in zip(
                self.instance.activities, *columns, strict=True
            )
        ]

    def to_dict(self) -> dict[str, Any]:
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
            "changes": asdict(self.changes),
            **({} if self.concessions is None else {"concessions": list(map(dict, self.concessions))}),
            "details": dict(self.details),
            **({"own_dates": self.instance.comparison.to_dict()} if self.instance.comparison else {}),
            "schedule": None if self.schedule is None else self.rows(),
            "critical_chain": self.critical_chain,
            "trace": [step._asdict() for step in self.trace],
        }

    @cached_property
    def _analysis(self) -> Analysis:
        assert self.schedule is not None
        return analyse(self.instance, self.schedule)

    def _hours(self, slack: int) -> dict[str, float]:
        if self.instance.start is None or self.instance.period_seconds is None:
            return {}
        return {"slack_hours": plain(round(Fraction(slack * self.instance.period_seconds, 3600), 4))}

    def _dates(self, start: int | None, finish: int | None) -> dict[str, str | None]:
        if self.instance.start is None:
            return {}
        times = {"start_date": start, "finish_date": finish}
        return {key: None if t is None else self.instance.date_of(t).isoformat() for key, t in times.items()}
