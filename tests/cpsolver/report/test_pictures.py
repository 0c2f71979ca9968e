import io
import json
import re
import shutil
import subprocess
import sys
from dataclasses import replace
from xml.etree import ElementTree

import pytest

from cpsolver import Activity, Instance, Progress, Resource, generate, read, report, restore, save, solve
from cpsolver.report import canvas, progress, story, timeline, usage


def texts(svg):
    tags = [f"{{http://www.w3.org/2000/svg}}{tag}" for tag in ("text", "tspan")]
    return [
        element.text for element in ElementTree.fromstring(svg).iter() if element.tag in tags and element.text
    ]


def test_svg_has_every_name_as_typed(awkward):
    found = texts(report.render(awkward, ".svg"))
    assert {awkward.instance.name, *(row["name"] for row in awkward.rows())} <= set(found)
    for resource in awkward.instance.resources:
        assert any(text.startswith(f"{resource.id}: ") for text in found)


def test_pdf_has_the_names_as_text(awkward, tmp_path):
    if not shutil.which("pdftotext"):
        pytest.skip("needs pdftotext")
    save(awkward, tmp_path / "chart.PDF")
    text = subprocess.run(["pdftotext", tmp_path / "chart.PDF", "-"], capture_output=True, check=True).stdout
    assert all(name in text.decode() for name in ["</script><b>", 'Крыша & "стены"'])


def test_png_has_the_pixels_of_the_svg(dated):
    image = pytest.importorskip("PIL.Image")
    plain, ours = (
        canvas.library().svg_to_png(report.render(dated, ".svg"), scale=2),
        report.render(dated, ".png"),
    )
    assert image.open(io.BytesIO(ours)).tobytes() == image.open(io.BytesIO(plain)).tobytes()
    assert len(ours) < len(plain)


def test_axes_give_exact_amounts_in_the_user_s_units(dated):
    assert {"crew: at most 1.5 in use, of a capacity of 1.5", "1.5"} <= set(
        texts(report.render(dated, ".svg"))
    )


@pytest.mark.parametrize(
    ("activities", "said"),
    [
        ([], "The project takes 0 periods."),
        ([Activity("\x00\ud800\n", 0)], r"\x00\ud800\n"),
        ([Activity("a", 10**17, {"r": 1})], "The project takes 100,000,000,000,000,000 periods."),
        ([Activity("a", 1, {"r": 2})], "No schedule exists."),
        ([Activity(key, 1) for key in range(report.MOST_NAMED + 1)], "There are too many activities to name"),
    ],
)
def test_odd_results_are_drawn(activities, said):
    result = solve(Instance(activities, [Resource("r", capacity=1)]), method="cpsat", workers=1)
    assert any(text.startswith(said) for text in texts(report.render(result, ".svg")))
    assert story.summary(result)[0] in report.render(result, ".html")


def test_limits_that_were_lifted_are_not_drawn():
    project = Instance([Activity("a", 2, {"r": 3})], [Resource("r", capacity=1, total=1)])
    found = texts(report.render(solve(project, unlimited=True), ".svg"))
    assert {"r: at most 3 in use", "r: 6 spent"} <= set(found)


def test_loads_and_spending_agree_with_a_count_for_each_period():
    project = generate(12, modes=2, seed=3)
    rows = solve(project, method="cpsat", workers=1, gap=0.5).rows()
    modes = [activity.modes[row["mode"] - 1] for activity, row in zip(project.activities, rows, strict=True)]
    uses = [(row["start"], row["finish"], mode) for row, mode in zip(rows, modes, strict=True)]
    end, crew, money = max(row["finish"] for row in rows), project.resources[0], project.resources[-1]
    held, amounts = ([(s, f, m.demands.get(r.id, 0)) for s, f, m in uses] for r in (crew, money))
    steps = usage.loads(replace(crew, periods=[(3, 5, 99)]), held, 0, end)
    for time in range(end):
        load = sum(mode.demands.get(crew.id, 0) for start, finish, mode in uses if start <= time < finish)
        assert max(step for step in steps if step[0] <= time)[1:] == (
            load,
            99 if 3 <= time < 5 else crew.capacity,
        )
    corners = usage.spending(amounts, 0, end)
    assert corners[-1][0] == end
    for time, spent in corners:
        parts = [m.demands.get(money.id, 0) * min(max((time - s) / (f - s), 0), 1) for s, f, m in uses]
        assert spent == pytest.approx(sum(parts))


def test_progress_credits_each_step_to_its_finder(awkward):
    steps = [
        (0, 0, None, 5, "bounds"),
        (1, 9, 30, 5, "rule"),
        (2, 9, 30, 8, "cpsat"),
        (3, 90, 20, 8, "search"),
    ]
    rows = progress.improvements(replace(awkward, trace=tuple(Progress(*step) for step in steps)))
    assert [(row["line"], row["value"], row["source"]) for row in rows] == [
        ("lower bound", 5, "bounds"),
        ("makespan", 30, "rule"),
        ("lower bound", 8, "cpsat"),
        ("makespan", 20, "search"),
    ]


@pytest.mark.parametrize(
    ("keys", "periods", "cause"),
    [
        ({"release": 4}, [], "its release date"),
        ({"start": 4}, [], "its fixed start"),
        ({}, [(0, 4, 0)], "more of r"),
    ],
)
def test_the_chain_says_what_each_activity_waits_for(keys, periods, cause):
    activities = [
        Activity("a", 1, {"r": 1}, **keys),
        Activity("b", 1, {"r": 1}),
        Activity("c", 1, predecessors=["b"]),
    ]
    project = Instance(activities, [Resource("r", capacity=1, periods=periods)])
    result = restore(project, [{"id": key, "start": start} for start, key in enumerate("abc", 4)])
    assert [row["Waits for"] for row in story.chain_table(result)] == [
        cause,
        "r, in use by a",
        "its link with b",
    ]
    assert "1 of them waits for a resource" in story.why(result)


def test_a_notebook_shows_the_chart_or_how_to_get_it(awkward, monkeypatch):
    assert "</script><b>" in texts(awkward._repr_mimebundle_(include=None, exclude=None)["image/svg+xml"])
    monkeypatch.setitem(sys.modules, "vl_convert", None)
    (text,) = awkward._repr_mimebundle_().values()
    assert re.search(r"makespan=.*pip install", text, re.DOTALL)


def test_rows_go_into_a_data_frame(dated):
    frame = pytest.importorskip("pandas").DataFrame(dated.rows())
    assert frame[~frame.critical].set_index("id").slack_hours.to_dict() == {"short": 10}
    assert json.loads(frame.to_json(orient="records")) == dated.rows()


def test_due_dates_and_cost_are_drawn_as_the_objective_counts_them():
    result = solve(read("sample:portfolio"), method="cpsat", workers=1)
    drawn, values = timeline.data(result), {level.name: level.value for level in result.objective}
    late = [row for row in drawn.rows if row.get("late")]
    assert sum(row["finish"] - row["due"] for row in late) == values["tardiness"] > 0
    [(words, chart)] = drawn.panels[0].strips
    assert words == f"{values['cost']:,} in all"
    assert chart["layer"][1]["data"]["values"][-1]["use"] == pytest.approx(values["cost"])
    assert [row["value"] for row in progress.improvements(result) if row["line"] == "tardiness"][-1] == 1


def test_the_earlier_schedule_is_drawn_behind_what_moved():
    def project(first):
        return Instance([Activity("a", first), Activity("b", 1, predecessors=["a"]), Activity("c", 9)])

    result = solve(
        project(5), start_from=solve(project(2)), now=1, objective="makespan,shift", method="cpsat"
    )
    drawn = timeline.data(result)
    assert {row["id"]: (row["old_start"], row["start"]) for row in drawn.rows if "old_start" in row} == {
        "b": (2, 5)
    }
    assert drawn.marks == [(1, "now")]


def test_each_person_has_a_timeline_of_their_own_work():
    people = [Resource(name, capacity=1, skills=["weld"]) for name in ("Ann", "Bo")]
    project = Instance(
        [Activity(key, n, needs={"weld": 1}) for key, n in {"long": 3, "short": 1}.items()], people
    )
    crews = {"long": "Bo", "short": "Ann"}
    rows = [
        {"id": key, "start": 0, "assignments": [{"resource": who, "skill": "weld", "units": 1}]}
        for key, who in crews.items()
    ]
    lanes = {
        panel.name: [(job["name"], job["end"]) for job in panel.strips[0].chart["layer"][1]["data"]["values"]]
        for panel in timeline.data(restore(project, rows)).panels
    }
    assert lanes == {"Ann": [("short", 1)], "Bo": [("long", 3)]}
