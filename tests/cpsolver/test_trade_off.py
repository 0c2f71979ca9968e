"""The curve against one that is made by brute force on the makespan alone."""

import csv
import json
from dataclasses import replace
from itertools import product
from pathlib import Path

import pytest

from cpsolver import (
    Activity,
    Calendar,
    InputError,
    Instance,
    Mode,
    Resource,
    check,
    generate,
    trade_off,
    write,
)
from tests import naive

EXACT = {"method": "cpsat", "workers": 1}
CRASHABLE = Instance(
    [Activity("<a>", modes=[Mode(days, cost=(9 - days) ** 2) for days in range(1, 10)])], name="</b>"
)


def front(pairs):
    return sorted({p for p in pairs if not any(q != p and q[0] <= p[0] and q[1] <= p[1] for q in pairs)})


def pairs(found):
    return [(point.makespan, point.value) for point in found.points]


@pytest.mark.parametrize("seed", range(3))
def test_cost_against_the_finish(seed):
    project = generate(4, modes=2, resources=1, budgets=0, density=0.5, tightness=0.5, seed=seed)
    rows = [[mode.replace(cost=30 // mode.duration + 0.5) for mode in a.modes] for a in project.activities]

    def with_modes(rows):
        return replace(
            project,
            activities=[replace(a, modes=row) for a, row in zip(project.activities, rows, strict=True)],
        )

    truth = [
        (naive.optimum(with_modes([m] for m in modes)), sum(m.cost for m in modes))
        for modes in product(*rows)
    ]
    found = trade_off(with_modes(rows), points=99, **EXACT)
    assert (found.level, found.complete, pairs(found)) == ("cost", True, front([p for p in truth if p[0]]))
    assert all(point.proved and check(with_modes(rows), point.result) == [] for point in found.points)


def test_the_peak_is_traded_if_nothing_costs_anything():
    activities = [
        Activity(*each) for each in zip("abcd", (3, 2, 2, 1), ({"r": n} for n in (2, 1, 3, 2)), strict=True)
    ]
    truth = [(naive.optimum(Instance(activities, [Resource("r", capacity=n)])), n) for n in range(3, 9)]
    found = trade_off(Instance(activities, [Resource("r", capacity=3)]), unlimited=True, **EXACT)
    assert (found.level, found.complete, pairs(found)) == ("peak", True, front(truth))


def test_a_few_solves_are_spread_out_and_keep_the_deadline():
    found = trade_off(CRASHABLE, points=3, **EXACT)
    assert (pairs(found), found.complete) == ([(1, 64), (5, 16), (9, 0)], False)
    assert pairs(trade_off(CRASHABLE, deadline=3, **EXACT)) == [(1, 64), (2, 49), (3, 36)]


def test_no_solve_is_spent_on_a_night():
    week = Calendar("c", {day: ["09:00-12:00"] for day in ("mon", "tue", "wed")})
    plan = replace(CRASHABLE, start="2026-03-02", period_seconds=3600, calendars=[week], calendar="c")
    found = trade_off(plan, points=9, **EXACT)
    assert (found.complete, len(found.points), found.rows()[3]["finish_date"]) == (
        True,
        9,
        "2026-03-03T10:00:00",
    )


def test_an_interruption_keeps_the_points_so_far():
    def announce(number, most):
        if number == 3:
            raise KeyboardInterrupt

    found = trade_off(CRASHABLE, announce=announce, **EXACT)
    assert (found.interrupted, found.complete, pairs(found)) == (True, False, [(1, 64), (9, 0)])


def test_one_point_is_no_curve():
    with pytest.raises(InputError, match="at least 2"):
        trade_off(CRASHABLE, points=1)


def test_the_command_prints_and_saves(command):
    write(CRASHABLE, "p.json")
    line = "what-if", "p.json", "--trade-off", "--points", 3, "--method", "cpsat"
    assert command(*line, "-o", "c.csv").out.splitlines()[1].split()[:4] == ["1", "64", "12", "yes"]
    assert [row["value"] for row in csv.DictReader(Path("c.csv").read_text("utf-8-sig").splitlines())] == [
        "64",
        "16",
        "0",
    ]
    assert command(*line, "--json", "-o", "c.json").json == json.loads(Path("c.json").read_text())
    code, out, _ = command(*line, "--deadline", 0)
    assert (code, out.startswith("Infeasible")) == (1, True)
    for wrong in ((*line, "-o", "c.xer"), (*line, "--units", 2), ("what-if", "p.json", "--points", 3)):
        assert command(*wrong).code == 2


def test_the_chart_has_each_point_and_keeps_names_as_text():
    pytest.importorskip("vl_convert")
    from cpsolver.report import curve

    svg = curve.render(trade_off(CRASHABLE, points=3, **EXACT), ".svg")
    assert svg.count('aria-roledescription="point"') == 3
    assert "&lt;/b&gt;: cost against the finish" in svg
