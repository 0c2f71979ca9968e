import io
import sys

import pytest
from rich.cells import cell_len

from cpsolver import Activity, Instance, Resource, Result, Schedule
from cpsolver.cli import gantt
from cpsolver.results import wording


def result(activities, starts, resources=(), dates=None, **keys):
    makespan = max(start + a.modes[0].duration for a, start in zip(activities, starts, strict=True))
    known = {
        "method": "auto",
        "seed": 1,
        "status": "optimal",
        "seconds": 0.0,
        "schedules": 0,
        "lower_bound": makespan,
    }
    schedule = Schedule((0,) * len(starts), tuple(starts))
    instance = Instance(activities, resources, **dates or {})
    return Result(instance=instance, makespan=makespan, schedule=schedule, **known | keys)


def test_bars_stand_under_their_times_in_ascii(monkeypatch):
    monkeypatch.setenv("COLUMNS", "47")
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(io.BytesIO(), encoding="ascii"))
    activities = [Activity("b", 3, {"r": 1}), Activity("a", 5, {"r": 1}), Activity("c", 6)]
    activities.append(Activity("end", 0, predecessors=["b"]))
    assert gantt.chart(result(activities, [5, 0, 0, 8], [Resource("r", capacity=1)])).splitlines() == [
        "id   start  finish  slack  0   2   4   6   8",
        "a        0       5      0  ##########......",
        "c        0       6      2  ============....",
        "b        5       8      0  ..........######",
        "end      8       8      0  ...............*",
        "",
        "Critical chain: a -[r]-> b -> end",
    ]


def test_a_dated_plan_has_dates_and_hours(monkeypatch):
    monkeypatch.setenv("COLUMNS", "68")
    dates = {"start": "2026-03-02T08:00", "period_seconds": 1800}
    assert gantt.chart(result([Activity("a", 192), Activity("b", 47)], [0, 0], dates=dates)).splitlines()[
        :3
    ] == [
        "id  start             finish            slack  03-02     03-04",
        "b   2026-03-02 08:00  2026-03-03 07:30  72.5h  □□□□□···············",
        "a   2026-03-02 08:00  2026-03-06 08:00     0h  ■■■■■■■■■■■■■■■■■■■■",
    ]


def test_a_long_table_repeats_its_heading_in_a_terminal_and_shortens_the_chain(monkeypatch):
    monkeypatch.setenv("NO_COLOR", "1")
    activities = [Activity(key, 1, predecessors=[key - 1] * (key > 0)) for key in range(2000)]
    long = result(activities, range(2000))
    assert gantt.chart(long).count("finish") == 1
    monkeypatch.setattr(gantt.terminal, "is_terminal", lambda _: True)
    assert gantt.chart(long).count("finish") == 50
    assert "-> 19 -> (1,960 more) -> 1980" in " ".join(gantt.chart(long).split())


@pytest.mark.parametrize("width", [64, 80, 120])
def test_any_name_stays_text_and_in_its_column(width, monkeypatch):
    monkeypatch.setenv("COLUMNS", str(width))
    names = ["[bold]x[/]", "\x1b[2J\n\x9b", "屋根を葺く" * 9, "\u202eabc", "\ud800", "long " * 50]
    activities = [Activity(index, 10**index, name=name) for index, name in enumerate(names)]
    chart = gantt.chart(result(activities, [0] * len(names)))
    assert all(text in chart for text in ["[bold]x[/]", r"\x1b[2J\n\x9b", "屋根", r"\u202eabc", r"\ud800"])
    rows = chart.splitlines()[1 : len(names) + 1]
    (row_width,) = set(map(cell_len, rows))
    assert row_width < width
    assert all("■" in row or "□" in row for row in rows)


def test_an_open_gap_never_reads_as_closed():
    found, _ = wording.verdict(result([Activity("a", 100_001)], [0], status="feasible", lower_bound=100_000))
    assert found == "Makespan 100001, not proved optimal: lower bound 100000, gap 0.1%."
