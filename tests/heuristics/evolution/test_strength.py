"""Fails if the default search gets clearly worse. The runs are seeded and count schedules, not seconds."""

import random
from dataclasses import replace

import pytest

from cpsolver import Link, generate, solve

SEEDS = range(1, 9)


def dated(project, rng):
    activities = [
        replace(a, release=rng.randrange(40)) if rng.random() < 0.2 else a for a in project.activities
    ]
    first, *others = project.resources
    return replace(project, activities=activities, resources=[replace(first, periods=[(30, 36, 3)]), *others])


def lagged(project, rng):
    def link(before):
        return Link(before, rng.choice(["FS", "SS", "FF"]), rng.randrange(4))

    activities = [replace(a, predecessors=map(link, a.predecessors)) for a in project.activities]
    return replace(project, activities=activities)


def total(modes, change, settings=None):
    makespans = 0
    for seed in SEEDS:
        project = generate(80, modes=modes, tightness=0.8, seed=seed)
        project = change(project, random.Random(seed)) if change else project
        makespans += solve(project, exact_limit=0, schedules=20_000, workers=1, set=settings).makespan
    return makespans


@pytest.mark.parametrize(
    ("modes", "change", "most"), [(1, None, 964), (3, None, 569), (1, dated, 1072), (1, lagged, 940)]
)
def test_the_makespans_add_up_to_no_more(modes, change, most):
    """Each limit is about 1% above the mean over seeds."""
    assert total(modes, change) <= most


def test_a_crippled_search_is_noticed():
    assert total(3, None, {"diversity": 0, "justifications": 0, "prices": "off"}) > 569
