"""P6 XML as the tables of an XER file, which hold the same things under other names."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from xml.etree.ElementTree import Element

from instances.formats.ms_project.document import Record
from instances.formats.plan import Workdays
from instances.formats.primavera import calendars
from instances.formats.primavera.tables import Row, Tables
from instances.formats.remarks import Remarks


def _pairs(text: str, separator: str | None = None) -> dict[str, str]:
    return dict(pair.strip().split("=") for pair in text.split(separator))


_OPTIONS = _pairs("""
        sched_retained_logic=OutOfSequenceScheduleType sched_progress_override=OutOfSequenceScheduleType
        sched_lag_early_start_flag=StartToStartLagCalculationType
        sched_calendar_on_relationship_lag=RelationshipLagCalendar
        sched_outer_depend_type=IgnoreOtherProjectRelationships""")
TABLES = {
    "Calendar": ("CALENDAR", _pairs("clndr_id=ObjectId default_flag=IsDefault")),
    "Project": (
        "PROJECT",
        _pairs("""
        proj_id=ObjectId proj_short_name=Id clndr_id=ActivityDefaultCalendarObjectId
        export_flag=External last_recalc_date=DataDate plan_start_date=PlannedStartDate
        plan_end_date=MustFinishByDate scd_end_date=ScheduledFinishDate"""),
    ),
    "WBS": (
        "PROJWBS",
        _pairs("""
        wbs_id=ObjectId parent_wbs_id=ParentObjectId seq_num=SequenceNumber wbs_short_name=Code
        wbs_name=Name"""),
    ),
    "Resource": (
        "RSRC",
        _pairs("""
        rsrc_id=ObjectId rsrc_name=Name rsrc_short_name=Id rsrc_type=ResourceType
        clndr_id=CalendarObjectId role_id=PrimaryRoleObjectId"""),
    ),
    "Role": ("ROLES", _pairs("role_id=ObjectId role_name=Name role_short_name=Id")),
    "ResourceRole": ("RSRCROLE", _pairs("rsrc_id=ResourceObjectId role_id=RoleObjectId")),
    "ResourceRate": (
        "RSRCRATE",
        _pairs("""
        rsrc_id=ResourceObjectId start_date=EffectiveDate max_qty_per_hr=MaxUnitsPerTime
        shift_period_id=ShiftPeriodObjectId cost_per_qty=PricePerUnit"""),
    ),
    "Activity": (
        "TASK",
        _pairs("""
        task_id=ObjectId task_code=Id task_name=Name task_type=Type wbs_id=WBSObjectId
        clndr_id=CalendarObjectId remain_drtn_hr_cnt=RemainingDuration
        target_drtn_hr_cnt=PlannedDuration act_start_date=ActualStartDate act_end_date=ActualFinishDate
        early_start_date=EarlyStartDate early_end_date=EarlyFinishDate
        restart_date=RemainingEarlyStartDate reend_date=RemainingEarlyFinishDate
        target_start_date=PlannedStartDate target_end_date=PlannedFinishDate suspend_date=SuspendDate
        resume_date=ResumeDate expect_end_date=ExpectedFinishDate
        external_early_start_date=ExternalEarlyStartDate cstr_type=PrimaryConstraintType
        cstr_date=PrimaryConstraintDate cstr_type2=SecondaryConstraintType
        cstr_date2=SecondaryConstraintDate shown_start_date=StartDate shown_end_date=FinishDate
        priority_type=LevelingPriority"""),
    ),
    "Relationship": (
        "TASKPRED",
        _pairs("""
        task_id=SuccessorActivityObjectId pred_task_id=PredecessorActivityObjectId pred_type=Type
        lag_hr_cnt=Lag"""),
    ),
    "ResourceAssignment": (
        "TASKRSRC",
        _pairs("""
        task_id=ActivityObjectId rsrc_id=ResourceObjectId target_qty=PlannedUnits
        remain_qty=RemainingUnits target_qty_per_hr=PlannedUnitsPerTime
        remain_qty_per_hr=RemainingUnitsPerTime relag_drtn_hr_cnt=RemainingLag
        target_lag_drtn_hr_cnt=PlannedLag act_end_date=ActualFinishDate curv_id=ResourceCurveObjectId
        remain_crv=RemainingCurve act_start_date=ActualStartDate restart_date=RemainingStartDate
        reend_date=RemainingFinishDate target_start_date=PlannedStartDate target_end_date=PlannedFinishDate
        shown_start_date=StartDate shown_end_date=FinishDate taskrsrc_id=ObjectId role_id=RoleObjectId
        target_cost=PlannedCost remain_cost=RemainingCost act_reg_cost=ActualRegularCost
        act_ot_cost=ActualOvertimeCost guid=GUID"""),
    ),
    "ActivityExpense": (
        "PROJCOST",
        _pairs(
            "task_id=ActivityObjectId target_cost=PlannedCost remain_cost=RemainingCost act_cost=ActualCost"
        ),
    ),
    "UDFType": ("UDFTYPE", _pairs("udf_type_id=ObjectId table_name=SubjectArea udf_type_label=Title")),
}
"""For each element: its table, and the child that stands for each column. XER has no `shown` dates."""
_USER_VALUE = _pairs("udf_type_id=TypeObjectId udf_text=TextValue")

_FLAG = _pairs("1=Y true=Y 0=N false=N")
CONSTRAINT_NAMES = _pairs(
    """CS_MSO=Start On, CS_MSOA=Start On or After, CS_MSOB=Start On or Before, CS_MEO=Finish On,
    CS_MEOA=Finish On or After, CS_MEOB=Finish On or Before, CS_MANDSTART=Mandatory Start,
    CS_MANDFIN=Mandatory Finish, CS_ALAP=As Late As Possible""",
    ",",
)
_CONSTRAINTS = {name.lower(): code for code, name in CONSTRAINT_NAMES.items()} | {"none": ""}
VALUES = {
    "default_flag": _FLAG,
    "export_flag": _pairs("1=N true=N 0=Y false=Y =Y"),
    "table_name": {"activity": "TASK"},
    "rsrc_type": {"material": "RT_Mat"},
    "priority_type": _pairs("top=PT_Top high=PT_High normal=PT_Normal low=PT_Low lowest=PT_Lowest"),
    "task_type": _pairs(
        """task dependent=TT_Task, resource dependent=TT_Rsrc, level of effort=TT_LOE, wbs summary=TT_WBS,
        start milestone=TT_Mile, finish milestone=TT_FinMile""",
        ",",
    ),
    "cstr_type": _CONSTRAINTS,
    "cstr_type2": _CONSTRAINTS,
    "pred_type": _pairs(
        "finish to start=FS, start to start=SS, finish to finish=FF, start to finish=SF", ","
    ),
    "sched_retained_logic": {"progress override": "N", "actual dates": "N"},
    "sched_progress_override": {"progress override": "Y"},
    "sched_lag_early_start_flag": _FLAG,
    "sched_outer_depend_type": _pairs("1=SD_None true=SD_None"),
    "sched_calendar_on_relationship_lag": _pairs(
        """successor activity calendar=rcal_Successor, project default calendar=rcal_ProjDefault,
        24 hour calendar=rcal_24Hour""",
        ",",
    ),
}
"""What XER writes for each of the words in a column."""


def read(element: Element, remarks: Remarks) -> tuple[Tables, dict[str, Workdays]]:
    root = Record(element, "the file")
    tables: Tables = defaultdict(list)
    records = list(_records(root, ""))
    for record, project in records:
        table, columns = TABLES[record.element.tag]
        tables[table].append(_row(record, columns, proj_id=project))
        if table == "TASK":
            key = record.text("ObjectId")
            tables["UDFVALUE"] += (_row(each, _USER_VALUE, fk_id=key) for each in record.records("UDF"))
        if table == "PROJECT":
            tables["PROJWBS"].append(_row(record, {"wbs_name": "Name"}, proj_id=project, proj_node_flag="Y"))
            # Older versions keep the options in the project itself.
            for options in (record, *record.records("ScheduleOptions")):
                tables["SCHEDOPTIONS"].append(_row(options, _OPTIONS, proj_id=project))
    for baseline in root.records("BaselineProject"):
        remarks.add(
            "baselines, and projects that are only linked to, are left out", repr(baseline.text("Id"))
        )
    return tables, calendars.read_xml(
        (each for each, _ in records if each.element.tag == "Calendar"), remarks
    )


def _records(parent: Record, project: str) -> Iterator[tuple[Record, str]]:
    """Each with the key of its project."""
    for element in (element for element in parent.element if element.tag in TABLES):
        key = element.findtext("ObjectId", "").strip()
        record = Record(
            element,
            f"the {element.tag} with ObjectId {key[:20]}" if key else f"{parent.place}, {element.tag}",
        )
        if element.tag == "Project":
            yield record, record.required("ObjectId")
            yield from _records(record, key)
        else:
            yield record, project or record.text("ProjectObjectId")


def _row(record: Record, columns: Mapping[str, str], **more: str) -> Row:
    values = {column: record.text(tag) for column, tag in columns.items()}
    for column in values.keys() & VALUES.keys():
        values[column] = VALUES[column].get(" ".join(values[column].lower().split()), values[column])
    return Row(more | values, record.place, record.element, columns)
