"""Changes to MS Project XML. New elements go where its schema has them, indented like their neighbours."""

import re
from datetime import datetime
from xml.etree.ElementTree import Element

from instances.errors import InputError
from instances.formats.plan import verbatim

YEARS = range(1984, 2150)

_FOLLOWERS = {
    "Task": """Start Finish Duration DurationFormat Work Stop Resume ResumeValid EffortDriven Recurring
        OverAllocated Estimated Milestone Summary Critical EarlyStart PercentComplete
        ActualStart ActualFinish ActualDuration RemainingDuration ConstraintType CalendarUID ConstraintDate
        Deadline LevelAssignments LevelingCanSplit LevelingDelay LevelingDelayFormat PreLeveledStart
        PreLeveledFinish Hyperlink HyperlinkAddress HyperlinkSubAddress IgnoreResourceCalendar Notes HideBar
        Rollup BCWS BCWP PhysicalPercentComplete EarnedValueMethod PredecessorLink ExtendedAttribute Baseline
        OutlineCode IsPublished StatusManager CommitmentStart CommitmentFinish CommitmentType StartText
        FinishText DurationText TimephasedData""",
    "Resource": """MaxUnits PeakUnits OverAllocated Start CanLevel AccrueAt Work CalendarUID
        AvailabilityPeriods Rates TimephasedData""",
    "Assignment": """Stop Resume StartVariance Summary SV Units UpdateNeeded VAC Work WorkContour
        ExtendedAttribute Baseline TimephasedData""",
    "Project": "ExtendedAttributes Calendars Tasks Resources Assignments",
}
"""In the schema's order: the children that may have to be added, and those that tend to come after them."""
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def spelt(value: object) -> str:
    if isinstance(value, datetime):
        if value.year not in YEARS:
            raise InputError(f"MS Project knows only the years {YEARS[0]} to {YEARS[-1]}, not {value}")
        return value.isoformat()
    if isinstance(value, float):
        return f"{value:.10f}".rstrip("0").rstrip(".")
    return str(int(value)) if isinstance(value, int) else _NOT_XML.sub(" ", str(value))


def duration(seconds: int) -> str:
    return f"PT{seconds // 3600}H{seconds // 60 % 60}M{seconds % 60}S"


def element(tag: str, *last: Element, **fields: object) -> Element:
    """With a child for each field that is not None. A list becomes the children of its field."""
    made = Element(tag)
    for key, value in fields.items():
        if isinstance(value, list):
            made.extend([element(key, *value)] if value else [])
        elif value is not None:
            made.append(child := Element(key))
            child.text = spelt(value)
    made.extend(last)
    return made


def update(parent: Element, **fields: object) -> None:
    """Change those of the fields that it has."""
    for key, value in fields.items():
        if (child := parent.find(key)) is not None:
            child.text = spelt(value)


def put(parent: Element, **fields: object) -> None:
    """Change or add the fields. None removes one."""
    for key, value in fields.items():
        if value is None or isinstance(value, list):
            verbatim.remove(parent, parent.findall(key))
        if parent.find(key) is not None:
            update(parent, **{key: value})
        else:
            for child in element("", **{key: value}):
                insert(parent, child)


def insert(parent: Element, child: Element) -> None:
    order = _FOLLOWERS.get(parent.tag, child.tag).split()
    later = set(order[order.index(child.tag) + 1 :])
    place = next((place for place, other in enumerate(parent) if other.tag in later), len(parent))
    verbatim.insert(parent, place, child)
