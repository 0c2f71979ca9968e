"""A project's constraints one by one, as its user would name them, so that a clash can be narrowed down."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from instances import network
from instances.model import Activity, Instance, Link, Mode, Resource
from instances.model.staffing import shortfall
from instances.model.values import TOO_LARGE
from instances.presolve.calendars import Calendars

DATES = {"release": "may not start before", "deadline": "must finish by", "start": "must start at"}
LAGS = ("lag", "max_lag")
LIMITS = ("capacity", "total")
WORK = "modes"
"""That the activity is to be done at all. Any other rule that names it says so too."""
AMPLE = TOO_LARGE - 1
"""A limit that is not kept. The resource itself stays, since its breaks still hold."""
NAMED_AT_MOST = 40


class Rule(NamedTuple):
    key: str
    """The attribute that states it."""
    owner: int
    """The position of its resource, or of its activity."""
    link: int = 0


def all_rules(instance: Instance) -> list[Rule]:
    """Durations, breaks and work that has begun are facts, not rules."""
    rules = []
    for owner, activity in enumerate(instance.activities):
        if activity.status is None:
            rules += [Rule(key, owner) for key in DATES if getattr(activity, key) is not None]
            for index, link in enumerate(activity.links):
                rules += [Rule(key, owner, index) for key in LAGS if getattr(link, key) is not None]
    for owner, resource in enumerate(instance.resources):
        rules += [Rule(key, owner) for key in LIMITS if getattr(resource, key) is not None]
    return rules + [Rule(WORK, owner) for owner in range(len(instance.activities))]


class Relaxer:
    """Makes projects that keep only some of the rules."""

    def __init__(self, instance: Instance) -> None:
        self._instance, self._links = instance, [activity.links for activity in instance.activities]
        calendars = Calendars(instance)
        self._always = {
            position
            for position, activity in enumerate(instance.activities)
            if activity.status
            or not all(calendars.all[calendars.of_mode(activity, mode)].per_cycle for mode in activity.modes)
            or not all(calendars.all[calendars.named(link.calendar)].per_cycle for link in activity.links)
        }

    def keeping(self, rules: Sequence[Rule]) -> tuple[Instance, list[Rule]]:
        """The project without the activities that could simply come last, and the rules that are left."""
        needed = self._needed(rules)
        rules = [rule for rule in rules if rule.key in LIMITS or rule.owner in needed]
        kept, instance = set(rules), self._instance
        named = {rule.owner for rule in rules if rule.key not in LIMITS}
        named |= {instance.position[self._links[a][link].id] for key, a, link in rules if key in LAGS}
        resources = [self._resource(owner, kept) for owner in range(len(instance.resources))]
        activities = [self._activity(owner, kept) for owner in sorted(needed & named)]
        return replace(instance, activities=tuple(activities), resources=tuple(resources)), rules

    def _resource(self, owner: int, kept: Collection[Rule]) -> Resource:
        resource = self._instance.resources[owner]
        if resource.capacity is not None and Rule("capacity", owner) not in kept:
            resource = replace(resource, capacity=AMPLE, periods=())
        if resource.total is not None and Rule("total", owner) not in kept:
            resource = replace(resource, total=AMPLE)
        return resource

    def _activity(self, owner: int, kept: Collection[Rule]) -> Activity:
        activity, links = self._instance.activities[owner], []
        for index, link in enumerate(self._links[owner]):
            lag, max_lag = (getattr(link, key) if Rule(key, owner, index) in kept else None for key in LAGS)
            if (lag, max_lag) != (None, None):
                links.append(Link(link.id, link.type, lag, max_lag, link.calendar))
        dropped = {key: None for key in DATES if activity.status is None and Rule(key, owner) not in kept}
        return replace(activity, predecessors=tuple(links), **dropped)  # type: ignore[arg-type]

    def _can_wait(self, mode: Mode) -> bool:
        """Whether a crew is sure to be there for it at the end."""
        able = [each for skill in mode.needs for each in self._instance.skilled.get(skill, ())]
        steady = not any(each.periods or each.total is not None or each.calendar for each in able)
        return steady and shortfall(self._instance, mode) is None

    def _needed(self, rules: Sequence[Rule]) -> set[int]:
        instance, needed = self._instance, set(self._always)
        before: list[list[int]] = [[] for _ in instance.activities]
        always_there: dict[str, int] = {}
        for key, owner, link in rules:
            if key in LAGS:
                before[owner].append(instance.position[self._links[owner][link].id])
            if key in ("deadline", "start", "max_lag"):
                needed.add(owner)
            elif key in LIMITS:
                resource = instance.resources[owner]
                limit = 0 if key == "total" else resource.capacity or 0
                always_there[resource.id] = min(always_there.get(resource.id, AMPLE), limit)
        for position, activity in enumerate(instance.activities):
            if not all(self._can_wait(mode) for mode in activity.modes if mode.needs) or any(
                n > always_there.get(key, n) for mode in activity.modes for key, n in mode.demands.items()
            ):
                needed.add(position)
        for group in network.components(before):
            needed.update(group if len(group) > 1 or group[0] in before[group[0]] else ())
        waiting = list(needed)
        while waiting:
            found = set(before[waiting.pop()]) - needed
            needed |= found
            waiting += found
        return needed


def describe(instance: Instance, rules: Sequence[Rule], *, minimal: bool) -> str:
    words = list(_words(instance, rules[:NAMED_AT_MOST]))
    if len(rules) > NAMED_AT_MOST:
        words.append(f"and {len(rules) - NAMED_AT_MOST:,} more")
    owners: list[Activity | Resource] = [*instance.activities, *instance.resources]
    stops = instance.calendars or any(owner.breaks for owner in owners)
    given = "the durations and the working time" if stops else "the durations"
    lead = f"given {given}, {'these cannot all' if len(rules) > 1 else 'this cannot'} hold: "
    return lead + "; ".join(words) + ("" if minimal else " (this set may not be minimal)")


def _words(instance: Instance, rules: Sequence[Rule]) -> Iterator[str]:
    for key, owner, index in rules:
        if key in LIMITS:
            resource = instance.resources[owner]
            varies = ", apart from its periods" if key == "capacity" and resource.periods else ""
            yield f"resource {resource.id!r} has a {key} of {resource.units(getattr(resource, key))}{varies}"
            continue
        activity = instance.activities[owner]
        if key == WORK:
            limited = {instance.resources[rule.owner].id for rule in rules if rule.key in LIMITS}
            needs = sorted(limited.intersection(key for mode in activity.modes for key in mode.demands))
            needs += dict.fromkeys(skill for mode in activity.modes for skill in mode.needs)
            what = " and ".join(map(repr, needs)) or "working time"
            least = min(mode.duration for mode in activity.modes)
            yield f"{activity.label} needs {what} for {_length(least, instance)}"
            continue
        if key in DATES:
            yield f"{activity.label} {DATES[key]} {instance.when(getattr(activity, key))}"
            continue
        link = activity.links[index]
        before = instance.activities[instance.position[link.id]]
        their_end, our_end = ("start" if letter == "S" else "finish" for letter in link.type)
        when = _relation(getattr(link, key), key == "lag", instance, link)
        yield f"{activity.label} must {our_end} {when} the {their_end} of {before.label}"


def _relation(lag: int, is_least: bool, instance: Instance, link: Link) -> str:
    if lag == 0:
        return "no earlier than" if is_least else "no later than"
    working = " of working time" if link.calendar else ""
    limit, side = "least" if is_least == (lag > 0) else "most", "after" if lag > 0 else "before"
    return f"at {limit} {_length(abs(lag), instance)}{working} {side}"


def _length(periods: int, instance: Instance) -> str:
    seconds = instance.start and instance.period_seconds
    return f"{periods * seconds / 3600:g} h" if seconds else str(periods)
