"""The attributes that keep a task at its levelled dates, and the way back to what the planner had."""

from xml.etree.ElementTree import Element

from instances.formats.gantt_project.elements import Attributes
from instances.formats.plan import memo, verbatim
from instances.formats.plan.memo import Memo

EARLIEST_BEGIN = ("thirdDate", "thirdDate-constraint")


def field(project: Attributes) -> str | None:
    """The id of the custom column that has the memos."""
    columns = project.all("tasks/taskproperties/taskproperty")
    return next((column.text("id") for column in columns if column.text("name") == memo.TITLE), None)


def words(stated: Attributes, duration: str, *, held: bool) -> tuple[str, ...]:
    """For a memo: the former and the new duration, and the earliest begin if ours replaces it."""
    return stated.text("duration"), duration, *(stated.text(key) for key in EARLIEST_BEGIN if held)


def stated(task: Attributes, column: str | None) -> Attributes:
    """The task as it was before levelling, except where the planner has changed it since."""
    notes = (Memo.read(each.get("value", ""), task.place) for each in _values(task.element, column))
    if (note := next(notes, None)) is None or len(note.constraint) < 2:
        return task
    (duration, lengthened, *earliest), former = note.constraint, {}
    if note.start and note.is_ours(task.morning("start")):
        former["start"] = note.start.date().isoformat()
    if task.text("duration") == lengthened:
        former["duration"] = duration
    if has_earliest_begin(task) and note.is_ours(task.morning("thirdDate")):
        former |= zip(EARLIEST_BEGIN, earliest, strict=False)
    return task.changed(former)


def has_earliest_begin(task: Attributes) -> bool:
    return task.whole("thirdDate-constraint") == 1 and bool(task.text("thirdDate"))


class Memos:
    """Kept in a custom column, which is added when first needed."""

    def __init__(self, project: Attributes) -> None:
        self._project, self._field = project, field(project)

    def set(self, task: Element, note: Memo | None) -> None:
        old = _values(task, self._field)
        if note is None:
            verbatim.remove(task, old)
        elif old:
            old[0].set("value", str(note))
        else:
            value = {"taskproperty-id": self._field or self._claim(), "value": str(note)}
            verbatim.insert(task, len(task), Element("customproperty", value))

    def _claim(self) -> str:
        tasks = next(self._project.all("tasks")).element
        if (columns := tasks.find("taskproperties")) is None:
            verbatim.insert(tasks, 0, columns := Element("taskproperties"))
        used = {column.get("id") for column in columns}
        self._field = key = next(f"tpc{n}" for n in range(len(used) + 1) if f"tpc{n}" not in used)
        column = {"id": key, "name": memo.TITLE, "type": "custom", "valuetype": "text"}
        verbatim.insert(columns, len(columns), Element("taskproperty", column))
        return key


def _values(task: Element, column: str | None) -> list[Element]:
    return [
        each for each in task.findall("customproperty") if column and each.get("taskproperty-id") == column
    ]
