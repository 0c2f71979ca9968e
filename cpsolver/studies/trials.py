"""What `what_if` may add to a project: more of a resource that can bind, or somebody with a skill."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from itertools import count
from typing import Any, Literal, NamedTuple

from instances.model import Instance, Mode, Resource

Limit = Literal["capacity", "total"]


class Trial(NamedTuple):
    resource: Resource
    """With the addition. One that is hired is new to the project."""
    limit: Limit
    skill: str | None = None


def binding(instance: Instance, crews: Collection[str] = ()) -> Iterator[tuple[Resource, Limit]]:
    """The limits that demands could exceed; for the resources in `crews`, together with needs."""
    for resource in instance.resources:
        skills = resource.skills if resource.id in crews else ()
        users = [
            a.modes for a in instance.activities if skills or any(resource.id in m.demands for m in a.modes)
        ]
        rows = [[_takes(mode, resource, skills) for mode in modes] for modes in users]
        if sum(max(held for held, _ in row) for row in rows) > min(
            capacity for _, capacity in resource.steps
        ):
            yield resource, "capacity"
        if (
            resource.total is not None
            and sum(max(spent for _, spent in row) for row in rows) > resource.total
        ):
            yield resource, "total"


def _takes(mode: Mode, resource: Resource, skills: Iterable[str]) -> tuple[int, int]:
    """Of its capacity and its total, if it meets all needs for these skills."""
    crew = resource.scale * sum(mode.needs.get(skill, 0) for skill in skills)
    return mode.uses(resource) + crew, mode.spends(resource) + crew * mode.duration


def raised(resource: Resource, limit: Limit, units: int) -> Resource:
    amount = units * resource.scale
    more: dict[str, Any] = {limit: getattr(resource, limit) + amount}
    if limit == "capacity":
        more["periods"] = [period._replace(capacity=period.capacity + amount) for period in resource.periods]
    return replace(resource, **more)


def hire(instance: Instance, skill: str, units: int) -> Resource:
    """With only this skill, on the calendar that most who have it keep, and as dear as their dearest."""
    peers, taken = instance.skilled.get(skill, []), {resource.id for resource in instance.resources}
    names = (f"new {skill}" + f" {number}" * (number > 1) for number in count(1))
    [(calendar, _)] = Counter([peer.calendar for peer in peers] or [None]).most_common(1)
    return Resource(
        next(name for name in names if name not in taken),
        capacity=units,
        skills=[skill],
        calendar=calendar,
        cost=max((peer.cost for peer in peers), default=0),
        peak_weight=max((peer.peak_weight for peer in peers), default=1),
    )
