"""`--objective`, `--deadline` and `--now`: what they do to a project, and what a result says of it."""

import json
from dataclasses import replace
from datetime import date, datetime

import pytest

from cpsolver import (
    Activity,
    Calendar,
    InputError,
    Instance,
    Mode,
    Resource,
    check,
    read,
    restore,
    solve,
    write,
)
from cpsolver.cli import live
from cpsolver.results import deviations, wording
from heuristics.run.progress import Level
from instances.model.changes import Changes

EXACT = {"method": "cpsat", "workers": 1}


def shed(dig=3, *more):
    frame = Activity("frame", modes=[Mode(2, {"crew": 2}), Mode(4, {"crew": 1})], predecessors=["dig"])
    path = Activity("path", modes=[Mode(2, {"crew": 2}, cost=9), Mode(5, {"crew": 1}, cost=0.1)])
    roof = Activity("roof", 2, {"crew": 2}, predecessors=["frame"], due=8, tardiness_weight=1.5, cost=0.2)
    return Instance(
        [Activity("dig", dig, {"crew": 1}), path, frame, roof, *more], [Resource("crew", capacity=2)]
    )


def result(*rows, **keys):
    return {"schedule": [{"id": key, "start": start, "mode": mode} for key, start, mode in rows], **keys}


OLD = result(("dig", 0, 1), ("path", 0, 2), ("frame", 3, 2), ("roof", 7, 1))
WEEK = Instance(
    [Activity("a", 8), Activity("b", 8, predecessors=["a"], due=17)],
    start="2026-03-06T00:00",  # a Friday
    period_seconds=3600,
    calendars=[Calendar("office", {day: ["09:00-17:00"] for day in ("mon", "tue", "wed", "thu", "fri")})],
    calendar="office",
)


def placed(found):
    return {row["id"]: (row["start"], row["mode"]) for row in found.rows()}


def test_begun_work_keeps_its_start_and_its_mode_number_and_the_rest_waits():
    project = shed(5, Activity("sign", 1))
    found = solve(project, start_from=OLD, now=2, **EXACT)
    assert placed(found) == {"dig": (0, 1), "path": (0, 2), "frame": (5, 1), "roof": (7, 1), "sign": (2, 1)}
    assert [row["moved"] for row in found.rows()] == [0, 0, 2, 0, None]
    assert deviations.lines(found) == [
        "Moved: 1 of 4 activities (1 later, 1 new).",
        "- frame: 2 later, from 3 to 5; mode 1 instead of 2",
    ]
    stored = json.loads(json.dumps(found.to_dict()))
    assert check(project, stored) == check(project, {"schedule": stored["schedule"]}) == []
    assert restore(project, stored).to_dict() == stored


@pytest.mark.parametrize(
    ("position", "keys", "fault"),
    [
        (1, {"mode": 1}, "'path' has begun in mode 2, but its row says 1"),
        (0, {"start": 1, "finish": 4}, "'dig' starts at 1, not at its pinned start 0"),
        (4, {"start": 1, "finish": 2}, "'sign' starts at 1, before its release at 2"),
    ],
)
def test_check_holds_a_result_to_the_present(position, keys, fault):
    project = shed(3, Activity("sign", 1))
    stored = solve(project, start_from=OLD, now=2, **EXACT).to_dict()
    stored["schedule"][position] |= keys
    assert f"activity {fault}" in check(project, stored)


def test_what_starts_at_now_is_free_and_what_began_is_a_fact():
    assert placed(solve(shed(6), start_from=OLD, now=3, **EXACT))["frame"][0] == 6
    assert placed(solve(shed(6), start_from=OLD, now=4, **EXACT))["frame"] == (3, 2)


@pytest.mark.parametrize("pin", [1, 6])
def test_a_start_that_the_file_pins_counts_instead(pin):
    project = shed()
    project = replace(
        project, activities=[replace(a, start=pin) if a.id == "dig" else a for a in project.activities]
    )
    assert placed(solve(project, start_from=OLD, now=2, **EXACT))["dig"] == (pin, 1)


def test_a_deadline_binds_every_end_of_the_network_and_work_that_has_begun():
    assert solve(shed(), deadline=9, **EXACT).makespan == 9
    assert solve(shed(), deadline=8, **EXACT).status == "infeasible"
    assert check(shed(), OLD, deadline=9) == []
    assert check(shed(), OLD, deadline=4) == [
        f"activity {key!r} finishes at {finish}, after its deadline at 4"
        for key, finish in (("path", 5), ("roof", 9))
    ]
    late = "activity 'roof' has begun and finishes at 9, after the deadline at 8"
    assert solve(shed(), start_from=OLD, now=8, deadline=8).reason == late
    assert check(shed(), solve(shed(), start_from=OLD, now=8), deadline=8) == [late]


@pytest.mark.parametrize(
    ("time", "first", "last"),
    [
        ("30", 30, 30),
        ("2026-03-09", 72, 96),
        (date(2026, 3, 9), 72, 96),
        ("2026-03-09 10:30", 83, 82),
        (datetime(2026, 3, 9), 72, 72),
    ],
)
def test_a_date_becomes_a_period_on_the_safe_side(time, first, last):
    changes = Changes(deadline=time, now=time)
    assert (changes.present(WEEK), changes.last_finish(WEEK)) == (first, last)
    assert Changes(**json.loads(json.dumps(changes.to_dict()))) == changes


@pytest.mark.parametrize(
    ("project", "keywords", "error"),
    [
        (shed(), {"now": 3}, "--now needs --start-from"),
        (shed(), {"deadline": "soon"}, "--deadline takes a period such as 12, or a local date"),
        (shed(), {"deadline": -1}, "--deadline must not be negative"),
        (shed(), {"deadline": "2026-03-09"}, "is a date, but the project has none"),
        (WEEK, {"deadline": "2026-03-01"}, "lies before the plan's start, 2026-03-06"),
        (shed(), {"objective": "tardyness"}, "unknown term 'tardyness'; did you mean 'tardiness'"),
        (shed(), {"objective": "shift"}, "no starts to compare with"),
        (Instance([Activity("a", 1)]), {"objective": "tardiness"}, "no activity has a due date"),
        (
            shed(),
            {"now": 1, "start_from": result(("path", 0, 3))},
            "began in mode 3, but now has only 2 modes",
        ),
    ],
)
def test_bad_flags(project, keywords, error):
    with pytest.raises(InputError, match=error):
        solve(project, **keywords)


def test_check_recomputes_each_level():
    def faults(*levels):
        return check(
            shed(),
            OLD
            | {
                "objective": [
                    dict(zip(("name", "value", "lower_bound"), each, strict=False)) for each in levels
                ]
            },
        )

    assert (
        faults(("tardiness+makespan", 10.5, 10.5), ("cost", 0.1 + 0.2), ("peak", 2, 1), ("theirs", 5)) == []
    )
    assert faults(("tardiness", 1)) == ["the objective 'tardiness' is 1.5, not 1 as the result says"]
    assert faults(("peak", 2, 3)) == ["the lower bound 3 on 'peak' is above the schedule's own value 2"]
    assert check(shed(), OLD | {"objective": 17}) == []


def test_a_restored_result_is_optimal_only_if_every_level_is_proved():
    def restored(bound, **given):
        levels = [{"name": "cost", "lower_bound": 0.3}, {"name": "tardiness", "lower_bound": bound}]
        stored = OLD | {
            "objective": levels,
            "lower_bound": 9,
            "changes": {"objective": ["cost", "tardiness"]},
        }
        return wording.verdict(restore(shed(), stored, **given))[0]

    assert restored(1.5) == "Cost 0.3, then tardiness 1.5, proved optimal; makespan 9."
    assert restored(1) == (
        "Cost 0.3 (proved), then tardiness 1.5 (lower bound 1, gap 50.0%), not proved optimal; makespan 9."
    )
    assert restored(1.5, objective="tardiness") == "Tardiness 1.5, not proved optimal; makespan 9."


def test_a_dated_plan_counts_working_time(command):
    write(WEEK, "week.json")
    baseline = [{"id": "a", "start": 9}, {"id": "b", "start": 15}]
    stored = result(
        ("a", 9, 1), ("b", 81, 1), changes={"objective": ["tardiness", "shift"], "baseline": baseline}
    )
    found = restore(WEEK, stored)
    assert [level.value for level in found.objective] == [8, 2]
    assert deviations.lines(found) == [
        "Of 1 due date: 1 late.",
        "- b: 8 h late, due 2026-03-06 17:00, finishes 2026-03-09 17:00",
        "Moved: 1 of 2 activities (1 later).",
        "- b: 2 h later, from 2026-03-06 15:00 to 2026-03-09 09:00",
    ]
    assert found.rows()[1].items() >= {"baseline_start_date": "2026-03-06T15:00:00", "late_hours": 8}.items()
    _, out, _ = command("check", "week.json", "-", stdin=stored)
    assert out == "Valid: tardiness 8 h, shift 2 h, finish 2026-03-09 17:00.\n"


def test_on_the_command_line(command):
    write(shed(5), "shed.json")
    flags = "--start-from", "-", "--now", 2, "--deadline", 20, "--method", "cpsat"
    code, out, _ = command("solve", "shed.json", *flags, "-o", "new.json", stdin=OLD)
    assert (code, out.splitlines()[1]) == (0, "Moved: 1 of 4 activities (1 later).")
    code, out, err = command("check", "shed.json", "new.json")
    assert (code, err) == (0, "The result was made with --deadline 20 --now 2, and is checked so.\n")


def test_a_trace_keeps_its_levels_and_the_live_line_shows_the_open_one():
    found = solve(shed(), objective="tardiness,cost", **EXACT)
    stored = json.loads(json.dumps(found.to_dict()))
    assert restore(shed(), stored).trace[-1].objective == found.objective
    levels = Level("tardiness", 0, 0), Level("shift", 3, 2), Level("cost", 7, 0)
    line = live.describe(WEEK, found.trace[-1].with_levels(levels), 1)
    assert line.split("   ")[1:-1] == ["tardiness 0 h", "shift 3 h", "bound 2 h", "gap 50.0%"]


def test_the_gap_is_on_the_first_level():
    found = solve(read("sample:portfolio"), objective="cost,makespan", gap=0.5, schedules=10**6, workers=1)
    _, value, bound = found.objective[0]
    assert (found.status, found.gap) == ("feasible", (value - bound) / bound)
    assert found.gap <= 0.5


def test_a_cost_of_nothing_is_explained():
    assert deviations.lines(solve(WEEK, objective="cost", **EXACT)) == ["Nothing in the project has a cost."]
    assert deviations.lines(solve(shed(), objective="cost", **EXACT)) == []
