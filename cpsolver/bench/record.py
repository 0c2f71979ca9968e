"""What is kept of one run, and its line in the log."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from functools import lru_cache
from typing import Any, Literal, NamedTuple, get_args

from cpsolver.bench.settings import Settings
from heuristics.run.progress import Progress
from instances.model.schedule import Schedule

LOG_FORMAT = 1

Outcome = Literal["optimal", "feasible", "infeasible", "unknown", "failed"]


class Identity(NamedTuple):
    """Runs with the same identity are the same run, and a campaign does it once."""

    set: str
    instance: str
    digest: str | None
    settings: str
    seed: int


@dataclass(frozen=True, kw_only=True, slots=True)
class Record:
    """One finished run. The fields that `Result` also has mean the same."""

    set: str
    instance: str
    digest: str | None = None
    """Of the instance's file. None for the result of another solver, which nothing here has verified."""
    settings: Settings
    seed: int = 1
    status: Outcome
    """`failed` if the run raised an error or crashed; `reason` then says how."""
    makespan: int | None = None
    lower_bound: int | None = None
    seconds: float | None = None
    schedules: int | None = None
    reason: str | None = None
    activities: int | None = None
    critical_path: int | None = None
    details: Mapping[str, Any] = field(default_factory=dict, repr=False)
    versions: Mapping[str, str] = field(default_factory=dict, repr=False)
    schedule: Schedule | None = field(default=None, repr=False)
    trace: tuple[Progress, ...] = field(default=(), repr=False)

    @property
    def identity(self) -> Identity:
        return Identity(self.set, self.instance, self.digest, self.settings.key, self.seed)

    @property
    def group(self) -> str:
        """The set's name with the changes made to its projects, since those make it another set."""
        chosen = self.settings
        changes = ["singular"] * chosen.singular + ["unlimited"] * chosen.unlimited
        changes += [f"{resource}={amount}" for resource, amount in sorted(chosen.capacity.items())]
        return f"{self.set} ({' '.join(changes)})" if changes else self.set

    def brief(self) -> "Record":
        """Without the schedule, the trace and the versions, so that a large campaign fits in memory."""
        return replace(self, schedule=None, trace=(), versions={})

    def to_json(self) -> str:
        line = {"format": LOG_FORMAT} | {each.name: getattr(self, each.name) for each in fields(self)}
        line["settings"] = self.settings.keywords()
        line["trace"] = [step._asdict() for step in self.trace]
        if self.schedule is not None:
            modes = [mode + 1 for mode in self.schedule.modes]
            line["schedule"] = {"modes": modes, "starts": self.schedule.starts}
        return json.dumps(line, separators=(",", ":"), default=_native)

    @classmethod
    def from_dict(cls, line: Mapping[str, Any], *, brief: bool = False) -> "Record":
        """The inverse of `to_json`, after parsing. Raises `ValueError` if the line is not a run."""
        try:
            known = {name: line[name] for name in _SCALARS}
            for name, value in known.items():
                if not isinstance(value, _SCALARS[name]):
                    raise ValueError(f"its {name} is {value!r}")
            if line["status"] not in get_args(Outcome):
                raise ValueError(f"its status is {line['status']!r}")
            known |= {"settings": _settings(json.dumps(line["settings"])), "details": dict(line["details"])}
            if not brief:
                known["versions"] = line["versions"]
                known["trace"] = tuple(Progress(*map(s.get, Progress._fields)) for s in line["trace"])
                if (placed := line["schedule"]) is not None:
                    modes = tuple(mode - 1 for mode in placed["modes"])
                    known["schedule"] = Schedule(modes, tuple(placed["starts"]))
            return cls(**known)
        except KeyError as missing:
            raise ValueError(f"it has no {missing}") from None
        except (TypeError, AttributeError):
            raise ValueError("a part of it has the wrong type") from None


_SCALARS: dict[str, Any] = {
    **dict.fromkeys(["set", "instance", "status"], str),
    **dict.fromkeys(["digest", "reason"], str | None),
    **dict.fromkeys(["makespan", "lower_bound", "schedules", "activities", "critical_path"], int | None),
    "seed": int,
    "seconds": int | float | None,
}


@lru_cache(maxsize=1024)
def _settings(text: str) -> Settings:
    """Cached, since thousands of runs share each."""
    keywords = json.loads(text)
    return Settings(**{each.name: keywords[each.name] for each in fields(Settings) if each.name in keywords})


def _native(value: Any) -> Any:
    """For what JSON lacks, such as NumPy's numbers among a method's details."""
    return value.tolist() if hasattr(value, "tolist") else str(value)
