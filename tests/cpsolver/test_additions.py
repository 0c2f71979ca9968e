from dataclasses import replace

import pytest

from cpsolver import Activity, InputError, Instance, Mode, Resource, generate, solve, what_if
from cpsolver.studies import additions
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
