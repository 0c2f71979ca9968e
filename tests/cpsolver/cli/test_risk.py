import json
from pathlib import Path

import pytest

QUICK = ("--schedules", 400, "--workers", 1, "--exact-limit", 0)
DIGGER = [{"id": "Digger", "capacity": 1}]
DIG = {"id": "a", "duration": 2, "range": [1, 3], "demands": {"Digger": 2}}


def test_the_text_and_the_json_tell_the_same(command):
    arguments = ("risk", "sample:clinic", "--by", "2027-05-05", *QUICK)
    (code, text, _), found = command(*arguments, "-o", "risk.json"), command(*arguments, "--json").json
    assert code == 0
    assert text.startswith(f"P80: 80% of the scenarios finish by {found['dates']['80'][:10]}.")
    assert f"by 2027-05-05 is {found['by']['chance']:.0%}" in text
    [chance] = found["chances"]["due"].values()
    assert f"due 2027-05-07  {chance:.0%}" in text
    assert "drawn independently" in text
    assert f'"mean": {found["mean"]},' in Path("risk.json").read_text()


def test_a_plan_gets_the_concessions_of_level_and_the_policys_schedule_is_saved(command):
    Path("plan.json").write_text(json.dumps({"resources": DIGGER, "activities": [DIG | {"deadline": 9}]}))
    outcome = command("risk", "plan.json", *QUICK, "-o", "planned.csv")
    assert "The limit of Digger rose from 1 to 2, for a." in outcome.out
    assert len(Path("planned.csv").read_text("utf-8-sig").splitlines()) == 2


@pytest.mark.parametrize("flags", [(), ("--spread", "-10%,+10%")])
def test_a_range_that_leaves_out_its_duration_is_named(command, flags):
    Path("plan.csv").write_text("Id,Duration,Optimistic,Pessimistic\na,4,2,3\nb,3,2,5\n")
    code, _, err = command("risk", "plan.csv", *flags)
    assert code == 2
    assert "leaves out" in err.splitlines()[-1]


def test_an_infeasible_project_is_answered_as_by_solve(command):
    outcome = command("risk", "-", "--json", stdin={"resources": DIGGER, "activities": [DIG]})
    assert (outcome.code, outcome.json["status"]) == (1, "infeasible")
