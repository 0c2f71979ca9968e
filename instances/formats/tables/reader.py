"""From sheets to a project."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from fractions import Fraction
from typing import Any

from instances.errors import ActivityError, InputError, located
from instances.formats.plan.document import Document
from instances.formats.remarks import Remarks
from instances.formats.source import Source
from instances.formats.tables import aims, assignments, layout, outline, settings, tasks, times
from instances.formats.tables.headings import Glossary
from instances.formats.tables.links import Directory, LinkReader
from instances.formats.tables.progress import Progress
from instances.formats.tables.resources import Roster
from instances.formats.tables.sheets import Sheet, quoted
from instances.formats.tables.tasks import Task
from instances.formats.tables.timeline import Length, Timeline
from instances.model import Activity, Calendar, Instance, Mode, Origin
from instances.model.calendars import DAY
from instances.model.coarsen import coarsest

ALWAYS = Calendar("elapsed time", [[(0, DAY)]] * 7)

NAMED_AT_MOST = 12
"""In a remark. Enough to show every column that was ignored."""


def project(sheets: Sequence[Sheet], source: Source) -> Instance:
    remarks = Remarks(NAMED_AT_MOST)
    found = layout.survey(sheets, Glossary(source.columns), remarks)
    table, given = found.tasks, settings.gather(found, source.changes, remarks)
    roster = Roster(found, source.changes, remarks)
    aims.find_due_dates(table, aims.objective(given), source.changes)
    for column in sorted({*table.others(), *table.columns["figure"]} & table.filled.keys()):
        remarks.add("ignored columns", table.title(column))

    everything = tasks.gather(table, remarks)
    if not everything:
        raise InputError(f"{table.header.place}: no task stands below the header")
    directory = Directory(everything, table)
    outline.nest(everything, table, directory, remarks)
    timeline = Timeline(table, given, [task.rows[0] for task in everything if not task.children], remarks)
    times.fill(everything, table, timeline, remarks)
    aims.fill(everything, table, timeline, remarks)
    links = LinkReader(directory, timeline, remarks)
    links.point_out(table)
    for task in everything:
        links.attach(task, table)
        task.demands = [roster.demands(row, timeline) for row in task.rows]
    for sheet in found.assignments:
        assignments.assign(sheet, everything, directory, roster, timeline, remarks)
    for task in (task for task in everything if task.children and any(task.demands)):
        remarks.add("ignored the resources of summaries", quoted(task.id))

    work = outline.active(outline.flatten(everything, remarks), table, remarks)
    (progress := Progress(table, timeline, remarks)).apply(work, given.one("status"))
    period = 1 if timeline.start else _period(work, timeline, remarks)
    keys = aims.of_project(given, timeline, period, remarks)
    keys["name"] = cell.text if (cell := given.one("name")) else source.stem
    keys["resources"] = roster.resources(work, timeline, period)
    is_nested = any(task.children for task in everything)
    keys["origin"] = Origin(
        _dates(work, timeline),
        Document(wbs=dict(outline.headings_above(everything))) if is_nested else None,
        {task.id: [task.cause] for task in work if task.cause},
        former_ids={},
        status_date=progress.status_date,
        without_limit=frozenset(roster.assumed),
        unread=remarks.unread,
    )
    instance = _instance(work, timeline, period, keys)
    source.warnings.extend(remarks.sentences())
    return instance


def _instance(work: list[Task], timeline: Timeline, period: int, keys: Mapping[str, Any]) -> Instance:
    scales = {resource.id: resource.scale for resource in keys["resources"]}
    activities = [_activity(task, period, scales, timeline) for task in work]
    try:
        if timeline.start is None:
            is_days = period == timeline.seconds["day"]
            return Instance(activities, period_seconds=None if is_days else period, **keys)
        instance = Instance(
            activities,
            start=timeline.start,
            period_seconds=1,
            calendars=[timeline.calendar, *[ALWAYS] * any(activity.calendar for activity in activities)],
            calendar=timeline.calendar.id,
            **keys,
        )
    except ActivityError as error:
        raise InputError(f"{work[error.position].rows[0].place}: {error}") from None
    return coarsest(
        instance, [time for task in work for time in (task.due, task.baseline) if time and time > 0]
    )


def _dates(work: list[Task], timeline: Timeline) -> dict[str, tuple[datetime, datetime]]:
    planned = {task.id: task.dates for task in work if task.dates and timeline.start}
    milestones = [task for task in work if task.id in planned and not task.lengths[0].seconds]
    days = {task.id: planned[task.id] for task in milestones}
    planned |= {key: (morning, morning) for key, (morning, _) in days.items()}
    # A milestone's date without a time means that time of the day at which its links have it.
    for task in sorted(milestones, key=lambda task: days[task.id]):
        time, evening = days[task.id]
        for link in (link for link in task.links if link.id in planned):
            end = planned[link.id][link.type[0] == "F"]
            time = max(time, timeline.after(end, Length(link.lag or 0, elapsed=link.calendar is None)))
        planned[task.id] = (min(time, evening),) * 2
    return {key: (timeline.date(first), timeline.date(last)) for key, (first, last) in planned.items()}


def _period(work: list[Task], timeline: Timeline, remarks: Remarks) -> int:
    """Of a plan without dates: the unit of its durations, or the first smaller one in which all is whole."""
    lengths = {time for task in work for time in _times(task) if time}
    units = [
        u
        for u in ("day", "hour", "minute", "second")
        if timeline.seconds[u] <= timeline.seconds[timeline.unit]
    ]
    unit = next(u for u in (timeline.unit, *units) if not any(t % timeline.seconds[u] for t in lengths))
    if unit != timeline.unit:
        remarks.add(f"times are counted in {unit}s, with {timeline.seconds['day'] / 3600:g} hours to a day")
    return timeline.seconds[unit]


def _times(task: Task) -> Iterator[int | None]:
    yield from (task.release, task.deadline, task.pinned, task.due, task.baseline)
    yield from (length.seconds for length in task.lengths)
    yield from (link.lag for link in task.links)
    yield from (time for mode in task.demands for demand in mode for time in demand.part or ())


def _activity(task: Task, period: int, scales: Mapping[str, int], timeline: Timeline) -> Activity:
    def periods(time: int | None) -> int | None:
        return None if time is None else max(time, 0) // period

    elapsed = {length.elapsed for length in task.lengths if length.seconds}
    if len(elapsed) > 1:
        raise task.error("has modes in elapsed time and in working time")
    with located(task.rows[0].place):
        modes = [_mode(task, mode, period, scales) for mode in range(len(task.lengths))]
    weights: dict[str, Any] = task.weights
    began = None if task.finished or timeline.start is None else task.began
    return Activity(
        task.id,
        modes=modes,
        predecessors=[replace(link, lag=link.lag // period) if link.lag else link for link in task.links],
        name=task.name or None,
        release=periods(task.release),
        deadline=periods(task.deadline),
        start=periods(task.pinned),
        calendar=ALWAYS.id if True in elapsed else None,
        status="finished" if task.finished else None,
        actual_start=None if began is None else timeline.date(began),
        due=periods(task.due),
        baseline_start=periods(task.baseline),
        **weights,
    )


def _mode(task: Task, mode: int, period: int, scales: Mapping[str, int]) -> Mode:
    seconds, spread = task.lengths[mode].seconds, task.spreads.get(mode)
    parts: dict[str, list[tuple[int, int, int]]] = {}
    needs: dict[str, int] = {}
    for name, units, part, is_need in task.demands[mode]:
        first, last = part or (0, seconds)
        if not first <= last <= seconds:
            raise InputError(f"the part for which {quoted(name)} is needed must lie within the task")
        if is_need:
            needs[name] = needs.get(name, 0) + int(units)
        else:
            parts.setdefault(name, []).append((first // period, last // period, int(units * scales[name])))
    return Mode(
        seconds // period,
        # Parts of no length would be dropped, and a milestone may still spend from a budget.
        parts if seconds else {name: sum(part[2] for part in parts[name]) for name in parts},
        cost=task.costs.get(mode, 0),
        range=spread and [Fraction(end, period) for end in spread.about(seconds)],
        needs=needs,
    )
