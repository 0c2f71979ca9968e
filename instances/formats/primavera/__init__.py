"""Primavera P6's XER and XML. The rest of the package loads only when such a file is met."""

import re

from instances.formats.remarks import Remarks
from instances.formats.source import Source
from instances.model import Instance

_XML = re.compile(r"(?:\s|<[?!][^>]*>)*<(?:[\w.-]+:)?(?:API)?BusinessObjects\b")


def recognise(source: Source) -> bool:
    return source.head.lstrip().startswith("ERMHDR") or _XML.match(source.head) is not None


def parse(source: Source) -> Instance:
    from instances.formats.plan.translation import translate
    from instances.formats.primavera import calendars, outline, reader, tables, xml_tables

    remarks = Remarks()
    if source.head.lstrip().startswith("<"):
        found, workdays = xml_tables.read(source, remarks)
        read = reader.Reader(found, workdays, source, remarks)
        read.plan.former_ids = outline.row_numbers(found, read.tasks)
    else:
        found = tables.read(source, remarks)
        read = reader.Reader(found, calendars.read(found["CALENDAR"], remarks), source, remarks)
    return translate(read.plan, source)
