"""The flags that change a project, or say how its file is to be read."""

import shlex
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, field, fields, replace
from datetime import date
from fractions import Fraction
from typing import Any

from instances.errors import InputError
from instances.model import Instance
from instances.model.changes import replanning, resources, times
from instances.model.changes.replanning import Planned
from instances.model.levelling import Levelling
from instances.model.objective import Stated, levels, names
from instances.model.values import exact_number, plain

DATES = ("start_date", "workdays", "holidays")
LIMITS = ("singular", "capacity", "unlimited")
"""Every result names these. It names any other flag only if that was given."""


@dataclass(frozen=True)
class Changes:
    """Changes to a project. A result records them, so that its schedule can be checked later."""

    singular: bool = False
    capacity: Mapping[str, float] = field(default_factory=dict)
    """In the user's units, which may be fractions."""
    unlimited: bool = False
    objective: Stated | None = None
    """Kept as the names of its levels."""
    deadline: times.Time | None = None
    now: times.Time | None = None
    """Each is kept as a period, or as a date in ISO form."""
    baseline: Sequence[Planned] = field(default=(), repr=False)
    """The earlier schedule, if `now` or `shift` needs it."""
    levelling: Levelling | None = None

    def __post_init__(self) -> None:
        amounts = {key: exact_number(n, f"the capacity of {key!r}") for key, n in self.capacity.items()}
        vars(self).update(
            capacity={key: plain(amount) for key, amount in amounts.items()},
            objective=None if self.objective is None else tuple(names(levels(self.objective))),
            deadline=times.checked(self.deadline, "--deadline"),
            now=times.checked(self.now, "--now"),
            baseline=tuple(self.baseline),
        )

    def __bool__(self) -> bool:
        return self != _NONE

    def apply(self, instance: Instance) -> Instance:
        for key, capacity in self.capacity.items():
            instance = resources.with_capacity(instance, key, Fraction(exact_number(capacity, key)))
        if self.singular:
            instance = resources.singular(instance)
        if self.unlimited:
            instance = resources.unlimited(instance)
        changed: dict[str, Any] = {}
        if self.baseline or self.now is not None:
            changed["activities"] = replanning.activities(instance, self.baseline, self.present(instance))
        if (deadline := self.last_finish(instance)) is not None:
            changed["activities"] = times.ending_by(changed.get("activities", instance.activities), deadline)
        if self.objective is not None and levels(self.objective) != instance.objective:
            changed["objective"] = self.objective
        instance = replace(instance, **changed) if changed else instance
        return instance if self.levelling is None else self.levelling.apply(instance)

    def present(self, instance: Instance) -> int:
        """`now` as a period."""
        return 0 if self.now is None else times.first_period(instance, self.now, "--now")

    def begun(self, instance: Instance) -> dict[int, Planned]:
        """By position, what `now` holds in place. The project is as it was before these changes."""
        return {} if self.now is None else replanning.begun(instance, self.baseline, self.present(instance))

    def last_finish(self, instance: Instance) -> int | None:
        """`deadline` as a period."""
        return None if self.deadline is None else times.last_period(instance, self.deadline, "--deadline")

    def overdue(self, instance: Instance, finishes: Iterable[int]) -> list[str]:
        """Work that has begun may pass a deadline of its own, but not that of the whole project."""
        if (last := self.last_finish(instance)) is None or self.levelling:
            return []
        when = instance.when
        return [
            f"activity {a.label} has begun and finishes at {when(finish)}, after the deadline at {when(last)}"
            for a, finish in zip(instance.activities, finishes, strict=True)
            if a.status and finish > last
        ]

    @property
    def keywords(self) -> dict[str, Any]:
        """Those of `solve` that make these changes, given the same earlier result."""
        return {key: getattr(self, key) for key in (*LIMITS, "objective", "deadline", "now")}

    @property
    def limits(self) -> "Changes":
        """Only the changes to resources."""
        return Changes(self.singular, self.capacity, self.unlimited)

    @property
    def reading(self) -> dict[str, Any]:
        """The flags that were given and that act when the file is read, by their keywords."""
        return {key: value for key, value in self._given.items() if key not in _APPLIED}

    @property
    def _given(self) -> dict[str, Any]:
        return {key: v for key, v in vars(self).items() if v not in (None, (), {}) and v is not False}

    def overlaid(self, given: "Changes") -> "Changes":
        """These, as a result records them, with the flags that are given now on top."""
        old, new = self.reading, given.reading
        roles = {pair.partition("=")[0] for pair in new.get("column", ())}
        kept = [pair for pair in old.get("column", ()) if pair.partition("=")[0] not in roles]
        new["column"] = [*kept, *new.get("column", ())]
        new["holidays"] = dict.fromkeys([*new.get("holidays", ()), *old.get("holidays", ())])
        both = self._given | given._given
        both["capacity"] = {**self.capacity, **given.capacity}
        return with_reading(Changes(**{key: both[key] for key in both.keys() & _APPLIED}), **old | new)

    def to_dict(self) -> dict[str, Any]:
        keys = {*LIMITS, *self._given, *(DATES if self.reading.keys() & DATES else ())}
        own = vars(self) | {"capacity": dict(self.capacity), "baseline": [b.to_dict() for b in self.baseline]}
        own["levelling"] = self.levelling and asdict(self.levelling)
        return {key: list(v) if isinstance(v, tuple) else v for key, v in own.items() if key in keys}

    def typed(self) -> str:
        """As on a command line."""
        flags = [f"--capacity {name}={value}" for name, value in self.capacity.items()]
        for key, value in self._given.items():
            if key not in (*LIMITS, "baseline", "levelling"):
                values = [",".join(value)] if key in ("holidays", "objective") else _texts(value)
                flag = f"--{key.replace('_', '-')}"
                flags += [flag] if value is True else [f"{flag} {shlex.quote(each)}" for each in values]
        return " ".join(flags + ["--singular"] * self.singular + ["--unlimited"] * self.unlimited)


_NONE = Changes()
_APPLIED = tuple(each.name for each in fields(Changes))


@dataclass(frozen=True)
class ReadingChanges(Changes):
    """With the flags that act when the file is read, as typed."""

    start_date: str | None = None
    workdays: str | None = None
    holidays: tuple[str, ...] = ()
    project: tuple[str, ...] = ()
    encoding: str | None = None
    column: tuple[str, ...] = ()
    """Each is `ROLE=HEADING`."""
    roles: bool = False

    def __bool__(self) -> bool:
        return True


def with_reading(
    changes: Changes,
    start_date: date | str | None = None,
    workdays: str | None = None,
    holidays: Iterable[date | str] | date | str | None = None,
    project: Iterable[str] | str | None = None,
    encoding: str | None = None,
    column: Mapping[str, str | Iterable[str]] | Iterable[str] | None = None,
    roles: bool = False,
) -> Changes:
    """The changes with these flags. Without any they stay as they are, and so does a result's JSON."""
    if isinstance(column, Mapping):
        column = [f"{role}={heading}" for role, headings in column.items() for heading in _texts(headings)]
    for pair in _texts(column):
        if not all(part.strip() for part in pair.partition("=")):
            raise InputError(f'--column takes ROLE=HEADING, such as duration="Best guess", not {pair!r}')
    start, week, code = (None if value is None else str(value) for value in (start_date, workdays, encoding))
    flags: list[Any] = [getattr(changes, key) for key in _APPLIED]
    flags += [start, week, _texts(holidays), _texts(project), code, _texts(column), bool(roles)]
    full = ReadingChanges(*flags)
    return full if full.reading else changes


def _texts(values: object) -> tuple[str, ...]:
    if isinstance(values, Iterable) and not isinstance(values, str):
        return tuple(map(str, values))
    return () if values is None else (str(values),)
