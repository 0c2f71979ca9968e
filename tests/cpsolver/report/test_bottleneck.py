import html

import pytest

from cpsolver import Activity, Calendar, Instance, Mode, Resource, report, solve


def reason(activities, resources, **keys):
    return solve(Instance(activities, resources, **keys), workers=1, time_limit=60).bottleneck


def test_the_page_says_whose_work_sets_the_finish():
    week = Calendar("week", {day: ["08:00-16:00"] for day in ("mon", "tue", "wed", "thu", "fri")})
    dates = {"start": "2026-03-02T08:00", "period_seconds": 1800, "calendars": [week], "calendar": "week"}
    walls = [Activity(n, 32, {"<Masons": 3}, predecessors=["dig"]) for n in range(6)]
    masons = Resource("<Masons", capacity=6, scale=2)
    result = solve(Instance([Activity("dig", 80), *walls], [masons], **dates), workers=1, exact_limit=0)
    assert result.status == "optimal"
    assert result.bottleneck == result.to_dict()["bottleneck"]
    assert result.bottleneck == (
        "<Masons have 144 hours of work, none of it before 9 March 2026. "
        "The capacity is 3, so no schedule finishes before Monday 16 March 2026 at 16:00."
    )
    pytest.importorskip("vl_convert")
    assert html.escape(result.bottleneck) in report.render(result, ".html")


def test_a_chain():
    chain = [Activity("a", 2), Activity("b", 3, predecessors=["a"])]
    assert (
        reason(chain, [])
        == "A chain of activities must follow one another, so no schedule takes less than 5 periods."
    )


def test_work_with_modes_waste_and_a_tail():
    modes = [Mode(3, {"crane": 7}), Mode(4, {"crane": 6})]
    lifts = [Activity(n, modes=modes) for n in range(200)]
    assert reason(
        [*lifts, Activity("tidy", 1, predecessors=range(200))], [Resource("crane", capacity=10)]
    ) == (
        "crane has at least 4,200 periods of work. The capacity is 10, the demands cannot fill it "
        "and other activities must follow, so no schedule takes less than 601 periods."
    )


def test_several_resources():
    pairs = ["ab", "bc", "ca"]
    jobs = [Activity(f"job {n}", 1 + (n < 3), dict.fromkeys(pairs[n % 3], 1)) for n in range(180)]
    assert reason(jobs, [Resource(key, capacity=1) for key in "abc"]) == (
        "Links and demands for a, b and c let too few of 180 activities "
        "('job 0', 'job 1', 'job 2', 'job 3', ...) run at once, so no schedule takes less than 183 periods."
    )
