import pytest

from cpsolver import InputError
from cpsolver.bench.settings import Settings, grid, labels

pytestmark = pytest.mark.usefixtures("serial")


def test_a_sweep_applies_to_the_methods_that_have_the_parameter():
    variants = grid(["serial", "cpsat"], {"size": ["2", "3", 3.0], "fault": ["off", "on"]})
    assert list(labels(variants).values()) == [
        "serial size=2 fault=False",
        "serial size=2 fault=True",
        "serial size=3 fault=False",
        "serial size=3 fault=True",
        "cpsat",
    ]


def test_an_exact_method_beside_a_heuristic_takes_the_time_limit_alone():
    assert [each.schedules for each in grid(["serial", "cpsat"], schedules=50, time_limit=1)] == [50, None]


@pytest.mark.parametrize(
    ("methods", "sweeps", "keywords", "message"),
    [
        (["serial", "cpsat"], {"sise": [1]}, {}, "no parameter 'sise'.*did you mean 'size'"),
        (["serial"], {"size": [1, "big"]}, {}, "must be a whole number"),
        (["serial"], {"size": "12"}, {}, "must be a list"),
        (["seriel"], {}, {}, "no method 'seriel'"),
        (["serial"], {}, {"time_limit": 0}, "time limit"),
        (["serial"], {}, {"workers": 0}, "workers"),
        (["serial", "cpsat"], {}, {"schedules": 5}, "counts no schedules"),
    ],
)
def test_bad_settings_are_refused_without_a_run(serial, methods, sweeps, keywords, message):
    with pytest.raises(InputError, match=message):
        grid(methods, sweeps, **keywords)
    assert not serial


def test_the_key_tells_settings_apart_however_they_are_spelt():
    assert Settings(time_limit=5).key == Settings(time_limit=5.0).key
    assert Settings(set={"a": 1, "b": 2}).key == Settings(set={"b": 2, "a": 1}).key
    others = {"time_limit": 1, "exact_limit": 0, "schedules": 1, "gap": 0.1, "workers": 2, "singular": True}
    others |= {"method": "x", "set": {"a": 1}, "capacity": {"R1": 0}, "unlimited": True}
    others |= {"objective": ("cost",), "deadline": 0}
    assert others.keys() == Settings().keywords().keys()
    assert len({Settings().key, *(Settings(**{name: value}).key for name, value in others.items())}) == 13


def test_labels_show_only_the_limits_that_differ():
    variants = [Settings("a", schedules=n, time_limit=9) for n in (10, 20)] + [Settings("b", schedules=30)]
    assert list(labels(variants).values()) == ["a schedules=10", "a schedules=20", "b"]
