"""What a project keeps of the file that it came from, for the exports."""

from collections.abc import Mapping
from typing import NamedTuple

from instances.errors import InputError
from instances.formats.source import Source
from instances.model import Instance

XER, P6_XML, GANTT_PROJECT = "Primavera XER", "Primavera P6 XML", "GanttProject"


class Heading(NamedTuple):
    """A summary task, or an element of the work breakdown structure. No two have the same id."""

    id: str
    name: str | None


Wbs = Mapping[str, tuple[Heading, ...]]
"""For each activity, in the order of the outline: the headings above it, outermost first."""


class Document(NamedTuple):
    """It stands in `Origin.document`."""

    original: object = None
    """What the writer of the same format needs to keep the rest of the file."""
    wbs: Wbs | None = None


class Saved(NamedTuple):
    """An original that is written back byte for byte. Its source has the flags that it was read with."""

    format: str
    source: Source


def document_of(instance: Instance) -> Document:
    found = instance.origin and instance.origin.document
    return found if isinstance(found, Document) else Document()


def format_of(instance: Instance) -> str | None:
    return saved.format if isinstance(saved := document_of(instance).original, Saved) else None


def source_of(instance: Instance, format: str) -> Source:
    """The file to write the dates into. None of these formats is ever written anew."""
    if not isinstance(saved := document_of(instance).original, Saved) or saved.format != format:
        raise InputError(
            f"only a plan that was read from a {format} file can go back into one. "
            "Save it as .xml, which is MS Project's format, and import that"
        )
    return Source(saved.source.data, saved.source.name, saved.source.changes)
