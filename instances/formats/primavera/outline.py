"""Primavera's work breakdown structure."""

from collections import defaultdict
from collections.abc import Iterator, Mapping

from instances.formats.plan import Task, distinct
from instances.formats.plan.document import Heading, Wbs
from instances.formats.primavera.tables import Row, Tables

MOST_LEVELS = 50
"""Primavera's own limit."""


def wbs(tables: Tables, tasks: Mapping[str, Task]) -> Wbs:
    """`tasks` is by the file's keys. A project is a heading only if there are several."""
    owners = {row.text("proj_id") for row in tables["TASK"] if row.text("task_id") in tasks}
    titles = {row.text("proj_id"): row.text("wbs_name") for row in tables["PROJWBS"] if _is_top(row)}
    found, taken = {}, dict[str, None]()

    def heading(code: str, name: str, key: str) -> tuple[Heading, ...]:
        taken[code := distinct(code, key, taken)] = None
        return (Heading(code, name or None),)

    for project in (row for row in tables["PROJECT"] if row.text("proj_id") in owners):
        key = project.text("proj_id")
        code = project.text("proj_short_name") or key
        paths = [heading(code, titles.get(key, ""), key) if len(owners) > 1 else ()]
        for depth, row in _rows(tables, key):
            above = paths[depth]
            if row.text("task_id") in tasks:
                found[tasks[row.text("task_id")].id] = above
            elif not row.text("task_id"):
                parts = [*(each.id for each in above[-1:]), row.text("wbs_short_name") or row.text("wbs_id")]
                own = heading(".".join(parts), row.text("wbs_name"), row.text("wbs_id"))
                paths[depth + 1 :] = [(above + own)[:MOST_LEVELS]]
    return found


def row_numbers(tables: Tables, tasks: Mapping[str, Task]) -> dict[str, str | None]:
    """The first project's rows as MS Project would number them, which are the ids in older results of P6 XML.

    From each number to the task's id, or to None if it is no task.
    """
    exported = [row for row in tables["PROJECT"] if row.text("export_flag") != "N"]
    rows = _rows(tables, (exported or tables["PROJECT"])[0].text("proj_id"))
    found = (tasks.get(row.text("task_id")) for _, row in rows)
    return {str(number): task.id if task else None for number, task in enumerate(found, 1)}


def _rows(tables: Tables, project: str) -> Iterator[tuple[int, Row]]:
    """Its activities and WBS elements from top to bottom, each with its depth."""
    nodes = [row for row in tables["PROJWBS"] if row.text("proj_id") == project and not _is_top(row)]
    known = {row.text("wbs_id") for row in nodes}
    below: defaultdict[str, list[Row]] = defaultdict(list)
    for row in sorted(tables["TASK"], key=lambda row: row.text("task_code")):
        if row.text("proj_id") == project:
            below[row.text("wbs_id") if row.text("wbs_id") in known else ""].append(row)
    for row in sorted(nodes, key=lambda row: (row.number("seq_num"), row.text("wbs_short_name"))):
        below[row.text("parent_wbs_id") if row.text("parent_wbs_id") in known else ""].append(row)
    waiting = [(0, row) for row in below.pop("", [])[::-1]]
    while waiting:
        depth, row = waiting.pop()
        yield depth, row
        if not row.text("task_id"):
            waiting += ((depth + 1, each) for each in below.pop(row.text("wbs_id"), [])[::-1])


def _is_top(row: Row) -> bool:
    return row.text("proj_node_flag") == "Y"
