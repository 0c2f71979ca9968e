"""Lags, dates, breaks and varying capacity, from `solve` down."""

import random
import re
import shlex
from collections import Counter

import pytest

from cpsolver import Activity, Calendar, InputError, Instance, Link, Mode, Resource, check, solve
from cpsolver.exact import conflicts, stretches
from cpsolver.hybrid.feasibility import FeasibilitySubproblem
from cpsolver.hybrid.proof import Proof
from heuristics.construct import first_schedule
from instances.analysis import summary
from instances.analysis.rules import Relaxer
from instances.presolve.reduction import reduce
from tests import naive
from tests.naive_general import Naive, random_project

LONGEST_TRIED = 24
OFFICE = Calendar(
    "office", {day: ["08:00-12:00", "13:00-17:00"] for day in ("mon", "tue", "wed", "thu", "fri")}
)


def dated(activities, resources=(), calendars=(OFFICE,)):
    """From a Monday morning, in hours."""
    return Instance(
        activities,
        resources,
        start="2026-03-02T08:00",
        period_seconds=3600,
        calendars=calendars,
        calendar="office",
    )


@pytest.mark.parametrize(
    ("settings", "seeds"),
    [
        ({"method": "cpsat"}, [*range(200), *range(10_000, 10_100)]),
        ({"method": "auto"}, range(400, 600)),
        ({"exact_limit": 0, "schedules": 300}, [*range(600, 750), 2354, *range(10_200, 10_280)]),
    ],
)
def test_tiny_projects_agree_with_brute_force(settings, seeds, caplog):
    found = Counter()
    for seed in seeds:
        project = random_project(seed)
        brute, result = Naive(project), solve(project, workers=1, **settings)
        found[result.status] += 1
        if result.schedule is not None:
            assert brute.valid(result.schedule.modes, result.schedule.starts), seed
            assert brute.left_justified(result.schedule), seed
            assert brute.schedule(min(result.lower_bound - 1, LONGEST_TRIED)) is None, seed
        elif result.status == "infeasible":
            assert brute.schedule(LONGEST_TRIED) is None, seed
    assert found["optimal"] > len(seeds) / 2 > found["infeasible"] > len(seeds) / 10
    assert "schedules" in settings or set(found) == {"optimal", "infeasible"}
    assert [record.message for record in caplog.records if record.levelname == "WARNING"] == []


def test_starting_from_a_valid_schedule_never_loses():
    for seed in range(150):
        project = random_project(seed)
        if (placed := Naive(project).schedule(LONGEST_TRIED // 2)) is not None:
            rows = [
                {"id": project.activities[position].id, "mode": mode + 1, "start": start}
                for position, (mode, start, _) in placed.items()
            ]
            result = solve(project, exact_limit=0, schedules=1, start_from={"schedule": rows})
            assert result.makespan <= max(finish for _, _, finish in placed.values()), seed


def test_a_dated_plan_has_dates():
    fitter = Resource("fitter", capacity=1)
    plan = dated(
        [Activity("a", 36, {"fitter": 1}), Activity("b", 8, {"fitter": 1}, predecessors=["a"])], [fitter]
    )
    result = solve(plan).to_dict()
    assert (result["start_date"], result["finish_date"]) == ("2026-03-02T08:00:00", "2026-03-09T12:00:00")
    assert result["schedule"][1]["start_date"] == "2026-03-06T13:00:00"
    assert not reduce(plan).features, "with its nights cut out it is a classic project"


def test_a_lag_counts_on_its_calendar_or_in_elapsed_time():
    def second_starts(link):
        return solve(dated([Activity("a", 40), Activity("b", 1, predecessors=[link])])).rows()[1][
            "start_date"
        ]

    assert second_starts(Link("a", lag=16, calendar="office")) == "2026-03-11T08:00:00"
    assert second_starts(Link("a", lag=16)) == "2026-03-09T08:00:00"


def test_work_that_has_begun_stays_whatever_it_broke():
    project = Instance(
        [
            Activity("plan", 2, {"crew": 1}),
            Activity("dig", 3, {"crew": 2}, predecessors=["plan"], start=0, status="finished", deadline=1),
            Activity("pour", 3, {"crew": 1}, start=1, status="started"),
        ],
        [Resource("crew", capacity=1)],
    )
    assert solve(project).schedule.starts == (4, 0, 1)


def test_fractional_units_are_the_users_own():
    halves = Resource("Fitter", capacity=2, scale=2)
    project = Instance([Activity(key, 1, {"Fitter": 1}) for key in "abc"], [halves])
    result = solve(project, capacity={"Fitter": 1.5})
    assert (solve(project).makespan, result.makespan, result.to_dict()["changes"]["capacity"]) == (
        2,
        1,
        {"Fitter": 1.5},
    )
    assert check(project, result) == []
    assert "has capacity 1.25, but 1.5 is in use" in check(project, result, capacity={"Fitter": 1.25})[0]
    assert solve(project, capacity={"Fitter": 0.25}).reason.endswith("--capacity Fitter=0.5 would mend that")


def test_unlimited_drops_periods_but_keeps_breaks():
    kiln = Resource("kiln", capacity=1, periods=[(0, 9, 0)], breaks=[(1, 3)])
    assert solve(Instance([Activity("fire", 2, {"kiln": 1})], [kiln]), unlimited=True).makespan == 4


def test_a_longer_mode_is_kept_where_the_finish_is_held():
    project = Instance(
        [
            Activity("a", 6),
            Activity("b", modes=[Mode(1), Mode(6)], predecessors=[Link("a", "FF")]),
            Activity("c", 6, predecessors=[Link("b", "SS")]),
        ]
    )
    assert solve(project).makespan == 6


@pytest.mark.parametrize("method", ["mip", "ledp", "hmoea", "sga", "coa"])
def test_a_classic_method_names_what_it_cannot_do(method):
    with pytest.raises(InputError, match=r"activity 'a' has a release; use 'auto'"):
        solve(Instance([Activity("a", 1, release=2)]), method=method)


@pytest.mark.parametrize("settings", [{}, {"method": "cpsat"}, {"exact_limit": 0, "schedules": 50}])
def test_huge_times_give_the_answer_or_a_refusal(settings):
    def project(time):
        late = Activity("b", time, {"r": 1}, predecessors=[Link("a", "SS", -time, time + 1)], deadline=10**50)
        return Instance([Activity("a", time + 1, {"r": 1}, release=3), late], [Resource("r", capacity=1)])

    assert solve(project(10**12), time_limit=2, **settings).makespan == 2 * 10**12 + 1
    with pytest.raises(InputError, match=r"2\*\*56"):
        solve(project(10**20), **settings)


def large_plan(*urgent):
    rng = random.Random(1)
    weekend = Calendar("weekend", {day: ["08:00-12:00", "13:00-17:00"] for day in ("mon", "sat", "sun")})
    people = [Resource("ann", capacity=1), Resource("bob", capacity=1, calendar="weekend")]
    chores = [Activity(f"t{k}", rng.randint(4, 30), {rng.choice(people).id: 1}) for k in range(150)]
    return dated([*chores, *urgent], people, (OFFICE, weekend))


def test_deadlines_are_met_or_refuted_in_a_plan_too_large_for_one_model():
    urgent = [
        Activity("long", 5, {"ann": 1}, release=1, deadline=9),
        Activity("short", 3, {"ann": 1}, deadline=9),
    ]
    plan = large_plan(*urgent)
    run = naive.run(plan, reduce(plan))
    assert not stretches.affordable(run.problem, run.problem.horizon)
    assert first_schedule.build(run.problem) is None
    FeasibilitySubproblem(run).step(10)
    assert run.problem.restore(run.incumbent.schedule).starts[-2:] == (3, 0)

    reason = solve(large_plan(*urgent, Activity("one more", 1, {"ann": 1}, deadline=9))).reason
    assert re.findall(r"'(.*?)'", reason) == ["long", "short", "one more", "ann"]
    assert "must finish by 2026-03-02 17:00" in reason


def test_the_proof_waits_for_a_schedule_that_makes_its_model_small():
    plan = large_plan()
    run = naive.run(plan, reduce(plan))
    proof = Proof(run)
    assert proof.claim() == 0
    run.incumbent.offer(first_schedule.build(run.problem), "priority rule")
    assert proof.claim() > 0


def test_cpsat_alone_says_when_its_model_would_be_too_large(caplog):
    on_mondays = [Activity(f"m{k}", 30, {"ann": 1, "bob": 1}) for k in range(99)]
    chores = [Activity(f"c{k}", 30, {"ann": 1}, predecessors=[f"m{k}", "m0", "m98"]) for k in range(99)]
    assert solve(large_plan(*on_mondays, *chores), method="cpsat", time_limit=1).status == "feasible"
    assert "too many breaks" in caplog.text


CRANE = Instance(
    [
        Activity("order", 1, name="Order steel"),
        Activity("east", 3, {"crane": 1, "crew": 1}, deadline=6, predecessors=["order"]),
        Activity("west", 3, {"crane": 1, "crew": 1}, deadline=6, release=1),
        Activity("tidy", 1, {"crew": 2}, deadline=30, predecessors=["east"]),
    ],
    [Resource("crane", capacity=1), Resource("crew", capacity=2)],
)


def test_a_clash_is_told_in_the_users_own_constraints():
    assert solve(CRANE).reason == (
        "given the durations, these cannot all hold: 'east' must finish by 6; "
        "'east' must start no earlier than the finish of 'order' (Order steel); "
        "'west' may not start before 1; 'west' must finish by 6; resource 'crane' has a capacity of 1"
    )


def test_a_reason_names_the_activity_that_fits_no_period():
    kiln = Resource("kiln", capacity=0, periods=[(0, 3, 1), (3, 4, 2), (6, 9, 1)])
    project = Instance([Activity("dry", 1, {"kiln": 1}), Activity("fire", 5, {"kiln": 1})], [kiln])
    assert solve(project).reason.endswith("apart from its periods; 'fire' needs 'kiln' for 5")


def test_a_reason_names_the_activities_that_no_other_rule_does():
    kiln = Resource("kiln", capacity=0, periods=[(0, 5, 1)])
    work = [Activity(key, duration, {"kiln": 1}) for key, duration in [("a", 3), ("b", 1), ("c", 3)]]
    assert solve(Instance([Activity("other", 9), *work], [kiln])).reason.endswith(
        "resource 'kiln' has a capacity of 0, apart from its periods; "
        "'a' needs 'kiln' for 3; 'c' needs 'kiln' for 3"
    )


def test_a_clash_that_had_no_time_to_shrink_says_so():
    run = naive.run(Instance([]), reduce(Instance([])))
    run.budget.stopped.set()
    assert conflicts.explain(run, CRANE).endswith("(this set may not be minimal)")


def test_each_clash_is_one_and_needs_all_its_rules(monkeypatch):
    monkeypatch.setattr(
        conflicts, "describe", lambda _, rules, minimal: told.append((rules, minimal)) or "told"
    )
    sizes = []
    for seed in range(250):
        told, project = [], random_project(seed)
        if solve(project, method="cpsat", workers=1).reason == "told":
            [(rules, minimal)], relaxer = told, Relaxer(project)
            assert minimal
            assert Naive(relaxer.keeping(rules)[0]).schedule(LONGEST_TRIED) is None, seed
            for rule in rules:
                fewer = relaxer.keeping([other for other in rules if other != rule])[0]
                assert solve(fewer, method="cpsat", workers=1).status == "optimal", seed
            sizes.append(len(rules))
    assert len(sizes) > 20
    assert max(sizes) >= 3


def test_two_activities_that_cannot_overlap_get_the_one_order_that_is_left():
    def project(max_lag):
        second = Activity("b", 3, {"r": 1}, predecessors=[Link("a", "SS", -2, max_lag)])
        return Instance([Activity("a", 4, {"r": 1}), second], [Resource("r", capacity=1)])

    assert list(reduce(project(4)).windows.heads) == [0, 4]
    assert solve(project(3), exact_limit=0).status == "infeasible"


def test_the_critical_path_counts_lags_and_breaks_but_not_capacities():
    second = Activity("b", 2, {"r": 1}, predecessors=[Link("a", "SS", 3)], breaks=[(4, 6)])
    project = Instance([Activity("a", 6, {"r": 1}), second], [Resource("r", capacity=1)])
    assert (summary.critical_path(project), solve(project).makespan) == (7, 8)


def test_the_flag_that_a_reason_offers_does_mend_the_project(command):
    project = {
        "resources": [{"id": "Ann Lee", "capacity": 3, "scale": 3}, {"id": "van", "capacity": 1}],
        "activities": [{"id": "7", "name": "Move", "duration": 1, "demands": {"Ann Lee": 4, "van": 2}}],
    }
    reason = command("solve", "-", "--json", stdin=project).json["reason"]
    assert reason.startswith("activity '7' (Move) needs 1.33")
    flags = shlex.split(reason.rpartition("; ")[2].removesuffix("would mend that"))
    assert command("solve", "-", *flags, stdin=project).code == 0
