"""A sheet with a row for each task and resource, as in MS Project's own export.

That export names a task but gives no id, and names repeat. Its rows come in the order of the tasks.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from instances.formats.remarks import Remarks
from instances.formats.tables import amounts
from instances.formats.tables.amounts import Unit
from instances.formats.tables.links import Directory
from instances.formats.tables.resources import Roster, demand_of
from instances.formats.tables.sheets import Cell, folded, quoted
from instances.formats.tables.table import Table
from instances.formats.tables.tasks import Demand, Task
from instances.formats.tables.timeline import Length, Timeline

TOLERANCE = Fraction(1, 50)
"""An export rounds units to whole percents, and work to two decimals."""


class Assignment(NamedTuple):
    task: Cell
    resource: str
    units: Fraction
    work: int | None
    delay: int


class Placed(NamedTuple):
    """An assignment, and the positions of the tasks that it may be meant for, in order."""

    assignment: Assignment
    options: Sequence[int]


def assign(
    table: Table,
    tasks: Sequence[Task],
    directory: Directory,
    roster: Roster,
    timeline: Timeline,
    remarks: Remarks,
) -> None:
    assignments = []
    for row in table.rows:
        named, resource, units, work, delay = (
            table.cell(row, role) for role in ("task", "resource", "units", "work", "delay")
        )
        if not resource.blank and (name := roster.worker(resource.text)):
            amount = Fraction(1) if units.blank else demand_of(units)
            seconds = None if work.blank else timeline.duration(work, Unit("hour")).seconds
            wait = 0 if delay.blank else timeline.duration(delay).seconds
            assignments.append(Assignment(named, name, amount, seconds, wait))
    for assignment, position in _matched(assignments, tasks, directory, remarks):
        task = tasks[position]
        for mode, demands in enumerate(task.demands):
            length = task.lengths[mode] if not task.children else Length(0)
            demands[:] = [
                demand for demand in demands if demand.is_need or demand.resource != assignment.resource
            ]
            demands.append(_demand(assignment, length, task, remarks))


def _demand(assignment: Assignment, length: Length, task: Task, remarks: Remarks) -> Demand:
    _, name, units, work, delay = assignment
    if length.elapsed or not (units and (room := length.seconds - delay) > 0):
        return Demand(name, units)
    needed = room if work is None else work / units
    if needed < room * (1 - TOLERANCE):
        remarks.add("assignments with less work than their task hold only a part of it", quoted(task.id))
        return Demand(name, units, (delay, delay + 60 * -(-needed // 60)))
    if needed > room * (1 + TOLERANCE):
        remarks.add("units that are too few for their work are raised", quoted(task.id))
        units = round(units * needed / room, amounts.DECIMALS)
    return Demand(name, units, (delay, length.seconds) if delay else None)


def _matched(
    assignments: list[Assignment], tasks: Sequence[Task], directory: Directory, remarks: Remarks
) -> list[tuple[Assignment, int]]:
    position = {task: at for at, task in enumerate(tasks)}
    # By name, and by name with each thing that an assignment can tell of its task.
    index: dict[tuple[str, object], list[int]] = {}
    for task in (task for task in tasks if not task.children):
        for clue in {None, task.lengths[0].seconds, *(demand.resource for demand in task.demands[0])}:
            index.setdefault((folded(task.name), clue), []).append(position[task])

    def options(assignment: Assignment, *clues: object) -> Placed:
        cell = assignment.task
        if cell.label not in directory.by_id:
            for clue in (assignment.resource, *clues, None):
                if found := index.get((folded(cell.label), clue)):
                    return Placed(assignment, found)
        return Placed(assignment, [position[directory.get(cell.label, cell)]])

    wide = [options(each) for each in assignments]
    narrow = [options(each, each.work and each.units and each.work / each.units) for each in assignments]
    if found := _in_order(narrow, remarks) or _in_order(wide, remarks):
        return found
    # Someone has sorted the sheet, so only the rows of one name and resource may still be in order.
    groups: dict[tuple[str, str], list[Placed]] = {}
    for placed in narrow:
        groups.setdefault((folded(placed.assignment.task.text), placed.assignment.resource), []).append(
            placed
        )
    for group in groups.values():
        if all(len(placed.options) == 1 for placed in group):
            found += [(assignment, at) for assignment, (at,) in group]
        elif len(group) == len(group[0].options) and (ordered := _in_order(group, remarks)):
            found += ordered
        else:
            cell = group[0].assignment.task
            raise cell.error(f"several tasks are called {quoted(cell.text)}; add a column 'Task ID' here")
    return found


def _in_order(rows: list[Placed], remarks: Remarks) -> list[tuple[Assignment, int]]:
    """Rows matched so that they follow the tasks, and none repeats a resource; nothing if they cannot be."""
    earliest, latest = _sweep(rows, forward=True), _sweep(rows[::-1], forward=False)[::-1]
    found, last = [], -1
    for (assignment, options), first, final in zip(rows, earliest, latest, strict=False):
        # Where there is room, each of the tasks that share a name gets someone.
        last = final if last == final else options[bisect_right(options, last)]
        found.append((assignment, last))
        if first != final:
            kind = "guessed which task of that name an assignment is for (a column 'Task ID' would tell)"
            remarks.add(kind, f"{quoted(assignment.task.text)} ({assignment.task.place})")
    return found


def _sweep(rows: list[Placed], *, forward: bool) -> list[int]:
    """Each row takes the first task that it can, in this direction."""
    found: list[int] = []
    busy: set[str] = set()
    for assignment, options in rows:
        taken = assignment.resource in busy
        if not found:
            at = 0 if forward else len(options) - 1
        elif forward:
            at = bisect_left(options, found[-1] + taken)
        else:
            at = bisect_right(options, found[-1] - taken) - 1
        if not 0 <= at < len(options):
            return []
        if found[-1:] != [options[at]]:
            busy.clear()
        found.append(options[at])
        busy.add(assignment.resource)
    return found
