"""Pieces of work, the ways to do them, and the links between them."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from fractions import Fraction
from types import MappingProxyType
from typing import Any

from instances import limits
from instances.errors import InputError, located
from instances.model import spans
from instances.model.calendars import moment
from instances.model.resources import Resource
from instances.model.values import Exact, Number, exact_number, identifier, integer, plain, whole_number

LINK_TYPES = ("FS", "SS", "FF", "SF")
STATUSES = ("started", "finished")
TIMES = ("release", "deadline", "start", "due", "baseline_start", "soft_deadline", "soft_start")
WEIGHTS = ("tardiness_weight", "earliness_weight", "shift_weight")
_SPOKEN = {key: f"the {key}" for key in TIMES} | {"due": "the due date"}

Demand = int | Sequence[tuple[int, int, int]]
"""An amount throughout, or parts: `(from, to, units)` in the activity's own working periods."""


@dataclass(frozen=True, init=False, repr=False)
class Mode:
    """One way to do an activity. `demands` maps resource ids to amounts, and keeps only those above 0."""

    duration: int
    demands: Mapping[str, int]
    """Of a resource that has parts, the highest."""
    parts: Mapping[str, tuple[spans.Part, ...]] = field(init=False)
    """Only for the resources that are not held evenly from start to finish."""
    cost: Exact
    """Of choosing it, besides what its resources cost."""
    range: tuple[Exact, Exact] | None
    """The least and the greatest duration, which need not be whole. `duration` is the most likely."""
    needs: Mapping[str, int]
    """By skill, the whole units of resources that have it, as the user counts them. Only those above 0."""

    def __init__(
        self,
        duration: int,
        demands: Mapping[str, Demand] = MappingProxyType({}),
        *,
        cost: Number = 0,
        range: Sequence[Number] | None = None,
        needs: Mapping[str, int] | None = None,
    ) -> None:
        if not isinstance(demands, (dict, Mapping)):
            raise InputError(f"demands must map resource ids to amounts, not be {demands!r}")
        duration = whole_number(duration, "the duration")
        amounts, uneven = {}, {}
        for resource, demand in demands.items():
            key, what = identifier(resource, "a demanded resource"), f"the demand for {resource!r}"
            if isinstance(demand, (list, tuple)):
                parts = _parts(demand, duration, what)
                demand = max((part.units for part in parts), default=0)
                if parts and parts != ((0, duration, demand),):
                    uneven[key] = parts
            if amount := whole_number(demand, what):
                amounts[key] = amount
        vars(self).update(
            duration=duration,
            demands=amounts,
            parts=uneven,
            cost=exact_number(cost, "the cost"),
            range=None if range is None else _range(range, duration),
            needs={} if needs is None else _needs(needs),
        )

    def __repr__(self) -> str:
        more = "".join(f", {key}={value!r}" for key, value in self._optional.items() if value)
        return f"Mode(duration={self.duration}, demands={ {**self.demands, **self.parts}!r}{more})"

    @property
    def _optional(self) -> dict[str, Any]:
        return {"cost": self.cost, "range": self.range, "needs": self.needs}

    def replace(self, **changes: Any) -> "Mode":
        """With other values for some of the constructor's arguments."""
        own = {"duration": self.duration, "demands": {**self.demands, **self.parts}, **self._optional}
        return Mode(**own | changes)

    def parts_of(self, key: str) -> tuple[spans.Part, ...]:
        """Those of a demanded resource, which are one if it is held throughout."""
        return self.parts.get(key) or (spans.Part(0, self.duration, self.demands[key]),)

    def rescaled(self, amount: Callable[[str, int], int], step: int = 1) -> "Mode":
        """With `amount(resource, units)` for all units, in periods `step` times as long. 0 drops them."""
        demands: dict[str, Demand] = {key: amount(key, units) for key, units in self.demands.items()}
        for key, parts in self.parts.items():
            demands[key] = [(start // step, end // step, amount(key, units)) for start, end, units in parts]
        ends = self.range and [Fraction(end, step) for end in self.range]
        return Mode(self.duration // step, demands, cost=self.cost, range=ends, needs=self.needs)

    def uses(self, resource: Resource) -> int:
        """How much of the resource's capacity this mode holds while it runs."""
        return self.demands.get(resource.id, 0) if self.duration and resource.capacity is not None else 0

    def spends(self, resource: Resource) -> int:
        """How much of the resource's total this mode consumes."""
        if resource.total is None or resource.id not in self.demands:
            return 0
        if resource.capacity is None:
            return self.demands[resource.id]
        return sum((end - start) * units for start, end, units in self.parts_of(resource.id))


@dataclass(frozen=True)
class Link:
    """The time from an end of the predecessor `id` to an end of this activity is `lag` to `max_lag`.

    `type` names the two ends, in that order. With a `calendar`, only its working periods count as time.
    """

    id: str
    type: str = "FS"
    lag: int | None = 0
    max_lag: int | None = None
    calendar: str | None = None

    def __post_init__(self) -> None:
        fields = vars(self)
        fields["id"] = identifier(self.id, "a predecessor")
        what = f"of the link from {self.id!r}"
        if not isinstance(self.type, str) or self.type.upper() not in LINK_TYPES:
            raise InputError(f"the type {what} must be one of {', '.join(LINK_TYPES)}, not {self.type!r}")
        fields["type"] = self.type.upper()
        for key in (key for key in ("lag", "max_lag") if fields[key] is not None):
            fields[key] = integer(fields[key], f"the {key} {what}")
        if self.calendar is not None:
            fields["calendar"] = identifier(self.calendar, f"the calendar {what}")

    @property
    def plain(self) -> bool:
        return (self.type, self.lag, self.max_lag, self.calendar) == ("FS", 0, None, None)


@dataclass(frozen=True, init=False)
class Activity:
    """A piece of work. Give `duration` and `demands` for one way to do it, or `modes` for a choice."""

    id: str
    modes: tuple[Mode, ...]
    predecessors: tuple[str | Link, ...]
    """A plain finish-to-start link is just its id."""
    name: str | None
    release: int | None
    deadline: int | None
    start: int | None
    breaks: spans.Breaks
    calendar: str | None
    ignores_resource_breaks: bool
    """Whether it works on through the breaks and calendars of its resources."""
    status: str | None
    """Work that is "started" or "finished" is a fact: it stays at `start` whatever link, date or capacity
    that breaks. Finished work ignores all breaks, so its duration is the time that it took."""
    actual_start: datetime | None
    """When work that is under way really began. It binds nothing: the activity is the work that remains."""
    due: int | None
    """When it should finish. It binds nothing, but `tardiness` and `earliness` count from it."""
    tardiness_weight: Exact
    earliness_weight: Exact
    shift_weight: Exact
    baseline_start: int | None
    """The start that `shift` compares with."""
    soft_deadline: int | None
    """`lateness` counts the time by which it finishes after this."""
    soft_start: int | None
    """`lateness` counts the time by which it starts after this. Only a release holds it back."""

    def __init__(
        self,
        id: str,
        duration: int | None = None,
        demands: Mapping[str, Demand] | None = None,
        *,
        modes: Iterable[Mode] | None = None,
        predecessors: Iterable[str | Link] = (),
        name: str | None = None,
        release: int | None = None,
        deadline: int | None = None,
        start: int | None = None,
        breaks: Iterable[tuple[int, int]] = (),
        calendar: str | None = None,
        ignores_resource_breaks: bool = False,
        status: str | None = None,
        actual_start: date | str | None = None,
        cost: Number | None = None,
        range: Sequence[Number] | None = None,
        needs: Mapping[str, int] | None = None,
        due: int | None = None,
        tardiness_weight: Number = 1,
        earliness_weight: Number = 1,
        shift_weight: Number = 1,
        baseline_start: int | None = None,
        soft_deadline: int | None = None,
        soft_start: int | None = None,
    ) -> None:
        fields = vars(self)
        fields["id"] = identifier(id, "an activity's id")
        try:
            fields["modes"] = _modes(duration, modes, demands=demands, cost=cost, range=range, needs=needs)
            fields["predecessors"] = _predecessors(predecessors)
            times = (release, deadline, start, due, baseline_start, soft_deadline, soft_start)
            for key, time in zip(TIMES, times, strict=True):
                fields[key] = time if time is None else whole_number(time, _SPOKEN[key])
            fields["tardiness_weight"] = exact_number(tardiness_weight, "the tardiness_weight")
            fields["earliness_weight"] = exact_number(earliness_weight, "the earliness_weight")
            fields["shift_weight"] = exact_number(shift_weight, "the shift_weight")
            fields["breaks"] = () if breaks == () else spans.breaks(breaks)
            fields["calendar"] = None if calendar is None else identifier(calendar, "the calendar")
            fields["actual_start"] = None if actual_start is None else moment(actual_start, "actual_start")
            fields.update(name=name, ignores_resource_breaks=ignores_resource_breaks, status=status)
            self._check()
        except InputError as error:
            raise InputError(f"activity {self.id!r}: {error}") from None

    @property
    def label(self) -> str:
        """What a message calls it: a planner's task is known by its name, but only its id is unique."""
        return repr(self.id) + (f" ({self.name})" if self.name and self.name != self.id else "")

    @property
    def links(self) -> list[Link]:
        """All of `predecessors`, the plain ones too."""
        return [Link(link) if isinstance(link, str) else link for link in self.predecessors]

    def _check(self) -> None:
        if self.name is not None and not isinstance(self.name, str):
            raise InputError(f"the name must be text, not {self.name!r}")
        if not isinstance(flag := self.ignores_resource_breaks, bool):
            raise InputError(f"ignores_resource_breaks must be true or false, not {flag!r}")
        if self.status is not None and self.status not in STATUSES:
            raise InputError(f"the status must be {' or '.join(map(repr, STATUSES))}, not {self.status!r}")
        if self.status is not None and (self.start is None or len(self.modes) > 1):
            raise InputError(f"it is {self.status}, and so needs a start and a single mode")


def _parts(given: object, duration: int, what: str) -> tuple[spans.Part, ...]:
    with located(what):
        parts = spans.parts(given)
    if parts and parts[-1].end > duration:
        raise InputError(f"{what}: a part ends at {parts[-1].end}, beyond the duration of {duration}")
    return parts


def _range(given: object, duration: int) -> tuple[Exact, Exact]:
    if not isinstance(given, list | tuple) or len(given) != 2:
        raise InputError(
            f"the range must be the least and the greatest duration, such as [2, 9], not {given!r}"
        )
    low, high = (exact_number(end, "each end of the range") for end in given)
    if not low <= duration <= high:
        cause = "ends before it begins" if high < low else f"leaves out the duration of {duration}"
        raise InputError(
            f"the range from {plain(low)} to {plain(high)} {cause}; "
            "give the least and the greatest duration, with the most likely one between them"
        )
    return low, high


def _needs(given: object) -> dict[str, int]:
    if not isinstance(given, Mapping):
        raise InputError(f'needs must map skills to units, such as {{"weld": 2}}, not be {given!r}')
    needs = {identifier(key, "a skill"): whole_number(n, f"the need for {key!r}") for key, n in given.items()}
    return {skill: units for skill, units in needs.items() if units}


def _modes(duration: int | None, modes: Iterable[Mode] | None, **of_mode: Any) -> tuple[Mode, ...]:
    of_mode = {key: value for key, value in of_mode.items() if value is not None}
    if modes is None:
        if duration is not None:
            return (Mode(duration, **of_mode),)
        modes = ()
    elif duration is not None or "demands" in of_mode:
        raise InputError("give either modes, or a duration with its demands, not both")
    elif of_mode:
        raise InputError(f"it has modes, so give the {next(iter(of_mode))} in each of those")
    modes = tuple(modes)
    if not modes:
        raise InputError("it has no mode; give a duration, or at least one mode")
    limits.MODES.check(len(modes))
    if not all(isinstance(mode, Mode) for mode in modes):
        raise InputError("each of its modes must be a Mode")
    return modes


def _predecessors(links: Iterable[str | Link]) -> tuple[str | Link, ...]:
    if isinstance(links, str) or not isinstance(links, (list, tuple, Iterable)):
        raise InputError(f"predecessors must be a list of ids, not {links!r}")
    found = [
        (link.id if link.plain else link) if isinstance(link, Link) else identifier(link, "a predecessor")
        for link in links
    ]
    return tuple(dict.fromkeys(found) if len(found) > 1 else found)
