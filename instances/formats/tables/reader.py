"""From sheets to a project."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

from instances.errors import ActivityError, InputError
from instances.formats.plan.document import Document
from instances.formats.remarks import Remarks
from instances.formats.source import Source
from instances.formats.tables import assignments, layout, outline, settings, tasks, times
from instances.formats.tables.headings import Glossary
from instances.formats.tables.links import Directory, LinkReader
from instances.formats.tables.progress import Progress
from instances.formats.tables.resources import Roster
from instances.formats.tables.sheets import Sheet, quoted
from instances.formats.tables.tasks import Demand, Task
from instances.formats.tables.timeline import Timeline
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
    for column in sorted({*table.others(), *table.columns["figure"]} & table.filled.keys()):
        remarks.add("ignored columns", table.title(column))

    everything = tasks.gather(table, remarks)
    if not everything:
        raise InputError(f"{table.header.place}: no task stands below the header")
    directory = Directory(everything, table)
    outline.nest(everything, table, directory, remarks)
    timeline = Timeline(table, given, [task.rows[0] for task in everything if not task.children], remarks)
    times.fill(everything, table, timeline, remarks)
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
    Progress(table, timeline, remarks).apply(work, given.one("status"))
    name = cell.text if (cell := given.one("name")) else source.stem
    instance = _instance(work, name, roster, timeline, remarks)
    if any(task.children for task in everything):
        document = Document(wbs=dict(outline.headings_above(everything)))
        instance = instance.with_origin((instance.origin or Origin({}))._replace(document=document))
    source.warnings.extend(remarks.sentences())
    return instance


def _instance(work: list[Task], name: str, roster: Roster, timeline: Timeline, remarks: Remarks) -> Instance:
    start, period = timeline.start, 1 if timeline.start else _period(work, timeline, remarks)
    resources = roster.resources(work, Fraction(timeline.seconds[timeline.unit], period))
    scales = {resource.id: resource.scale for resource in resources}
    activities = [_activity(task, period, scales, timeline) for task in work]
    try:
        if start is None:
            is_days = period == timeline.seconds["day"]
            return Instance(activities, resources, name=name, period_seconds=None if is_days else period)
        dates = {}
        for task in (task for task in work if task.dates):
            first, last = map(timeline.date, task.dates or ())
            # A milestone's date without a time is neither the morning nor the evening.
            dates[task.id] = (first, last if task.lengths[0].seconds else first)
        instance = Instance(
            activities,
            resources,
            name=name,
            start=start,
            period_seconds=1,
            calendars=[timeline.calendar, *[ALWAYS] * any(activity.calendar for activity in activities)],
            calendar=timeline.calendar.id,
            origin=Origin(dates, notes={t.id: [t.cause] for t in work if t.cause}) if dates else None,
        )
    except ActivityError as error:
        raise InputError(f"{work[error.position].rows[0].place}: {error}") from None
    return coarsest(instance)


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
    yield from (task.release, task.deadline, task.pinned)
    yield from (length.seconds for length in task.lengths)
    yield from (link.lag for link in task.links)
    yield from (time for mode in task.demands for demand in mode for time in demand.part or ())


def _activity(task: Task, period: int, scales: Mapping[str, int], timeline: Timeline) -> Activity:
    def periods(time: int | None) -> int | None:
        return None if time is None else max(time, 0) // period

    elapsed = {length.elapsed for length in task.lengths if length.seconds}
    if len(elapsed) > 1:
        raise task.error("has modes in elapsed time and in working time")
    try:
        pairs = zip(task.lengths, task.demands, strict=True)
        modes = [_mode(length.seconds, demands, period, scales) for length, demands in pairs]
    except InputError as error:
        raise InputError(f"{task.rows[0].place}: {error}") from None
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
    )


def _mode(seconds: int, demands: list[Demand], period: int, scales: Mapping[str, int]) -> Mode:
    parts: dict[str, list[tuple[int, int, int]]] = {}
    for name, units, part in demands:
        first, last = part or (0, seconds)
        if not first <= last <= seconds:
            raise InputError(f"the part for which {quoted(name)} is needed must lie within the task")
        parts.setdefault(name, []).append((first // period, last // period, int(units * scales[name])))
    # Parts of no length would be dropped, and a milestone may still spend from a budget.
    return Mode(seconds // period, parts if seconds else {n: sum(p[2] for p in parts[n]) for n in parts})
