from pathlib import Path

import pytest

from tests.instances.formats.plans.test_aims import ROLES_XER
from tests.instances.formats.plans.test_own_formats import xer

QUICK = ("--method", "cpsat", "--workers", 1)


def test_with_no_file_it_levels_the_sample_and_fits_the_terminal(command):
    code, out, err = command("level", *QUICK)
    assert (code, "sample:clinic" in err) == (0, True)
    assert out.startswith("Finish 2027-04-29 17:00, 2 working days later than before")
    assert "[Services]\n  3.1  Lay the drains" in out
    assert max(map(len, out.splitlines())) < 80


def test_the_flag_that_it_offers_gives_the_finish_that_it_promises(command):
    [row] = (line for line in command("level", *QUICK).out.splitlines() if "--capacity" in line)
    *flag, finish = row[row.index("--capacity") :].split()
    assert command("level", *flag, *QUICK, "--json").json["finish_date"].startswith(finish)


@pytest.mark.parametrize("flags", [(), ("--keep-finish",), ("--except", "B*"), ("--only", "Joiner")])
def test_check_and_report_take_the_result(command, flags):
    assert command("level", "sample:clinic", *flags, *QUICK, "-o", "result.json").code == 0
    assert command("check", "sample:clinic", "result.json").out.startswith("Valid")
    assert command("report", "sample:clinic", "result.json", "-o", "levelled.xml").code == 0


def test_open_roles_are_filled_and_only_then_recorded(command):
    Path("roles.xer").write_bytes(ROLES_XER.encode())
    Path("plain.xer").write_bytes(xer().encode())
    result = command("level", "roles.xer", *QUICK, "--json").json
    assert {each["resource"] for each in result["schedule"][0]["assignments"]} == {"Zoë", "Bo"}
    assert command("check", "roles.xer", "-", stdin=result).code == 0
    assert "roles" not in command("level", "plain.xer", *QUICK, "--json").json["changes"]
