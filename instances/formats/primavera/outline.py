"""The rows of a project as MS Project would number them, which are the ids in older results of P6 XML."""

from collections import defaultdict
from collections.abc import Mapping

from instances.formats.plan import Task
from instances.formats.plan.fields import Fields
from instances.formats.primavera.tables import Tables


def row_numbers(tables: Tables, tasks: Mapping[str, Task]) -> dict[str, str | None]:
    """Of the first project: from each number to the task's id, or to None if it is no task."""
    project = next(row for row in [*_exported(tables), *tables["PROJECT"]]).text("proj_id")
    nodes = [r for r in tables["PROJWBS"] if r.text("proj_id") == project and not r.text("proj_node_flag")]
    known = {row.text("wbs_id") for row in nodes}
    below: defaultdict[str, list[Fields]] = defaultdict(list)
    for row in sorted(tables["TASK"], key=lambda row: row.text("task_code")):
        if row.text("proj_id") == project:
            below[row.text("wbs_id") if row.text("wbs_id") in known else ""].append(row)
    for row in sorted(nodes, key=lambda row: (row.number("seq_num"), row.text("wbs_short_name"))):
        below[row.text("parent_wbs_id") if row.text("parent_wbs_id") in known else ""].append(row)
    found: dict[str, str | None] = {}
    waiting = below.pop("", [])[::-1]
    while waiting:
        task = tasks.get(key := (row := waiting.pop()).text("task_id"))
        found[str(len(found) + 1)] = None if task is None else task.id
        if not key:
            waiting += below.pop(row.text("wbs_id"), [])[::-1]
    return found


def _exported(tables: Tables) -> list[Fields]:
    return [row for row in tables["PROJECT"] if row.text("export_flag") != "N"]
