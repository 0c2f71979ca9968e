"""Which of a file's projects are scheduled, and by which of Primavera's options."""

from collections import Counter, defaultdict
from datetime import datetime
from typing import NamedTuple

from instances.errors import InputError, suggestion
from instances.formats.plan.fields import Fields
from instances.formats.primavera.tables import Tables
from instances.formats.remarks import Remarks

RETAINED_LOGIC, PROGRESS_OVERRIDE, ACTUAL_DATES = "Retained Logic", "Progress Override", "Actual Dates"
NAMED_AT_MOST = 10


class Project(NamedTuple):
    row: Fields
    name: str
    data_date: datetime
    """Before it no remaining work is scheduled."""
    logic: str
    """What becomes of links where work was done out of sequence."""
    lag_calendar: str
    lags_from_early_start: bool
    """Whether a lag from a start that is past counts on from the remaining work, or from the data date."""
    ignores_other_projects: bool
    linked_only: bool
    """Whether the file has only those of its activities that the exported projects are linked to."""


def chosen(tables: Tables, wanted: tuple[str, ...], remarks: Remarks) -> dict[str, Project]:
    """By the file's keys."""
    rows: dict[str, Fields] = {row.required("proj_id"): row for row in tables["PROJECT"]}
    if not rows:
        raise InputError("the file holds no project")
    if wanted:
        kept = {key: rows[key] for name in wanted for key in _named(name, rows, tables)}
    else:
        kept = _usual(rows, tables, remarks)
    options = {row.text("proj_id"): row for row in tables["SCHEDOPTIONS"]}
    # Projects that are scheduled together share the options of one of them.
    shared = next((options[key] for key in kept if key in options), Fields({}, ""))
    flagged = any(row.text("export_flag") == "Y" for row in rows.values())
    projects = {
        key: _project(row, options.get(key, shared), flagged) for key, row in rows.items() if key in kept
    }
    if not wanted:
        _remark_on_versions(projects, tables, remarks)
    return projects


def _usual(rows: dict[str, Fields], tables: Tables, remarks: Remarks) -> dict[str, Fields]:
    kept = {}
    for key, row in rows.items():
        if row.text("export_flag") == "N" or (row.text("orig_proj_id") and len(rows) > 1):
            remarks.add("baselines, and projects that are only linked to, are left out", repr(_name(row)))
        else:
            kept[key] = row
    if not kept:
        raise InputError("the file holds no project but baselines and linked ones; choose one with --project")
    busy = {row.text("proj_id") for row in tables["TASK"]}
    return {key: row for key, row in kept.items() if key in busy} or kept


def _named(name: str, rows: dict[str, Fields], tables: Tables) -> list[str]:
    """By its Project ID, or else its Project Name, or else its number in the file."""
    titles = {
        row.text("proj_id"): row.text("wbs_name")
        for row in tables["PROJWBS"]
        if row.text("proj_node_flag") == "Y"
    }
    ids = {key: _name(row) for key, row in rows.items()}
    for names in (ids, titles, {key: key for key in rows}):
        for spelt in (str.strip, lambda text: text.strip().casefold()):
            if len(keys := [key for key in rows if key in names and spelt(names[key]) == spelt(name)]) > 1:
                raise InputError(
                    f"several projects are called {name!r}; give --project one of {', '.join(keys)}"
                )
            if keys:
                return keys
    listed = ", ".join(map(repr, list(ids.values())[:NAMED_AT_MOST])) + ", ..." * (len(ids) > NAMED_AT_MOST)
    raise InputError(
        f"--project: the file has no project {name!r}{suggestion(name, ids.values()) or f', only {listed}'}"
    )


def _name(row: Fields) -> str:
    return row.text("proj_short_name") or row.text("proj_id")


def _project(row: Fields, options: Fields, flagged: bool) -> Project:
    dates = [date for key in ("last_recalc_date", "plan_start_date") if (date := row.date(key))]
    if not dates:
        raise row.error("plan_start_date", "a date")
    if options.text("sched_progress_override") == "Y":
        logic = PROGRESS_OVERRIDE
    else:
        logic = ACTUAL_DATES if options.text("sched_retained_logic") == "N" else RETAINED_LOGIC
    return Project(
        row,
        _name(row),
        max(dates),
        logic,
        options.text("sched_calendar_on_relationship_lag"),
        options.text("sched_lag_early_start_flag") != "N",
        options.text("sched_outer_depend_type") == "SD_None",
        flagged and row.text("export_flag") != "Y",
    )


def _remark_on_versions(projects: dict[str, Project], tables: Tables, remarks: Remarks) -> None:
    """Unrelated projects often have the same ids, but then not under the same names."""
    owners: defaultdict[tuple[str, str], dict[str, None]] = defaultdict(dict)
    for row in tables["TASK"]:
        if (key := row.text("proj_id")) in projects and not projects[key].linked_only:
            owners[row.text("task_code"), row.text("task_name")][key] = None
    sizes = Counter(key for keys in owners.values() for key in keys)
    shared = Counter((first, other) for first, *others in owners.values() for other in others)
    for pair, count in shared.items():
        if 2 * count > min(sizes[key] for key in pair):
            remark = (
                "projects with mostly the same activities look like versions of one, not like a portfolio, "
                "so their work counts twice unless --project chooses one"
            )
            remarks.add(remark, " and ".join(repr(projects[key].name) for key in pair))
