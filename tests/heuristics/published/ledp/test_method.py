"""LEDP through `solve`."""

from itertools import pairwise

import pytest

from cpsolver import Activity, InputError, Instance, Mode, Resource, generate, solve
from instances import verify
from instances.presolve import bounds
from tests import naive

LAYERS = ["sampling", "local_search", "decomposition", "genetic"]
BRIEF = {"pool": 10, "generations": 10}
CROWDED = generate(20, modes=3, resources=2, tightness=0.8)

# Each budget alone can be kept, and pays for one activity, but there are three.
CLASH = Instance(
    [Activity(name, modes=[Mode(1, {"x": 2}), Mode(1, {"y": 2})]) for name in "abc"],
    [Resource("x", total=3), Resource("y", total=3)],
)


@pytest.fixture
def no_bound(monkeypatch):
    """So that no run ends early."""
    monkeypatch.setattr(bounds, "lower_bound", lambda problem: 0)


def test_against_brute_force(caplog):
    solved = impossible = 0
    for seed in range(80):
        instance = naive.random_project(seed, longest=4 if seed % 3 else 60)
        optimum = naive.optimum(instance)
        result = solve(instance, method="ledp", seed=seed, set=BRIEF | {"swap_rate": seed % 2})
        if optimum is None:
            assert result.status in ("infeasible", "unknown")
            impossible += 1
        else:
            assert verify.violations(instance, result.schedule) == []
            assert result.lower_bound <= optimum <= result.makespan
            solved += result.makespan == optimum
    assert impossible > 5
    assert solved >= 80 - impossible - 2
    assert not [record for record in caplog.records if record.levelname == "WARNING"]


@pytest.mark.usefixtures("no_bound")
@pytest.mark.parametrize("settings", [{}, {"local_search": False}, {"swap_rate": 1, "radius": 50}])
def test_a_limit_on_schedules_is_used_up_and_never_passed(settings):
    for limit in [*range(1, 12), *range(50, 900, 37), 5000]:
        result = solve(CROWDED, method="ledp", schedules=limit, set=settings)
        assert (
            result.schedules == limit == sum(each["schedules"] for each in result.details["layers"].values())
        )
        assert result.schedule is not None


@pytest.mark.parametrize(("limit", "attempts"), [(1, 1), (25, 25), (None, 10_000)])
def test_each_failed_draw_of_modes_counts_and_proves_nothing(limit, attempts):
    result = solve(CLASH, method="ledp", schedules=limit)
    assert (result.status, result.schedules) == ("unknown", attempts)


@pytest.mark.parametrize("keywords", [{"schedules": 900}, {"set": BRIEF}])
def test_a_seed_repeats(keywords):
    first, again, other = (solve(CROWDED, method="ledp", workers=1, seed=s, **keywords) for s in (1, 1, 2))
    assert first.schedule == again.schedule != other.schedule


def test_the_details_say_what_each_layer_gained_in_the_projects_own_periods():
    slower = [
        Activity(a.id, modes=[Mode(7 * m.duration, m.demands) for m in a.modes], predecessors=a.predecessors)
        for a in CROWDED.activities
    ]
    result = solve(Instance(slower, CROWDED.resources), method="ledp", workers=1, set=BRIEF)
    layers = result.details["layers"]
    assert list(layers) == LAYERS
    assert layers["sampling"]["makespan"] > layers["genetic"]["makespan"] == result.makespan
    for before, after in pairwise(layers.values()):
        assert after["gain"] == before["makespan"] - after["makespan"] >= 0
    credited = {step.source for step in result.trace} - {"bounds"}
    assert credited == {name for name, layer in layers.items() if layer["gain"] != 0}


@pytest.mark.parametrize(
    ("keywords", "settings", "off"),
    [
        *(({}, {layer: "off"}, {layer}) for layer in LAYERS[1:]),
        ({"exact_limit": 0}, {}, {"decomposition"}),
        ({"schedules": 5000}, {}, {"decomposition"}),
        ({"schedules": 5000}, {"decomposition": "on"}, set()),
    ],
)
def test_layers_can_be_switched_off(keywords, settings, off):
    result = solve(CROWDED, method="ledp", set=BRIEF | settings, **keywords)
    assert set(LAYERS) - set(result.details["layers"]) == off


@pytest.mark.usefixtures("no_bound")
def test_it_heeds_a_request_to_stop():
    result = solve(CROWDED, method="ledp", time_limit=1000, progress=lambda step: step.makespan is not None)
    assert result.schedules == 1


@pytest.mark.parametrize(
    "setting", [{"pool": 1}, {"mutation": 1.5}, {"shrink": 1}, {"growth": 0.5}, {"advance": 0}, {"radius": 0}]
)
def test_bad_parameters_are_refused_by_name(setting):
    with pytest.raises(InputError, match=f"parameter {next(iter(setting))!r} must be"):
        solve(CROWDED, method="ledp", set=setting)
