"""The columns and settings that bind nothing: due dates, weights, costs, ranges and the objective.

A cell of theirs that cannot be read is only a warning, until something asks for what it holds.
"""

import re
from collections.abc import Sequence
from typing import Any

from instances.errors import InputError, located, suggestion
from instances.formats.remarks import Remarks
from instances.formats.tables import headings, money
from instances.formats.tables.settings import Settings
from instances.formats.tables.sheets import Cell, Row, quoted
from instances.formats.tables.table import Table
from instances.formats.tables.tasks import Spread, Task
from instances.formats.tables.timeline import Timeline
from instances.model.changes import Changes
from instances.model.objective import DEFAULT, TERMS, Levels, levels

DUE_TERMS = ("tardiness", "earliness")
WEIGHED = (*DUE_TERMS, "shift")


def objective(settings: Settings) -> Levels:
    """A row `Objective` may also say in prose what the project is for."""
    if not (cells := settings.given.get("objective")):
        return DEFAULT
    text = ",".join(cell.raw for cell in cells).replace(";", ",")
    words = [each.strip().lower() for each in re.split("[+,]", text)]
    if any(" " in each for each in words) or not any(suggestion(each, TERMS) for each in words):
        return DEFAULT
    with located(cells[0].place):
        return levels(text)


def find_due_dates(table: Table, stated: Levels, changes: Changes) -> None:
    """A column `Due` is a deadline, unless another one is, or the objective needs it as a due date."""
    if table.has("due"):
        return
    terms = {term for level in (*stated, *levels(changes.objective or DEFAULT)) for term in level}
    for column in (column for column in table.titles if column in table.filled):
        heading = headings.of_task(table.titles[column])
        if not (heading and heading.role == "deadline" and headings.is_due(table.titles[column])):
            continue
        if column in table.others() or (column in table.columns.get("deadline", ()) and terms & {*DUE_TERMS}):
            table.columns["deadline"] = [c for c in table.columns.get("deadline", ()) if c != column]
            table.columns["due"], table.headings["due"] = [column], heading
            return


def fill(tasks: Sequence[Task], table: Table, timeline: Timeline, remarks: Remarks) -> None:
    if not any(map(table.has, headings.ASIDE - {"figure"})):
        return
    for task in tasks:
        with remarks.forgiving(*DUE_TERMS):
            task.due = timeline.time(task.cell(table, "due"), end=True, unit=table.unit("due"))
        with remarks.forgiving("shift"):
            task.baseline = timeline.time(
                task.cell(table, "previous start"), unit=table.unit("previous start")
            )
        for term in WEIGHED:
            with remarks.forgiving(term):
                if not (cell := task.cell(table, f"{term} weight")).blank:
                    task.weights[f"{term}_weight"] = money.amount(cell, "a weight")
        for mode, row in enumerate([] if task.children else task.rows):
            with remarks.forgiving("cost"):
                if not (cell := table.cell(row, "cost")).blank:
                    task.costs[mode] = money.amount(cell, "a cost")
            with remarks.forgiving("range"):
                if spread := _spread(task, row, task.lengths[mode].seconds, table, timeline):
                    task.spreads[mode] = spread


def of_project(settings: Settings, timeline: Timeline, period: int, remarks: Remarks) -> dict[str, Any]:
    """As `Instance` takes them."""
    keys: dict[str, Any] = {"objective": objective(settings)}
    for role, unit in money.RATES.items():
        with remarks.forgiving("cost"):
            if (cell := settings.one(role)) and not cell.blank:
                keys["cost_per_period"] = money.rate(cell, unit).per_second(timeline) * period
    return keys


def _spread(task: Task, row: Row, duration: int, table: Table, timeline: Timeline) -> Spread | None:
    cells: dict[str, Cell] = {role: table.cell(row, role) for role in ("optimistic", "pessimistic")}
    if all(cell.blank for cell in cells.values()):
        return None
    low, high = (
        duration if cell.blank else timeline.duration(cell, table.unit(role)).seconds
        for role, cell in cells.items()
    )
    if not low <= duration <= high:
        ends = " to ".join(quoted(cell.text) for cell in cells.values())
        raise InputError(
            f"{row.place}: the range of task {quoted(task.id)}, from {ends}, leaves out its duration; "
            "give the most likely duration, with an optimistic one below it and a pessimistic one above"
        )
    return Spread(low, duration, high)
