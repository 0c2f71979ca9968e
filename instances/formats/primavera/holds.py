"""The fields that hold an activity at its levelled start, and the way back to what the planner had."""

from datetime import datetime

from instances.formats.plan import memo
from instances.formats.plan.fields import Fields
from instances.formats.plan.memo import Memo
from instances.formats.primavera.activities import CONSTRAINTS, RELATIONS
from instances.formats.primavera.tables import Row, Tables

Values = dict[str, datetime | str | None]

PRIMARY, SECONDARY = CONSTRAINTS
CONSTRAINT = (*PRIMARY, *SECONDARY)
PAUSE = ("suspend_date", "resume_date")
"""Primavera heeds no constraint on a start that is past, so these hold what remains of begun work."""
EARLIEST = {"S": "CS_MSOA", "F": "CS_MEOA"}
LATEST = {"S": "CS_MSOB", "F": "CS_MEOB"}


def values(row: Fields, columns: tuple[str, ...]) -> Values:
    return {key: row.date(key) if "date" in key else row.text(key) or None for key in columns}


def latest_dates(row: Fields) -> list[tuple[str, datetime | None]]:
    """The halves of its constraints that a later start does not make void."""
    found = [(RELATIONS.get(row.text(kind)), row.date(when)) for kind, when in CONSTRAINTS]
    return [(LATEST[relation[0]], date) for relation, date in found if relation and relation[1] != ">="]


def constraint(row: Fields, kind: str, date: datetime) -> Values:
    """A latest date becomes the secondary constraint, and so still counts in the float."""
    return dict(zip(CONSTRAINT, (kind, date, *next(iter(latest_dates(row)), (None, None))), strict=True))


def pause(row: Fields, start: datetime, data_date: datetime) -> Values:
    """From the data date, unless it is suspended already. Primavera has one suspension to an activity."""
    suspended, resumed = row.date("suspend_date"), row.date("resume_date")
    if suspended is None or (resumed is not None and resumed <= data_date):
        suspended = max(data_date, row.date("act_start_date") or data_date)
    return dict(zip(PAUSE, (suspended, start), strict=True))


def field(tables: Tables) -> str | None:
    """The key of the user-defined field that has the memos."""
    ours = (row for row in tables["UDFTYPE"] if row.text("udf_type_label") == memo.TITLE)
    return next((row.text("udf_type_id") for row in ours if row.text("table_name") == "TASK"), None)


def memo_rows(tables: Tables) -> dict[str, Row]:
    """By the keys of their activities."""
    key = field(tables)
    return {row.text("fk_id"): row for row in tables["UDFVALUE"] if row.text("udf_type_id") == key}


def stated(row: Row, note: Memo, data_date: datetime) -> Row:
    """The activity without our hold, except where the planner has changed that since."""
    columns = next((each for each in (CONSTRAINT, PAUSE) if len(each) == len(note.constraint)), ())
    former = dict(zip(columns, note.constraint, strict=False))
    before = row.changed(former)
    if columns == PAUSE:
        # Once the data date has passed it, the suspension is part of the record.
        return before if note.is_ours(row.date("resume_date")) and note.levelled > data_date else row
    if not (columns and row.text("cstr_type") in EARLIEST.values() and note.is_ours(row.date("cstr_date"))):
        return row
    ours = constraint(before, row.text("cstr_type"), note.levelled)
    if values(row, SECONDARY) == {key: ours[key] for key in SECONDARY}:
        return before
    # The latest date is now the planner's secondary constraint, so only an earliest one comes back.
    earliest = [pair for pair in CONSTRAINTS if RELATIONS.get(former[pair[0]], ("", ""))[1] == ">="]
    words = [former[key] for key in earliest[0]] if earliest else ["", ""]
    return row.changed(dict(zip(PRIMARY, words, strict=True)))
