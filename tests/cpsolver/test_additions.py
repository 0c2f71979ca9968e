from dataclasses import replace

import pytest

from cpsolver import Activity, Calendar, InputError, Instance, Mode, Resource, generate, solve, what_if, write
from cpsolver.studies import additions, trials
from tests import naive

EXACT = {"method": "cpsat", "workers": 1}


def with_one_more(project, key):
    resource = next(each for each in project.resources if each.id == key)
    more = replace(
        resource, **{k: v + 1 for k in ("capacity", "total") if (v := getattr(resource, k)) is not None}
    )
    return replace(project, resources=[more if each is resource else each for each in project.resources])


def test_savings_and_their_bounds_hold_against_brute_force():
    seen = set()
    for seed in range(8):
        project = generate(5, modes=2, resources=2, budgets=1, density=0.5, tightness=0.85, seed=seed)
        optimum = naive.optimum(project)
        truth = {
            each.id: optimum - naive.optimum(with_one_more(project, each.id)) for each in project.resources
        }
        # A wide gap ends each solve before its proof.
        for gap in (0, 5):
            found = what_if(project, gap=gap, **EXACT)
            for each in found.additions:
                seen.add((each.proved, each.saved > 0))
                assert each.at_least <= truth[each.resource] <= each.at_most
                assert each.proved or gap
                assert not each.proved or each.saved == truth[each.resource]
            assert {key for key, saved in truth.items() if saved} <= {
                each.resource for each in found.additions
            }
    assert seen >= {(True, True), (True, False), (False, False)}


def test_a_longer_search_does_not_pass_for_a_saving(monkeypatch):
    project = Instance([Activity(key, 2, {"r": 2}) for key in "ab"], [Resource("r", capacity=2)])
    best = solve(project, **EXACT)
    poor = replace(
        best, status="feasible", makespan=9, lower_bound=2, schedule=replace(best.schedule, starts=(0, 7))
    )
    monkeypatch.setattr(
        additions, "solve", lambda each, **keys: solve(each, **keys) if "start_from" in keys else poor
    )
    found = what_if(project, **EXACT)
    assert (found.base.status, found.base.makespan) == ("optimal", 4)
    assert [(each.saved, each.proved) for each in found.additions] == [(0, True)]


def test_each_limit_that_can_bind_is_tried_on_top_of_the_changes():
    activities = [
        Activity(key, modes=[Mode(1, {"power": 3, "hats": 1}), Mode(2, {"power": 1})]) for key in "ab"
    ]
    project = Instance(activities, [Resource("power", capacity=9, total=5), Resource("hats", capacity=2)])
    found = what_if(project, capacity={"power": 5}, **EXACT)
    assert [(each.resource, each.limit) for each in found.additions] == [
        ("power", "capacity"),
        ("power", "total"),
    ]
    assert [each.result.instance.resources[0].capacity for each in found.additions] == [6, 5]


def test_an_impossible_project_learns_what_would_make_it_possible(command):
    project = {
        "resources": [{"id": "crew", "capacity": 1}, {"id": "van", "capacity": 1}],
        "activities": [
            {"id": "a", "duration": 3, "demands": {"crew": 3, "van": 1}},
            {"id": "b", "duration": 1, "demands": {"van": 1}},
        ],
    }
    code, out, _ = command("what-if", "-", "--units", 2, "--method", "cpsat", stdin=project)
    assert code == 1
    assert [line.split() for line in out.splitlines()[-2:]] == [
        ["crew", "capacity", "3", "4", "yes"],
        ["van", "capacity", "3", "none", "yes"],
    ]
    only = command("what-if", "-", "--resource", "van", "--json", "--method", "cpsat", stdin=project).json
    assert [(row["resource"], row["makespan"]) for row in only["additions"]] == [("van", None)]


def test_a_dated_plan_saves_working_hours(command):
    lines = command("what-if", "sample:cafe", "--resource", "joiners", "--method", "cpsat").out.splitlines()
    assert lines[0] == "Finish 2027-04-08 12:00, proved optimal."
    # All of the Wednesday, and Thursday's morning.
    assert lines[-1].split() == ["joiners", "capacity", "4", "2027-04-06", "17:00", "12", "h", "yes"]


def test_an_interruption_keeps_what_was_tried():
    def announce(resource, number, count):
        if number == 2:
            raise KeyboardInterrupt

    found = what_if(generate(6, tightness=1), announce=announce, **EXACT)
    assert (found.interrupted, len(found.additions)) == (True, 1)


@pytest.mark.parametrize(
    ("keys", "said"), [({"resources": ["R11"]}, "did you mean 'R1'"), ({"units": 0}, "at least 1")]
)
def test_bad_settings_are_refused(keys, said):
    with pytest.raises(InputError, match=said):
        what_if(generate(4), **keys)


def test_the_saving_is_on_the_first_level_that_changes(command):
    activities = [Activity(key, 2, {"r": 1}, due=2, tardiness_weight=0.1) for key in "ab"]
    activities += [Activity(key, 3, {"s": 1}) for key in "cd"] + [Activity(key, 1, {"t": 1}) for key in "ef"]
    project = Instance(
        activities, [Resource(key, capacity=1) for key in "tsr"], objective="tardiness,makespan"
    )
    found = what_if(project, **EXACT)
    assert [(each.resource, each.level, each.saved, each.proved) for each in found.additions] == [
        ("r", "tardiness", 0.2, True),
        ("s", "makespan", 2, True),
        ("t", "makespan", 0, True),
    ]
    write(project, "p.json")
    lines = command("what-if", "p.json", "--method", "cpsat").out.splitlines()
    assert [" ".join(line.split()) for line in lines[2:]] == [
        "resource with tardiness makespan saves proved",
        "r capacity 2 0 6 tardiness 0.2 yes",
        "s capacity 2 0.2 4 makespan 2 yes",
        "t capacity 2 0.2 6 0 yes",
    ]


def test_each_solve_compares_with_the_same_earlier_schedule():
    project = Instance([Activity(key, 2, {"r": 1}) for key in "ab"], [Resource("r", capacity=1)])
    earlier = {"schedule": [{"id": "a", "start": 3}, {"id": "b", "start": 3}]}
    found = what_if(project, start_from=earlier, now=3, objective="shift", **EXACT)
    assert (found.base.objective[0].value, found.additions[0].saved, found.additions[0].proved) == (
        2,
        2,
        True,
    )


def test_a_hire_is_like_those_who_have_the_skill():
    week = [Calendar(key, {"mon": ["08:00-12:00"]}) for key in ("day", "night")]
    people = [
        Resource(key, capacity=1, skills=["weld", "fit"], calendar=calendar, cost=cost)
        for key, calendar, cost in (("new weld", "night", 5), ("Bob", "day", 7), ("Cy", "day", 6))
    ]
    project = Instance([], people, start="2026-03-02", period_seconds=3600, calendars=week)
    assert trials.hire(project, "weld", 2) == Resource(
        "new weld 2", capacity=2, skills=["weld"], calendar="day", cost=7
    )
