"""The comparison of a file's own dates with ours without levelling."""

import json
from dataclasses import replace
from datetime import datetime, timedelta

import pytest

from cpsolver import Activity, Calendar, Instance, Link, Resource, solve
from instances.analysis import own_dates
from instances.model import Origin
from tests.instances.formats.plans import made
from tests.instances.formats.plans.made import at
from tests.naive_general import random_project

WEEK = Calendar("week", {day: ["08:00-16:00"] for day in ("mon", "tue", "wed", "thu", "fri")})
DATED = {"start": "2026-03-02T08:00", "period_seconds": 3600, "calendars": [WEEK], "calendar": "week"}
CHAIN = [
    Activity("a", 16, {"crew": 1}),
    Activity("b", 8, predecessors=["a"], name="Second"),
    Activity("c", 8, predecessors=["b"]),
    Activity("aside", 8, {"crew": 1}, release=24),
]
AS_IT_IS = {"a": (2, 3), "b": (4, 4), "c": (5, 5), "aside": (3, 3)}


def compare(activities, days, notes=None):
    """A date is a day of March, for its first or last working hour, or else ISO text."""

    def dates(*pair):
        texts = (
            day if isinstance(day, str) else at(day, hour) for day, hour in zip(pair, (8, 16), strict=True)
        )
        return tuple(map(datetime.fromisoformat, texts))

    origin = Origin({key: dates(*pair) for key, pair in days.items()}, notes=notes or {})
    project, warnings = Instance(activities, [Resource("crew", capacity=1)], **DATED, origin=origin), []
    found = own_dates.compared(project, warnings).comparison
    assert bool(warnings) == bool(found and found.different)
    return found


def test_an_overload_is_no_difference():
    assert compare(CHAIN, AS_IT_IS) == (4, 0, [])


@pytest.mark.parametrize(
    ("days", "different", "first", "symptom", "cause"),
    [
        ({"b": (6, 6), "c": (9, 9)}, 2, "b", "has it 16 h later than its links", own_dates.LATER),
        ({"b": (3, 3), "c": (4, 4)}, 2, "b", "8 h earlier than its link with 'a' allows", own_dates.EARLIER),
        ({"aside": (2, 2)}, 1, "aside", "8 h earlier than its constraint", own_dates.EARLIER),
        ({"c": (5, 9)}, 1, "c", "span 24 h of work, but it has 8 h", own_dates.LONGER),
        (
            {"a": (2, 2), "b": (3, 3), "c": (4, 4)},
            3,
            "a",
            "span 8 h of work, but it has 16 h",
            own_dates.SHORTER,
        ),
        ({"c": (5, at(5, 15, 59))}, 1, "c", "span 7.98 h", own_dates.SHORTER),
    ],
)
def test_the_source_is_told_from_what_follows_it(days, different, first, symptom, cause):
    found = compare(CHAIN, AS_IT_IS | days)
    (source,) = found.sources
    assert (found.different, source.activity.id, source.cause) == (different, first, cause)
    assert symptom in source.symptom


def test_a_source_behind_another_is_found_and_the_readers_notes_are_its_cause():
    found = compare(CHAIN[::-1], AS_IT_IS | {"b": (5, 5), "c": (10, 10)}, {"c": ["it is late"], "a": ["no"]})
    assert found.to_dict()["causes"] == [
        {"cause": own_dates.LATER, "activities": ["b"]},
        {"cause": "it is late", "activities": ["c"]},
    ]


def test_dates_between_periods_make_no_sources_of_their_followers():
    found = compare(CHAIN, AS_IT_IS | {"b": (at(4, 8, 20), at(5, 8, 20)), "c": (at(5, 8, 20), at(6, 8, 20))})
    assert (found.different, [source.activity.id for source in found.sources]) == (2, ["b"])


@pytest.mark.parametrize(("when", "different"), [(at(6, 16), 0), (at(8, 3), 0), (at(9), 0), (at(9, 8, 1), 1)])
def test_a_milestone_may_lie_anywhere_in_the_same_time_off(when, different):
    activities = [Activity("a", 40), Activity("end", 0, predecessors=["a"])]
    assert compare(activities, {"a": (2, 6), "end": (when, when)}).different == different


def test_finished_work_and_work_without_dates_are_not_counted():
    activities = [Activity("done", 1, start=0, status="finished"), Activity("a", 8), Activity("b", 8)]
    assert compare(activities, {"done": (2, 9), "a": (2, 2)}) == (1, 0, [])
    assert compare(activities, {"done": (2, 9)}) is None


def test_it_answers_for_a_project_that_has_no_schedule():
    activities = [
        Activity("a", 16, deadline=1, predecessors=[Link("loop", "SS", 1)]),
        Activity("loop", 8, predecessors=[Link("a", "SS", 1)]),
        Activity("first", 16),
        Activity("pinned", 8, start=24, predecessors=["first"]),
    ]
    found = compare(activities, {"a": (2, 3), "first": (2, 3), "pinned": (3, 3)})
    assert [source.activity.id for source in found.sources] == ["a", "pinned"]


def test_our_dates_are_those_of_a_solve_without_limits():
    checked = 0
    for project in filter(lambda project: project.start, map(random_project, range(250))):
        project = replace(project, activities=[replace(a, modes=a.modes[:1]) for a in project.activities])
        rows = solve(project, unlimited=True, method="cpsat", workers=1).rows()
        dates = {
            r["id"]: tuple(datetime.fromisoformat(r[f"{end}_date"]) for end in ("start", "finish"))
            for r in rows
        }
        if found := own_dates.compared(replace(project, origin=Origin(dates)), []).comparison:
            assert found.different == 0, project
            later = {key: tuple(time + timedelta(28) for time in pair) for key, pair in dates.items()}
            moved = own_dates.compared(replace(project, origin=Origin(later)), []).comparison
            checked += moved.different == found.compared
    assert checked > 40


def _plan(second_day):
    return made.project(
        made.task(1, Start=at(2), Finish=at(2, 17)),
        made.task(
            2,
            8,
            made.link(1),
            Name="<b>\x9bWall",
            Start=at(second_day),
            Finish=at(second_day, 17),
            LevelingDelay=4800,
        ),
        made.task(3, 8, made.link(2), Start=at(second_day + 1), Finish=at(second_day + 1, 17)),
    )


def test_every_output_tells_of_a_difference(command, tmp_path):
    (tmp_path / "plan.xml").write_text(_plan(4), "utf-8")
    headline = "ithout levelling, 2 of 3 unfinished tasks get other dates than in the file"
    info, solved = (
        command("info", "plan.xml"),
        command("solve", "plan.xml", "--method", "cpsat", "-o", "r.json"),
    )
    for text in (info.out, info.err, solved.out, solved.err):
        assert headline in text
        assert "\x9b" not in text
    assert (
        "with 2026-03-03 08:00 to 2026-03-03 17:00 in place of 2026-03-04 08:00 to 2026-03-04 17:00"
        in info.out
    )
    own = json.loads((tmp_path / "r.json").read_text())["own_dates"]
    assert own == command("info", "plan.xml", "--json").json["own_dates"]
    assert (own["compared"], own["different"], own["first"]["id"]) == (3, 2, "2")
    assert (own["first"]["start_date"], own["first"]["file_start_date"]) == (at(3), at(4))
    assert "levelling" in own["first"]["cause"] != own_dates.LATER

    pytest.importorskip("vl_convert", reason="needs the extra report")
    assert command("report", "plan.xml", "r.json").code == 0
    page = (tmp_path / "r.html").read_text("utf-8")
    assert headline in page
    assert "<th>Likely cause</th>" in page
    assert "<td>&lt;b&gt;" in page


def test_agreement_is_said_too_and_a_project_without_dates_gets_no_word(command):
    assert (
        "every unfinished task gets the dates that it has in the file"
        in command("info", "-", stdin=_plan(3)).out
    )
    assert "own_dates" not in command("info", "sample:cafe", "--json").json
