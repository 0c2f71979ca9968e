"""A task's durations, the dates that bind it, and the dates that the table had planned for it."""

from statistics import median

from instances.formats.remarks import Remarks
from instances.formats.tables import headings
from instances.formats.tables.sheets import YES, Row, quoted, word
from instances.formats.tables.table import Table
from instances.formats.tables.tasks import Task
from instances.formats.tables.timeline import Length, Timeline
from instances.model.calendars import DAY

BINDING = ("release", "deadline", "pinned")
CONSTRAINTS = headings.indexed(
    {
        "release": "start no earlier than, snet, anfang nicht früher als, début au plus tôt le",
        "deadline": "finish no later than, fnlt, ende nicht später als, fin au plus tard le",
        "pinned": "must start on, mso, muss anfangen am, doit commencer le",
        "none": "as soon as possible, asap, so früh wie möglich, dès que possible",
    }
)


def fill(tasks: list[Task], table: Table, timeline: Timeline, remarks: Remarks) -> None:
    # A start that only some tasks have, with no finishes, is no earlier plan: someone has set it.
    work = [task for task in tasks if not task.children]
    starts_bind = not table.has("finish") and any(task.cell(table, "start").blank for task in work)
    is_chosen = any(table.has(role) and table.columns[role] == table.columns.get("start") for role in BINDING)
    starts_bind &= not is_chosen
    if table.has("start") and starts_bind:
        remarks.add(f"the column {table.title(table.columns['start'][0])} pins the tasks that have a start")
    elif table.has("start") and not is_chosen:
        for task in work:
            task.cause = (
                f"a table's starts bind only with {headings.flag('release', table.title_of('start'))}"
            )
    for task in tasks:
        _bind(task, table, timeline, remarks)
        if starts_bind and task.pinned is None:
            task.pinned = timeline.time(task.cell(table, "start"))
        if task.pinned is not None and task.pinned < 0:
            raise task.error("is pinned before the project's start")
        task.lengths = [
            length for row in task.rows if (length := _length(task, row, table, timeline, remarks))
        ]
    for task in work:
        task.dates = _planned(task.rows[0], table, timeline)
    _compare(work, table, timeline, remarks)
    for task in (task for task in work if not (starts_bind or table.has("finish"))):
        if (start := timeline.time(task.cell(table, "start"))) is not None:
            task.dates = start, timeline.after(start, task.lengths[0])
    # Otherwise the comparison with the file's own dates says so, for the tasks to which it matters.
    is_compared = timeline.start is not None and all(task.dates for task in work)
    if (table.has("start") or table.has("finish")) and not (starts_bind or is_chosen or is_compared):
        remarks.add(
            "the table's own starts and finishes bind nothing (a release, deadline or pinned start does)"
        )


def _compare(work: list[Task], table: Table, timeline: Timeline, remarks: Remarks) -> None:
    """Durations that the table's own dates contradict are often in another unit."""
    timed = [(task, task.dates) for task in work if task.dates and task.lengths[0].seconds]
    day, ratios = timeline.seconds["day"], {}
    is_whole = not any(task.lengths[0].seconds % day for task in work)
    for task, (start, finish) in timed:
        seconds, elapsed = task.lengths[0]
        span = finish - start if elapsed else timeline.worked(start, finish)
        if span != seconds:
            task.cause = "its duration counts, and not its dates"
        # Once work may begin within a day, dates without times cover up to two that are not worked in full.
        if table.has("duration") and abs(span - seconds) >= (DAY if elapsed else day) * (
            1 if is_whole else 2
        ):
            ratios[task] = span / seconds
    if not ratios:
        return
    count = f"{len(ratios):,} of {len(timed):,} tasks, first {quoted(next(iter(ratios)).id)}"
    usual, hint = median(ratios.values()) * timeline.seconds[timeline.unit], ""
    for unit in ("hour", "day", "week", "month"):
        if (
            unit != timeline.unit
            and 2 * len(ratios) > len(timed)
            and 0.7 < usual / timeline.seconds[unit] < 1.4
        ):
            hint = f" (if they are {unit}s, give {headings.flag(unit + 's', table.title_of('duration'))})"
    remarks.add(f"the durations count, though the table's dates give others for {count}{hint}")


def _bind(task: Task, table: Table, timeline: Timeline, remarks: Remarks) -> None:
    given = [(role, task.cell(table, role)) for role in BINDING]
    kind, day = task.cell(table, "constraint"), task.cell(table, "constraint date")
    named = known.role if (known := CONSTRAINTS.get(word(kind.text))) else None
    if named in BINDING and not day.blank:
        given.append((named, day))
    elif named != "none" and not (kind.blank and day.blank):
        remarks.add("ignored constraints", f"{quoted(kind.text or day.text)} of task {task.id}")
    for role, cell in given:
        if (time := timeline.time(cell, end=role == "deadline", unit=table.unit(role))) is not None:
            other = getattr(task, role)
            setattr(task, role, time if other is None else (min if role == "deadline" else max)(time, other))


def _length(task: Task, row: Row, table: Table, timeline: Timeline, remarks: Remarks) -> Length | None:
    cell = table.cell(row, "duration")
    if task.children:
        return None if cell.kind == "broken" else timeline.length(cell.text, cell)
    if not cell.blank:
        return timeline.duration(cell)
    if word(table.cell(row, "milestone").text) in YES:
        return Length(0)
    if planned := _planned(row, table, timeline):
        if not (seconds := timeline.worked(*planned)) and planned[0] < planned[1]:
            remarks.add("tasks whose dates hold no working time take none (see --workdays)", quoted(task.id))
        return Length(seconds)
    if not table.cell(row, "actual finish").blank:
        return Length(0)
    raise cell.error(f"task {quoted(task.id)} has no duration; a milestone's is 0")


def _planned(row: Row, table: Table, timeline: Timeline) -> tuple[int, int] | None:
    first, last = table.cell(row, "start"), table.cell(row, "finish")
    if first.blank or last.blank:
        return None
    start, finish = timeline.time(first), timeline.finish(last)
    if start is None or finish is None:
        return None
    if finish < start and timeline.worked(finish, start):
        raise last.error(f"the finish {quoted(last.text)} lies before the start {quoted(first.text)}")
    return start, max(start, finish)
