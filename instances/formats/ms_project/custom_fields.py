"""The tasks' custom fields: the two texts that an export adds, known by their titles, and three durations."""

from datetime import datetime
from typing import NamedTuple
from xml.etree.ElementTree import Element

from instances.formats.ms_project import editing
from instances.formats.ms_project.codes import Constraint
from instances.formats.ms_project.document import Record
from instances.formats.plan import verbatim
from instances.formats.plan.fields import Fields
from instances.formats.plan.memo import TITLE, Memo, word_for
from instances.formats.remarks import Remarks

ID_TITLE = "Activity ID"
TEXT_FIELDS = (*range(188743731, 188743747, 3), *range(188743747, 188743751), *range(188743997, 188744017))
"""The FieldID of Text1 to Text30."""
THREE_POINTS = ("188743783", "188743784", "188743785")
"""The FieldID of Duration1 to Duration3, where MS Project's PERT analysis keeps its estimates."""
POINT_TITLES = ("Optimistic", "Most likely", "Pessimistic")


class Stated(NamedTuple):
    """What the planner said of a task's dates, as opposed to what levelling made of them."""

    start: datetime | None
    constraint: int
    date: datetime | None
    resume: datetime | None = None
    """Of a task that is under way. The memo then has this for its start."""

    def memo(self, levelled: datetime) -> str:
        return str(
            Memo(levelled, self.resume or self.start, (str(int(self.constraint)), word_for(self.date)))
        )


def field_titled(project: Record, title: str) -> str | None:
    fields = project.records("ExtendedAttributes/ExtendedAttribute")
    return next((field.text("FieldID") for field in fields if field.text("Alias") == title), None)


def value(task: Record, field: str | None) -> str:
    values = task.records("ExtendedAttribute") if field else ()
    return next((each.text("Value") for each in values if each.text("FieldID") == field), "")


def three_points(project: Record) -> tuple[str, ...]:
    """The fields of a range, from the least up: those whose titles say so, or else the usual ones."""
    defined = project.records("ExtendedAttributes/ExtendedAttribute")
    titles = {
        each.text("FieldID"): each.text("Alias").casefold()
        for each in defined
        if "Dur" in each.text("FieldName")
    }
    ends = [[key for key, title in titles.items() if word in title] for word in ("optimi", "pessimi")]
    return (ends[0][0], ends[1][0]) if all(ends) else THREE_POINTS


def durations(task: Record, fields: tuple[str, ...]) -> list[int]:
    values = {each.text("FieldID"): each for each in task.records("ExtendedAttribute")}
    return [values[field].duration("Value") if field in values else 0 for field in fields]


def stated(task: Record, memo_field: str | None) -> Stated:
    """From the memo, except where the planner has changed the task since it was levelled."""
    if not 0 <= (constraint := task.whole("ConstraintType")) <= max(Constraint):
        raise task.error("ConstraintType", f"from 0 to {max(Constraint)}")
    start, date, resume = task.date("Start"), task.date("ConstraintDate"), resumption(task)
    if (memo := Memo.read(value(task, memo_field), task.place)) and len(memo.constraint) == 2:
        was = Fields(
            dict(zip(("constraint", "date"), memo.constraint, strict=True)), f"{task.place}, {TITLE}"
        )
        is_known = 0 <= was.whole("constraint") <= max(Constraint)
        if is_known and constraint == Constraint.START_NO_EARLIER and memo.is_ours(date):
            constraint, date = was.whole("constraint"), was.date("date")
        if memo.is_ours(resume) and resume != start:
            resume = memo.start
        else:
            start = memo.stated(start)
    return Stated(start, constraint, date if constraint > Constraint.AS_LATE else None, resume)


def resumption(task: Record) -> datetime | None:
    """When its remaining work begins, if it is under way. Other tasks may have the field too."""
    start, resume = task.date("ActualStart") or task.date("Start"), task.date("Resume")
    begun = task.date("ActualStart") or task.number("PercentComplete") > 0
    if not (begun and start and resume) or task.date("ActualFinish"):
        return None
    # Some programs write the start here, or the first date that MS Project knows.
    return resume if resume > start or (resume == start and not task.duration("ActualDuration")) else None


class Memos:
    """Kept in the last text field that the plan does not use, which is claimed when first needed."""

    def __init__(self, project: Record, remarks: Remarks) -> None:
        self._project, self._remarks = project.element, remarks
        self._field = field_titled(project, TITLE)
        self._used = {(each.text or "").strip() for each in project.element.iter("FieldID")}

    def set(self, task: Record, memo: str | None) -> None:
        earlier = [each for each in task.records("ExtendedAttribute") if each.text("FieldID") == self._field]
        verbatim.remove(task.element, [each.element for each in earlier])
        if memo is not None and (field := self._field or self._claim()):
            editing.insert(task.element, editing.element("ExtendedAttribute", FieldID=field, Value=memo))

    def _claim(self) -> str | None:
        free = [number for number, field in enumerate(TEXT_FIELDS, 1) if str(field) not in self._used]
        if not free:
            self._remarks.add("no text field is free, so a later solve will keep to the levelled dates")
            return None
        if (listed := self._project.find("ExtendedAttributes")) is None:
            editing.insert(self._project, listed := Element("ExtendedAttributes"))
        editing.insert(listed, definition(free[-1], TITLE))
        self._field = str(TEXT_FIELDS[free[-1] - 1])
        return self._field


def definition(number: int, title: str) -> Element:
    field = TEXT_FIELDS[number - 1]
    return editing.element("ExtendedAttribute", FieldID=field, FieldName=f"Text{number}", Alias=title)


def point_definitions() -> list[Element]:
    return [
        editing.element("ExtendedAttribute", FieldID=field, FieldName=f"Duration{number}", Alias=title)
        for number, (field, title) in enumerate(zip(THREE_POINTS, POINT_TITLES, strict=True), 1)
    ]
