import json
import random

from cpsolver import Activity, Instance, Link, Resource, from_dict
from instances import verify
from instances.formats import json_writer
from instances.model.schedule import Schedule
from tests.naive_general import Naive, random_project


def test_the_verifier_agrees_with_counting_period_by_period():
    verdicts = []
    for seed in range(300):
        project, rng = random_project(seed, size=3), random.Random(seed)
        naive, verifier = Naive(project), verify.Verifier(project)
        for _ in range(20):
            modes = tuple(rng.randrange(len(activity.modes)) for activity in project.activities)
            starts = tuple(
                a.start if a.start and rng.random() < 0.9 else rng.choice([rng.randint(0, 12), 55])
                for a in project.activities
            )
            verdicts.append(naive.valid(modes, starts))
            assert (verifier.violations(Schedule(modes, starts)) == []) == verdicts[-1], seed
    assert 500 < sum(verdicts) < len(verdicts) - 500


def test_each_fault_is_named():
    project = Instance(
        [
            Activity("a", 2, {"kiln": 1}, release=2, deadline=1),
            Activity(
                "b", 2, predecessors=[Link("a", "SS", 5), Link("a", "FF", None, 0)], start=9, breaks=[(3, 4)]
            ),
        ],
        [Resource("kiln", capacity=1, periods=[(1, 2, 0)])],
    )
    assert verify.violations(project, Schedule((0, 0), (0, 3))) == [
        "activity 'b' starts at 3, less than 5 periods after its predecessor 'a' starts at 0",
        "activity 'b' finishes at 6, more than 0 periods after its predecessor 'a' finishes at 2",
        "activity 'a' starts at 0, before its release at 2",
        "activity 'a' finishes at 2, after its deadline at 1",
        "activity 'b' starts at 3, during a break",
        "activity 'b' starts at 3, not at its pinned start 9",
        "resource 'kiln' has capacity 0, but 1 is in use from 1 to 2, by 'a'",
    ]


def test_json_holds_every_general_project():
    for seed in range(200):
        project = random_project(seed)
        assert from_dict(json.loads(json_writer.dump(project))) == project
