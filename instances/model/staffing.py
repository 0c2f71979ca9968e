"""Needs for skills: what a chosen crew amounts to, and whether there is any crew."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from instances.errors import suggestion
from instances.matching import Matching
from instances.model.activities import Activity, Demand, Mode
from instances.model.project import Instance
from instances.model.schedule import Crew, Schedule


def staffed(instance: Instance, schedule: Schedule) -> Instance:
    """The project with the schedule's crews as plain demands, and no needs. The schedule fits it as it is."""
    if not instance.has_needs:
        return instance
    scales = {resource.id: resource.scale for resource in instance.resources}
    activities = []
    for activity, chosen, crew in zip(instance.activities, schedule.modes, schedule.crews, strict=True):
        modes = [with_crew(mode, crew * (m == chosen), scales) for m, mode in enumerate(activity.modes)]
        activities.append(replace(activity, modes=tuple(modes)))
    return replace(instance, activities=tuple(activities))


def with_crew(mode: Mode, crew: Crew, scales: Mapping[str, int]) -> Mode:
    """The mode with the crew added to its demands, in place of its needs."""
    if not mode.needs:
        return mode
    amounts = Counter[str]()
    for resource, _, units in crew:
        amounts[resource] += units * scales[resource]
    demands: dict[str, Demand] = {**mode.demands, **mode.parts}
    for key, amount in amounts.items():
        if key in mode.parts:
            demands[key] = [*mode.parts[key], (0, mode.duration, amount)]
        else:
            demands[key] = mode.demands.get(key, 0) + amount
    return mode.replace(demands=demands, needs=None)


class Shortfall(NamedTuple):
    """Skills that a mode needs more of, taken together, than all who have any of them can give."""

    skills: list[str]
    needed: int
    available: int
    resources: list[str]


def shortfall(instance: Instance, mode: Mode, *, limited: bool = True) -> Shortfall | None:
    """Why no crew fits the highest capacities beside the mode's own demands, or None if one does.

    If not `limited`, as for work that has begun, anybody with the skill will do.
    """
    ample = sum(mode.needs.values())
    able = {skill: [each.id for each in instance.skilled.get(skill, ())] for skill in mode.needs}
    room = {
        each.id: max(max(n for _, n in each.steps) - mode.uses(each), 0) // each.scale
        if limited and mode.duration
        else ample
        for skill in mode.needs
        for each in instance.skilled.get(skill, ())
    }
    matching = Matching(able, dict(room))
    for skill, units in mode.needs.items():
        if stuck := matching.cover(skill, units):
            skills = [each for each in mode.needs if each in stuck]
            resources = list(dict.fromkeys(key for each in skills for key in able[each]))
            needed, available = (
                sum(map(mode.needs.__getitem__, skills)),
                sum(map(room.__getitem__, resources)),
            )
            return Shortfall(skills, needed, available, resources)
    return None


def unmet(instance: Instance, activity: Activity) -> str | None:
    """In the user's words, if none of the activity's modes can get a crew."""
    causes = []
    for mode in activity.modes:
        if (lack := shortfall(instance, mode, limited=activity.status is None)) is None:
            return None
        causes.append(_cause(instance, mode, lack))
    if len(causes) == 1:
        return f"activity {activity.label} {causes[0]}"
    each = "; ".join(f"mode {number} {cause}" for number, cause in enumerate(causes, 1))
    return f"no mode of activity {activity.label} can get a crew: {each}"


def _cause(instance: Instance, mode: Mode, lack: Shortfall) -> str:
    if not lack.resources:
        hint = suggestion(lack.skills[0], instance.skilled)
        return f"needs the skill {lack.skills[0]!r}, which no resource has{hint}"
    needs = " and ".join(f"{mode.needs[skill]} with the skill {skill!r}" for skill in lack.skills)
    names = ", ".join(map(repr, lack.resources[:8])) + ", ..." * (len(lack.resources) > 8)
    beside = " beside its other demands" * any(key in mode.demands for key in lack.resources)
    return f"needs {needs}, but {names} can give only {lack.available} at once{beside}"
