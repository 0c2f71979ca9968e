"""Reading XER."""

import pytest

from instances import formats
from instances.errors import InputError
from instances.model.changes import Changes, with_reading
from tests.instances.formats.plans import made
from tests.instances.formats.plans.made import at, dates, read


def calendar(key, weekdays, *holidays, shift="s|08:00|f|16:00"):
    days = "\x7f\x7f ".join(f"(0||{n}()({f'(0||0({shift})())' * (n in weekdays)}))" for n in range(1, 8))
    # 1 March 2026 is day 46082.
    off = "".join(f"(0||{n}(d|{46081 + day})())" for n, day in enumerate(holidays))
    data = f"(0||CalendarData()(\x7f\x7f (0||DaysOfWeek()({days})) (0||Exceptions()({off}))))"
    return {"clndr_id": key, "clndr_name": f"Calendar {key}", "clndr_data": data}


def activity(key, hours=8, **fields):
    usual = {"task_id": key, "proj_id": 1, "task_code": f"A{key}", "task_type": "TT_Task", "clndr_id": 5}
    return usual | {"remain_drtn_hr_cnt": hours} | fields


def link(before, after, kind="FS", lag=0):
    return {"task_id": after, "pred_task_id": before, "pred_type": f"PR_{kind}", "lag_hr_cnt": lag}


def booking(task, units=1, resource=1):
    return {"task_id": task, "rsrc_id": resource, "target_qty_per_hr": units}


def project(key=1, **fields):
    return {"proj_id": key, "proj_short_name": f"P{key}", "clndr_id": 5, "plan_start_date": at(2, 0)} | fields


def plan(*activities, **tables):
    usual = {
        "PROJECT": [project()],
        "CALENDAR": [calendar(5, range(2, 7)), calendar(7, range(1, 8)), calendar(9, range(2, 7), 2, 3)],
        "RSRC": [{"rsrc_id": 1, "rsrc_name": "Zoë", "clndr_id": 9}, {"rsrc_id": 2, "rsrc_type": "RT_Mat"}],
        "RSRCRATE": [{"rsrc_id": 1, "max_qty_per_hr": 1}, {"rsrc_id": 2, "max_qty_per_hr": 0}],
    }
    return made.xer(**usual | tables, TASK=activities)


@pytest.mark.parametrize(
    ("rule", "start"),
    [("", at(10)), ("Predecessor", at(10)), ("Successor", at(8)), ("24Hour", at(7)), ("ProjDefault", at(10))],
)
def test_a_lag_counts_on_the_calendar_that_the_project_chose(rule, start):
    options = [{"proj_id": 1, "sched_calendar_on_relationship_lag": rule and f"rcal_{rule}"}]
    text = plan(activity(1, 40), activity(2, clndr_id=7), TASKPRED=[link(1, 2, lag=8)], SCHEDOPTIONS=options)
    assert dates(text)["A2"][0] == start


def test_two_activities_may_have_several_links():
    links = [link(1, 2, "SS", 8), link(1, 2, "FF", 8), link(1, 3, "SS", 8), link(1, 3, "FF", 8)]
    found = dates(plan(activity(1, 24), activity(2, 8), activity(3, 32), TASKPRED=links))
    assert (found["A2"][0], found["A3"][0]) == (at(5), at(3))


@pytest.mark.parametrize(("kind", "start"), [("TT_Task", at(2)), ("TT_Rsrc", at(4))])
def test_only_a_resource_dependent_activity_heeds_its_resources_calendars(kind, start):
    assert dates(plan(activity(1, task_type=kind), TASKRSRC=[booking(1)]))["A1"][0] == start


@pytest.mark.parametrize(
    ("kind", "start"),
    [
        ("MSO", at(5)),
        ("MSOA", at(5)),
        ("MANDSTART", at(5)),
        ("MEO", at(4)),
        ("MEOA", at(4)),
        ("MANDFIN", at(4)),
    ],
)
def test_constraints(kind, start):
    assert dates(plan(activity(1, cstr_type2=f"CS_{kind}", cstr_date2=at(5))))["A1"][0] == start


def test_a_latest_date_binds_unless_the_file_misses_it(caplog):
    late, links = activity(2, cstr_type="CS_MEOB", cstr_date=at(2, 16)), [link(1, 2)]
    assert made.solve(plan(activity(1), late, TASKPRED=links)).status == "infeasible"
    assert dates(plan(activity(1), late | {"early_end_date": at(3, 16)}, TASKPRED=links))["A2"][0] == at(3)
    assert "already miss" in caplog.text


def test_remaining_work_follows_the_data_date():
    done = activity(1, 0, act_start_date=at(2), act_end_date=at(3, 12))
    text = plan(
        done, activity(2, 12, act_start_date=at(3)), activity(3), PROJECT=[project(last_recalc_date=at(9, 0))]
    )
    assert dates(text) == {"A1": [at(2), at(3, 12)], "A2": [at(9), at(10, 12)], "A3": [at(9), at(9, 16)]}


def test_limits_change_over_time_and_materials_have_none():
    rates = [
        {"rsrc_id": 1, "max_qty_per_hr": units, "start_date": at(day, 0)}
        for day, units in [(5, 2), (3, "0,5")]
    ]
    bookings = [booking(1, 0.5), booking(2, 2), booking(1, 99, resource=2)]
    found = dates(plan(activity(1), activity(2), RSRCRATE=rates, TASKRSRC=bookings))
    assert (found["A1"][0], found["A2"][0]) == (at(2), at(5))


def test_one_warning_lists_all_that_is_not_kept(caplog):
    text = plan(
        activity(1, 800, task_type="TT_LOE"),
        activity(2, cstr_type="CS_ALAP"),
        activity(20, proj_id=2, task_code="A2"),
        activity(30, proj_id=3),
        PROJECT=[project(), project(2, plan_start_date=at(4)), project(3, orig_proj_id=1)],
        TASKPRED=[link(1, 2), link(99, 2)],
        TASKRSRC=[booking(2, 3), booking(2, resource="")],
        RSRCRATE=[],
    )
    assert dates(text.encode("cp1252")) == {"A2": [at(2), at(2, 16)], "A2 (P2)": [at(4), at(4, 16)]}
    (warning,) = caplog.messages
    words = "level-of-effort|as late|baselines|link from|a role|without a limit|Western"
    assert [word for word in words.split("|") if word not in warning] == []


@pytest.mark.parametrize("encoding", ["cp1252", "utf-8-sig", "utf-16"])
def test_encodings(encoding):
    assert read(plan(activity(1)).encode(encoding)).resources[0].id == "Zoë"


@pytest.mark.parametrize(
    ("shift", "finish"), [("f|00:00|s|00:00", at(3, 6)), ("s|8:00 AM|f|11:00 PM", at(3, 23))]
)
def test_hours_as_primavera_spells_them(shift, finish):
    assert dates(plan(activity(1, 30), CALENDAR=[calendar(5, range(1, 8), shift=shift)]))["A1"][1] == finish


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (plan(activity(1))[:-4], "cut off"),
        (plan(activity(1), PROJECT=[]), "no project"),
        (plan(activity(1, "long")), r"line \d+ \(TASK\): remain_drtn_hr_cnt must be a number, not 'long'"),
        (plan(activity(1), activity(1)), "two activities have the task_id 1"),
        (plan(activity(1), activity(2), TASKPRED=[link(1, 2, "XX")]), "pred_type must be"),
        (plan(activity(1)).replace("))))\r", "\r"), "brackets"),
    ],
    ids=lambda value: value[:30],
)
def test_bad_files(text, message):
    with pytest.raises(InputError, match=f"^plan: .*{message}"):
        read(text)


def chosen(text, **flags):
    return formats.parse(
        text if isinstance(text, bytes) else text.encode(), "plan", with_reading(Changes(), **flags)
    )


def test_a_code_page_can_be_named(caplog):
    data = plan(activity(1), RSRC=[{"rsrc_id": 1, "rsrc_name": "Кран"}]).encode("cp1251")
    assert (chosen(data, encoding="cp1251").resources[0].id, caplog.text) == ("Кран", "")
    assert read(data).resources[0].id != "Кран"
    assert "--encoding" in caplog.text


def two_projects(*names):
    first = [
        activity(key, task_name=name, early_end_date=at(10, 16))
        for key, name in enumerate(["Dig", "Pour"], 1)
    ]
    second = [
        activity(key + 2, proj_id=2, task_code=f"A{key}", task_name=name) for key, name in enumerate(names, 1)
    ]
    titles = [{"proj_id": 2, "proj_node_flag": "Y", "wbs_name": "Second shed"}]
    return plan(
        *first, *second, PROJECT=[project(), project(2)], PROJWBS=titles, TASKPRED=[link(2, 4, lag=8)]
    )


@pytest.mark.parametrize("name", ["P2", "p2", "Second shed", "2"])
def test_one_project_can_be_chosen_and_keeps_its_links_from_the_others(name):
    assert dates(chosen(two_projects("Cut", "Nail"), project=name)) == {
        "A1": [at(2), at(2, 16)],
        "A2": [at(12), at(12, 16)],
    }


def test_an_unknown_project_gets_the_list():
    with pytest.raises(InputError, match="no project 'Barn', only 'P1', 'P2'"):
        chosen(two_projects("Cut"), project="Barn")


def test_two_versions_of_a_project_are_pointed_out(caplog):
    read(two_projects("Cut", "Nail"))
    chosen(two_projects("Dig", "Pour"), project=["P1", "P2"])
    assert "versions" not in caplog.text
    read(two_projects("Dig", "Pour", "Cure"))
    assert "unless --project chooses one: 'P1' and 'P2'" in caplog.text


def test_a_mandatory_date_overrides_the_links_that_the_file_breaks():
    first = activity(1, 40, early_start_date=at(2), early_end_date=at(6, 16))
    fixed = activity(
        2, cstr_type="CS_MANDSTART", cstr_date=at(4), early_start_date=at(4), early_end_date=at(4, 16)
    )
    assert dates(plan(first, fixed, TASKPRED=[link(1, 2)]))["A2"][0] == at(4)


def test_an_activity_without_a_duration_goes_by_its_dates():
    assert dates(plan(activity(1, "", early_start_date=at(2), early_end_date=at(4, 16))))["A1"][1] == at(
        4, 16
    )


def test_a_project_may_ignore_its_links_from_others():
    options = "%T\tSCHEDOPTIONS\r\n%F\tproj_id\tsched_outer_depend_type\r\n%R\t2\tSD_None\r\n%E"
    assert dates(chosen(two_projects("Cut", "Nail").replace("%E", options), project="P2"))["A2"][0] == at(2)


def test_the_dates_of_its_own_levelling_are_the_files(caplog):
    early = {"early_start_date": at(2), "early_end_date": at(2, 16)}
    instance = read(plan(activity(1, restart_date=at(5), reend_date=at(5, 16), **early)))
    assert (instance.origin.dates["A1"][0].isoformat(), dates(instance)["A1"][0]) == (at(5), at(2))
    assert "earlier levelling" in caplog.text


def test_a_calendar_without_hours_is_named_as_a_cause():
    instance = read(plan(activity(1), CALENDAR=[{"clndr_id": 5, "clndr_data": "(0||()())"}]))
    assert dates(instance)["A1"] == [at(2), at(2, 17)]
    assert "no hours" in instance.origin.notes["A1"][0]
