"""A result in the XER, P6 XML or GanttProject file that the plan came from."""

import random
import re
from collections import defaultdict
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import pytest

from cpsolver.results import export
from instances.errors import InputError
from instances.formats import parse
from instances.model.changes import Changes, with_reading
from tests.instances.formats.plans import made, oracle
from tests.instances.formats.plans import test_gantt_project as gan
from tests.instances.formats.plans import test_p6_xml as p6_xml
from tests.instances.formats.plans import test_primavera as p6
from tests.instances.formats.plans import test_progress as progress
from tests.instances.formats.plans.made import at, dates, read
from tests.instances.formats.plans.test_against_mpxj import differences

CONSTRAINT = ("cstr_type", "cstr_date", "cstr_type2", "cstr_date2")


def levelled(plan, extension=".xer", **options):
    return export.WRITERS[extension](made.solve(plan, **options))


def stamp(day, hour=8):
    return at(day, hour)[:16].replace("T", " ")


def tables(data):
    found, name, columns = defaultdict(list), None, None
    for mark, *cells in (line.split("\t") for line in data.decode().splitlines()):
        if mark == "%T":
            name = cells[0]
        elif mark == "%F":
            columns = cells
        elif mark == "%R":
            found[name].append(dict(zip(columns, cells, strict=True)))
    return found


def cells(row, *columns):
    return [row.get(column, "") for column in columns]


def dated(key, first, last, **fields):
    own = {f"{kind}_start_date": stamp(first) for kind in ("early", "target")}
    own |= {f"{kind}_end_date": stamp(last, 16) for kind in ("early", "target")}
    own |= {"restart_date": stamp(first), "reend_date": stamp(last, 16)} | dict.fromkeys(CONSTRAINT, "")
    return p6.activity(key, 8 * (last - first + 1), **own | fields)


def xer(*more, tables=(), **fields):
    """Zoë's A2 waits until Tuesday, since more depends on her A1. A4 follows it."""
    activities = dated(1, 2, 2), dated(2, 2, 2, **fields), dated(3, 3, 5), dated(4, 3, 3)
    half = {"restart_date": stamp(2, 12), "reend_date": stamp(2, 16), "relag_drtn_hr_cnt": 4}
    usual = {
        "TASKPRED": [p6.link(1, 3), p6.link(2, 4)],
        "TASKRSRC": [p6.booking(1), p6.booking(2, resource=2) | half, p6.booking(2)],
    }
    return p6.plan(*activities, *more, **usual | dict(tables))


def pmxml(**fields):
    own = {"Name": "Крыша", "StartDate": at(2), "PlannedStartDate": at(2), "PlannedFinishDate": at(2, 16)}
    activities = p6_xml.activity(1), p6_xml.activity(2, **own | fields), p6_xml.activity(3, 24)
    parts = *activities, p6_xml.link(1, 3), p6_xml.booking(1), p6_xml.booking(2)
    return p6_xml.plan(p6_xml.project(*parts)).replace("><", ">\r\n<")


def barn(*inner, duration=1, **fields):
    """Ann's second task waits until Wednesday, since more depends on her first."""
    tasks = gan.task(0, 2, 2, gan.depend(2)), gan.task(1, 2, duration, *inner, **fields), gan.task(2, 4, 3)
    return gan.project(*tasks, gan.ANN, gan.allocate(0), gan.allocate(1)).replace("><", ">\r\n<")


def attributes(data, number):
    return ElementTree.fromstring(data).find(f".//task[@id='{number}']").attrib


PLANS = {".xer": (xer(), "Zoë"), ".pmxml": (pmxml(), "Zoë"), ".gan": (barn(name="Крыша"), "Ann")}


def test_only_an_activity_that_would_slip_back_gets_a_constraint():
    found = tables(levelled(xer(tables={"PROJECT": [p6.project(scd_end_date=stamp(9))]})))
    shown = ("early_start_date", "restart_date", "target_end_date", "cstr_type", "cstr_date")
    assert [cells(row, *shown) for row in found["TASK"][1::2]] == [
        [stamp(3), stamp(3), stamp(3, 16), "CS_MSOA", stamp(3)],
        [stamp(4), stamp(4), stamp(4, 16), "", ""],
    ]
    assert cells(found["TASKRSRC"][1], "restart_date", "reend_date") == [stamp(3, 12), stamp(3, 16)]
    assert found["PROJECT"][0]["scd_end_date"] == stamp(5, 16)


@pytest.mark.parametrize("encoding", ["cp1252", "utf-8-sig", "utf-16", "utf-16-be"])
@pytest.mark.parametrize("newline", ["\r\n", "\n", "\r"])
def test_every_other_byte_of_an_xer_stays(encoding, newline):
    text = xer(task_name='Café ""2"" ', tables={"MINE": [{"note": " ä\x7f"}]}).replace("\r\n", newline)
    old, new = text.split(newline), levelled(text.encode(encoding)).decode(encoding).split(newline)
    assert [line.split("\t")[1] for line in old if line not in new] == ["2", "2", "4"]
    added = [line.split("\t")[:2] for line in new if line not in old]
    assert [cell for mark, cell in added if mark == "%T"] == ["UDFTYPE", "UDFVALUE"]
    assert len(new) == len(old) + 3 + 4
    assert sum('\tCafé ""2"" ' in line for line in new) == 1


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1251", "shift_jis"])
@pytest.mark.parametrize("extension", [".pmxml", ".gan"])
def test_every_other_byte_of_xml_stays(extension, encoding):
    odd = "<!-- <task> -->\r\n<mine  a = '>' ><![CDATA[<b>]]>&#x41;<?pi ?></mine >\r\n"
    head, _, last = PLANS[extension][0].replace("ë", "e").replace("?>\n", "?>\r\n").rpartition("</")
    text = f"{head}{odd}</{last}\r\n<!-- end -->".replace("UTF-8", encoding.removesuffix("-sig"))
    new = levelled(text.encode(encoding), extension).decode(encoding)
    assert odd in new
    assert "Крыша" in new
    assert "\n" not in new.replace("\r\n", "")
    gone = {re.match(r"</?(\w+)", line)[1] for line in text.split("\r\n") if line not in new}
    assert gone == (
        {"task"} if extension == ".gan" else {"StartDate", "PlannedFinishDate", "PlannedStartDate"}
    )


@pytest.mark.parametrize("extension", PLANS)
def test_a_plan_in_which_nothing_moves_comes_back_as_it_was(extension):
    text = PLANS[extension][0]
    if extension == ".pmxml":
        text = p6_xml.plan(
            p6_xml.project(p6_xml.activity(1, PlannedStartDate=at(2), PlannedFinishDate=at(2, 16)))
        )
    assert levelled(text, extension, unlimited=True) == text.encode()


@pytest.mark.parametrize("extension", PLANS)
def test_another_solve_starts_from_the_planners_own_file(extension, caplog):
    text, person = PLANS[extension]
    once = levelled(text, extension)
    assert read(once) == read(text)
    assert "an export with levelled dates" in caplog.text
    assert {key: [t.isoformat() for t in pair] for key, pair in read(once).origin.dates.items()} == dates(
        text
    )
    assert levelled(levelled(once, extension), extension) == levelled(once, extension)
    relieved = levelled(once, extension, capacity={person: 2})
    assert "give --capacity again" in caplog.text
    assert read(relieved).comparison.different == 0
    assert not re.search(b"CS_MSOA|On or After|v1; levelled to [^;]+; start was 2", relieved)


@pytest.mark.parametrize(
    ("own", "secondary"),
    [
        (["CS_MSOA", stamp(2), "CS_MSOB", stamp(9)], ["CS_MSOB", stamp(9)]),
        (["CS_MEOB", stamp(9), "", ""], ["CS_MEOB", stamp(9)]),
        (["CS_MEOB", stamp(9), "CS_MSOA", stamp(2)], ["CS_MEOB", stamp(9)]),
    ],
)
def test_a_latest_date_stays_beside_the_hold_and_all_come_back(own, secondary):
    text = xer(**dict(zip(CONSTRAINT, own, strict=True)))
    once = levelled(text)
    assert cells(tables(once)["TASK"][1], *CONSTRAINT) == ["CS_MSOA", stamp(3), *secondary]
    assert read(once) == read(text)
    assert levelled(once) == once
    assert cells(tables(levelled(once, unlimited=True))["TASK"][1], *CONSTRAINT) == own


@pytest.mark.parametrize(
    ("links", "constraints"),
    [([(2, 4)], ["CS_ALAP", "CS_MSOA"]), ([(2, 4), (3, 4)], ["CS_MSOA", ""]), ([], ["CS_MSOA", ""])],
)
def test_as_late_as_possible_stays_where_a_successor_leaves_no_float(links, constraints):
    text = xer(cstr_type="CS_ALAP", tables={"TASKPRED": [p6.link(*ends) for ends in [(1, 3), *links]]})
    once = levelled(text)
    assert [row["cstr_type"] for row in tables(once)["TASK"][1::2]] == constraints
    assert read(once) == read(text)
    assert read(once).origin.as_late == {"A2"}


def test_what_the_planner_changes_after_levelling_counts():
    once = levelled(xer(cstr_type="CS_MEOB", cstr_date=stamp(20))).decode()
    assert dates(once.replace(f"CS_MSOA\t{stamp(3)}", f"CS_MSOA\t{stamp(10)}"))["A2"][0] == at(10)
    sooner = dates(
        once.replace(f"CS_MEOB\t{stamp(20)}", f"CS_MEOB\t{stamp(2, 16)}").replace(stamp(3, 16), "")
    )
    assert sooner["A2"][0] == at(2)
    moved = levelled(barn(), ".gan").replace(
        b'start="2026-03-04" duration="1"', b'start="2026-03-11" duration="1"'
    )
    assert gan.days(moved)[1] == (11, 11)


def test_fields_of_the_planners_own_are_left_alone():
    mine = {
        "UDFTYPE": [{"udf_type_id": 7, "table_name": "TASK", "udf_type_label": "Mine"}],
        "UDFVALUE": [{"udf_type_id": 7, "fk_id": 2, "udf_number": 3}],
    }
    found = tables(levelled(xer(tables=mine)))
    assert [row["udf_type_id"] for row in found["UDFTYPE"]] == ["7", "8"]
    assert [cells(row, "udf_type_id", "fk_id", "udf_number") for row in found["UDFVALUE"]] == [
        ["7", "2", "3"],
        ["8", "2", ""],
        ["8", "4", ""],
    ]
    column = '<taskproperties><taskproperty id="tpc0" name="Mine"/></taskproperties><task '
    text = barn('<customproperty taskproperty-id="tpc0" value="x"/>').replace("<task ", column, 1)
    values = ElementTree.fromstring(levelled(text, ".gan")).iter("customproperty")
    assert [(each.get("taskproperty-id"), each.get("value")[:2]) for each in values] == [
        ("tpc0", "x"),
        ("tpc1", "v1"),
    ]


def test_a_finish_milestone_is_held_by_its_finish():
    end = dated(5, 3, 2, task_type="TT_FinMile", cstr_type="CS_ALAP")
    row = tables(levelled(xer(end, tables={"TASKPRED": [p6.link(1, 3), p6.link(2, 4), p6.link(2, 5)]})))[
        "TASK"
    ][4]
    assert cells(row, "cstr_type", "cstr_date") == ["CS_MEOA", stamp(3, 16)]


@pytest.mark.parametrize("earlier", [{}, {"suspend_date": stamp(4), "resume_date": stamp(5)}])
def test_work_under_way_that_waits_is_suspended(earlier, caplog):
    activities = p6.activity(1), progress.begun(2, 8, **earlier), p6.activity(3, 24), p6.activity(4)
    text = progress.xer(
        *activities, links=[p6.link(1, 3), p6.link(2, 4)], TASKRSRC=[p6.booking(1), p6.booking(2)]
    )
    once = levelled(text)
    rows = tables(once)["TASK"]
    assert cells(rows[1], "act_start_date", "suspend_date", "resume_date") == [at(3), stamp(9), stamp(10)]
    assert ("replaces an earlier suspension" in caplog.text) == bool(earlier)
    assert rows[3]["cstr_date"] == stamp(11)
    assert read(once) == read(text)
    relieved = tables(levelled(once, unlimited=True))["TASK"][1]
    assert cells(relieved, "suspend_date", "resume_date") == cells(earlier, "suspend_date", "resume_date")


def test_only_the_chosen_project_changes():
    others = dated(8, 2, 2, proj_id=2), dated(9, 2, 2, proj_id=2)
    text = xer(*others, tables={"PROJECT": [p6.project(), p6.project(2)]}).encode()
    rows = tables(levelled(parse(text, "plan", with_reading(Changes(), project="P1"))))["TASK"]
    assert (rows[1]["cstr_type"], rows[4:]) == ("CS_MSOA", tables(text)["TASK"][4:])


def test_dates_that_only_primavera_can_give_are_named(caplog):
    levelled(xer(dated(5, 2, 3, task_type="TT_LOE"), expect_end_date=stamp(9, 16)))
    assert "keep their old dates until you schedule it: A5" in caplog.text
    assert "another duration for a moved activity: A2" in caplog.text


def test_an_expected_finish_moves_with_its_activity():
    once = levelled(xer(expect_end_date=stamp(2, 16)))
    assert tables(once)["TASK"][1]["expect_end_date"] == stamp(3, 16)
    assert tables(levelled(once, unlimited=True))["TASK"][1]["expect_end_date"] == stamp(2, 16)


def test_p6_xml_keeps_to_its_schema():
    instance = 'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xmlns='
    text = pmxml(PrimaryConstraintType="", Spread="").replace("xmlns=", instance)
    text = text.replace(
        "<PrimaryConstraintType>\r\n</PrimaryConstraintType>", '<PrimaryConstraintType xsi:nil="true" />'
    )
    once = levelled(text, ".p6.xml")
    assert b"<PrimaryConstraintType>Start On or After</PrimaryConstraintType>" in once
    root = ElementTree.fromstring(once)
    assert root[0].findtext("{*}ObjectId") == root.findtext(".//{*}UDF/{*}TypeObjectId")
    assert [child.tag.partition("}")[2] for child in root.findall(".//{*}Activity")[1]][-2:] == [
        "UDF",
        "Spread",
    ]
    assert b'<PrimaryConstraintType xsi:nil="true">' in levelled(once, ".p6.xml", unlimited=True)


def test_a_task_that_a_strong_link_would_pull_back_gets_an_earliest_begin():
    tasks = gan.task(0, 2, 1, gan.depend(1), gan.depend(2)), gan.task(1, 3, 2, gan.depend(3))
    later = gan.task(9, 3, 1, gan.task(2, 3, 1, thirdDate=gan.day(1), thirdDate_constraint=0))
    text = gan.project(*tasks, later, gan.task(3, 5, 3), gan.ANN, gan.allocate(1), gan.allocate(2))
    once = levelled(text, ".gan")
    assert cells(attributes(once, 2), "start", "thirdDate", "thirdDate-constraint") == [
        gan.day(5),
        gan.day(5),
        "1",
    ]
    assert (attributes(once, 9)["start"], attributes(once, 3)) == (gan.day(5), attributes(text, 3))
    relieved = levelled(once, ".gan", unlimited=True)
    assert [attributes(relieved, n) for n in (2, 9)] == [attributes(text, n) for n in (2, 9)]


@pytest.mark.parametrize(
    ("text", "start", "duration"),
    [
        (barn(duration=2, complete=50), 2, "3"),
        (
            barn(duration=2).replace(
                "<vacations>", '<vacations><vacation start="2026-03-05" end="2026-03-06" resourceid="0"/>'
            ),
            4,
            "3",
        ),
    ],
)
def test_a_task_that_pauses_gets_longer(text, start, duration, caplog):
    once = levelled(text, ".gan")
    assert cells(attributes(once, 1), "start", "duration") == [gan.day(start), duration]
    assert "includes the days that it waits" in caplog.text
    assert read(once) == read(text)
    assert levelled(once, ".gan") == once


@pytest.mark.parametrize("seed", range(8))
def test_ganttprojects_rules_give_our_dates(seed):
    """With the memos made unknown, the reader follows the file as GanttProject would."""
    rng, tasks = random.Random(seed), []
    for number in range(8):
        after = rng.sample(range(number + 1, 8), min(7 - number, rng.randrange(3)))
        links = [
            gan.depend(n, rng.randint(1, 4), rng.choice([0, 0, 2]), rng.choice(["Strong", "Rubber"]))
            for n in after
        ]
        tasks.append(gan.task(number, rng.randint(2, 5), rng.choice([1, 2, 4]), *links))
    result = made.solve(
        gan.project(*tasks, gan.ANN, *map(gan.allocate, rng.sample(range(8), 5)), gan.marked(10))
    )
    assert dates(result) != dates(result.instance, unlimited=True)
    assert dates(export.WRITERS[".gan"](result).replace(b"v1; ", b""), unlimited=True) == dates(result)


WORK = {p6: ("target_qty", "remain_qty"), p6_xml: ("PlannedUnits", "RemainingUnits", "AtCompletionUnits")}
WORKED = {p6: ("act_reg_qty", "act_ot_qty"), p6_xml: ("ActualUnits",)}


AS_LATE = {p6: {"cstr_type": "CS_ALAP"}, p6_xml: {"PrimaryConstraintType": "As Late As Possible"}}


def at_random(seed, form):
    rng, activities, links, bookings = random.Random(seed), [], [], []
    for key in range(1, 11):
        hours, kind = rng.choice([4, 8, 20]), rng.choice(["FS", "FS", "SS", "FF"])
        before, lag = rng.randrange(key), rng.choice([0, 0, 6])
        if form is p6:
            more = {"target_drtn_hr_cnt": hours, "wbs_id": 1}
        else:
            names = {"F": "Finish", "S": "Start"}
            more, kind = {"PlannedDuration": hours}, f"{names[kind[0]]} to {names[kind[1]]}"
        more |= AS_LATE[form] if (seed + key) % 3 == 0 and seed % 2 else {}
        activities.append(form.activity(key, hours, **more))
        links += [form.link(before, key, kind, lag)] * bool(before)
        work = dict.fromkeys(WORK[form], hours) | dict.fromkeys(WORKED[form], 0)
        bookings += [p6.booking(key) | work if form is p6 else form.booking(key, **work)] * (key % 3 > 0)
    if form is p6:
        links = [
            each | {"task_pred_id": n, "proj_id": 1, "pred_proj_id": 1} for n, each in enumerate(links, 1)
        ]
        bookings = [each | {"taskrsrc_id": n, "proj_id": 1} for n, each in enumerate(bookings, 1)]
        wbs = [{"wbs_id": 1, "proj_id": 1, "proj_node_flag": "Y", "wbs_name": "All", "seq_num": 1}]
        projects = [p6.project(export_flag="Y", plan_start_date=stamp(2))]
        return p6.plan(*activities, PROJECT=projects, PROJWBS=wbs, TASKPRED=links, TASKRSRC=bookings)
    return p6_xml.plan(p6_xml.project(*activities, *links, *bookings)).replace("<WorkTime/>", "")


@oracle.needed
def test_mpxjs_model_of_primavera_keeps_our_dates(tmp_path):
    results = {}
    for seed in range(6):
        for extension, form in ((".xer", p6), (".pmxml", p6_xml)):
            results[path := tmp_path / f"{seed}{extension}"] = made.solve(at_random(seed, form))
            export.save(results[path], path)
    for (path, result), seen in zip(results.items(), oracle.ask(results), strict=True):
        assert dates(result) != dates(result.instance, unlimited=True)
        assert differences(result.instance, dates(result), seen["recalculated"]) == {}, path.name
        assert any(memo.startswith("v1; ") for memo in seen["memos"]), path.name


@pytest.mark.parametrize("extension", [".xer", ".p6.xml", ".gan"])
def test_a_plan_of_another_format_is_refused_before_the_solve(extension, command, monkeypatch):
    monkeypatch.delattr("cpsolver.solving.solver.solve")
    Path("plan").write_text(made.project(made.task(1)))
    code, _, err = command("solve", "plan", "-o", f"levelled{extension}")
    assert (code, list(Path().iterdir())) == (2, [Path("plan")])
    assert "Save it as .xml" in err


def test_xml_is_ms_projects_unless_the_name_says_primavera(command):
    Path("plan.xml").write_text(pmxml(), "utf-8")
    assert ".p6.xml" in command("solve", "plan.xml", "--method", "cpsat", "-o", "levelled.xml").err
    assert command("solve", "plan.xml", "--method", "cpsat", "-o", "Levelled.P6.xml").code == 0
    roots = [ElementTree.parse(name).getroot().tag for name in ("levelled.xml", "Levelled.P6.xml")]
    assert [tag.partition("}")[2] for tag in roots] == ["Project", "APIBusinessObjects"]


def test_a_project_that_was_changed_gives_only_its_dates(caplog):
    original = read(xer())
    later = replace(original.activities[3], release=10**3)
    levelled(replace(original, activities=(*original.activities[:3], later)))
    assert "only its dates are saved" in caplog.text
    with pytest.raises(InputError, match="no longer has the tasks of its file"):
        levelled(replace(original, activities=original.activities[:3]))
