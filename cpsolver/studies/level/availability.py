"""A resource's last period is extended only for work that fits nowhere in its availability."""

from collections.abc import Collection
from dataclasses import replace

from cpsolver.studies.level.session import Session
from instances.model import Instance
from instances.model.levelling import Levelling
from instances.model.objective import DEFAULT
from instances.model.schedule import Schedule
from instances.verify import Verifier

TRIAL_SHARE, TOTAL_SHARE = 0.05, 0.25
"""Of the time limit, for one attempt to do without some extensions and for all of them."""


def narrowed(instance: Instance, conceded: Levelling, session: Session) -> tuple[Levelling, Schedule | None]:
    """Without the extensions that a schedule was found to do without, and with that schedule."""
    groups, witness = [_doubtful(instance, conceded)], None
    while groups and (keys := groups.pop()) and not session.over(TOTAL_SHARE):
        fewer = _without(conceded, keys)
        if (
            found := session.any_schedule(replace(fewer.apply(instance), objective=DEFAULT), TRIAL_SHARE)
        ) is not None:
            conceded, witness = fewer, found
        elif half := len(keys) // 2:
            groups += [keys[half:], keys[:half]]
    return conceded, witness


def in_use(instance: Instance, conceded: Levelling, schedule: Schedule) -> Levelling:
    """Without the extensions that this schedule does not need."""
    if not (keys := [key for key in _doubtful(instance, conceded) if key not in conceded.overloads]):
        return conceded
    verifier = Verifier(_without(conceded, keys).apply(instance))
    needed = {overload.resource.id for overload in verifier.overloads(verifier.place(schedule))}
    return _without(conceded, set(keys) - needed)


def _doubtful(instance: Instance, conceded: Levelling) -> list[str]:
    """The resources that have, for a time, as much as their raised limit."""
    return [
        resource.id
        for resource in instance.resources
        if resource.id in conceded.limits
        and resource.periods
        and resource.units(max(capacity for _, capacity in resource.steps)) >= conceded.limits[resource.id]
    ]


def _without(conceded: Levelling, keys: Collection[str]) -> Levelling:
    return replace(conceded, limits={key: units for key, units in conceded.limits.items() if key not in keys})
