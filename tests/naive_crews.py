"""Needs by their definition, a mode for every crew, and tiny random projects that have them."""

import random
from dataclasses import replace
from itertools import combinations_with_replacement, product

from instances.model import Resource
from tests import naive_general, naive_objectives

SKILLS = ("weld", "fit", "lift")


def random_project(seed, size=3):
    """A third of them minimise the makespan alone. Work that has begun has no needs."""
    project, rng = naive_general.random_project(seed + 10_000 * (seed % 5 == 4), size), random.Random(~seed)
    odds = {key: rng.choice([0, 0, 0.5]) for key in ("break", "step", "own", "total", "demand")}

    def maybe(key, value):
        return value if rng.random() < odds[key] else None

    def person(number):
        scale, spans = rng.choice([1, 1, 1, 2]), naive_general.random_spans
        return Resource(
            f"P{number}",
            capacity=rng.choice([scale, scale, scale + 1]),
            scale=scale,
            skills=rng.sample(SKILLS, rng.choice([1, 2, 2, 3])),
            total=maybe("total", rng.randint(1, 8)),
            breaks=maybe("break", spans(rng, 1)) or (),
            periods=maybe("step", [(*span, rng.randint(0, 2)) for span in spans(rng, 1)]) or (),
            calendar=maybe("own", rng.choice(project.calendars).id) if project.calendars else None,
        )

    def needing(mode):
        skills = rng.choices(sorted({skill for each in people for skill in each.skills}), k=rng.randint(0, 2))
        own = maybe("demand", rng.choice([1, [(0, 1, 1)]]) if mode.duration and rng.random() < 0.4 else 0)
        demands = {**mode.demands, **mode.parts, "P0": own or 0}
        return mode.replace(needs={skill: skills.count(skill) for skill in skills}, demands=demands)

    people = [person(0), person(1)]
    people.append(replace(people[1], id="twin") if rng.random() < 0.5 else person(2))
    activities = [
        a if a.status else replace(a, modes=tuple(map(needing, a.modes))) for a in project.activities
    ]
    project = replace(project, activities=activities, resources=[*project.resources, *people])
    if seed % 3 == 0:
        return project
    *others, second, third = (project := naive_objectives.with_objective(project, seed)).resources
    if third.id == "twin":
        third = replace(second, id="twin")
    return replace(project, resources=[*others, second, third])


def crews(project, mode):
    """Each as the resources of its units, sorted."""
    each = [
        combinations_with_replacement([r.id for r in project.resources if skill in r.skills], units)
        for skill, units in mode.needs.items()
    ]
    return sorted({tuple(sorted(key for part in parts for key in part)) for parts in product(*each)})


def spelt_out(project):
    """The project without needs, and for each activity the mode and the crew behind each new mode."""
    scales = {resource.id: resource.scale for resource in project.resources}

    def plain(mode, crew):
        demands = {**mode.demands, **mode.parts}
        for key in crew:
            own = demands.get(key, 0)
            demands[key] = (
                own + scales[key] if isinstance(own, int) else (*own, (0, mode.duration, scales[key]))
            )
        return mode.replace(demands=demands, needs=None)

    choices = [
        [(number, crew) for number, mode in enumerate(activity.modes) for crew in crews(project, mode)]
        for activity in project.activities
    ]
    activities = [
        replace(activity, modes=tuple(plain(activity.modes[number], crew) for number, crew in row))
        for activity, row in zip(project.activities, choices, strict=True)
    ]
    return replace(project, activities=activities), choices


def mode_numbers(choices, schedule):
    """Of the schedule, in the project that is spelt out."""
    crews = [sorted(key for key, _, units in crew for _ in range(units)) for crew in schedule.crews]
    rows = zip(choices, schedule.modes, crews or [()] * len(choices), strict=True)
    return [row.index((mode, tuple(crew))) for row, mode, crew in rows]
