"""Work under way. The data date is Monday 9 March; Primavera's day is 8 to 16."""

import re

import pytest

from cpsolver.results import export
from instances.formats import ms_project
from tests.instances.formats.plans import made, oracle
from tests.instances.formats.plans import test_primavera as p6
from tests.instances.formats.plans.made import (
    SS,
    assign,
    at,
    dates,
    demands,
    hours,
    read,
    resource,
    task,
    xml,
)

RETAINED, OVERRIDE, ACTUAL = ("Y", "N"), ("N", "Y"), ("N", "N")
ANN = resource(1, "Ann")


def begun(key, left, day=3, **fields):
    return p6.activity(key, left, act_start_date=at(day), **fields)


def done(key, last=3):
    return p6.activity(key, 0, act_start_date=at(2), act_end_date=at(last, 16))


def xer(*activities, links=(), logic=RETAINED, early="Y", **tables):
    keys = ("sched_retained_logic", "sched_progress_override", "sched_lag_early_start_flag")
    options = {"proj_id": 1, **dict(zip(keys, (*logic, early), strict=True))}
    projects = [p6.project(last_recalc_date=at(9))]
    return p6.plan(*activities, PROJECT=projects, SCHEDOPTIONS=[options], TASKPRED=links, **tables)


@pytest.mark.parametrize(("logic", "start"), [(RETAINED, at(12)), (OVERRIDE, at(9)), (ACTUAL, at(12))])
def test_work_that_began_out_of_sequence(logic, start):
    result = made.solve(xer(p6.activity(1, 24), begun(2, 8), links=[p6.link(1, 2)], logic=logic))
    assert (result.rows()[1]["start_date"], result.rows()[1]["actual_start_date"]) == (start, at(3))


@pytest.mark.parametrize(("logic", "start"), [(RETAINED, at(13)), (OVERRIDE, at(9)), (ACTUAL, at(9))])
def test_only_retained_logic_runs_through_finished_work(logic, start):
    links = [p6.link(1, 2, lag=8), p6.link(2, 3), p6.link(3, 4, lag=16)]
    text = xer(p6.activity(1, 24), done(2), done(3), p6.activity(4), links=links, logic=logic)
    assert dates(text)["A4"][0] == start


def test_finished_work_in_a_loop_passes_logic_on():
    links = [p6.link(1, 2), p6.link(2, 3, "SS"), p6.link(3, 2, "SS"), p6.link(3, 4)]
    assert dates(xer(p6.activity(1), done(2), done(3), p6.activity(4), links=links))["A4"][0] == at(10)


@pytest.mark.parametrize(("early", "lag", "start"), [("Y", 40, at(13)), ("N", 40, at(10)), ("Y", 8, at(12))])
def test_a_lag_from_an_actual_start_is_partly_spent(early, lag, start):
    links = [p6.link(1, 2), p6.link(2, 3, "SS", lag)]
    text = xer(p6.activity(1, 24), begun(2, 8), p6.activity(3), links=links, early=early)
    assert dates(text)["A3"][0] == start


@pytest.mark.parametrize(("logic", "start"), [(RETAINED, at(9)), (OVERRIDE, at(9)), (ACTUAL, at(11))])
def test_an_actual_finish_beyond_the_data_date(logic, start):
    after = p6.activity(2, early_start_date=at(9), early_end_date=at(9, 16))
    assert dates(xer(done(1, 10), after, links=[p6.link(1, 2)], logic=logic))["A2"][0] == start


@pytest.mark.parametrize("logic", [RETAINED, OVERRIDE, ACTUAL])
def test_levelling_keeps_a_finish_link_into_begun_work(logic):
    activities = p6.activity(1, 16), begun(2, 16), p6.activity(3, 16), p6.activity(4, 80)
    links, bookings = [p6.link(1, 2, "FF"), p6.link(3, 4)], [p6.booking(1), p6.booking(3)]
    found = dates(xer(*activities, links=links, logic=logic, TASKRSRC=bookings))
    assert found["A1"][1] == found["A2"][1] == at(12, 16)


def test_suspended_work_frees_its_crew_until_it_resumes():
    paused = begun(1, 8, suspend_date=at(4), resume_date=at(17))
    found = dates(xer(paused, p6.activity(2, 40), TASKRSRC=[p6.booking(1), p6.booking(2)]))
    assert (found["A1"][0], found["A2"][0]) == (at(17), at(9))


def test_only_remaining_units_are_held():
    bookings = [
        p6.booking(1),
        p6.booking(2) | {"remain_qty": 0},
        p6.booking(3) | {"remain_qty": "-0.001"},
        p6.booking(4) | {"remain_qty": 4, "remain_qty_per_hr": 0.5, "target_qty": 80},
        p6.booking(5) | {"remain_qty": 2, "relag_drtn_hr_cnt": 1},
        p6.booking(6) | {"remain_qty": 80},
    ]
    text = xer(done(1), *(begun(key, 8) for key in range(2, 7)), TASKRSRC=bookings)
    assert demands(text) == {
        ("A4", "Zoë"): [(0, 8, 0.5)],
        ("A5", "Zoë"): [(1, 3, 1)],
        ("A6", "Zoë"): [(0, 8, 1)],
    }


@pytest.mark.parametrize(("kind", "finish"), [("MSOA", at(9, 16)), ("MSO", at(9, 16)), ("MEOA", at(12, 16))])
def test_only_a_date_for_its_finish_binds_begun_work(kind, finish):
    assert dates(xer(begun(1, 8, cstr_type=f"CS_{kind}", cstr_date=at(12, 16))))["A1"][1] == finish


def under_way(uid, *inner, resume=4, **fields):
    """Monday and Tuesday are done, and one day remains."""
    progress = {"ActualStart": at(2), "ActualDuration": hours(16), "RemainingDuration": hours(8)}
    when = {"Start": at(2), "Finish": at(resume, 17), "Stop": at(3, 17), "Resume": at(resume)}
    return task(uid, 24, *inner, **progress | when | fields)


@pytest.mark.parametrize(
    ("fields", "start"),
    [
        ({"resume": 11}, at(11)),
        ({"resume": 11, "Resume": None}, at(11)),
        ({"Resume": None, "Finish": None}, at(4)),
        ({"Resume": at(2)}, at(4)),
        (
            {"ActualDuration": None, "RemainingDuration": None, "PercentComplete": 50, "Resume": None},
            at(3, 13),
        ),
    ],
)
def test_where_remaining_work_resumes_in_ms_project(fields, start):
    assert dates(made.project(under_way(1, **fields)))["1"][0] == start


def test_without_dates_remaining_work_waits_for_the_status_date():
    assert dates(made.project(under_way(1, Resume=None, Finish=None), StatusDate=at(9, 17)))["1"][0] == at(10)


def test_a_link_into_begun_work_holds_unless_the_file_overrides_it(caplog):
    first = task(1, 32, Start=at(2), Finish=at(5, 17))
    kept = read(made.project(first, under_way(2, made.link(1), resume=6)))
    assert (kept.activities[1].predecessors, caplog.text) == (("1",), "")
    assert dates(made.project(first, under_way(2, made.link(1))))["2"][0] == at(4)
    assert "own dates override is left out: 2 'Task 2'" in caplog.text


def test_a_link_from_the_start_of_begun_work_counts_from_its_actual_start():
    assert dates(made.project(under_way(1, resume=11), task(2, 8, made.link(1, SS, 24))))["2"][0] == at(5)


def test_finished_work_and_finished_assignments_hold_nobody():
    work = {"Work": hours(24), "ActualWork": hours(16), "RemainingWork": hours(8), "ActualStart": at(2)}
    plan = made.project(
        *(task(1, ActualStart=at(2), ActualFinish=at(2, 17)), under_way(2), under_way(3), under_way(4), ANN),
        assign(1, 1),
        assign(2, 1, **work | {"Work": hours(16), "RemainingWork": hours(0)}),
        assign(3, 1, **work),
        assign(4, 1, Work=hours(24)),
    )
    assert demands(plan) == {("3", "Ann"): [(0, 8, 1)], ("4", "Ann"): [(0, 8, 1)]}


def clash():
    """What remains of task 1 has to wait for Ann until Friday."""
    blocks = [(2, 2, 3, 16), (1, 4, 4, 8)]
    phased = [
        xml("TimephasedData", Type=n, Start=at(a), Finish=at(b, 17), Value=hours(h)) for n, a, b, h in blocks
    ]
    work = {"Work": hours(24), "ActualWork": hours(16), "RemainingWork": hours(8), "ActualStart": at(2)}
    return made.project(
        under_way(1),
        task(2, 16, Start=at(4), Finish=at(5, 17)),
        task(3, 40, made.link(2)),
        ANN,
        assign(1, 1, 1, *phased, Start=at(2), Finish=at(4, 17), Resume=at(4), **work),
        assign(2, 1, Work=hours(16), RemainingWork=hours(16), ActualWork=hours(0)),
        StatusDate=at(3, 17),
    )


def test_an_export_moves_only_the_remaining_work_and_remembers_where_it_was():
    text = export.WRITERS[".xml"](made.solve(clash()))
    again = read(text)
    assert [time.isoformat() for time in again.origin.dates["1"]] == [at(6), at(6, 17)]
    assert again == read(clash())
    assert f"<Start>{at(2)}</Start>\n<Finish>{at(3, 17)}</Finish>" in text
    assert export.WRITERS[".xml"](made.solve(text)) == text


def test_work_under_way_survives_a_new_file():
    text = xer(p6.activity(1, 24), begun(2, 8), begun(3, 8), links=[p6.link(1, 2)], TASKRSRC=[p6.booking(2)])
    for written in (ms_project.dump(read(text)), export.WRITERS[".xml"](made.solve(text))):
        assert made.solve(written).rows() == made.solve(text).rows()
        assert demands(written) == demands(text)


@oracle.needed
def test_mpxj_schedules_retained_logic_alike(tmp_path):
    common = {"target_drtn_hr_cnt": 40, "duration_type": "DT_FixedDrtn", "complete_pct_type": "CP_Drtn"}
    common |= {"status_code": "TK_NotStart"}
    activities = [
        p6.activity(1, 24),
        begun(2, 16, status_code="TK_Active", reend_date=at(13, 16), restart_date=at(12)),
        done(3) | {"status_code": "TK_Complete"},
        p6.activity(4),
        p6.activity(5),
        p6.activity(6),
    ]
    links = [p6.link(1, 2), p6.link(1, 3), p6.link(3, 4), p6.link(2, 5, "SS", 40), p6.link(2, 6, "FF", 8)]
    links = [
        each | {"task_pred_id": number, "proj_id": 1, "pred_proj_id": 1}
        for number, each in enumerate(links, 1)
    ]
    text = xer(*(common | each for each in activities), links=links)
    (path := tmp_path / "plan.xer").write_text(re.sub(r"T(\d\d:\d\d):00", r" \1", text), "cp1252")
    (seen,) = oracle.ask([path])
    assert made.whole_dates(text) == seen["recalculated"]


def test_a_link_from_remaining_work_keeps_its_dates_in_a_new_file():
    links = [p6.link(1, 2), p6.link(2, 3, "SS", 40)]
    text = xer(p6.activity(1, 24), begun(2, 8), p6.activity(3), links=links)
    assert dates(export.WRITERS[".xml"](made.solve(text))) == dates(text)
