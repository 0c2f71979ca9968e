"""Which column is which: by the vocabulary, by what the table lacks, and by --column."""

import shlex
from pathlib import Path

import pytest

from cpsolver import Activity, InputError, Link, Resource, read
from instances.formats import parse
from instances.model.changes import Changes, with_reading

ODD = "Line;What;Best guess;Needs;Hands\n1;Dig;2;;Ann\n2;Pour;3;1;Ann\n"
CHOSEN = {
    "id": "Line",
    "name": "what",
    "duration": "Best guess",
    "predecessors": "Needs",
    "resources": "Hands",
}
PLAIN = (
    Activity("1", 2, {"Ann": 1}, name="Dig"),
    Activity("2", 3, {"Ann": 1}, name="Pour", predecessors=["1"]),
)


def table(text, name="plan.csv", **flags):
    return parse(text.encode(), name, with_reading(Changes(), **flags))


def durations(plan):
    return [activity.modes[0].duration for activity in plan.activities]


@pytest.mark.parametrize(
    "header",
    [
        "Item No;Task Title;Est. Duration (working days);Predecessor Tasks;Task Owner",
        "Job #;Activity Title;Expected duration;Prerequisite(s);Responsible",
        "S.No;Work item;No. of days;Dependency IDs;Assignee name",
        "Nr.;Arbeitspaket;Dauer in Tagen;Abhängig von;Zuständig",
        "N°;Activité;Durée en jours;Antécédents;Responsable",
    ],
)
def test_other_headings(header, caplog):
    assert table(header + ODD[ODD.index("\n") :]).activities == PLAIN
    assert "ignored" not in caplog.text


def test_an_owner_works_only_where_nobody_else_is_named(caplog):
    assert [r.id for r in table("id,duration,Owner,Resources\na,1,Boss,Ann").resources] == ["Ann"]
    assert "ignored columns: 'Owner'" in caplog.text


def test_owners_as_people_type_them():
    plan = table("id,duration,Owner\na,1,Ann\nb,1,Ann & Bob\nc,1,R&D\nd,1,TBD\ne,1,Bob/Ann")
    assert [sorted(a.modes[0].demands) for a in plan.activities] == [
        *(["Ann"], ["Ann", "Bob"], ["R&D"], [], ["Ann", "Bob"])
    ]


def test_figures_that_are_no_demands(caplog):
    text = "id,duration,Req ID,Story points,Task Mode,Amount\na,1,4,3,Auto,4000\nb,1,5,8,Manual,2500"
    assert table(text).resources == (Resource("Amount", capacity=6500),)
    assert "taken for money, and limit nothing: 'Amount'" in caplog.text


def test_a_due_date_is_a_finish_only_where_nothing_else_gives_the_duration():
    plan = table("Task,Start,Due\nDig,2026-03-05,2026-03-09")
    assert (durations(plan), plan.activities[0].deadline) == ([24], None)
    plan = table("Task,Start,Due,Days\nDig,2026-03-05,2026-03-09,1")
    assert (durations(plan), plan.when(plan.activities[0].deadline)) == ([8], "2026-03-09 17:00")


def test_a_baseline_counts_only_where_there_are_no_other_dates():
    text = "Task,Baseline Start,Baseline Finish{}\nDig,2026-03-02,2026-03-03{}"
    assert durations(table(text.format("", ""))) == [16]
    assert durations(table(text.format(",Start,Finish", ",2026-03-04,2026-03-04"))) == [8]


@pytest.mark.parametrize("name", ["plan.csv", "stdin"])
def test_columns_are_chosen(name):
    assert table(ODD, name, column=CHOSEN).activities == PLAIN


def test_a_chosen_column_displaces_the_usual_one(caplog):
    text = "id,Duration,Worst (h),Pred,Other,Floor,Men\na,1,16,,,3,2\nb,1,4,x,a,4,"
    plan = table(text, column={"duration": "Worst (h)", "predecessors": "Other", "demand": "Men"})
    assert plan.activities == (Activity("a", 16, {"Men": 2}), Activity("b", 4, predecessors=["a"]))
    assert "ignored columns: 'Duration', 'Pred', 'Floor'" in caplog.text


def test_a_role_may_be_any_heading():
    plan = table("id,Duration,Floor\na,2,3", column={"weeks": "Duration", "ignore": "Floor"})
    assert (durations(plan), plan.period_seconds, plan.resources) == ([2], 40 * 3600, ())


def test_a_column_of_the_resources_is_chosen():
    plan = table("id,duration,resources\na,1,Crew\n\nResource,Heads\nCrew,4", column={"capacity": "Heads"})
    assert plan.resources == (Resource("Crew", capacity=4),)


def test_starts_that_are_made_to_bind_still_date_the_plan(caplog):
    text = "Task,Start,Finish\nDig,2026-03-02,2026-03-03\nPour,2026-03-10,2026-03-10"
    table(text)
    assert "--column release=Start" in caplog.text
    caplog.clear()
    plan = table(text, column={"release": "Start"})
    assert (plan.when(plan.activities[1].release), caplog.messages) == ("2026-03-10 08:00", [])


def test_the_flags_in_the_error_make_the_table_readable(command):
    Path("odd.csv").write_text(f"Our plan\n{ODD}")
    code, _, err = command("info", "odd.csv")
    assert (code, "line 2" in err, "'Line', 'What', 'Best guess', 'Needs', 'Hands'" in err) == (2, True, True)
    flags = shlex.split(err.partition("as in ")[2])
    assert flags[1::2] == ["id=Line", "name=What", "duration=Best guess"]
    code, _, err = command("solve", "odd.csv", *flags, "--workers", 1, "-o", "r.json")
    assert (code, "give --column predecessors=Needs" in err) == (0, True)
    assert command("check", "odd.csv", "r.json").code == 0
    assert durations(read("odd.csv", column=CHOSEN)) == [2, 3]


@pytest.mark.parametrize(
    ("text", "column", "cause"),
    [
        (ODD, {"duraton": "Best guess"}, "no role of a column; did you mean 'duration'"),
        (ODD, {"duration": "Best gues"}, "no heading 'Best gues'; did you mean 'Best guess'"),
        ("id,duration\na,1", {"owner": "Chief"}, "no heading 'Chief'; it has 'id', 'duration'"),
        (ODD, {**CHOSEN, "duration": ["Best guess", "Needs"]}, "two columns give the duration"),
        ("id,duration,predecesors\na,1,b", {}, "--column predecessors=predecesors or --column ignore="),
    ],
)
def test_errors(text, column, cause):
    with pytest.raises(InputError, match=cause):
        table(text, column=column)


@pytest.mark.parametrize(
    ("heading", "text", "hours", "elapsed"),
    [
        *(("Durée", text, 80, False) for text in ("2 s", "2 sm", "2 sem.", "10 jours ouvrés", "0,5 ms")),
        *(("Durée", text, 48, True) for text in ("2 je", "2 jé", "2 jours écoulés", "48 he")),
        *(("Dauer", text, 48, True) for text in ("2 ft", "2 fTage", "48 fStd.", "2 Kalendertage")),
        ("Durée", "1 se", 168, True),
        ("Dauer", "1 fw", 168, True),
        ("Dauer", "2 Arbeitstage", 16, False),
        ("Duración", "1 s", 40, False),
        ("Durée", "PT7200S", 2, False),
        ("Duration", "7200 s", 2, False),
        ("Duration (calendar days)", "2", 48, True),
    ],
)
def test_units_in_other_languages(heading, text, hours, elapsed):
    plan = table(f"id;{heading}\na;{text}", start_date="2026-03-02")
    assert (durations(plan), plan.period_seconds) == ([hours], 3600)
    assert (plan.activities[0].calendar is not None) == elapsed


def test_s_is_a_week_beside_jours_and_else_is_announced(caplog):
    plan = table("id,duration,pred\na,2 j,\nb,1 s,aFD+1 s")
    assert (durations(plan), plan.activities[1].predecessors) == ([2, 5], (Link("a", lag=5),))
    table("id,duration\na,30 s")
    assert "'s' is read as seconds" in caplog.text


def test_weekdays_and_constraints_in_other_languages():
    text = "N°;Durée;Type de contrainte;Date contrainte\n1;1 j;Doit commencer le;Mer 04/03/26"
    plan = table(text, start_date="2026-03-02", workdays="lun-sam")
    assert plan.when(plan.activities[0].start) == "2026-03-04 08:00"
    assert list(map(bool, plan.calendars[0].week)) == [True] * 6 + [False]
