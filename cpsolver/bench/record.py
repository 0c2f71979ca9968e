"""What is kept of one run, and its line in the log."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from functools import lru_cache
from itertools import starmap
from typing import Any, Literal, NamedTuple, get_args

from cpsolver.bench.settings import Settings
from heuristics.run.progress import Level, Progress
from instances.model.changes import Changes
from instances.model.objective import levels, names
from instances.model.schedule import Assignment, Schedule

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
    objective: tuple[Level, ...] = ()
    """Empty if it is the makespan alone."""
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
    def first_level(self) -> Level:
        """What runs are compared by."""
        other = self.objective and self.objective[0].name != "makespan"
        return self.objective[0] if other else Level("makespan", self.makespan, self.lower_bound)

    @property
    def value(self) -> float | None:
        return self.first_level.value

    @property
    def bound(self) -> float | None:
        return self.first_level.lower_bound

    @property
    def group(self) -> str:
        """The set's name with the changes made to its projects, since those make it another set."""
        chosen = self.settings
        changes = ["singular"] * chosen.singular + ["unlimited"] * chosen.unlimited
        changes += [f"{resource}={amount}" for resource, amount in sorted(chosen.capacity.items())]
        changes += [",".join(names(levels(chosen.objective)))] if chosen.objective else []
        changes += [f"deadline={chosen.deadline}"] * (chosen.deadline is not None)
        return f"{self.set} ({' '.join(changes)})" if changes else self.set

    def brief(self) -> "Record":
        """Without the schedule, the trace and the versions, so that a large campaign fits in memory."""
        return replace(self, schedule=None, trace=(), versions={})

    def to_json(self) -> str:
        line = {"format": LOG_FORMAT} | {each.name: getattr(self, each.name) for each in fields(self)}
        line["settings"] = self.settings.keywords()
        line["trace"] = [step._asdict() for step in self.trace]
        if line.pop("objective"):
            line["objective"] = [level._asdict() for level in self.objective]
        if self.schedule is not None:
            modes = [mode + 1 for mode in self.schedule.modes]
            crews = {"crews": self.schedule.crews} if self.schedule.crews else {}
            line["schedule"] = {"modes": modes, "starts": self.schedule.starts, **crews}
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
            known["objective"] = tuple(map(_level, line.get("objective", ())))
            if not brief:
                known["versions"] = line["versions"]
                known["trace"] = tuple(map(_step, line["trace"]))
                if (placed := line["schedule"]) is not None:
                    modes = tuple(mode - 1 for mode in placed["modes"])
                    crews = tuple(tuple(starmap(Assignment, crew)) for crew in placed.get("crews", ()))
                    known["schedule"] = Schedule(modes, tuple(placed["starts"]), crews)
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


def _step(stated: Mapping[str, Any]) -> Progress:
    step = Progress._make(map(stated.get, Progress._fields))
    return step.with_levels(tuple(map(_level, stated["objective"]))) if "objective" in stated else step


def _level(stated: Mapping[str, Any]) -> Level:
    level = Level(*map(stated.__getitem__, Level._fields))
    if not isinstance(level.name, str) or not all(isinstance(n, int | float | None) for n in level[1:]):
        raise ValueError(f"its objective has {stated!r}")
    return level


@lru_cache(maxsize=1024)
def _settings(text: str) -> Settings:
    """Cached, since thousands of runs share each."""
    keywords = json.loads(text)
    keywords["objective"] = Changes(objective=keywords.get("objective")).objective
    return Settings(**{each.name: keywords[each.name] for each in fields(Settings) if each.name in keywords})


def _native(value: Any) -> Any:
    """For what JSON lacks, such as NumPy's numbers among a method's details."""
    return value.tolist() if hasattr(value, "tolist") else str(value)
