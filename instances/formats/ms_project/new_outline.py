"""The summaries of a new MS Project file, from the WBS of the project's own."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import datetime
from xml.etree.ElementTree import Element

from instances.formats.ms_project import codes, editing
from instances.formats.ms_project.custom_fields import TEXT_FIELDS
from instances.formats.plan import distinct
from instances.formats.plan.document import Heading, document_of
from instances.formats.plan.working_time import WorkingTime
from instances.model import Instance

Path = tuple[Heading, ...]


def nested(instance: Instance, tasks: Sequence[Element], time: WorkingTime) -> list[Element]:
    """The activities' tasks in the order of the outline, under their summaries, with row numbers anew."""
    wbs, by_id = document_of(instance).wbs or {}, dict(zip(instance.position, tasks, strict=True))
    members: defaultdict[Path, dict[Path | Element, None]] = defaultdict(dict)
    leaves: defaultdict[Path, list[Element]] = defaultdict(list)
    # Without headings there is no reason for another order than the project's.
    for key in filter(by_id.__contains__, {**wbs, **by_id} if any(wbs.values()) else by_id):
        path = wbs.get(key, ())
        for depth in range(len(path)):
            members[path[:depth]][path[: depth + 1]] = None
            leaves[path[: depth + 1]].append(by_id[key])
        members[path][by_id[key]] = None

    def below(path: Path, above: str) -> Iterator[Element]:
        for place, member in enumerate(members[path], 1):
            if isinstance(member, tuple):
                key = distinct(member[-1].id, "summary", by_id)
                task = by_id[key] = _summary(member[-1], key, len(by_id) + 1, leaves[member], time)
            else:
                task = member
            editing.update(task, OutlineNumber=f"{above}{place}", OutlineLevel=len(path) + 1)
            yield task
            if isinstance(member, tuple):
                yield from below(member, f"{above}{place}.")

    rows = list(below((), ""))
    for number, row in enumerate(rows, 1):
        editing.update(row, ID=number)
    return rows


def _summary(heading: Heading, key: str, uid: int, leaves: Sequence[Element], time: WorkingTime) -> Element:
    start, finish = min(_dates(leaves, "Start"), default=None), max(_dates(leaves, "Finish"), default=None)
    return editing.element(
        "Task",
        editing.element("ExtendedAttribute", FieldID=TEXT_FIELDS[0], Value=key),
        UID=uid,
        ID=uid,
        Name=heading.name or heading.id,
        Active=1,
        Manual=0,
        Type=codes.FIXED_DURATION,
        IsNull=0,
        OutlineNumber=0,
        OutlineLevel=0,
        Start=start,
        Finish=finish,
        Duration=editing.duration(max(time.between(start, finish), 0) if start and finish else 0),
        DurationFormat=codes.DAYS,
        Milestone=0,
        Summary=1,
    )


def _dates(tasks: Sequence[Element], tag: str) -> Iterator[datetime]:
    return (datetime.fromisoformat(text) for task in tasks if (text := task.findtext(tag)))
