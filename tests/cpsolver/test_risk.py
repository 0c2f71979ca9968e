"""`risk` against closed forms, and on projects whose best policy is plain to see."""

import math
import signal
from dataclasses import replace

import pytest

from cpsolver import (
    Activity,
    Calendar,
    InputError,
    Instance,
    Link,
    Mode,
    Resource,
    check,
    generate,
    read,
    risk,
    solve,
)
from heuristics.policies.trials import Trials
from tests import naive_general

QUICK = {"schedules": 400, "workers": 1, "exact_limit": 0}
CREW = [Resource("crew", capacity=1)]


def agrees(forecast, mean, deviation=None):
    if deviation is not None:
        assert forecast.standard_error == pytest.approx(deviation / math.sqrt(forecast.scenarios), rel=0.1)
    return abs(forecast.mean - mean) <= 3 * forecast.standard_error


def chain(count, **keys):
    return [Activity(n, 4, range=(2, 12), predecessors=[n - 1] * bool(n), **keys) for n in range(count)]


@pytest.mark.parametrize(("distribution", "mean", "variance"), [("pert", 5, 3), ("triangular", 6, 14 / 3)])
def test_a_chain_adds_means_and_variances(distribution, mean, variance):
    forecast = risk(Instance(chain(6)), distribution=distribution, **QUICK)
    assert agrees(forecast, 6 * mean, math.sqrt(6 * variance))
    assert set(forecast.criticality.values()) == {1}
    assert forecast.tasks.correlation == pytest.approx([6**-0.5] * 6, abs=0.06)


def test_parallel_exponentials():
    forecast = risk(Instance([Activity(n, 10) for n in range(5)]), distribution="exp", **QUICK)
    assert agrees(forecast, sum(10 / n for n in range(1, 6)), math.hypot(*(10 / n for n in range(1, 6))))
    for percent, (low, high) in forecast.to_dict()["intervals"].items():
        assert low <= -10 * math.log(1 - (int(percent) / 100) ** (1 / 5)) <= high
    assert forecast.chance(20) == pytest.approx((1 - math.exp(-2)) ** 5, abs=0.03)
    assert list(forecast.criticality.values()) == pytest.approx([0.2] * 5, abs=0.03)


def test_one_resource_of_capacity_1_adds_all_durations():
    forecast = risk(
        Instance([Activity(n, n, {"crew": 1}) for n in range(1, 7)], CREW), distribution="u2", **QUICK
    )
    assert agrees(forecast, 21, math.sqrt(91 / 3))
    assert set(forecast.criticality.values()) == {1}


def test_the_stated_error_is_the_real_one():
    errors = [
        (forecast.mean - 10) / forecast.standard_error
        for forecast in (risk(Instance(chain(2)), scenarios=50, seed=seed, schedules=1) for seed in range(60))
    ]
    assert 0.75 < math.sqrt(sum(error**2 for error in errors) / len(errors)) < 1.25


def test_with_no_variance_it_is_a_valid_fixed_schedule():
    projects = [generate(30, modes=modes, seed=seed) for modes in (1, 3) for seed in (1, 2)]
    projects += [naive_general.random_project(seed, 6) for seed in (*range(40), *range(10_000, 10_020))]
    answered = 0
    for project in projects:
        try:
            forecast = risk(project, spread=(0, 0), scenarios=2, **QUICK)
        except InputError as error:
            assert "maximal lag" in str(error) or "most likely durations" in str(error)  # noqa: PT017
            continue
        assert check(project, forecast.planned.to_dict()) == []
        assert (forecast.mean, forecast.standard_error) == (forecast.planned.makespan, 0)
        assert forecast.mean <= forecast.fixed.makespan or forecast.lost_leads
        answered += 1
    assert answered > 35


def test_the_search_beats_both_rules_in_fresh_scenarios_and_a_seed_repeats_it():
    project = generate(40, tightness=0.8)
    first, again = (risk(project, distribution="u1", **QUICK | {"schedules": 20_000}) for _ in range(2))
    assert first.mean < 0.99 * min(rule.mean for rule in first.rules.values())
    assert first.to_dict() | {"seconds": 0} == again.to_dict() | {"seconds": 0}
    assert 15_000 < first.schedules <= 20_000
    assert sorted(first.policy["order"]) == sorted(project.position)


@pytest.mark.parametrize("schedules", [60, 150, 300])
def test_too_little_for_a_search_still_picks_the_better_rule(schedules):
    project = generate(60, tightness=0.9)
    forecast = risk(project, spread=(-0.02, 0.02), scenarios=100, **QUICK | {"schedules": schedules})
    assert forecast.mean <= 1.002 * min(rule.mean for rule in forecast.rules.values())
    assert forecast.schedules <= schedules


def test_each_activity_keeps_the_crew_of_the_fixed_schedule():
    people = [Resource(name, capacity=1, skills=["weld"]) for name in ("Ann", "Bo")]
    project = Instance([Activity(n, 10, needs={"weld": 1}) for n in range(2)], people)
    forecast = risk(project, distribution="exp", **QUICK | {"exact_limit": None})
    assert sorted(crew[0]["resource"] for crew in forecast.policy["assignments"].values()) == ["Ann", "Bo"]
    assert agrees(forecast, 15)


def test_ctrl_c_ends_the_search_and_still_gives_an_estimate(monkeypatch):
    losses = Trials.losses
    monkeypatch.setattr(Trials, "losses", lambda *given: signal.raise_signal(signal.SIGINT) or losses(*given))
    forecast = risk(generate(100), distribution="u1", scenarios=10**6, **QUICK | {"schedules": 20_000})
    assert forecast.interrupted
    assert forecast.schedules < 10_000
    assert 200 <= forecast.scenarios < 2000


def test_a_link_keeps_the_crew_free_for_urgent_work():
    activities = [
        Activity("permit", 2),
        Activity("urgent", 2, {"crew": 1}, predecessors=["permit"]),
        Activity("curing", 30, predecessors=["urgent"]),
        Activity("filler", 20, {"crew": 1}),
    ]
    forecast = risk(Instance(activities, CREW), spread="-10%,+10%", **QUICK | {"schedules": 3000})
    assert forecast.policy["links"] in (
        [{"from": key, "to": "filler", "type": "SS"}] for key in ("urgent", "curing")
    )
    assert agrees(forecast, 34)
    assert forecast.criticality == {"permit": 1, "urgent": 1, "curing": 1, "filler": 0}


def test_with_no_time_to_search_work_still_passes_what_it_fits_beside():
    activities = [
        Activity("permit", 2, range=(2, 20)),
        Activity("urgent", 2, {"crew": 1, "van": 1}, predecessors=["permit"]),
        Activity("curing", 30, predecessors=["urgent"]),
        Activity("filler", 20, {"crew": 1}),
        Activity("delivery", 3),
        Activity("long", 30, {"van": 1}, predecessors=["delivery"], range=(30, 31)),
    ]
    project = Instance(activities, [*CREW, Resource("van", capacity=2)])
    forecast = risk(project, **QUICK | {"schedules": 110})
    assert forecast.policy["links"] == [{"from": "urgent", "to": "filler", "type": "SS"}]


def test_a_lag_of_0_that_reaches_back_into_a_break_is_a_lost_lead():
    link = Link("a", calendar="mondays")
    project = Instance(
        [Activity("a", 3), Activity("b", 5, predecessors=[link])],
        start="2026-03-02",
        period_seconds=86400,
        calendars=[Calendar("mondays", {"mon": ["00:00-24:00"]})],
    )
    forecast = risk(project, spread=(0, 0), scenarios=2, **QUICK)
    assert (forecast.fixed.makespan, forecast.mean, forecast.lost_leads) == (6, 8, 1)


@pytest.mark.parametrize(("statistic", "mode"), [("mean", 2), ("p10", 1), ("p95", 3)])
def test_the_mode_suits_the_statistic(statistic, mode):
    modes = [Mode(8, range=(1, 60)), Mode(10, range=(6, 30)), Mode(15)]
    forecast = risk(
        Instance([Activity("a", modes=modes)]), statistic=statistic, **QUICK | {"schedules": 20_000}
    )
    assert forecast.policy["modes"] == {"a": mode}
    assert forecast.planned.makespan == modes[mode - 1].duration


def test_modes_stay_within_the_totals():
    project = generate(20, modes=3)
    forecast = risk(project, distribution="exp", **QUICK | {"schedules": 5000})
    assert check(project, forecast.planned.to_dict()) == []


def test_dates_are_not_enforced_but_get_their_chances():
    activities = [
        Activity("a", 10, due=5, deadline=8),
        Activity("b", 10, start=15, predecessors=["a"]),
        Activity("past", 3, start=0, status="finished", due=1),
    ]
    found = risk(Instance(activities), distribution="u2", by=20, **QUICK).to_dict()
    expected = {"due": {"a": 0.25}, "deadline": {"a": 0.4}, "start": {"b": 0.75}}
    assert found["chances"] == {kind: pytest.approx(each, abs=0.035) for kind, each in expected.items()}
    assert found["by"]["chance"] == pytest.approx(0.75 * 0.25 + 0.25 * 0.125, abs=0.035)
    assert found["timings"][2]["finish_p90"] == 3


def test_work_that_most_likely_takes_no_time_still_needs_its_resources():
    activities = [Activity("rework", 0, {"crew": 1}, range=(0, 12)), Activity("work", 5, {"crew": 1})]
    assert agrees(risk(Instance(activities, CREW), **QUICK), 5 + 12 / 6)


def test_work_under_way_lasts_until_now_at_least_and_what_is_over_is_a_fact():
    project = Instance(chain(2))
    forecast = risk(project, start_from=solve(project), now=7, **QUICK)
    assert forecast.tasks.finishes[:, 0].tolist() == [4] * 4
    assert forecast.finishes.times[0] >= 7
    assert agrees(forecast, 4 + (3 + 4 * 4 + 12) / 6)


def test_a_resource_that_leaves_is_kept_and_the_forecast_says_how_often():
    hired = Resource("crane", capacity=0, periods=[(0, 15, 1)])
    forecast = risk(Instance([Activity("lift", 10, {"crane": 1})], [hired]), distribution="u2", **QUICK)
    assert agrees(forecast, 10)
    assert forecast.overstays == pytest.approx({"crane": 0.25}, abs=0.03)


def test_no_percentile_of_a_dated_plan_falls_in_time_off():
    found = risk(plan := read("sample:clinic"), **QUICK).to_dict()
    [calendar] = (each for each in plan.calendars if each.id == plan.calendar)
    for text in (found["dates"][percent] for percent in found["percentiles"]):
        moment = type(plan.start).fromisoformat(text)
        second = moment.hour * 3600 + moment.minute * 60 + moment.second
        assert any(first < second <= last for first, last in calendar.hours(moment.date()))


def after_first(*links):
    return Instance([replace(chain(1)[0], predecessors=links[1:]), Activity(1, 1, predecessors=links[:1])])


@pytest.mark.parametrize(
    ("project", "keywords", "message"),
    [
        (
            Instance([Activity("a", 1)]),
            {},
            "no unfinished activity has a range.*--spread.*Optimistic.*Duration1",
        ),
        (Instance([]), {"spread": (0, 1)}, "no activities"),
        (after_first(Link("0", max_lag=2)), {}, "from '0' to '1' has a maximal lag"),
        (after_first(Link("0", "SS"), Link("1", "SS", -9)), {}, "form a loop"),
        (after_first(), {"spread": "10%"}, "two percentages"),
        (after_first(), {"spread": (0, "1")}, "two percentages"),
        (after_first(), {"spread": "10%,50%"}, "must include the duration"),
        (after_first(), {"spread": "-101%,0%"}, "must include the duration"),
        (after_first(), {"spread": (0, math.nan)}, "must include the duration"),
        (after_first(), {"spread": (0, 1e30)}, "more than 2..56 periods"),
        (after_first(), {"spread": (0, 1), "distribution": "exp"}, "a spread of its own"),
        (after_first(), {"distribution": "triangle"}, "did you mean 'triangular'"),
        (after_first(), {"statistic": "p100"}, "p1 to p99"),
        (after_first(), {"scenarios": 1}, "at least 2"),
        (after_first(), {"scenarios": 10**7}, "limit of 1,000,000"),
        (after_first(), {"by": "2026-01-01"}, "the project has none"),
        (after_first(), {"time_limit": -1}, "not -1"),
        (Instance(chain(1, demands={"crew": 2}), CREW), {}, "even with the most likely durations"),
    ],
)
def test_what_cannot_be_answered_says_why(project, keywords, message):
    with pytest.raises(InputError, match=message):
        risk(project, **QUICK | keywords)
