"""The bundled projects have what the manual uses them for."""

import pytest

from cpsolver import read
from instances.analysis import levelling


@pytest.mark.parametrize("name", ["house", "launch", "festival", "cafe", "portfolio", "workshop", "clinic"])
def test_each_is_read_without_a_warning(name, caplog):
    assert read(f"sample:{name}").name == name
    assert not caplog.messages


def test_the_clinic_is_a_planners_plan_with_overloads_and_ranges():
    clinic = read("sample:clinic")
    assert (clinic.comparison.compared, clinic.comparison.different) == (24, 0)
    assert len(levelling.before(clinic).overloads) == 6
    assert all(mode.range for activity in clinic.activities for mode in activity.modes if mode.duration)
