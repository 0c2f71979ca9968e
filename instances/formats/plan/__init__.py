"""A plan as planning programs hold it: dates, an outline and calendars that inherit.

The readers of their files fill in a `Plan`, and `translation` makes a project of it.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import date, datetime
from typing import NamedTuple

from instances.formats.plan.document import Wbs
from instances.formats.remarks import Remarks
from instances.model.calendars import Hours

Week = Mapping[int, Hours]
"""Hours by weekday, where Monday is 0. A day that is left out keeps the hours that it had."""

USUAL_PRIORITY, DO_NOT_LEVEL = 500, 1000
PRIORITIES = (100, 300, USUAL_PRIORITY, 700, 900)
"""MS Project's numbers for the five words of other programs, from the lowest up."""
AS_LATE = "a task set to as late as possible starts as soon as possible, except under `level`"


class Rule(NamedTuple):
    """Other hours on those days from `first` to `last` on which it `applies`."""

    first: date
    last: date
    week: Week
    applies: Callable[[date], bool] = lambda _: True


@dataclass
class Workdays:
    """A calendar, which takes from its `base` whatever it leaves open. Later rules override earlier ones."""

    name: str
    week: Week
    base: str | None = None
    seasons: list[Rule] = field(default_factory=list)
    exceptions: list[Rule] = field(default_factory=list)


class Availability(NamedTuple):
    start: datetime
    end: datetime
    units: float


@dataclass
class Worker:
    """A person, crew or machine. Outside its `availability` there is none of it."""

    id: str
    calendar: str
    availability: list[Availability]
    rate: float = 0
    """For an hour of one unit."""
    skills: list[str] = field(default_factory=list)
    may_be_levelled: bool = True
    has_limit: bool = True
    """Otherwise the reader assumed its availability."""


class Booking(NamedTuple):
    worker: str
    units: float
    work: int = 0
    """What remains of it in seconds, if the file says."""
    delay: int = 0
    """Working seconds from the start of the task's remaining work to its own."""
    start: datetime | None = None
    finish: datetime | None = None
    """Of what remains. Where the file has them, these count rather than `delay` and `units`."""


class Dependency(NamedTuple):
    predecessor: str
    type: str
    lag: int
    calendar: str | None
    """On which the lag's seconds count; None for elapsed time."""
    gives_way: bool = False
    """Whether the planning program may ignore it. It did, if the file's own dates break it."""
    from_rest: bool = False
    """Whether the start of a predecessor that is under way means that of its remaining work."""


class Bound(NamedTuple):
    """The task's start ("S") or finish ("F") is no earlier than the date, or no later."""

    end: str
    date: datetime
    latest: bool
    gives_way: bool = False
    """Whether the planning program lets links push the task past it."""


@dataclass(eq=False)
class Task:
    id: str
    name: str | None
    duration: int
    """Seconds of working time. Of a task that has started, those that remain."""
    start: datetime | None = None
    finish: datetime | None = None
    parent: "Task | None" = None
    summary: bool = False
    status: str | None = None
    resumes: datetime | None = None
    """Where the file has the remaining work of a task that has started, if it says."""
    done: int = 0
    """The working seconds before that."""
    retains_logic: bool = False
    """Whether links bind its remaining work even where the file's own dates break them."""
    earliest: datetime | None = None
    """What the plan's start and its status date allow. Without it, remaining work waits until `resumes`."""
    has_duration: bool = True
    """Otherwise its dates or its bookings must tell."""
    calendar: str | None = None
    elapsed: bool = False
    ignores_resource_calendars: bool = False
    fixed_duration: bool = False
    may_be_split: bool = False
    placed_by_hand: bool = False
    """Whether it works from its start, and until its finish, even if those lie in time off."""
    bounds: list[Bound] = field(default_factory=list)
    dependencies: list[Dependency] = field(default_factory=list)
    bookings: list[Booking] = field(default_factory=list)
    needs: dict[str, int] = field(default_factory=dict)
    due: datetime | None = None
    priority: float = USUAL_PRIORITY
    as_late: bool = False
    range: tuple[float, float] | None = None
    """The least and the greatest duration, as multiples of the planned one."""
    cost: float = 0
    """Its own, with that of materials and of any other resource that is no worker."""
    charges: dict[str, float] = field(default_factory=dict)
    """What the file says that each worker costs on it, done or not. Where it is silent the rate counts."""

    def charge(self, worker: Worker | None, cost: float | None) -> None:
        if worker is None:
            self.cost += cost or 0
        elif cost is not None:
            self.charges[worker.id] = self.charges.get(worker.id, 0) + cost

    @property
    def begins(self) -> datetime | None:
        """Where the file has the start of the work that is still to do."""
        return self.resumes if self.status == "started" else self.start

    @property
    def label(self) -> str:
        return f"{self.id} {self.name!r}" if self.name else self.id


@dataclass
class Plan:
    name: str
    start: datetime
    calendar: str
    calendars: Mapping[str, Workdays]
    workers: Mapping[str, Worker]
    tasks: Mapping[str, Task]
    """By id, each after its parent."""
    remarks: Remarks
    former_ids: Mapping[str, str | None] = field(default_factory=dict)
    """Where stored results have other ids: from each of those to the task's, or to None if it is left out."""
    wbs: Wbs | None = None
    """Where the headings are not the summaries among the tasks."""
    status_date: datetime | None = None
    targets: list[tuple[list[Task], datetime]] = field(default_factory=list)
    """Groups of tasks or summaries, each with the date by which all of it should finish."""
    overhead: float = 0
    """Costs that belong to none of the tasks."""


def bounds(end: str, relation: str, date: datetime, *, gives_way: bool) -> list[Bound]:
    """A constraint such as ("S", ">=", date). The other relations are "<=" and "="."""
    sides = {">=": [False], "<=": [True], "=": [False, True]}[relation]
    return [Bound(end, date, latest, gives_way) for latest in sides]


def distinct(wanted: str, key: str, taken: Mapping[str, object]) -> str:
    """The name that the user knows, with the file's key after it if another has it too."""
    while wanted in taken:
        wanted = f"{wanted} ({key})"
    return wanted
