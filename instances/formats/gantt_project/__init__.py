"""GanttProject's `.gan`. The rest of the package loads only when such a file is met."""

import re

from instances.formats.source import Source
from instances.model import Instance

_ROOT = re.compile(r"(?:\s|<[?!][^>]*>)*<project[\s>]")
_MARKS = re.compile(r"""\s(?:view-date|webLink|empty-milestones|meeting)\s*=\s*["']""")


def recognise(source: Source) -> bool:
    """Planner and Phoenix begin with <project> too."""
    return bool(
        _ROOT.match(source.head) and (source.name.lower().endswith(".gan") or _MARKS.search(source.head))
    )


def parse(source: Source) -> Instance:
    from instances.formats.gantt_project import reader
    from instances.formats.ms_project import document
    from instances.formats.plan.document import GANTT_PROJECT, Saved
    from instances.formats.plan.translation import translate

    plan = reader.Reader(document.parse(document.decoded(source)), source.stem).plan
    return translate(plan, source, Saved(GANTT_PROJECT, source))
