"""Input at a limit is taken, and input past it is refused before any work is done on it."""

import io
import json
import os
import random
import re
import sys
from datetime import date, timedelta
from pathlib import Path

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
    cli,
    generate,
    solve,
)
from instances import formats, limits, verify
from instances.model.schedule import Schedule
from instances.verify.working import WorkingTime

ALL = {name: limit for name, limit in vars(limits).items() if isinstance(limit, limits.Limit)}
WEEK = {day: ["08:00-16:00"] for day in ("mon", "tue", "wed", "thu", "fri")}
HOURS_TO_9999 = (date.max - date(2026, 1, 5)).days * 24 + 23


def chain(size, **keys):
    return [Activity(k, 1, predecessors=[k - 1] if k else [], **keys) for k in range(size)]


def pool(size):
    return [Resource(k, capacity=1) for k in range(size)]


def hourly(activities=(), resources=(), calendars=()):
    """From a Monday's midnight."""
    default = calendars[0].id if calendars else None
    return Instance(
        activities, resources, start="2026-01-05", period_seconds=3600, calendars=calendars, calendar=default
    )


def free_on(*days, name="c"):
    return Calendar(name, WEEK, {date(2026, 1, 5) + timedelta(day): [] for day in days})


BUILDERS = {
    "ACTIVITIES": lambda n: Instance(chain(n)),
    "MODES": lambda n: Activity("a", modes=map(Mode, range(n))),
    "ALL_MODES": lambda n: Instance([*chain(1), Activity("a", modes=map(Mode, range(n - 1)))]),
    "RESOURCES": lambda n: Instance([], pool(n)),
    "DEMANDS": lambda n: Instance(chain(2), pool(-(-n // 2))),
    "LINKS": lambda n: Instance(chain(n + 1)),
    "CALENDARS": lambda n: hourly(calendars=[free_on(name=k) for k in range(n)]),
    "SHIFTS": lambda n: Calendar("c", {"mon": [(2 * k, 2 * k + 1) for k in range(n)]}),
    "EXCEPTIONS": lambda n: free_on(*range(n)),
    "CALENDAR_DAYS": lambda n: hourly(calendars=[free_on(2), free_on(n - 2, name="d")]),
    "IRREGULAR_YEARS": lambda n: hourly(calendars=[free_on(366 * n)]),
    "WORKERS": lambda n: solve(Instance([]), workers=n),
    "GENERATED": lambda n: generate(n, resources=0, density=0),
    "FILE_BYTES": lambda n: formats.source.read_all(io.BytesIO(b" " * n)),
}


@pytest.mark.parametrize("name", BUILDERS)
def test_a_limit_is_reached_but_not_passed(name, monkeypatch):
    monkeypatch.setattr(limits, name, ALL[name]._replace(most=6))
    BUILDERS[name](6)
    with pytest.raises(InputError, match=f"more than the limit of 6 {ALL[name].what}"):
        BUILDERS[name](7)


def test_the_manual_gives_every_limit():
    page = (Path(__file__).parents[2] / "docs" / "limits.md").read_text("utf-8")
    rows = [rf"^\| {limit.what} \| {limit.most:,} \|" for limit in ALL.values()]
    assert [row for row in rows if not re.search(row, page, re.MULTILINE)] == []


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("p.rcp", "2000000000 1\n5\n3 4 0\n", "line 1: .* 200,000 activities"),
        ("p.rcp", "1 2000000000\n5\n", "line 1: .* 20,000 resources"),
        ("p.rcp", "100000 10000\n5\n", "line 1: .* modes times resources"),
        ("p.sch", "2000000000 1 0 0\n0 1 1 1 [0]\n", "line 1: .* 200,000 activities"),
        ("p.sch", "1 1 2000000000 0\n0 1 1 1 [0]\n", "line 1: .* 20,000 resources"),
        ("p.json", '{"activities": [' + "0," * 200_000 + "0]}", "activities: .* 200,000 activities"),
        ("p.json", "[" * 65 + "[]" + "]" * 65, "nested more than 64"),
        ("p.json", "[" * 100_000, "nested more than 64"),
        ("p.json", '{"activities": [{"id": 1, "duration": 1e100}]}', "more than 100 digits"),
        # A pattern that went back over these would take hours.
        ("p.sch", "1 1 0 0\n0 1 1 1 " + "[" * 1_000_000, "not a whole number"),
        ("p.sch", "1 1 0 0" + "\n" * 1_000_000 + "x", "not a whole number"),
        ("p.sch", "1 1 0 0\n0" + " " * 1_000_000 + "x", "not a whole number"),
    ],
    ids=lambda value: value[:24],
)
def test_a_file_is_refused_for_what_it_promises(name, text, words):
    with pytest.raises(InputError, match=words):
        formats.parse(text.encode(), name)


def test_calendars_of_a_few_bytes_cannot_fill_the_memory(monkeypatch):
    monkeypatch.setattr(limits, "CALENDAR_DAYS", limits.CALENDAR_DAYS._replace(most=1000))
    calendars = [{"id": k, "week": {}, "exceptions": {"2001-01-01/2001-12-31": []}} for k in range(5000)]
    with pytest.raises(InputError, match=r"calendars\[2\]: more than"):
        formats.parse(json.dumps({"activities": [], "calendars": calendars}).encode(), "p.json")


def test_a_number_from_python_has_the_same_limit_as_in_a_file():
    assert Mode(10**100 - 1).duration == 10**100 - 1
    for build in (lambda: Mode(10**100), lambda: Link("a", lag=-(10**5000)), lambda: Mode(1e300)):
        with pytest.raises(InputError, match="more than 100 digits"):
            build()


@pytest.mark.skipif(not os.access("/dev/zero", os.R_OK), reason="needs /dev/zero")
@pytest.mark.parametrize("file", ["/dev/zero", "-"])
def test_input_that_never_ends_is_refused(file, monkeypatch, capsys):
    with Path("/dev/zero").open() as endless:
        monkeypatch.setattr(sys, "stdin", endless)
        assert cli.run(["info", file]) == 2
    assert re.search("cannot read .*: more than the limit of 250,000,000 bytes", capsys.readouterr().err)


@pytest.mark.parametrize(
    "line",
    [
        "generate -n 2000000000",
        "generate -n 0 --modes 2000000000",
        "generate -n 0 --resources 2000000000",
        "generate -n 0 --budgets 2000000000",
        "generate -n 100000 --density 1e300",
        "generate -n 100000 --resources 400",
        "solve sample:house --workers 2000000000",
    ],
)
def test_a_flag_past_its_limit_is_refused(line, command):
    code, out, err = command(*line.split())
    assert (code, out, "more than the limit of" in err) == (2, "", True)


def test_fifty_thousand_activities_are_read_and_checked():
    size = 50_000
    instance = Instance(chain(size, demands={0: 1}), pool(200))
    assert check(instance, {"schedule": [{"id": k, "start": k} for k in range(size)]}) == []


def plan(*activities, calendar=False):
    office = {"calendars": [{"id": "c", "week": WEEK}], "calendar": "c"} if calendar else {}
    return {"start": "2026-01-05", "period_seconds": 3600, "activities": activities, **office}


LONG = {"id": "a", "duration": 40_000_000}


@pytest.mark.parametrize("name", ["solve", "info", "convert", "check"])
@pytest.mark.parametrize(
    "project",
    [
        plan({"id": "a", "duration": 10**15}, calendar=True),
        plan({"id": "a", "duration": 1, "release": 10**15}),
        plan({"id": "a", "duration": 1, "start": 10**15, "status": "started"}),
        plan(LONG, {"id": "b", "duration": 0, "predecessors": [{"id": "a", "lag": 10**15}]}),
        plan(LONG, {**LONG, "id": "b", "predecessors": ["a"]}),
        {**plan({"id": "a", "duration": 1}), "period_seconds": 10**90},
    ],
)
def test_no_command_takes_a_plan_that_runs_past_the_year_9999(name, project, command):
    Path("r.json").write_text('[{"id": "a", "start": 0}]')
    code, out, err = command(name, "-", *["r.json"] * (name == "check"), stdin=project)
    assert (code, out, "beyond the year 9999" in err) == (2, "", True)


@pytest.mark.parametrize("line", ["solve -", "solve - --method cpsat --json", "info -", "check - r.json"])
def test_nor_one_that_its_calendar_stretches_so_far(line, command):
    Path("r.json").write_text('[{"id": "a", "start": 8}]')
    code, out, err = command(*line.split(), stdin=plan(LONG, calendar=True))
    assert (code, out, "beyond the year 9999" in err) == (2, "", True)


def test_nor_one_that_only_its_resources_delay_so_far():
    rivals = [Activity(k, 40_000_000, {"r": 2}) for k in "ab"]
    with pytest.raises(InputError, match="beyond the year 9999"):
        solve(hourly(rivals, [Resource("r", capacity=3)]), method="cpsat")


@pytest.mark.parametrize("calendars", [(), (free_on(),)])
def test_a_plan_may_end_on_the_last_day_of_9999(calendars, command):
    formats.write(hourly([Activity("a", 7, release=HOURS_TO_9999 - 14)], calendars=calendars), "p.json")
    assert "Finish 9999-12-31 16:00, proved optimal" in command("solve", "p.json").out


def test_a_break_may_not_make_a_calendar_be_spelt_out_for_ages():
    away = [Resource("r", capacity=1, breaks=[(5, 10**12)])]
    assert hourly([], away).resources
    with pytest.raises(InputError, match=r"resource 'r': .* 500 years"):
        hourly([], away, [free_on()])


def test_the_verifier_passes_over_usual_weeks_at_once():
    weeks, link = 10**50, Link("a", "SS", 40, 40, "c")
    instance = hourly([Activity("a", 40 * 400_000), Activity("b", 1, predecessors=[link])], [], [free_on(1)])
    far = Schedule((0, 0), (168 * weeks + 8, 168 * (weeks + 1) + 8))
    assert verify.finishes(instance, far)[0] == 168 * (weeks + 400_000 - 1) + 4 * 24 + 16
    assert verify.violations(instance, far) == []
    assert WorkingTime(instance).between("c", 0, 168 * weeks) == 40 * weeks - 8
    with pytest.raises(InputError, match="beyond the year 9999"):
        check(instance, {"schedule": [{"id": "a", "start": 8}, {"id": "b", "start": far.starts[1]}]})


@pytest.mark.parametrize("seed", range(20))
def test_and_finds_what_counting_each_hour_does(seed):
    rng = random.Random(seed)
    week = {day: [f"{rng.randint(0, 11)}:00-{rng.randint(12, 24)}:00"] for day in rng.sample(list(WEEK), 2)}
    unusual = {date(2026, 1, 5) + timedelta(rng.randrange(70)): ["03:00-05:00"] for _ in range(9)}
    calendar, start = Calendar("c", week, unusual), f"2026-01-05T{rng.randrange(24):02}:00"
    instance = Instance([], start=start, period_seconds=3600, calendars=[calendar])
    moments = map(instance.date_of, range(12_000))
    working = [
        k for k, at in enumerate(moments) for a, b in calendar.hours(at.date()) if a <= at.hour * 3600 < b
    ]
    time = WorkingTime(instance)
    for _ in range(50):
        one, other = rng.randrange(5000), rng.randrange(5000, 12_000)
        within = [hour for hour in working if one <= hour < other]
        assert time.between("c", one, other) == len(within) == -time.between("c", other, one)
        if within:
            assert time.run(frozenset("c"), one, len(within)) == (within[0], within[-1] + 1)
