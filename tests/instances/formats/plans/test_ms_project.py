"""Reading MS Project XML. The dates are worked out from a week of 8 to 12 and 13 to 17."""

import re

import pytest

from instances.errors import InputError
from tests.instances.formats.plans import made
from tests.instances.formats.plans.made import (
    FF,
    FS,
    SF,
    SS,
    assign,
    at,
    dates,
    hours,
    link,
    project,
    read,
    resource,
    task,
    xml,
)

ANN = resource(1, "Ann")


@pytest.mark.parametrize(
    ("how", "start"),
    [
        ((FS,), at(9)),
        ((FS, 12), at(10, 13)),
        ((FS, -4), at(6, 13)),
        ((FS, 48, 8), at(9)),
        ((FS, 66, 8 + 32), at(9, 11)),
        ((FS, 50, 19), at(11, 13)),
        ((SS, 70, 20), at(3, 13)),
        ((SS,), at(2)),
        ((FF, 8), at(9)),
        ((SF, 16), at(3)),
    ],
)
def test_links(how, start):
    assert dates(project(task(1, 40), task(2, 8, link(1, *how))))["2"][0] == start


def test_a_lag_counts_on_the_calendar_of_the_successor():
    plan = project(made.calendar(2, made.EVERY_DAY), task(1, 40), task(2, 8, link(1, FS, 8), CalendarUID=2))
    assert dates(plan)["2"] == [at(8), at(8, 17)]


def test_links_go_by_uid_and_tasks_by_the_id_that_the_planner_sees():
    plan = read(project(task(0), task(7, ID=1), task(5, IsNull=1, ID=2), task(1, 8, link(7), ID=3)))
    assert [(a.id, a.predecessors) for a in plan.activities] == [("1", ()), ("3", ("1",))]


def test_an_elapsed_duration_runs_through_nights_and_weekends():
    plan = project(task(1, 40), task(2, 48, link(1), DurationFormat=8), ANN, assign(2, 1))
    assert dates(plan)["2"] == [at(6, 17), at(8, 17)]


@pytest.mark.parametrize(
    ("kind", "date", "start"),
    [
        (2, at(7), at(9)),
        (3, at(10, 12), at(9, 13)),
        (4, at(4, 17), at(5)),
        (6, at(9), at(6)),
        (1, None, at(2)),
    ],
)
def test_constraints_that_move_a_task(kind, date, start):
    assert dates(project(task(1, ConstraintType=kind, ConstraintDate=date)))["1"][0] == start


@pytest.mark.parametrize(("kind", "date"), [(2, at(2)), (3, at(2, 17)), (5, at(2)), (7, at(2, 17))])
def test_constraints_that_hold_a_task_back(kind, date):
    fixed = {"ConstraintType": kind, "ConstraintDate": date}
    rest = (task(2), task(3, 40, link(2)), ANN, assign(1, 1), assign(2, 1))
    assert dates(project(task(1, **fixed), *rest))["2"][0] == at(3)
    assert made.solve(project(task(1, 8, link(2), **fixed), *rest)).status == "infeasible"


def test_a_constraint_that_the_file_lets_go_is_left_out(caplog):
    late = task(2, 8, link(1), Start=at(3), Finish=at(3, 17), ConstraintType=2, ConstraintDate=at(2))
    assert dates(project(task(1), late, HonorConstraints=0))["2"][0] == at(3)
    assert "already miss" in caplog.text


def test_a_summary_hands_down_its_links_and_constraints():
    plan = project(
        task(1),
        task(2, 0, link(1)),
        task(3, 8, level=2),
        task(4, 0, level=2, ConstraintType=4, ConstraintDate=at(5)),
        task(5, 8, level=3),
        task(6, 8, link(5), level=3),
        task(7, 8, link(2)),
        task(8, 8, link(4, SS, 4)),
    )
    starts = {key: start for key, (start, _) in dates(plan).items()}
    assert starts == {"1": at(2), "3": at(3), "5": at(5), "6": at(6), "7": at(9), "8": at(5, 13)}


def test_a_derived_calendar_has_the_exceptions_of_its_base_and_its_own():
    own = made.calendar(2, made.week({2: made.OFFICE[:1]}), xml("Exceptions", made.exception(4, 4)), base=1)
    holiday = xml("WeekDay", made.period(3, 3), made.working([]), DayType=0)
    standard = made.OFFICE_WEEK.replace("</WeekDays>", f"{holiday}</WeekDays>")
    plan = project(own, task(1, 12), resource(1, "Ann", CalendarUID=2), assign(1, 1), standard=standard)
    assert dates(plan)["1"] == [at(2), at(5, 17)]


def test_a_work_week_changes_only_the_days_that_it_names():
    season = xml("WorkWeeks", xml("WorkWeek", made.period(1, 7), made.week({7: made.OFFICE})))
    assert dates(project(task(1, 96), standard=made.OFFICE_WEEK + season))["1"] == [at(2), at(16, 17)]


@pytest.mark.parametrize(("ignores", "finish"), [(0, at(9, 17)), (1, at(7, 17))])
def test_a_task_calendar_may_override_those_of_its_resources(ignores, finish):
    own = task(1, 48, CalendarUID=2, IgnoreResourceCalendar=ignores)
    assert dates(project(made.calendar(2, made.EVERY_DAY), own, ANN, assign(1, 1)))["1"][1] == finish


def test_a_duration_that_a_holiday_stretched_is_not_stretched_twice():
    stretched = task(1, 32, Start=at(2), Finish=at(5, 17))
    people = (ANN, resource(2, "Bo", CalendarUID=2), made.away(2, 3, 4))
    plan = project(stretched, *people, assign(1, 1, Work=hours(16)), assign(1, 2, Work=hours(16)))
    assert dates(plan)["1"] == [at(2), at(5, 17)]


def test_fractions_of_a_resource_add_up():
    thirds = [part for uid in (1, 2, 3, 4) for part in (task(uid), assign(uid, 1, 0.33333333))]
    assert sorted(start for start, _ in dates(project(ANN, *thirds)).values()) == [at(2)] * 3 + [at(3)]
    assert made.solve(project(ANN, *thirds), capacity={"Ann": 1.5}).to_dict()["finish_date"] == at(2, 17)


def test_only_work_resources_limit_and_their_names_differ():
    others = resource(3, "Sand", Type=0), resource(4, "Fees", IsCostResource=1), resource(0, "")
    plan = read(
        project(task(1), ANN, resource(2, "Ann"), *others, *(assign(1, n) for n in (2, 3, 4, -65535)))
    )
    assert [each.id for each in plan.resources] == ["Ann", "Ann (2)"]
    assert plan.activities[0].modes[0].demands == {"Ann (2)": 1}


def test_availability():
    periods = [
        xml("AvailabilityPeriod", AvailableFrom=at(3, 0), AvailableTo=at(4, 23, 59), AvailableUnits=0.5),
        xml(
            "AvailabilityPeriod", AvailableFrom=at(10, 0), AvailableTo="2049-12-31T23:59:00", AvailableUnits=1
        ),
    ]
    ann = resource(1, "Ann", xml("AvailabilityPeriods", *periods))
    plan = project(ann, task(1, 16), task(2), assign(1, 1, 0.5), assign(2, 1))
    assert dates(plan) == {"1": [at(3), at(4, 17)], "2": [at(10), at(10, 17)]}


def test_no_work_moves_into_the_past():
    plan = project(task(1, Start=at(12)), task(2, Start=at(3)), task(3), StatusDate=at(4, 17))
    assert [start for start, _ in dates(plan).values()] == [at(5), at(3), at(5)]


def test_one_warning_lists_all_that_is_not_kept(caplog):
    plan = project(
        task(1, 40, Active=0),
        task(2, 8, link(1), link(99), Deadline=at(1), LevelingDelay=4800),
        task(3, Manual=1, Start=at(4), Finish=at(4, 17)),
        task(4, ConstraintType=1),
        task(5),
        task(6, level=2, Start=at(2), Finish=at(6)),
        ANN,
        assign(5, 1),
        assign(4, 1, Work=hours(2)),
        ScheduleFromStart=0,
    )
    assert {key: start for key, (start, _) in dates(plan).items()} == {
        "2": at(2),
        "3": at(4),
        "4": at(2),
        "6": at(2),
    }
    (warning,) = caplog.messages
    words = "inactive|not in the file|levelling|manually|as late|summary|forward"
    assert [word for word in words.split("|") if word not in warning] == []


def test_a_plain_plan_gets_no_warning(caplog):
    assert read(made.at_random(0)).period_seconds == 3600
    assert caplog.messages == []


@pytest.mark.parametrize(
    ("name", "declared", "encoding"),
    [
        ("Zoë €", "UTF-8", "utf-8-sig"),
        ("Zoë €", "UTF-16", "utf-16"),
        ("Zoë €", "UTF-8", "utf-16-be"),
        ("Zoë €", "UTF-16", "utf-8"),
        ("Zoë €", "windows-1252", "cp1252"),
        ("Иван", "windows-1251", "cp1251"),
        ("太郎", "Shift_JIS", "shift_jis"),
    ],
)
def test_encodings(name, declared, encoding, caplog):
    text = project(task(1, Name=name))
    assert read(text.replace("UTF-8", declared).encode(encoding)) == read(text)
    assert caplog.messages == []


def test_a_namespace_may_have_a_prefix():
    text = project(task(1))
    prefixed = re.sub(r"<(/?)(?=\w)", r"<\1ms:", text).replace("xmlns=", "xmlns:ms=")
    assert read(prefixed) == read(text)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('<!DOCTYPE Project [<!ENTITY a "b">]><Project>&a;</Project>', "line 1: a DOCTYPE"),
        ('<!DOCTYPE project SYSTEM "plan.dtd"><project/>', "line 1: a DOCTYPE"),
        ("<html></html>", "begins with <html>"),
        (project(task(1))[:-40], "broken or cut off: .* line"),
        ("<Project>" * 200, "nested too deeply"),
        (project(task(1), StartDate=None), "no StartDate"),
        (project(task(1), task(1)), "two tasks have the UID 1"),
        (project(task(1, Duration="3 days")), "Task with UID 1: Duration must be a duration .* '3 days'"),
        (project(task(1, 10**9)), "less than 200 years"),
        (project(task(1, Start="2/3/26")), "Start must be a date"),
        (project(task(1, Start="9999-12-31")), "too far from the present"),
        (project(task(1, ConstraintType=4)), "no ConstraintDate"),
        (project(task(1, 8, link(2)), task(2, 8, link(1))), "form a loop"),
        (project(task(1), ANN, assign(1, 1, -1)), "Units must be from 0"),
        (
            project(
                made.away(2, 1, 1).replace(">1</Base", ">3</Base"), made.calendar(3, base=2), CalendarUID=2
            ),
            "on itself",
        ),
        (project(task(1), standard=made.week(dict.fromkeys(range(1, 8), ()))), "too little working time"),
    ],
    ids=lambda value: value[:30],
)
def test_bad_files(text, message):
    with pytest.raises(InputError, match=f"^plan: .*{message}"):
        read(text)


@pytest.mark.parametrize("order", [1, -1])
def test_the_rarer_exception_wins(order):
    rules = [
        made.exception(1, 60, [], Type=6, Period=1, DaysOfWeek=4 + 8 + 16),
        made.exception(1, 60, made.OFFICE, Type=4, Period=1, MonthDay=3),
        made.exception(1, 60, made.OFFICE, Type=4, Period=1, MonthDay=4),
        made.exception(1, 60, [], Type=2, Month=2, MonthDay=4),
    ]
    standard = made.OFFICE_WEEK + xml("Exceptions", *rules[::order])
    assert dates(project(task(1, 24), standard=standard))["1"][1] == at(6, 17)


def test_an_exception_without_dates_is_left_out(caplog):
    standard = made.OFFICE_WEEK + xml("Exceptions", xml("Exception", Type=1, DayWorking=0))
    assert dates(project(task(1), standard=standard))["1"][0] == at(2)
    assert "without a FromDate" in caplog.text


@pytest.mark.parametrize(("planned", "start"), [(None, at(4)), (4, at(4)), (2, at(2))])
def test_a_link_leads_through_inactive_tasks_unless_the_file_says_otherwise(planned, start):
    when = {"Start": at(planned), "Finish": at(planned, 17)} if planned else {}
    idle = task(2, 40, link(1), Active=0), task(3, 40, link(2), Active=0)
    plan = project(task(1, 16, Start=at(2), Finish=at(3, 17)), *idle, task(4, 8, link(3), **when))
    assert dates(plan)["4"][0] == start


@pytest.mark.parametrize(
    ("fields", "work", "finish"),
    [
        ({"Start": at(2), "Finish": at(4, 12)}, None, at(4, 12)),
        ({}, hours(8), at(3, 17)),
        ({"Milestone": 1}, None, at(2)),
    ],
)
def test_a_missing_duration_follows_from_dates_or_work(fields, work, finish):
    plan = project(
        task(1, Duration=None, RemainingDuration=None, **fields), ANN, assign(1, 1, 0.5, Work=work)
    )
    assert dates(plan)["1"][1] == finish


@pytest.mark.parametrize(
    ("start", "finish"),
    [(at(2, 6), at(2, 15)), (at(2, 10), at(2, 19)), (at(7, 20), at(9, 12)), (at(8, 15), at(9, 15))],
)
def test_a_task_placed_by_hand_works_in_time_off(start, finish):
    assert dates(project(task(1, Manual=1, Start=start, Finish=finish)))["1"] == [start, finish]
