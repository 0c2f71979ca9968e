"""How a run is to be solved, and the grid of such settings that a campaign tries."""

import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, fields, replace
from functools import cached_property
from itertools import product
from typing import Any

from cpsolver.solving.methods import find
from cpsolver.solving.solver import solve
from instances.errors import InputError, suggestion
from instances.model import Instance
from instances.model.changes import Changes
from instances.model.changes.times import Time
from instances.model.objective import Stated

LIMITS = ("time_limit", "exact_limit", "schedules", "gap", "workers")


@dataclass(frozen=True)
class Settings:
    """The keywords of `solve`, but for the seed. A run has one worker unless told otherwise."""

    method: str = "auto"
    _: KW_ONLY
    set: Mapping[str, object] = field(default_factory=dict)
    time_limit: float | None = None
    exact_limit: float | None = None
    schedules: int | None = None
    gap: float = 0.0
    workers: int = 1
    singular: bool = False
    capacity: Mapping[str, float] = field(default_factory=dict)
    unlimited: bool = False
    objective: Stated | None = None
    deadline: Time | None = None

    def __hash__(self) -> int:
        return hash(self.key)

    @cached_property
    def key(self) -> str:
        """Tells settings apart. It omits defaults, so that a keyword added later leaves old logs valid."""
        defaults = Settings().keywords()
        chosen = {name: value for name, value in self.keywords().items() if value != defaults[name]}
        return json.dumps(_plain(chosen), sort_keys=True, default=str)

    @property
    def changes(self) -> Changes:
        return Changes(self.singular, self.capacity, self.unlimited, self.objective, self.deadline)

    def keywords(self) -> dict[str, Any]:
        return {each.name: getattr(self, each.name) for each in fields(self)}

    def checked(self) -> "Settings":
        """These settings with each parameter as the method reads it, or the error that `solve` gives."""
        # Whether the changes suit a project shows only in its runs.
        solve(Instance([]), **replace(self, capacity={}, objective=None, deadline=None).keywords())
        parameters = find(self.method).configure(
            self.set, schedules=self.schedules, exact_limit=self.exact_limit
        )
        values = {_field(name): getattr(parameters, _field(name)) for name in self.set}
        return replace(self, set=values, **changing(self.changes))


def changing(changes: Changes) -> dict[str, Any]:
    """A campaign has no earlier result, and so no `now`."""
    return {key: value for key, value in changes.keywords.items() if key != "now"}


def grid(
    methods: Iterable[str], sweeps: Mapping[str, Sequence[object]] | None = None, **keywords: Any
) -> list[Settings]:
    """Each method with each combination of the values in `sweeps`, of the parameters that it has.

    `keywords` are the other fields of `Settings`. Of a time limit and a limit on schedules, an exact method
    takes only the first, so that it can stand beside the heuristics.
    """
    sweeps = {_field(name): values for name, values in (sweeps or {}).items()}
    known = {method: _parameter_names(method) for method in methods}
    everyone = sorted({name for names in known.values() for name in names})
    for name, values in sweeps.items():
        if name not in everyone:
            hint = suggestion(name, everyone) or (f"; there are {', '.join(everyone)}" if everyone else "")
            raise InputError(f"there is no parameter {name!r} in {' or '.join(map(repr, known))}{hint}")
        if isinstance(values, str) or not values:
            raise InputError(f"the values of {name!r} must be a list of at least one, not {values!r}")
    variants = []
    for method, names in known.items():
        base = Settings(method, **keywords)
        if find(method).exact and base.time_limit is not None and not all(find(m).exact for m in known):
            base = replace(base, schedules=None)
        own = [name for name in sweeps if name in names]
        for values in product(*(sweeps[name] for name in own)):
            variants.append(replace(base, set=dict(zip(own, values, strict=True))).checked())
    return list(dict.fromkeys(variants))


def labels(variants: Iterable[Settings]) -> dict[Settings, str]:
    """A short name for each: its method and parameters, and the limits that tell it from its namesakes."""
    distinct = list(dict.fromkeys(variants))
    names = {}
    for variant in distinct:
        rivals = [other for other in distinct if other.method == variant.method]
        shown = dict(variant.set)
        for limit in LIMITS:
            if (value := getattr(variant, limit)) is not None and any(
                getattr(rival, limit) != value for rival in rivals
            ):
                shown[limit] = value
        names[variant] = " ".join([variant.method, *(f"{k}={v}" for k, v in _plain(shown).items())])
    return names


def _parameter_names(method: str) -> list[str]:
    return [each.name for each in fields(find(method).parameters)]


def _field(name: str) -> str:
    return name.replace("-", "_")


def _plain(value: Any) -> Any:
    """The value with 5.0 as 5, at any depth, since both mean the same."""
    if isinstance(value, Mapping):
        return {key: _plain(inner) for key, inner in value.items()}
    return int(value) if isinstance(value, float) and value.is_integer() else value
