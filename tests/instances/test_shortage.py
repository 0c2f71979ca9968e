"""The reason for a limit that is too low names every such limit."""

import random
import shlex

import pytest

from cpsolver import Activity, Instance, Mode, Resource, level, solve
from instances.errors import ImpossibleError
from instances.model.changes import Changes
from instances.presolve.reduction import reduce


def reason(instance):
    with pytest.raises(ImpossibleError) as raised:
        reduce(instance)
    return str(raised.value)


def test_each_limit_comes_with_the_activity_that_needs_most_and_in_rounded_numbers():
    resources = [
        Resource("van", capacity=1),
        Resource("Ann Lee", capacity=2, scale=3),
        Resource("cash", total=1),
    ]
    demands = [{"van": 2}, {"van": 3, "cash": 4}, {"Ann Lee": 4}, {"van": 1}]
    assert reason(
        Instance([Activity(key, 1, each) for key, each in zip("abcd", demands, strict=True)], resources)
    ) == (
        "3 limits are too low: activity 'b' needs 3 of 'van', whose capacity is 1; "
        "activity 'c' needs 1.334 of 'Ann Lee', whose capacity is 0.666; 1 more activity fits nowhere; "
        "the activities need at least 4 of 'cash', whose total is 1 "
        "(`rcpsp-cp level` raises such limits by itself); "
        "--capacity van=3 --capacity 'Ann Lee=1.334' --capacity cash=4 is the least that could mend that"
    )


@pytest.mark.parametrize(("given", "helps"), [({}, True), ({"crew": 9}, True), ({"van": 1}, False)])
def test_level_is_suggested_only_if_it_would_help(given, helps):
    resources = [Resource(key, capacity=0) for key in ("van", "crew")]
    project = Instance([Activity("a", 1, {"van": 2, "crew": 1})], resources)
    assert ("rcpsp-cp level" in solve(project, capacity=given).reason) == helps
    assert (level(project, capacity=given).status == "optimal") == helps


def test_every_total_is_named():
    project = Instance(
        [Activity("a", 1, {"x": 2, "y": 1, "z": 5})], [Resource(key, total=1) for key in "xyz"]
    )
    assert "at least 2 of 'x', whose total is 1 and 5 of 'z', whose total is 1," in reason(project)


def test_the_flags_mend_any_project_at_once():
    for seed in range(60):
        rng = random.Random(seed)
        resources = [Resource(key, capacity=rng.randrange(4), scale=rng.choice([1, 3, 7])) for key in "rst"]
        rows = [
            [
                Mode(rng.randrange(3), {key: rng.randrange(7) for key in "rst"})
                for _ in range(rng.randint(1, 3))
            ]
            for _ in range(4)
        ]
        project = Instance(
            [Activity("x", 1, {"r": 4})] + [Activity(k, modes=row) for k, row in enumerate(rows)], resources
        )
        flags = shlex.split(reason(project).rpartition("; ")[2].removesuffix("would mend that"))[1::2]
        mended = Changes(capacity={key: float(n) for key, n in (flag.split("=") for flag in flags)}).apply(
            project
        )
        assert reduce(mended).size == 5
